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

from popdyn_lib.core.formula.per_capita import per_capita_rates, vanishing
from popdyn_lib.core.system import Array, System

# Added to a population before its rate is divided by it, since exp(-800) is 0.0.
TINY = 1e-250
# A plain population gets a finer absolute tolerance each time it falls by this factor.
FALL = 1e-4
# Two sizes that stand in for zero. If a rate agrees at both, or shrinks, it has a limit there.
_TRACES = (1e-150, TINY)

# From the time and the state, in the run's coordinates, to the rate of each variable.
Rates = Callable[[float, Array], list[float]]


class UndefinedRate(Exception):
    """A rate is not finite at this time and state."""

    def __init__(self, t: float, state: Array) -> None:
        self.t, self.state = t, state.copy()


class Form(Enum):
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
        other = Form.SIGNED if system.signed else Form.PLAIN
        self.forms = tuple(
            (Form.LOGARITHM if value > 0 else Form.ABSENT) if vanishes else other
            for value, vanishes in zip(
                self.initial, vanishing(self.system, self.parameters), strict=True
            )
        )
        self.logarithmic = np.array([form is Form.LOGARITHM for form in self.forms])
        self.plain = [i for i, form in enumerate(self.forms) if form is Form.PLAIN]
        self.start = np.array(self.initial)
        self.start[self.logarithmic] = np.log(self.start[self.logarithmic])

    def packed_rates(self) -> Callable[[float, Array], Array]:
        """The rates at their fastest: unchecked, and in one array that each call overwrites."""
        return _rates(self.system, self.forms, True)(*self.parameters)

    def rates_of(self, system: System, further: Sequence[float] = ()) -> Rates:
        """The rates of a form of the same equations, which may have `further` parameters."""
        rates = _rates(system, self.forms, False)(*self.parameters, *further)

        def checked_rates(t: float, state: Array) -> list[float]:
            try:
                values = rates(t, state)
            except (ArithmeticError, ValueError):
                values = self._limits_at_zero(rates, t, state)
            if not math.isfinite(sum(values)):
                raise UndefinedRate(t, state)
            return values

        return checked_rates

    def _limits_at_zero(self, rates: Rates, t: float, state: Array) -> list[float]:
        """A step may overshoot zero, where sqrt(N) has no value; and N^-0.1*N has only a limit."""
        near = []
        for trace in _TRACES:
            raised = state.copy()
            raised[self.plain] = np.maximum(state[self.plain], trace)
            try:
                near.append(rates(t, raised))
            except (ArithmeticError, ValueError):
                return [math.nan]
        return [
            0.0 if abs(b) < abs(a) / 2 else b if math.isclose(a, b, rel_tol=1e-6) else math.nan
            for a, b in zip(*near, strict=True)
        ]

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
            math.exp(min(u, 709)) + TINY if form is Form.LOGARITHM else u
            for u, form in zip(state.tolist(), self.forms, strict=True)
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
def _rates(
    system: System, forms: tuple[Form, ...], packed: bool
) -> Callable[..., Callable[..., Any]]:
    logarithms = tuple(form is Form.LOGARITHM for form in forms)
    # Plain floats are several times quicker than numpy's for a handful of variables.
    body = [f"{system.arguments}, = state.tolist()"]
    body += [f"x{i} = exp(x{i}) + {TINY}" for i in np.flatnonzero(logarithms)]
    rates = [
        "0.0" if form is Form.ABSENT else system.source(rate)
        for form, rate in zip(forms, per_capita_rates(system, logarithms), strict=True)
    ]
    if not packed:
        return system.bind("t, state", [*body, f"return [{', '.join(rates)}]"])
    # The solver takes longer to turn a list into an array than the rates take to compute.
    body += [f"cells[{i}] = {rate}" for i, rate in enumerate(rates)]
    buffer = f"out=(array := numpy.empty({len(forms)})), cells=memoryview(array)"
    return system.bind(f"t, state, {buffer}", [*body, "return out"])
