"""What a live figure needs beyond a model: random events, or a line to move along."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import sympy as sp

from popdyn_lib.core import habitat
from popdyn_lib.core.base import rename
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.model import Model
from popdyn_lib.core.process import Process
from popdyn_lib.live.formulas import slots, tree

_MOST_RUNS = 200
_MOST_POINTS = 600


def describe_events(process: Process, runs: int) -> dict[str, Any]:
    if not isinstance(runs, Integral) or not 1 <= runs <= _MOST_RUNS:
        raise InputError(f"runs is {runs!r}. A live figure draws from 1 to {_MOST_RUNS}.")
    names, events = slots(process.mean_field()), process.events.values()
    return {
        "runs": int(runs),
        "names": list(process.events),
        "rates": [tree(rename(event.rate, {}), names) for event in events],
        "changes": [[event.changes.get(name, 0) for name in process.initial] for event in events],
    }


def describe_space(
    model: Model, diffusion: Mapping[Any, Any] | None, x: Any, initial: Mapping[Any, Any] | None
) -> dict[str, Any] | None:
    if diffusion is None and x is None and initial is None:
        return None
    if diffusion is None:
        raise InputError("x and initial describe a line to move along. Give diffusion as well.")
    points = habitat.grid_points(x)
    if len(points) > _MOST_POINTS:
        raise InputError(f"x has {len(points)} points. A live figure takes at most {_MOST_POINTS}.")
    columns = habitat.starting_profiles(model, points, initial).T
    # A profile has no use for time, so position takes its slot.
    names = ["x", *("" for _ in model.equations), *slots(model)[1 + len(model.equations) :]]
    return {
        "x": points.tolist(),
        "diffusion": [tree(each, slots(model)) for each in habitat.diffusivities(model, diffusion)],
        "profiles": [
            {"formula": tree(given, names)}
            if isinstance(given, sp.Expr)
            else {"values": column.tolist()}
            for given, column in zip(habitat.profile_formulas(model, initial), columns, strict=True)
        ],
    }
