"""Which panels a live figure has."""

from collections.abc import Sequence
from typing import Any

from popdyn_lib.core import checks
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import normal_name
from popdyn_lib.core.model import Model, require_autonomous
from popdyn_lib.dynamics.roots.nullclines import nullcline_factors
from popdyn_lib.live.formulas import slots, tree

# The fewest and the most variables that a model may have, for each view.
_VARIABLES = {
    "time": (1, 99),
    "growth": (1, 1),
    "phase": (2, 99),
    "portrait": (2, 2),
    "eigenvalues": (1, 4),
    "trace-determinant": (2, 2),
    "map": (1, 99),
    "bifurcation": (1, 4),
    "profile": (1, 99),
    "space-time": (1, 99),
    "dispersion": (1, 4),
}
_HOMES = {
    "moment": ["time"],
    "rate": ["growth"],
    "curve": ["phase", "portrait"],
    "x": ["space-time", "profile"],
    "k": ["dispersion"],
}
_SPATIAL = {"profile", "space-time", "dispersion"}


def describe_views(
    model: Model, views: Sequence[Any] | None, sliders: list[dict[str, Any]], spatial: bool
) -> list[dict[str, Any]]:
    if views is None:
        local = ["time", "growth" if len(model.equations) == 1 else "phase"]
        views = ["profile", "space-time"] if spatial else local
    if not views:
        raise InputError("A live figure needs a view. Give views=['time'], or leave it out.")
    panels = [
        _view(model, view, sliders) for view in ([views] if isinstance(views, str) else views)
    ]
    if spatial != any(panel["kind"] in _SPATIAL for panel in panels):
        raise InputError("diffusion and x go with the profile, space-time and dispersion views.")
    return panels


def _view(model: Model, view: Any, sliders: list[dict[str, Any]]) -> dict[str, Any]:
    kind, *names = map(normal_name, view if isinstance(view, tuple | list) and view else [view])
    checks.require_known(kind, _VARIABLES, "a view")
    variables, quantities = list(model.equations), [*model.equations, *model.parameters]
    suitable = [each for each, (low, high) in _VARIABLES.items() if low <= len(variables) <= high]
    if kind not in suitable:
        needs = {(1, 1): "one variable", (1, 4): "at most four variables"}
        raise InputError(
            f"The {kind} view needs {needs.get(_VARIABLES[kind], 'two variables')}. "
            f"For this model, choose from: {', '.join(suitable)}."
        )
    slid = [quantities[slider["index"]] for slider in sliders]
    if kind == "bifurcation":
        if len(names) not in (1, 2):
            raise InputError("Name the parameter to vary, as in ('bifurcation', 'K').")
        names = [*names, variables[0]][:2]
        checks.require_known(
            names[0], [n for n in slid if n in model.parameters], "a parameter with a slider"
        )
    elif kind != "map":
        names = names or (variables[:2] if kind == "phase" else variables)
    for name in names[kind == "bifurcation" :]:
        if kind == "map":
            checks.require_known(name, slid, "the name of a slider")
        else:
            checks.require_known(name, variables, "a variable of this model")
    if kind in ("phase", "portrait", "map") and not len(names) == len(set(names)) == 2:
        raise InputError(f"The {kind} view takes two different names: ({kind!r}, across, up).")

    panel: dict[str, Any] = {"kind": kind, "variables": [quantities.index(name) for name in names]}
    if kind in ("portrait", "eigenvalues", "trace-determinant", "dispersion"):
        system = require_autonomous(model, "equilibria")
    if kind == "portrait":
        panel["nullclines"] = [
            [tree(factor, slots(model)) for factor in nullcline_factors(system, i)] for i in (0, 1)
        ]
    return panel


def require_a_view_for(overlay: dict[str, Any], panels: list[dict[str, Any]]) -> None:
    homes = _HOMES.get(overlay["kind"], [] if overlay["constant"] else ["time"])
    if homes and not any(panel["kind"] in homes for panel in panels):
        raise InputError(
            f"The overlay {overlay['label']!r} is drawn in the {homes[0]} view. "
            f"Add {homes[0]!r} to views."
        )
