"""The coordinates in which a model is integrated.

These models fall to 1e-86 and recover, which no absolute tolerance can follow. A population
whose rate vanishes with it is therefore integrated as its logarithm.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np

from popdyn_lib.core.formula.calculus import per_head
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.system import Array, System

# Added to a population before its rate is divided by it, since exp(-800) is 0.0.
TINY = 1e-250
# A plain population gets a finer absolute tolerance each time it falls by this factor.
FALL = 1e-4


class Kind(Enum):
    LOGARITHM = "integrated as its logarithm"
    ABSENT = "starts at zero, and its rate vanishes there"
    PLAIN = "a population that can reach or leave zero"
    SIGNED = "no population"


class Coordinates:
    """One run's state vector: its start, its rates, and the way back to populations."""

    def __init__(
        self, system: System, parameters: Iterable[float], initial: Iterable[float]
    ) -> None:
        self.system = system
        self.parameters, self.initial = tuple(map(float, parameters)), tuple(map(float, initial))
        other = Kind.SIGNED if system.signed else Kind.PLAIN
        self.kinds = tuple(
            (Kind.LOGARITHM if value > 0 else Kind.ABSENT) if vanishes else other
            for value, vanishes in zip(
                self.initial, vanishing(self.system, self.parameters), strict=True
            )
        )
        self.logarithmic = np.array([kind is Kind.LOGARITHM for kind in self.kinds])
        self.plain = [i for i, kind in enumerate(self.kinds) if kind is Kind.PLAIN]
        self.start = np.array(self.initial)
        self.start[self.logarithmic] = np.log(self.start[self.logarithmic])
        self.rates = self.rates_of(self.system)

    def rates_of(self, system: System) -> Callable[..., Any]:
        """As `.rates`, for another form of the same equations."""
        return _rates(system, self.kinds)(*self.parameters)

    def populations(self, states: Array) -> Array:
        """Undo the logarithms. The last axis runs over the variables."""
        values = np.array(states)
        with np.errstate(over="ignore"):
            values[..., self.logarithmic] = np.exp(values[..., self.logarithmic])
        if self.plain:
            values[..., self.plain] = np.maximum(values[..., self.plain], 0)
        return values

    def point(self, state: Array) -> list[float]:
        """The populations at one state, as the floats that the rates see."""
        return [
            math.exp(min(u, 709)) + TINY if kind is Kind.LOGARITHM else u
            for u, kind in zip(state.tolist(), self.kinds, strict=True)
        ]

    def tolerances(self, state: Sequence[float] | Array, tolerance: float) -> tuple[Array, Array]:
        """Relative and absolute tolerances that give each variable the same relative error."""
        smallest = min((abs(value) for value in self.initial if value), default=1.0)
        sizes = np.array([abs(u) or min(smallest, 1.0) for u in state])
        if self.system.signed:
            sizes = np.maximum(sizes, min(smallest, 1.0))
        relative = np.where(self.logarithmic, 1e-13, tolerance)
        return relative, np.where(self.logarithmic, tolerance, tolerance * FALL * sizes)


@lru_cache(maxsize=256)
def _rates(system: System, kinds: tuple[Kind, ...]) -> Callable[..., Callable[..., Any]]:
    # Plain floats are several times quicker than numpy's for a handful of variables.
    body = [f"{system.arguments}, = state.tolist()"]
    rates = []
    for i, (kind, rate) in enumerate(zip(kinds, system.careful_rates, strict=True)):
        if kind is Kind.LOGARITHM:
            body.append(f"x{i} = exp(x{i}) + {TINY}")
            rates.append(system.source(per_head(rate, system.state[i])))
        else:
            rates.append("0.0" if kind is Kind.ABSENT else system.source(rate))
    return system.bind("state, t", [*body, f"return ({', '.join(rates)},)"])
