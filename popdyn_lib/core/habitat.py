"""Checks on a line's grid, its diffusivities and its starting profiles."""

from collections.abc import Mapping, Sized
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.exact import exact
from popdyn_lib.core.model import Model, start_name
from popdyn_lib.core.output.size import require_at_most
from popdyn_lib.core.system import Array, evaluator

_MOST_POINTS = 200_000


def grid_points(x: Any) -> Array:
    advice = "x must be three or more increasing positions, such as np.linspace(0, 100, 201)."
    if isinstance(x, Sized) and getattr(x, "ndim", 1) > 0:
        fewer = "A few hundred are enough for most fronts, and they need not be evenly spaced."
        require_at_most(len(x), _MOST_POINTS, "positions", fewer)
    try:
        points = np.array(x, dtype=float)
    except (TypeError, ValueError):
        raise InputError(advice) from None
    if (
        points.ndim != 1
        or len(points) < 3
        or not (np.isfinite(points).all() and (np.diff(points) > 0).all())
    ):
        raise InputError(advice)
    return points


def diffusivities(model: Model, diffusion: Mapping[Any, Any]) -> tuple[sp.Expr, ...]:
    """A formula in the parameters for each variable; zero for one that stays put."""
    formulas = dict.fromkeys(model.equations, sp.S.Zero)
    for name, given in checks.by_name(diffusion, "diffusion").items():
        checks.require_known(name, formulas, "a variable, so it cannot diffuse")
        formulas[name] = rename(checks.expression(given, f"the diffusivity of {name}"), {})
        checks.require_known_symbols(formulas[name], model.parameters, "a parameter of this model")
        if not (value := exact(formulas[name], model.parameters)).is_nonnegative:
            raise InputError(f"The diffusivity of {name} is {value.evalf(4)}. Give zero or more.")
    return tuple(formulas.values())


def profile_formulas(model: Model, initial: Mapping[Any, Any] | None) -> list[sp.Expr | Any]:
    """Each variable's profile: a formula in x, parameters and starts; or values, as given."""
    starts = [start_name(model, name) for name in model.equations]
    profiles: dict[str, Any] = dict(zip(model.equations, map(sp.Symbol, starts), strict=True))
    for name, given in checks.by_name(initial, "initial").items():
        checks.require_known(name, profiles, "a variable, so it takes no starting profile")
        profiles[name] = given
        if np.ndim(given) == 0:
            profiles[name] = rename(checks.expression(given, f"the starting profile of {name}"), {})
            known = ["x", *model.parameters, *starts]
            checks.require_known_symbols(profiles[name], known, "a name that a profile can use")
            if profiles[name].has(sp.Symbol("x")) and "x" in model.parameters:
                raise InputError("x is position here, so it cannot be a parameter too. Rename it.")
    return list(profiles.values())


def starting_profiles(model: Model, x: Array, initial: Mapping[Any, Any] | None) -> Array:
    """A row for each position, and a column for each variable."""
    starts = [start_name(model, name) for name in model.equations]
    system = replace(system_of(model), variables=("x", *starts))
    columns = []
    for name, profile in zip(model.equations, profile_formulas(model, initial), strict=True):
        if isinstance(profile, sp.Expr):
            evaluate = evaluator(system, (profile,), arrays=True)(*model.parameters.values())
            profile = evaluate(0.0, x, *model.initial.values())[0]
        column, what = np.array(profile, dtype=float), f"The starting profile of {name}"
        if column.shape != x.shape:
            raise InputError(
                f"{what} has shape {column.shape}. Give a value for each of the {len(x)} x."
            )
        if (bad := ~np.isfinite(column) | ((column < 0) & (not model.signed))).any():
            raise InputError(
                f"{what} is {column[bad][0]:g} at x = {x[bad][0]:g}. A population must be a "
                "finite number, and never negative."
            )
        columns.append(column)
    return np.transpose(columns)
