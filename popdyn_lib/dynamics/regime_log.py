"""The regimes that one run passes through."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.formula.calculus import magnitude, margin
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.dynamics.solve.regimes import frozen
from popdyn_lib.dynamics.solve.sliding import sliding_rates
from popdyn_lib.dynamics.solve.switches import RegimeInterval

# A sliding run lies on its threshold to within this share of the sizes compared.
_ON_THE_THRESHOLD = 1e-8


@lru_cache(maxsize=64)  # the same question is put to every regime of a run
def _plain_margin(condition: sp.Basic) -> sp.Expr:
    return rename(margin(condition), {})


class Regime:
    """An interval of a run during which no rate switches.

    Attributes:
        start: The time at which it begins.
        end: The time at which it ends.
        sliding: Whether the run lies on a threshold, pushed towards it from both sides.
    """

    def __init__(self, model: Model, interval: RegimeInterval) -> None:
        self._model, self._interval = model, interval
        self.start, self.end = float(interval.start), float(interval.end)
        self.sliding = bool(interval.sliding)

    @property
    def equations(self) -> Mapping[str, sp.Expr]:
        """The rates in force, with every choice made; or those that keep it on its threshold."""
        system, regime = system_of(self._model), self._interval.regime
        plain = frozen(system, regime).rates
        if self.sliding:
            plain = sliding_rates(system, regime, self._interval.sliding)
        rates = (rename(rate, self._model.symbols) for rate in plain)
        return dict(zip(system.variables, rates, strict=True))

    def holds(self, condition: Any) -> bool:
        """Whether an inequality on which the model switches, such as `"N > K"`, holds here.

        While the run slides along N = K, neither `"N > K"` nor `"N < K"` holds.

        >>> from popdyn_lib import Model, simulate
        >>> capped = Model({"N": "Min(N, 2)"}, initial={"N": 1})
        >>> for regime in simulate(capped, 3).regimes:  # N = 2 at ln 2
        ...     print(round(regime.start, 4), regime.holds("N > 2"))
        0.0 False
        0.6931 True
        """
        inside = _plain_margin(checks.condition(condition, "the condition"))
        checks.require_known_symbols(inside, self._model.symbols, "a name in this model")
        moment, point = self._interval.moment, self._interval.point
        lead, size = on_arrays(self._model, (inside, magnitude(inside)))(moment, *point)
        return bool(lead > _ON_THE_THRESHOLD * size * self.sliding)

    def __repr__(self) -> str:
        return f"<Regime from {self.start:.6g} to {self.end:.6g}{', sliding' * self.sliding}>"
