"""The panels that a live figure can have. `js/views/view-table.js` lists the same ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from popdyn_lib.core import checks
from popdyn_lib.core.base import system_of
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import normal_name
from popdyn_lib.core.model import Model, require_autonomous
from popdyn_lib.dynamics.roots.nullclines import nullcline_factors
from popdyn_lib.live.diagrams import add_diagrams
from popdyn_lib.live.engines import Engine
from popdyn_lib.live.formulas import region, slots, tree
from popdyn_lib.live.types import Overlay, OverlayKind, Slider, Specification, ViewOptions

_MOST_VARIABLES = 99
# The browser searches for equilibria afresh at each move of a slider.
_MOST_FOR_EQUILIBRIA = 4


def _some_variables(given: list[str], model: Model, slid: list[str]) -> list[str]:
    for name in given:
        checks.require_known(name, model.equations, "a variable of this model")
    return given or list(model.equations)


def _two_variables(given: list[str], model: Model, slid: list[str]) -> list[str]:
    return _some_variables(given or list(model.equations)[:2], model, slid)


def _sliders(given: list[str], model: Model, slid: list[str]) -> list[str]:
    for name in given:
        checks.require_known(name, slid, "the name of a slider")
    return given


def _parameter_and_variable(given: list[str], model: Model, slid: list[str]) -> list[str]:
    if len(given) not in (1, 2):
        raise InputError("Name the parameter to vary, as in ('bifurcation', 'K').")
    parameters = [name for name in slid if name in model.parameters]
    checks.require_known(given[0], parameters, "a parameter with a slider")
    return [given[0], _some_variables(given[1:], model, slid)[0]]


def _add_nullclines(panel: ViewOptions, model: Model, _: Specification) -> None:
    factors = (nullcline_factors(system_of(model), i) for i in (0, 1))
    panel["nullclines"] = [[tree(factor, slots(model)) for factor in each] for each in factors]


@dataclass(frozen=True)
class View:
    """What one kind of panel needs, and what it can show.

    Attributes:
        names: From the names given, the model, and the names with sliders: the names to show.
        fewest: How few variables the model may have.
        most: And how many.
        plane: Whether it takes just two names, one for each axis.
        autonomous: Whether the rates must be free of `t`.
        spatial: Whether the model must live on a line.
        overlays: The kinds of overlay that it draws in full.
        shades: Whether it can shade `regions` along the run.
        maps: Whether it must have `regions`, in the parameters alone, and keeps them to itself.
        complete: Adds what it needs from Python, once every argument has been checked.
    """

    names: Callable[[list[str], Model, list[str]], list[str]] = _some_variables
    fewest: int = 1
    most: int = _MOST_VARIABLES
    plane: bool = False
    autonomous: bool = False
    spatial: bool = False
    overlays: tuple[OverlayKind, ...] = ()
    shades: bool = False
    maps: bool = False
    complete: Callable[[ViewOptions, Model, Specification], None] = lambda *_: None


VIEWS = {
    "time": View(overlays=("size", "moment"), shades=True),
    "growth": View(most=1, overlays=("rate",)),
    "phase": View(_two_variables, fewest=2, plane=True, overlays=("curve",)),
    "portrait": View(
        fewest=2, most=2, plane=True, autonomous=True, overlays=("curve",), complete=_add_nullclines
    ),
    "eigenvalues": View(most=_MOST_FOR_EQUILIBRIA, autonomous=True),
    "trace-determinant": View(fewest=2, most=2, autonomous=True),
    "map": View(_sliders, plane=True, maps=True),
    "bifurcation": View(_parameter_and_variable, most=_MOST_FOR_EQUILIBRIA, complete=add_diagrams),
    "profile": View(spatial=True, overlays=("x",)),
    "space-time": View(spatial=True, overlays=("x",)),
    "dispersion": View(most=_MOST_FOR_EQUILIBRIA, autonomous=True, spatial=True, overlays=("k",)),
}


def describe_views(
    model: Model, views: Sequence[Any] | None, sliders: list[Slider], engine: Engine
) -> list[ViewOptions]:
    views = engine.views[len(model.equations) > 1] if views is None else views
    if not views:
        raise InputError("A live figure needs a view. Give views=['time'], or leave it out.")
    panels = [
        _panel(model, view, sliders) for view in ([views] if isinstance(views, str) else views)
    ]
    if engine.spatial != any(VIEWS[panel["kind"]].spatial for panel in panels):
        spatial = ", ".join(kind for kind, view in VIEWS.items() if view.spatial)
        raise InputError(f"diffusion and x go with these views: {spatial}.")
    return panels


def _panel(model: Model, given: Any, sliders: list[Slider]) -> ViewOptions:
    kind, *names = map(normal_name, given if isinstance(given, tuple | list) and given else [given])
    checks.require_known(kind, VIEWS, "a view")
    view, size, quantities = (
        VIEWS[kind],
        len(model.equations),
        [*model.equations, *model.parameters],
    )
    if not view.fewest <= size <= view.most:
        limit = view.fewest if size < view.fewest else view.most
        needs = {1: "one variable", 2: "two variables"}.get(limit, f"at most {limit} variables")
        suitable = ", ".join(k for k, each in VIEWS.items() if each.fewest <= size <= each.most)
        advice = f"Choose from: {suitable}." if suitable else "Use plot.time_series."
        raise InputError(f"The {kind} view needs {needs}, and this model has {size}. {advice}")
    names = view.names(names, model, [quantities[slider["index"]] for slider in sliders])
    if view.plane and not len(names) == len(set(names)) == 2:
        raise InputError(f"The {kind} view takes two different names: ({kind!r}, across, up).")
    if view.autonomous:
        require_autonomous(model, "equilibria")
    return {"kind": kind, "variables": [quantities.index(name) for name in names]}


def add_regions(panels: list[ViewOptions], model: Model, regions: Mapping[str, Any]) -> None:
    maps = [panel for panel in panels if VIEWS[panel["kind"]].maps]
    homes = maps or [panel for panel in panels if VIEWS[panel["kind"]].shades]
    if maps and not regions:
        raise InputError("The map view needs regions, such as regions={'safe': 'a < b'}.")
    if regions and not homes:
        raise InputError("regions are drawn in the map view or the time view. Add one to views.")
    for panel in homes:
        panel["regions"] = [region(model, *item, bool(maps)) for item in regions.items()]


def require_a_view_for(overlay: Overlay, panels: list[ViewOptions]) -> None:
    if overlay["kind"] == "size" and overlay["constant"]:
        return  # a level is marked on any axis of its variable
    homes = [kind for kind, view in VIEWS.items() if overlay["kind"] in view.overlays]
    if not any(panel["kind"] in homes for panel in panels):
        raise InputError(
            f"The overlay {overlay['label']!r} is drawn in the {homes[0]} view. "
            f"Add {homes[0]!r} to views."
        )
