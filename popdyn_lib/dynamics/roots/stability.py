"""The eigenvalues at an equilibrium, and what they make it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.formula.calculus import ROUND_OFF, derivatives, magnitude
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.regimes import Regimes

Eigenvalues = NDArray[np.complex128]

# How many times a Jacobian is disturbed at random, to see how far its eigenvalues move.
_SHAKES = 12


def jacobian_at(model: Model, state: Sequence[float]) -> Array:
    return _jacobians(model, np.array(state, float))


def _jacobians(model: Model, states: Array, sizes: bool = False) -> Array:
    """The Jacobians' values; or with `sizes`, what they would be if no terms cancelled."""
    system = system_of(model)
    entries = derivatives(system.careful_rates, system.state)
    evaluate = on_arrays(model, tuple(map(magnitude, entries)) if sizes else entries)
    values = np.moveaxis(evaluate(0.0, *np.moveaxis(states, -1, 0)), 0, -1)
    return values.reshape(*states.shape, len(system.state))


def spectra(model: Model, states: Array, errors: Array) -> Iterator[tuple[Eigenvalues, Array]]:
    """At each state, the eigenvalues in order and the rate at which each mode grows.

    Any part that round-off or the state's error could explain is set to zero. An infinite slope,
    as Gompertz growth has at zero, gives an infinite eigenvalue. At a corner they are NaN.
    """
    system = system_of(model)
    regimes = Regimes(system, tuple(model.parameters.values()))
    shakes = np.random.default_rng(0).choice([-1, 1], (_SHAKES, *[states.shape[1]] * 2))
    jacobians = _jacobians(model, np.stack([states, states + errors, states - errors], axis=1))
    for state, (jacobian, *nearby), sizes in zip(
        states, jacobians, _jacobians(model, states, sizes=True), strict=True
    ):
        if regimes.on_a_threshold(0.0, state.tolist()):
            values, doubt = np.full(len(state), complex(np.nan)), np.zeros(len(state))
        elif np.isfinite(jacobian := _without_overflow(model, state, jacobian)).all():
            noise = ROUND_OFF * np.where(np.isfinite(sizes), sizes, abs(jacobian))
            rivals = [each for each in nearby if np.isfinite(each).all()]
            shaken = np.linalg.eigvals([jacobian, *rivals, *(jacobian + noise * shakes)])
            values = shaken[0].astype(complex)
            doubt = np.abs(shaken[:, :, None] - values).min(axis=1).max(axis=0)
        else:
            values, doubt = _by_approach(model, state), np.zeros(len(state))
        values.real[abs(values.real) <= doubt] = 0
        values.imag[abs(values.imag) <= doubt] = 0
        growth, order = system.kind.growth(values), np.argsort(values)
        yield values[order], np.where(abs(growth) <= doubt, 0, growth)[order]


def kind_of(eigenvalues: Eigenvalues, growth: Array) -> str:
    turns = bool(eigenvalues.imag.any())
    if np.isnan(growth).any():
        return "non-smooth"
    if not growth.all():
        return "centre" if len(growth) == 2 and turns else "non-hyperbolic"
    if growth.min() < 0 < growth.max():
        return "saddle-focus" if turns else "saddle"
    fate = "stable" if growth.max() < 0 else "unstable"
    return fate if len(growth) == 1 else f"{fate} {'focus' if turns else 'node'}"


def _without_overflow(model: Model, state: Array, jacobian: Array) -> Array:
    """Redo what is not finite in sympy's floats, which hold the exp(1000) of a steep sigmoid."""
    system = system_of(model)
    for i in np.flatnonzero(~np.isfinite(jacobian)):
        values = dict(model.parameters) | dict(zip(system.variables, state, strict=True))
        entry = derivatives(system.careful_rates, system.state)[i]
        # Min and Max refuse to compare what is undefined.
        with suppress(TypeError, ValueError):
            jacobian.flat[i] = rename(entry, {k: sp.Float(v) for k, v in values.items()})
    return jacobian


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
