"""Which branch of each Min, Max, Abs and Piecewise is in force."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational

from popdyn_lib.core.system import System, evaluator

# A rival branch must win by this fraction, or a run at rest on a threshold would flicker.
_LEAD_TO_WIN = 1e-10
_TIE = 10 * _LEAD_TO_WIN


@lru_cache(maxsize=256)
def choices(system: System) -> tuple[sp.Basic, ...]:
    """Each Min, Max and Abs in the rates, and each inequality in a Piecewise."""
    parts = (rate.atoms(sp.Min, sp.Max, sp.Abs, Relational) for rate in system.rates)
    return tuple(sp.ordered(set().union(*parts)))


def branches(choice: sp.Basic) -> tuple[sp.Basic, ...]:
    if isinstance(choice, Relational):
        return sp.true, sp.false
    return (choice.args[0], -choice.args[0]) if isinstance(choice, sp.Abs) else choice.args


def scores(choice: sp.Basic) -> tuple[sp.Expr, ...]:
    """A score for each branch: the highest is in force."""
    if isinstance(choice, Relational):
        return choice.gts, choice.lts
    return tuple(-each if isinstance(choice, sp.Min) else each for each in branches(choice))


@lru_cache(maxsize=1024)
def frozen(system: System, regime: tuple[int, ...], corners: bool = True) -> System:
    """The system with its choices made. Without `corners`, only those that make rates jump."""
    made = {
        choice: branches(choice)[branch]
        for choice, branch in zip(choices(system), regime, strict=True)
        if corners or isinstance(choice, Relational)
    }
    rates = system.rates
    # A chosen branch may hold further choices.
    while (simpler := tuple(rate.xreplace(made) for rate in rates)) != rates:
        rates = simpler
    return replace(system, rates=rates)


class Regimes:
    """Tells the branches at any time and state."""

    def __init__(self, system: System, parameters: Sequence[float]) -> None:
        self._scores = [evaluator(system, scores(each))(*parameters) for each in choices(system)]
        # The clock never rests on a threshold, and a fraction of a calendar year is a long time.
        self._leads_to_win = [_LEAD_TO_WIN * each.has(*system.state) for each in choices(system)]
        self._strict = [isinstance(each, sp.Lt | sp.Gt) for each in choices(system)]

    def _values(self, i: int, t: float, point: Sequence[float]) -> list[float] | None:
        # Undefined only where it is not needed, as in the rate of an absent species.
        with suppress(ArithmeticError, ValueError):
            return list(self._scores[i](t, *point))
        return None

    def at(self, t: float, point: Sequence[float], present: Sequence[int] = ()) -> tuple[int, ...]:
        """The branch of each choice. A near tie goes to the `present` one."""
        regime = list(present or [0] * len(self._scores))
        for i, lead in enumerate(self._leads_to_win):
            if values := self._values(i, t, point):
                best = max(values)
                if not present and self._strict[i] and values[0] == values[1]:
                    regime[i] = 1
                elif not present or values[regime[i]] < best - lead * abs(best):
                    regime[i] = values.index(best)
        return tuple(regime)

    def leads(self, t: float, point: Sequence[float], present: Sequence[int]) -> list[float]:
        """How far each `present` branch is ahead of its nearest rival."""
        leads = []
        for i, branch in enumerate(present):
            values = self._values(i, t, point)
            leads.append(values.pop(branch) - max(values) if values else 0.0)
        return leads

    def on_a_threshold(self, t: float, point: Sequence[float]) -> bool:
        """Whether two branches of some choice tie, so that the rates have a corner or a jump."""
        return bool(self.ties(t, point))

    def ties(self, t: float, point: Sequence[float]) -> list[int]:
        """The choices whose two best branches are level."""
        ranked = (sorted(self._values(i, t, point) or []) for i in range(len(self._scores)))
        return [i for i, v in enumerate(ranked) if v and v[-1] - v[-2] <= _TIE * abs(v[-1])]
