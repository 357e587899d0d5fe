"""The runs and equilibria in the figures of Lagui, Sardar and Kunwar.

The equations, values, starts and times are read from the case file. To add a case, write those
there, with an empty list for "equilibria" or a run's "states".
"""

from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from tools.reference.files import Cases, load, rounded

_ZERO = 1e-20  # of a number that is worked out to 30 digits


def cases() -> Cases:
    found = load("classic")
    for case in found.values():
        state, rates = _equations(case)
        for run in case.get("runs", []):
            run["states"] = rounded(_run(state, rates, run["start"], case["times"]))
        if "equilibria" in case:
            case["equilibria"] = _equilibria(state, rates)
    return found


def _equations(case: dict[str, Any]) -> tuple[list[sp.Symbol], list[sp.Expr]]:
    names = {name: sp.Symbol(name, real=True) for name in case["equations"]}
    values = {name: sp.Rational(str(value)) for name, value in case["parameters"].items()}
    texts = (text.replace("^", "**") for text in case["equations"].values())
    return [*names.values()], [sp.sympify(text, names | values) for text in texts]


def _run(state: list[sp.Symbol], rates: list[sp.Expr], start: Any, times: Any) -> Any:
    """In logarithms, which keep a trough's digits, by two methods that must agree."""
    growth = sp.lambdify([state], [sp.cancel(f / x) for f, x in zip(rates, state, strict=True)])
    first, second = (
        solve_ivp(
            lambda t, logs: growth(np.exp(logs)),
            (0, times[-1]),
            np.log(start),
            method,
            times,
            rtol=1e-13,
            atol=1e-13,
        ).y.T
        for method in ("DOP853", "LSODA")
    )
    np.testing.assert_allclose(first, second, atol=1e-6)
    return np.exp(first)


def _equilibria(state: list[sp.Symbol], rates: list[sp.Expr]) -> list[dict[str, Any]]:
    jacobian, found = sp.Matrix(rates).jacobian(state), []
    for root in sp.solve(rates, state, dict=True):
        sizes = [complex(root[x].evalf(30)) for x in state]
        if all(abs(size.imag) < _ZERO and size.real >= 0 for size in sizes):
            exact = jacobian.subs(root).eigenvals(multiple=True)
            parts = sorted(rounded(value.evalf(30, chop=True).as_real_imag()) for value in exact)
            point = rounded([size.real for size in sizes])
            found.append({"state": point, "eigenvalues": parts, "kind": _kind(parts)})
    return sorted(found, key=lambda each: each["state"])


def _kind(eigenvalues: list[list[float]]) -> str:
    growth, turning = zip(*eigenvalues, strict=True)
    if min(growth) < 0 < max(growth):
        return "saddle"
    if not any(growth):
        return "centre"
    stability = "stable" if max(growth) < 0 else "unstable"
    return stability if len(growth) == 1 else f"{stability} {'focus' if any(turning) else 'node'}"
