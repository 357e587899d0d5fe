"""Many runs as one large system, so that Python's overhead is paid once a step.

LSODA controls the largest error of any variable, so the tolerance holds for every run.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from popdyn_lib.core.formula.buffered import buffered
from popdyn_lib.core.formula.per_capita import per_capita_rates
from popdyn_lib.core.system import Array, Mask, System
from popdyn_lib.dynamics.solve.clock import Schedule, schedule
from popdyn_lib.dynamics.solve.coordinates import FALL, TINY
from popdyn_lib.dynamics.solve.quick import SolverFailed, integrate

_STAGES = 5


class _Trouble(Exception):
    def __init__(self, runs: Mask) -> None:
        self.runs = runs


def run_together(
    system: System,
    parameters: Array,
    starts: Array,
    times: Array,
    tolerance: float,
    stops: Schedule | None = None,
    advance: Callable[[float], Any] = lambda fraction: None,
) -> Array:
    """States by run, time and variable, from a row of `parameters` and of `starts` for each run.

    A run that races to infinity or to zero is dropped, and is NaN from about then on. A
    population that starts at zero stays there. The `stops` are the first run's, unless given.
    `advance` is told each fraction of the work done.
    """
    count, size = starts.shape
    result = np.full((count, len(times), size), np.nan)
    result[:, times == times[0]] = starts[:, None]
    present = (starts > 0) | system.signed
    states = starts.copy() if system.signed else np.log(np.where(present, starts, TINY))
    alive, span = np.arange(count), times[-1] - times[0]
    stops = stops or schedule(system, parameters[0].tolist(), times[0], times[-1])
    options: dict[str, Any] = {"ml": size - 1, "mu": size - 1, "mxstep": 100_000}
    if system.signed:
        smallest = np.min(np.abs(starts), where=starts != 0, initial=1.0)
        options |= {"rtol": tolerance, "atol": tolerance * FALL * smallest}
    else:
        options |= {"rtol": 1e-13, "atol": tolerance}

    # Stages bound the work that is lost when a run must be dropped.
    marks = np.linspace(times[0], times[-1], _STAGES + 1)
    rates = None
    for begin, end in pairwise(marks):
        wanted = np.flatnonzero((times > begin) & (times <= end))
        while len(alive):
            try:
                with np.errstate(all="ignore"):
                    rates = rates or _rates(system, parameters[alive], present[alive], span)
                    moments = np.r_[begin, times[wanted], end]
                    path = integrate(rates, states[alive].ravel(), moments, stops, **options)
            except _Trouble as trouble:
                alive, rates = alive[~trouble.runs], None
                continue
            except SolverFailed:
                return result
            path = path.reshape(-1, len(alive), size)
            states[alive], path = path[-1], path[1:-1].swapaxes(0, 1)
            result[np.ix_(alive, wanted)] = (
                path if system.signed else np.exp(path) * present[alive, None]
            )
            break
        advance(1 / _STAGES)
    return result


def _rates(
    system: System, parameters: Array, present: Mask, span: float
) -> Callable[[float, Array], Array]:
    formulas = per_capita_rates(system, (not system.signed,) * len(system.state))
    # The solver holds each run's variables together, in one flat array.
    sizes, out, tiny = np.empty(present.size), np.empty(present.size), np.full(present.size, TINY)
    rows = [each.reshape(present.shape).T for each in (sizes, out)]
    fill = buffered(system, formulas, np.ascontiguousarray(parameters.T), rows[0], rows[1])
    absent, signed = None if present.all() else ~present.ravel(), system.signed
    # No sound run changes by this many factors of e in the time given.
    limit = 1e7 / span

    def rates(t: float, state: Array) -> Array:
        if signed:
            sizes[:] = state
        else:
            np.add(np.exp(state, sizes), tiny, sizes)
        fill(t)
        if absent is not None:
            out[absent] = 0
        if not out.dot(out) < limit * limit:  # the quickest bound on the largest
            speeds = (abs(out) / (1 + abs(state) * signed)).reshape(present.shape).max(axis=1)
            if not speeds.max() < limit:
                raise _Trouble(~(speeds < limit / 100))
        return out

    return rates
