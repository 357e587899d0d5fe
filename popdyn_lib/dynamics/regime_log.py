"""The regimes that one run passes through."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.calculus import margin
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import TIME, Array, evaluator
from popdyn_lib.dynamics.solve.coordinates import Coordinates
from popdyn_lib.dynamics.solve.regimes import Regimes, choices, frozen, scores

Path = Callable[[float | Array], Array]
_CHATTER = 20  # this many switches in next to no time


@lru_cache(maxsize=64)  # the same question is put to every spell of a run
def _plain_margin(condition: sp.Basic) -> sp.Expr:
    return rename(margin(condition), {})


@dataclass
class Spell:
    """A time between switches, its branches, and a moment and state from well inside it."""

    start: float
    end: float
    regime: tuple[int, ...]
    moment: float
    point: list[float]
    step: float = 0


class Regime:
    """A spell of a run during which no rate switches.

    Attributes:
        start: The time at which it begins.
        end: The time at which it ends.
    """

    def __init__(self, model: Model, spell: Spell) -> None:
        self._model, self._spell = model, spell
        self.start, self.end = float(spell.start), float(spell.end)

    @property
    def equations(self) -> Mapping[str, sp.Expr]:
        """The rates in force, with every choice made."""
        system = frozen(system_of(self._model), self._spell.regime)
        rates = (rename(rate, self._model.symbols) for rate in system.rates)
        return dict(zip(system.variables, rates, strict=True))

    def holds(self, condition: Any) -> bool:
        """Whether an inequality on which the model switches, such as `"N > K"`, holds here.

        >>> from popdyn_lib import Model, simulate
        >>> capped = Model({"N": "Min(N, 2)"}, initial={"N": 1})
        >>> for spell in simulate(capped, 3).regimes:  # N = 2 at ln 2
        ...     print(round(spell.start, 4), spell.holds("N > 2"))
        0.0 False
        0.6931 True
        """
        inside = _plain_margin(checks.condition(condition, "the condition"))
        checks.require_known_symbols(inside, self._model.symbols, "a name in this model")
        return bool(
            on_arrays(self._model, (inside,))(self._spell.moment, *self._spell.point)[0] > 0
        )

    def __repr__(self) -> str:
        return f"<Regime from {self.start:.6g} to {self.end:.6g}>"


class RegimeLog:
    """Watches a run for switches, and keeps its `spells`."""

    def __init__(self, coordinates: Coordinates, times: Array) -> None:
        self._coordinates, self._span = coordinates, times[-1] - times[0]
        self._regimes = Regimes(coordinates.system, coordinates.parameters)
        start, point = float(times[0]), coordinates.point(coordinates.start)
        self._regime = self._regimes.at(start, point)
        self._changes: list[float] = []
        self._clock_peaks = _clock_peaks(coordinates, times[0], times[-1])
        self.spells = [Spell(start, start, self._regime, start, point)]

    def rates(self) -> Callable[..., Any]:
        """The present rates, carried smoothly past any jump so that the solver can find it."""
        return self._coordinates.rates_of(
            frozen(self._coordinates.system, self._regime, corners=False)
        )

    def has_changed(self, t: float, state: Array) -> bool:
        return self._regimes.at(t, self._coordinates.point(state), self._regime) != self._regime

    def peaks(self, origin: float, before: float, after: float, path: Path) -> list[float]:
        """The moments within a step, on its own clock, at which a branch is nearest to losing."""
        if not self._regime:
            return []
        first, last = np.searchsorted(self._clock_peaks, [origin + before, origin + after])
        moments = (self._clock_peaks[first:last] - origin).tolist()
        middle = (before + after) / 2
        leads = (
            self._regimes.leads(origin + s, self._coordinates.point(path(s)), self._regime)
            for s in (before, middle, after)
        )
        for a, b, c in zip(*leads, strict=True):
            # The lowest point of the parabola through the three.
            if abs(c - a) < 2 * (bend := a - 2 * b + c):
                moments.append(middle + (after - middle) * (a - c) / (2 * bend))
        return sorted(moments)

    def note_step(self, start: float, end: float, path: Path, origin: float) -> None:
        spell = self.spells[-1]
        spell.end = end
        if end - start > spell.step:
            spell.step, spell.moment = end - start, (start + end) / 2
            spell.point = self._coordinates.point(path(spell.moment - origin))

    def update(self, t: float, state: Array) -> None:
        """Take up the branches that hold just after an event."""
        system, point = self._coordinates.system, self._coordinates.point(state)
        before, self._regime = self._regime, self._regimes.at(t, point, self._regime)
        if before == self._regime:
            return
        self._changes.append(t)
        if len(self._changes) > _CHATTER and t - self._changes[-_CHATTER] < 1e-7 * self._span:
            flipped = (
                c for c, a, b in zip(choices(system), before, self._regime, strict=True) if a != b
            )
            raise InputError(
                f"The model chatters at t = {t:.6g}: each side of the threshold {next(flipped)} "
                "pushes the run back across it. Replace the jump with a steep ramp, made from "
                "Min and Max or from tanh."
            )
        spell = Spell(t, t, self._regime, t, point)
        if len(self.spells) == 1 and t - self.spells[0].start < 1e-9 * self._span:
            # A run that starts on a threshold has not switched by leaving it.
            spell.start = self.spells.pop().start
            self.spells.append(spell)
        elif frozen(system, before) != frozen(system, self._regime):
            self.spells.append(spell)


def _clock_peaks(coordinates: Coordinates, start: float, end: float) -> Array:
    """When a choice that the clock alone decides comes nearest to going the other way."""
    system, peaks = coordinates.system, [np.empty(0)]
    for choice in choices(system):
        for a, b in combinations(scores(choice), 2):
            if choice.has(*system.state) or not (a - b).diff(TIME).has(TIME):
                continue
            evaluate = evaluator(system, (a - b,), arrays=True)(*coordinates.parameters)
            times = np.linspace(start, end, 200_001)
            rising = np.diff(evaluate(times, *coordinates.initial)[0]) > 0
            turns = np.flatnonzero(rising[:-1] != rising[1:])
            centres, width = times[turns + 1], times[1] - times[0]
            sense = np.where(rising[turns], 1, -1)
            for _ in range(10):
                near = centres + width * np.linspace(-1, 1, 9)[:, None]
                best = (sense * evaluate(near, *coordinates.initial)[0]).argmax(axis=0)
                centres, width = near[best, np.arange(len(centres))], width / 4
            peaks.append(centres)
    return np.sort(np.concatenate(peaks))
