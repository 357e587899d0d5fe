"""What a plot says when it is given the wrong thing, or has nothing to show."""

import warnings
from collections.abc import Iterable
from typing import Any

from popdyn_lib.core.base import ModelBase, system_of
from popdyn_lib.core.errors import InputError
from popdyn_lib.dynamics.simulation import Trajectory


def require_result(given: Any, result: type, advice: str) -> None:
    """Refuse all but a `result`. A kind of model that has no such result gives its own advice."""
    if isinstance(given, ModelBase):
        system_of(given, "plot")
    if not isinstance(given, result):
        raise InputError(advice)


def as_runs(runs: Trajectory | Iterable[Trajectory]) -> list[Trajectory]:
    single = isinstance(runs, Trajectory) or not isinstance(runs, Iterable)
    listed: list[Any] = [runs] if single else list(runs)
    for run in listed or [None]:
        require_result(
            run,
            Trajectory,
            "Give a run from simulate(model, t), or a list of such runs. "
            "For the many runs of sweep or sample, use plt.plot(runs.t, runs['N'].T).",
        )
    return listed


def warn_of_blank(reason: str) -> None:
    warnings.warn(reason, RuntimeWarning, stacklevel=3)
