"""Runs and measurements against time."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.series import as_columns
from popdyn_lib.dynamics.simulation import Trajectory
from popdyn_lib.plot.labels import add_legend
from popdyn_lib.plot.style import (
    COLOURS,
    HATCHES,
    TINTS,
    axes_for,
    axis_label,
    plain_text,
    species_style,
)


def time_series(
    runs: Trajectory | Iterable[Trajectory],
    *,
    names: Sequence[str] | None = None,
    log: bool = False,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw one run or several against time. Each variable keeps its colour and dashes.

    Args:
        runs: What `simulate` returned, or a list of such runs.
        names: The variables to draw; all, unless given.
        log: Use a logarithmic vertical axis.
        ax: The axes to draw on; new ones, unless given.
        **style: Passed to matplotlib's `plot`, such as `color` or `label`.

    >>> from popdyn_lib import models, plot, simulate
    >>> ax = plot.time_series(simulate(models.exponential, 2))
    >>> print(ax.lines[0].get_ydata()[-1].round(2))  # 10*exp(1)
    27.18
    """
    runs = as_runs(runs)
    ax = axes_for(ax)
    model = runs[0].model
    names = [names] if isinstance(names, str) else list(names or runs[0].names)
    for run in runs:
        for name in names:
            values = run[name]
            line = species_style(run.names.index(name))
            line["label"] = axis_label(model, name) if len(names) > 1 else None
            line |= normalize_kwargs(style, Line2D)
            if run is not runs[0]:
                line["label"] = None
            ax.plot(run.t, values, **line)
    ax.set_xlabel(axis_label(model, "t"))
    several = "value" if model.signed else "population"
    ax.set_ylabel(axis_label(model, names[0]) if len(names) == 1 else several)
    if log:
        ax.set_yscale("log")
    elif not model.signed and ax.get_yscale() == "linear":
        _reach_zero(ax)
    add_legend(ax, above=len(names) > 1)
    return ax


def points(
    data: Any, *, names: Sequence[str] | None = None, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draw measurements as points against time.

    Args:
        data: A series, or a pandas table whose first column is time.
        names: The columns to draw; all, unless given.
        ax: The axes to draw on; new ones, unless given.
        **style: Passed to matplotlib's `plot`, such as `label`, or `linestyle` to join them.

    >>> from popdyn_lib import datasets, plot
    >>> ax = plot.points(datasets.carlson_yeast())
    >>> print(ax.lines[0].get_ydata()[-1])  # Carlson's last measurement
    661.8
    """
    data = as_columns(data)
    names = [names] if isinstance(names, str) else list(names or data.names)
    columns = [data[name] for name in names]
    ax = axes_for(ax)
    for name, values in zip(names, columns, strict=True):
        index = data.names.index(name)
        colour = species_style(index)["color"] if len(data.names) > 1 else COLOURS["ink"]
        marks: dict[str, Any] = {"marker": "osD^"[index % 4], "markersize": 4.5, "color": colour}
        marks |= {"label": plain_text(name), "linestyle": "none", "linewidth": 1, "zorder": 4}
        ax.plot(data.t, values, **marks | normalize_kwargs(style, Line2D))
    units = getattr(data, "units", {})
    ax.set_xlabel(ax.get_xlabel() or (f"time ({units['t']})" if "t" in units else "time"))
    ax.set_ylabel(ax.get_ylabel() or plain_text(units.get(names[0], ", ".join(names))))
    add_legend(ax, above=len(names) > 1)
    return ax


def regimes(run: Trajectory, regions: Mapping[str, Any], *, ax: Axes | None = None) -> Axes:
    """Shade the spells of a run in which each labelled condition holds.

    Args:
        run: A run of a model that switches.
        regions: By label, inequalities on which it switches, such as `{"crowded": "N > K"}`.
        ax: The axes to shade; unless given, new ones with the run drawn on them.

    >>> from popdyn_lib import Model, plot, simulate
    >>> run = simulate(Model({"N": "Min(N, 2)"}, initial={"N": 1}), 3)
    >>> ax = plot.regimes(run, {"capped": "N > 2"})
    >>> print(round(ax.patches[0].get_x(), 4))  # shaded from ln 2
    0.6931
    """
    (run,) = as_runs(run)
    ax = time_series(run) if ax is None else ax
    for i, (label, condition) in enumerate(regions.items()):
        style: dict[str, Any] = {
            "facecolor": to_rgba(TINTS[(i + 1) % 6], 0.25),
            "lw": 0,
            "zorder": 0,
        }
        style |= {"hatch": HATCHES[i % 6], "edgecolor": to_rgba(TINTS[(i + 1) % 6], 0.6)}
        spells = [(r.start, r.end) for r in run.regimes if r.holds(condition)]
        # Neighbouring spells merge, so that no seam shows between them.
        edges = [t for t, same in groupby(np.ravel(spells)) if len(list(same)) == 1]
        for k, (start, end) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
            ax.axvspan(start, end, label=None if k else plain_text(label), **style)
    add_legend(ax)
    return ax


def as_runs(runs: Trajectory | Iterable[Trajectory]) -> list[Trajectory]:
    listed = (
        [runs] if isinstance(runs, Trajectory) or not isinstance(runs, Iterable) else list(runs)
    )
    if not listed or not all(isinstance(run, Trajectory) for run in listed):
        raise InputError("Give a run from simulate(model, t), or a list of such runs.")
    return listed


def _reach_zero(ax: Axes) -> None:
    """Start the axis at zero, and leave its top free to grow with later lines."""
    ax.lines[-1].sticky_edges.y.append(0)
    ax.update_datalim(np.array([[ax.dataLim.x0, 0]]))
    ax.autoscale_view()
