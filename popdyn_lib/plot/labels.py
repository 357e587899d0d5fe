"""Legends and labels that keep out of the way."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

# Steps across and up, in order of preference.
_SIDES = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)]
_ACROSS = {1: "left", 0: "center", -1: "right"}
_UP = {1: "bottom", 0: "center", -1: "top"}
_FEW_KEYS = 8


def add_legend(
    ax: Axes, handles: Sequence[Artist] | None = None, *, above: bool = True, grow: bool = False
) -> None:
    """Name each kind of line once: over the axes in as few rows as fit, or else inside them.

    With `grow`, the figure is not the user's own, and gets taller to hold many rows.
    """
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    keys = {str(handle.get_label()): handle for handle in handles}
    if not keys:
        return
    many, titled = len(keys) > _FEW_KEYS, bool(ax.get_title("left"))
    options: dict[str, Any] = {"handlelength": 3.6, "fontsize": 9} if many else {}
    if not many and (titled or not above):
        ax.legend(keys.values(), keys)
        return
    options |= {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 2.2 * titled}
    for columns in range(min(len(keys), 5 if many else 4), 0, -1):
        legend = ax.legend(keys.values(), keys, ncols=columns, columnspacing=1.2, **options)
        # It may reach back over the vertical axis's numbers.
        if legend.get_window_extent().width <= 1.1 * ax.bbox.width:
            break
    if many and grow and isinstance(figure := ax.figure, Figure):
        figure.set_figheight(
            figure.get_figheight() + legend.get_window_extent().height / figure.dpi
        )
        figure.set_layout_engine("constrained")


def label_point(ax: Axes, words: str, point: tuple[float, float]) -> None:
    """Write beside a point, on the side that hides least. Draw the lines first."""
    ax.autoscale_view()
    lines = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    others = [text.get_window_extent() for text in ax.texts]
    halo = withStroke(linewidth=3, foreground=ax.get_facecolor())
    label = ax.annotate(words, point, (0, 0), textcoords="offset points", size=10)
    label.set_path_effects([halo])

    def move(side: tuple[int, int]) -> None:
        label.set(position=(6 * side[0], 6 * side[1]), ha=_ACROSS[side[0]], va=_UP[side[1]])

    def harm(side: tuple[int, int]) -> tuple[int, int, int]:
        move(side)
        box = label.get_window_extent().padded(1)
        outside = 4 - ax.bbox.count_contains(box.corners())
        crossed = sum(line.intersects_bbox(box, filled=False) for line in lines)
        return outside, box.count_overlaps(others), crossed

    move(min(_SIDES, key=harm))
