"""What kind of cycle is born at a Hopf point.

The formula for the first Lyapunov coefficient is the invariant one of Kuznetsov, Elements of
Applied Bifurcation Theory (Springer, 3rd edition, 2004).
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from popdyn_lib.core.base import system_of
from popdyn_lib.core.model import Model
from popdyn_lib.core.system import Array, System

_REPEATED = 1e-7  # eigenvalues this close, as a share of the frequency, count as one
_CANCELLED = 1e-8  # a sum below this share of its terms is round-off
# Differences at many digits are quicker than algebra, and as exact in floats. The step is far
# below the trace that stands in for an absent species, so that no population turns negative.
_DIGITS, _TRACE, _STEP = 250, 1e-40, 1e-60


def lyapunov_coefficient(
    model: Model, state: Sequence[float], jacobian: Array, frequency: float
) -> float | None:
    """The first Lyapunov coefficient, for an eigenvector of unit length; 0 if lost in round-off.

    None if other eigenvalues are critical too, for then no one number decides.
    """
    values = np.linalg.eigvals(jacobian)
    if (abs(values[:, None] - np.array([1j, 2j]) * frequency) < _REPEATED * frequency).sum() > 1:
        return None

    def eigenvector(matrix: Array) -> Any:
        values, vectors = np.linalg.eig(matrix)
        return vectors[:, np.abs(values - 1j * frequency).argmin()]

    def along(*directions: Any) -> Any:
        return _derivative(model, state, directions)

    right, left = eigenvector(jacobian), eigenvector(jacobian.T)
    left = left / (left @ right)
    shift = np.linalg.lstsq(jacobian, along(right, right.conj()).real)[0]
    harmonic = np.linalg.solve(2j * frequency * np.eye(len(state)) - jacobian, along(right, right))
    terms = [
        left @ along(right, right, right.conj()),
        -2 * left @ along(right, shift),
        left @ along(right.conj(), harmonic),
    ]
    total = sum(terms).real
    return 0.0 if abs(total) <= _CANCELLED * np.abs(terms).sum() else float(total / (2 * frequency))


@lru_cache(maxsize=64)
def _precise_rates(system: System) -> Any:
    symbols = [*system.state, *map(sp.Symbol, system.parameters)]
    return sp.lambdify(symbols, list(system.rates), "mpmath", dummify=True)


def _derivative(model: Model, state: Sequence[float], directions: Sequence[Any]) -> Any:
    """The rates' mixed derivative along complex `directions`, by differences along real ones."""
    rates, total = _precise_rates(system_of(model)), np.zeros(len(state), complex)
    with mpmath.workdps(_DIGITS):
        step = mpmath.mpf(_STEP)
        centre = np.array([mpmath.mpf(x or _TRACE) for x in state])
        values = [mpmath.mpf(value) for value in model.parameters.values()]
        parts = [[(1, each.real * step), (1j, each.imag * step)] for each in directions]
        for choice in product(*parts):
            corners = [(1, centre)]
            for _, move in choice:
                corners = [(-s, at) for s, at in corners] + [(s, at + move) for s, at in corners]
            difference = sum(s * np.array(rates(*at, *values), dtype=object) for s, at in corners)
            factor = np.prod([unit for unit, _ in choice])
            total += factor * (difference / step ** len(choice)).astype(complex)
    return total
