"""The eigenvalues at an equilibrium, and what they make it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.calculus import derivatives, magnitude
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.regimes import Regimes

Eigenvalues = NDArray[np.complex128]


def jacobian_at(model: Model, state: Sequence[float], sizes: bool = False) -> Array:
    """The Jacobian's values; or with `sizes`, what they would be if no terms cancelled."""
    system = system_of(model)
    entries = derivatives(system.careful_rates, system.state)
    evaluate = on_arrays(model, tuple(map(magnitude, entries)) if sizes else entries)
    return evaluate(0.0, *map(float, state)).reshape(len(state), len(state))


def eigenvalues_at(model: Model, state: Sequence[float], searched: bool = False) -> Eigenvalues:
    """The eigenvalues in order, with any part that round-off could explain set to zero.

    An infinite slope, as Gompertz growth has at zero, gives an infinite eigenvalue. Where the
    rates have a corner, the eigenvalues are NaN.
    """
    if Regimes(system_of(model), tuple(model.parameters.values())).on_a_threshold(0.0, state):
        return np.full(len(state), complex(np.nan))
    jacobian, sizes = jacobian_at(model, state), jacobian_at(model, state, sizes=True)
    if not np.isfinite([jacobian, sizes]).all():
        return _by_approach(model, np.array(state))

    values = np.linalg.eigvals(jacobian).astype(complex)
    doubt = _doubt(jacobian, 1e-12 * sizes, values)
    values.real[abs(values.real) <= doubt] = 0
    values.imag[abs(values.imag) <= doubt] = 0
    if searched:
        # Newton's method finds a repeated root to only half the usual digits.
        values[abs(values) <= _doubt(jacobian, 1e-6 * sizes, values)] = 0
    return np.sort(values)


def kind_of(eigenvalues: Eigenvalues) -> str:
    real, turns = eigenvalues.real, bool(eigenvalues.imag.any())
    if np.isnan(real).any():
        return "non-smooth"
    if not real.all():
        return "centre" if len(real) == 2 and turns else "non-hyperbolic"
    if real.min() < 0 < real.max():
        return "saddle-focus" if turns else "saddle"
    fate = "stable" if real.max() < 0 else "unstable"
    return fate if len(real) == 1 else f"{fate} {'focus' if turns else 'node'}"


def _doubt(jacobian: Array, errors: Array, values: Eigenvalues) -> Array:
    """How far each eigenvalue moves when the entries are shaken by their errors."""
    shakes = np.random.default_rng(0).choice([-1, 1], (16, *jacobian.shape))
    shaken = np.linalg.eigvals(jacobian + errors * shakes)
    return np.abs(shaken[:, :, None] - values).min(axis=1).max(axis=0)


def _by_approach(model: Model, state: Array) -> Eigenvalues:
    """Limits of the eigenvalues, as the absent species near zero in two different orders."""
    order = np.cumsum(state == 0)
    limits = []
    for traces in (1e-30 * 1e-5**order, 1e-100 * 1e5**order):
        jacobian = jacobian_at(model, np.where(state == 0, traces, state).tolist())
        if not np.isfinite(jacobian).all():
            return np.full(len(state), complex(np.nan))
        limits.append(np.sort(np.linalg.eigvals(jacobian).astype(complex)))
    near, nearer = limits
    growing = (near.real * nearer.real > 0) & (abs(nearer) > 1.5 * abs(near))
    values = np.where(np.isclose(near, nearer, rtol=1e-4, atol=0), nearer, np.nan)
    values[abs(nearer) < 1e-9 * abs(near)] = 0
    values[growing] = np.copysign(np.inf, nearer.real[growing])
    return values
