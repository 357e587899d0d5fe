"""The one way in which a model is run."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array, System
from popdyn_lib.dynamics.solve.coordinates import Coordinates
from popdyn_lib.dynamics.solve.regimes import choices
from popdyn_lib.dynamics.solve.stack import run_together as solve_many
from popdyn_lib.dynamics.solve.stepping import Stepper

__all__ = ["Run", "solve", "solve_many"]


@dataclass
class Run:
    """`values` has a row for each output time reached. `trouble` says why it stopped early."""

    values: Array
    trouble: str = ""


def solve(
    system: System,
    parameters: Sequence[float],
    initial: Sequence[float],
    times: Array,
    tolerance: float = 1e-10,
    most_steps: int | None = None,
) -> Run:
    """Run from `initial` at `times[0]`. A run that cannot go on neither raises nor warns.

    With `most_steps`, the run is a trial: it is given up after about that many steps in all, or
    as soon as it runs away, and `trouble` does not say why.
    """
    from popdyn_lib.dynamics.simulation import in_one_call

    coordinates = Coordinates(system, parameters, initial)
    switching, given_up = bool(choices(system)), Run(np.array([initial]), "The run was given up.")
    if not switching:
        steps = 300 + most_steps // len(times) if most_steps else 100_000
        if (states := in_one_call(coordinates, times, tolerance, steps)) is not None:
            return Run(coordinates.populations(states))
    if most_steps and not (switching or coordinates.plain):
        return given_up
    stepper = Stepper(coordinates, times, tolerance)
    try:
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            return Run(coordinates.populations(stepper.run()), stepper.warning)
    except InputError as error:
        return Run(given_up.values, str(error))
