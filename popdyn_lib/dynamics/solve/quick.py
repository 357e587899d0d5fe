"""The fast path: LSODA's own loop between one stop and the next.

LSODA (Petzold, SIAM J. Sci. Stat. Comput. 4:136, 1983) picks a stiff or a non-stiff method as it
goes. It sees nothing but the rates, so a run that needs a watcher is stepped instead.
"""

import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from popdyn_lib.core.output.progress import Report
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.clock import Schedule

# Between two stops the rates are looked at this many times at least.
STEPS_BETWEEN_STOPS = 4
# LSODA refuses an output time that is within a few last digits of its start.
_TOO_CLOSE = 1e-14


class SolverFailed(Exception):
    """LSODA gave up, or passed its limit of steps."""


def integrate(
    rates: Callable[[float, Array], Any],
    start: Array,
    times: Array,
    schedule: Schedule,
    report: Report | None = None,
    **options: Any,
) -> Array:
    """The state at each of `times`. The `options` are those of `odeint`."""

    def reported_rates(t: float, state: Array) -> Any:
        if report:
            report(t)
        return rates(t, state)

    def between(state: Array, moments: Array, longest: float) -> Array:
        return odeint(
            reported_rates if report else rates,
            state,
            moments,
            tcrit=moments[-1:],
            hmax=longest,
            tfirst=True,
            **options,
        )

    stops = schedule.stops[(schedule.stops > times[0]) & (schedule.stops < times[-1])]
    # After a failure odeint only warns, and returns garbage.
    with warnings.catch_warnings(action="error", category=ODEintWarning):
        try:
            if not len(stops):
                return between(start, times, schedule.longest_step)
            states, state, done = np.empty((len(times), len(start))), start, 0
            for begin, end in pairwise([times[0], *stops, times[-1]]):
                first = times.searchsorted(begin + _TOO_CLOSE * abs(begin), side="right")
                last = max(first, times.searchsorted(end, side="right"))
                states[done:first] = state
                if end - begin > _TOO_CLOSE * abs(begin):
                    longest = min(schedule.longest_step, (end - begin) / STEPS_BETWEEN_STOPS)
                    path = between(state, np.r_[begin, times[first:last], end], longest)
                    states[first:last], state = path[1:-1], path[-1]
                done = last
            return states
        except ODEintWarning:
            raise SolverFailed from None
