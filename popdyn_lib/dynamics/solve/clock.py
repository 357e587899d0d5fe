"""The moments that a solver must not step over, read from how the rates depend on time.

A solver at rest takes long steps, and never sees a short season that falls between two of them.
A rate can only change that abruptly where the argument of some function passes through zero or
turns round, so those moments are found beforehand, and each run stops at every one.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.calculus import derivatives
from popdyn_lib.core.system import TIME, Array, System, evaluator

_FEWEST_STEPS = 1000
_STEPS_PER_PERIOD = 8
_MOST_STEPS = 2_000_000
# Stops closer than this share of the time on the clock are one stop.
_SAME_MOMENT = 1e-12
# Runs that go together all stop at every stop, which pays up to this many times their own.
_MOST_SHARING = 20


@dataclass(frozen=True)
class Schedule:
    """The `stops` strictly inside a run, and the longest step that it may take between them."""

    stops: Array
    longest_step: float


def schedule(system: System, parameters: Sequence[float], start: float, end: float) -> Schedule:
    if not system.depends_on_time:
        return Schedule(np.empty(0), end - start)
    used = _timing(system)[2]
    # A fit or a sweep seldom changes the timing, and so finds it cached.
    outline = tuple(
        v if p in used else 1.0 for p, v in zip(system.parameters, parameters, strict=True)
    )
    return _schedule(system, outline, float(start), float(end))


def shared_schedule(system: System, rows: Array, start: float, end: float) -> Schedule | None:
    """One schedule for a row of parameters for each run; or None if their timings are far apart."""
    timing = [name in _timing(system)[2] for name in system.parameters]
    distinct = np.unique(rows * timing, axis=0) if any(timing) else rows[:1]
    stops, longest_step, most = np.empty(0), end - start, 0
    for row in distinct.tolist():
        try:
            own = schedule(system, row, start, end)
        except InputError:
            return None
        stops, most = _merged(np.append(stops, own.stops), start, end), max(most, len(own.stops))
        longest_step = min(longest_step, own.longest_step)
        if len(stops) > _MOST_SHARING * most:
            return None
    return Schedule(stops, longest_step)


def _merged(stops: Array, start: float, end: float) -> Array:
    """The stops in order, without those that repeat one another or the ends."""
    gap = _SAME_MOMENT * max(abs(start), abs(end))
    stops = np.sort(stops[(stops > start + gap) & (stops < end - gap)])
    return stops[np.diff(stops, prepend=-np.inf) > gap]


@lru_cache(maxsize=256)
def _schedule(system: System, parameters: tuple[float, ...], start: float, end: float) -> Schedule:
    phases, signals, _ = _timing(system)

    def values(expression: sp.Expr, times: Array) -> Array:
        return evaluator(system, (expression,), arrays=True)(*parameters)(
            times, *np.ones(len(system.state))
        )[0]

    grid = np.linspace(start, end, _FEWEST_STEPS + 1)
    turned = max((np.nansum(np.abs(np.diff(values(p, grid)))) for p in phases), default=0)
    steps = max(_FEWEST_STEPS, _STEPS_PER_PERIOD * turned / math.tau)
    if steps > _MOST_STEPS:
        raise InputError(
            f"The rates swing up and down {turned / math.tau:.3g} times in this run, and the limit "
            f"is {_MOST_STEPS // _STEPS_PER_PERIOD:,}. End earlier, or use their average."
        )
    grid, stops = np.linspace(start, end, math.ceil(steps) + 1), np.empty(0)
    for signal in signals:
        # Inner parts come first, so a spike in one is on the grid when the next is searched.
        times = np.union1d(grid, stops)
        signs = np.nan_to_num(np.sign(values(signal, times)))
        times, signs = times[signs != 0], signs[signs != 0]
        changes = np.flatnonzero(signs[:-1] != signs[1:])
        low, high = times[changes], times[changes + 1]
        for _ in range(52 if len(changes) else 0):
            middle = (low + high) / 2
            before = values(signal, middle) * signs[changes] > 0
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        stops = np.append(stops, high)
    return Schedule(_merged(stops, start, end), grid[1] - grid[0])


@lru_cache(maxsize=256)
def _timing(system: System) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...], frozenset[str]]:
    """The phases of the waves, the signals whose zeros are stops, and the parameters in either."""
    phases: list[sp.Expr] = []
    signals = []
    for node in (n for rate in system.rates for n in sp.postorder_traversal(rate) if n.has(TIME)):
        if isinstance(node, sp.sin | sp.cos | sp.tan):
            phases += _timed_parts(node.args[0], system)
        for part in (p for argument in _arguments(node) for p in _timed_parts(argument, system)):
            signals += [*derivatives((part,), (TIME,)), part]
            constant, varying = part.as_independent(TIME, as_Add=True)
            if constant != 0 and not varying.diff(TIME).is_number:
                signals.append(varying - constant)  # as in t^n + T^n, where t takes over from T
    signals = [signal for signal in dict.fromkeys(signals) if signal.has(TIME)]
    used = frozenset(symbol.name for each in phases + signals for symbol in each.free_symbols)
    return tuple(dict.fromkeys(phases)), tuple(signals), used


def _arguments(node: sp.Basic) -> list[sp.Expr]:
    """What `node` can turn into a spike or a step."""
    if isinstance(node, Relational | sp.Min | sp.Max):
        return [a - b for a, b in combinations(node.args, 2)]
    if isinstance(node, sp.Pow | sp.exp | sp.log | sp.tanh | sp.Abs):
        return list(node.args)
    return []


def _timed_parts(expression: sp.Basic, system: System) -> Iterator[sp.Expr]:
    """The largest parts that depend on the time and on no variable."""
    if not expression.has(TIME):
        return
    if isinstance(expression, sp.Expr) and not expression.has(*system.state):
        yield expression
    elif expression.is_Add or expression.is_Mul:
        free, rest = expression.as_independent(*system.state, as_Add=expression.is_Add)
        for part in (free, *expression.func.make_args(rest)):
            yield from _timed_parts(part, system)
    else:
        for part in expression.args:
            yield from _timed_parts(part, system)
