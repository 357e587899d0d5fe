"""Exact random runs by Gillespie's direct method, all advanced together."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.checks import spell_out
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.output.columns import Columns
from popdyn_lib.core.output.progress import progress
from popdyn_lib.core.output.size import require_at_most, require_room
from popdyn_lib.core.process import Process
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.simulation import output_times

_MOST_RUNS = 10_000_000


class Sample(Columns):
    """Random runs: `runs["N"]` holds counts, with a row for each run and a column for each time.

    Attributes:
        t: The output times.
    """

    def _keys(self) -> dict[str, Any]:
        return {"run": np.arange(len(self[self.names[0]]))[:, None], "t": self.t}


def sample(
    process: Process,
    t: float | ArrayLike,
    runs: int = 1,
    seed: int | None = None,
    *,
    max_events: int = 1_000_000,
) -> Sample:
    """Draw exact random runs of a `Process`, by Gillespie's algorithm.

    Args:
        process: The events and the starting counts.
        t: An end time or output times, as for `simulate`.
        runs: How many runs to draw.
        seed: The same seed and arguments give the same runs. Without one, each call differs.
        max_events: The most events in one run. Growth that would pass it is refused early.

    Returns:
        A `Sample`.

    Raises:
        InputError: If a rate or a count turns negative, or the population runs away.

    >>> from popdyn_lib import Process, sample
    >>> deaths = Process({"death": ("N", {"N": -1})}, initial={"N": 100})
    >>> runs = sample(deaths, [0, 1], runs=10_000, seed=1)
    >>> round(runs["N"][:, -1].mean())  # 100*exp(-1)
    37
    """
    system_of(process, "sample")
    times = output_times(t)
    if not isinstance(runs, Integral) or runs < 1:
        raise InputError(f"runs is {runs!r}. Give a whole number, 1 or more.")
    if seed is not None and (not isinstance(seed, Integral) or seed < 0):
        raise InputError(f"The seed is {seed!r}. Give a whole number, 0 or more.")
    require_at_most(int(runs), _MOST_RUNS, "runs", "Draw fewer at a time, each with its own seed.")
    require_room(runs=int(runs), times=len(times), variables=len(process.initial))
    with np.errstate(all="ignore"):
        counts = _gillespie(process, times, runs, np.random.default_rng(seed), max_events)
    return Sample(times, dict(zip(process.initial, counts, strict=True)))


def _cumulative_rates(process: Process) -> Callable[..., Any]:
    """Fills a row for each event with the sum of the rates so far; returns the lowest rate."""
    system = system_of(process.mean_field())
    rates = [system.source(rename(e.rate, {}), arrays=True) for e in process.events.values()]
    body = [f"out[{i}] = {rate}" for i, rate in enumerate(rates)] + ["lowest = out.min()"]
    body += [f"out[{i}] += out[{i - 1}]" for i in range(1, len(rates))] + ["return lowest"]
    make = system.bind(f"out, {system.arguments}", body)
    return make(*map(np.float64, process.parameters.values()))


def _gillespie(
    process: Process, times: Array, runs: int, random: np.random.Generator, max_events: int
) -> Array:
    fill, start = _cumulative_rates(process), np.array([*process.initial.values()], dtype=float)
    changes = np.array(
        [[e.changes.get(x, 0) for e in process.events.values()] for x in process.initial], float
    )
    # A state is written at the first output time that it covers; the gaps are filled at the end.
    counts = np.full((len(start), runs, len(times)), np.nan)
    deadlines = np.append(times, np.inf)
    ids, state = np.arange(runs), np.repeat(start[:, None], runs, axis=1)
    clock, upcoming = np.full(runs, times[0]), np.zeros(runs, dtype=int)
    due, sums = deadlines[upcoming], np.empty((changes.shape[1], runs))
    events, record, records_in_a_row, shown = 0, 0.0, 0, 0.0
    with progress("Sampling") as bar:
        while True:
            if not fill(sums, *state) >= 0 or state.min() < 0:
                raise InputError(_explain_fault(process, state))
            if events % 2048 == 0:
                bar.update((done := (clock.min() - times[0]) / (times[-1] - times[0])) - shown)
                ahead = sums[-1] * (times[-1] - clock)
                # A cycle's peak passes. Only growth that keeps setting records is projected.
                records_in_a_row = records_in_a_row + 1 if state.max() > record else 0
                if events > max_events or (records_in_a_row > 12 and ahead.max() > max_events):
                    raise InputError(_explain_runaway(process, state, clock, ahead, max_events))
                record, shown = max(record, state.max()), done
            clock += random.standard_exponential(len(ids)) / sums[-1]
            chosen = (sums[:-1] <= random.random(len(ids)) * sums[-1]).sum(axis=0)
            if len(passed := np.flatnonzero(clock > due)):
                counts[:, ids[passed], upcoming[passed]] = state[:, passed]
                upcoming[passed] = reached = times.searchsorted(clock[passed])
                due[passed] = deadlines[reached]
                if reached.max() == len(times):
                    if not (going := upcoming < len(times)).any():
                        break
                    ids, clock, upcoming, due, chosen = (
                        a[going] for a in (ids, clock, upcoming, due, chosen)
                    )
                    state, sums = state.compress(going, axis=1), np.empty((len(sums), len(ids)))
            state += changes.take(chosen, axis=1)
            events += 1
    for k in range(1, len(times)):
        np.copyto(counts[..., k], counts[..., k - 1], where=np.isnan(counts[..., k]))
    return counts


def _explain_fault(process: Process, state: Array) -> str:
    for name, counts in zip(process.initial, state, strict=True):
        if counts.min() < 0:
            takers = [repr(key) for key, e in process.events.items() if e.changes.get(name, 0) < 0]
            return (
                f"The count of {name} fell below zero. Give {' and '.join(takers)} a rate that is "
                f"zero when too few are left, as by a factor {name} or Min({name}, 1)."
            )
    sums = np.empty((len(process.events), state.shape[1]))
    _cumulative_rates(process)(sums, *state)
    rates = np.diff(sums, axis=0, prepend=0)
    event, run = np.unravel_index(np.argmin(rates), rates.shape)
    counts_there = spell_out(process.initial, state[:, run])
    return (
        f"The rate of {list(process.events)[event]!r} is {rates[event, run]:g} at "
        f"{counts_there}, but a rate must be a number and never negative. Make "
        "each loss an event of its own, or wrap the rate in Max(0, ...)."
    )


def _explain_runaway(process: Process, state: Array, clock: Array, ahead: Array, limit: int) -> str:
    run = ahead.argmax()
    counts = spell_out(process.initial, state[:, run])
    return (
        f"Runaway growth: at t = {clock[run]:.4g} a run has {counts}, and "
        f"would need over {limit:,} events. End earlier, add crowding, raise max_events, or "
        "simulate the mean_field(), which is accurate for populations this large."
    )
