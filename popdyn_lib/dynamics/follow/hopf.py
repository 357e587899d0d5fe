"""Hopf points: how to notice one, and what kind of cycle is born there."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, permutations, product
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from popdyn_lib.core.base import system_of
from popdyn_lib.core.model import Model
from popdyn_lib.core.system import Array, System
from popdyn_lib.dynamics.roots.stability import jacobian_at


def hopf_test(jacobian: Array) -> float:
    """Changes sign when two eigenvalues add to zero: at a Hopf point, or a neutral saddle."""
    if not np.isfinite(jacobian).all():
        return np.nan
    pairs = combinations(np.linalg.eigvals(jacobian), 2)
    return float(np.prod([(a + b) / (abs(a) + abs(b) + 1e-300) for a, b in pairs]).real)


def frequency_of(jacobian: Array) -> float | None:
    """The imaginary part of an eigenvalue that has no real part, if there is one."""
    values = np.linalg.eigvals(jacobian)
    return next((float(z.imag) for z in values if abs(z.real) < 1e-6 * z.imag), None)


def lyapunov_coefficient(model: Model, state: Sequence[float], frequency: float) -> float:
    """The first Lyapunov coefficient, for an eigenvector of unit length; 0 if lost in round-off.

    The formula is the invariant one of Kuznetsov's Elements of Applied Bifurcation Theory.
    """
    jacobian = jacobian_at(model, state)

    def eigenvector(matrix: Array, value: complex) -> Any:
        values, vectors = np.linalg.eig(matrix)
        return vectors[:, np.abs(values - value).argmin()]

    right, left = eigenvector(jacobian, 1j * frequency), eigenvector(jacobian.T, 1j * frequency)
    left = left / (left @ right)
    second, third = (_derivative_tensor(model, state, order) for order in (2, 3))
    shift = np.linalg.lstsq(jacobian, second @ right @ right.conj())[0]
    harmonic = np.linalg.solve(
        2j * frequency * np.eye(len(state)) - jacobian, second @ right @ right
    )
    terms = [
        left @ (third @ right @ right @ right.conj()),
        -2 * left @ (second @ right @ shift),
        left @ (second @ right.conj() @ harmonic),
    ]
    total = sum(terms).real
    return 0.0 if abs(total) <= 1e-8 * np.abs(terms).sum() else float(total / (2 * frequency))


@lru_cache(maxsize=64)
def _precise_rates(system: System) -> Any:
    symbols = [*system.state, *map(sp.Symbol, system.parameters)]
    return sp.lambdify(symbols, list(system.rates), "mpmath", dummify=True)


def _derivative_tensor(model: Model, state: Sequence[float], order: int) -> Array:
    """By central differences at 200 digits: quicker than algebra, and as exact in floats."""
    rates, size = _precise_rates(system_of(model)), len(state)
    tensor = np.empty((size,) * (order + 1))
    with mpmath.workdps(200):
        centre = np.array([mpmath.mpf(x or 1e-40) for x in state])
        steps = [mpmath.mpf(1e-15) * (abs(x) or (1 if model.signed else 1e-27)) for x in state]
        values = [mpmath.mpf(value) for value in model.parameters.values()]
        for indices in combinations_with_replacement(range(size), order):
            total = np.zeros(size, dtype=object)
            for signs in product((1, -1), repeat=order):
                point = centre.copy()
                for i, sign in zip(indices, signs, strict=True):
                    point[i] += sign * steps[i]
                total += int(np.prod(signs)) * np.array(rates(*point, *values), dtype=object)
            for arrangement in set(permutations(indices)):
                tensor.T[arrangement] = total / mpmath.fprod(2 * steps[i] for i in indices)
    return tensor
