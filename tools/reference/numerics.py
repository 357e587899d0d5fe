"""The cases that Python and JavaScript must both get right, from closed forms and mpmath."""

from typing import Any

import mpmath as mp
import numpy as np

from tools.reference.files import Cases, rounded


def cases() -> Cases:
    with mp.workdps(20):
        return _runs() | _vanishing() | _equilibria() | _spectra()


def _runs() -> Cases:
    season = mp.quad(lambda t: mp.exp(-((mp.cos(mp.pi * t) / 0.05) ** 2)), [0, 0.4, 0.5, 0.6, 1])
    harvest = "N*(1 - N/10) - Piecewise((3, N > 5), (0, True))"
    runs: dict[str, tuple[dict[str, str], list[int] | list[float], float, list[Any]]] = {
        "logistic": ({"N": "N*(1 - N/10)"}, [1], 3, [10 / (1 + 9 * mp.exp(-3))]),
        "a deep trough": ({"N": "N*(t - 20)"}, [1], 20, [mp.exp(-200)]),
        "short seasons": (
            {"N": "-0.01*N*exp(-(cos(pi*t)/0.05)^2)"},
            [100],
            200,
            [100 * mp.exp(-2 * season)],
        ),
        "one short season": (
            {"N": "-N*(tanh(10*(t-200)) - tanh(10*(t-202)))/4"},
            [100],
            7300,
            [100 / mp.e],
        ),
        "a one-day cull": (
            {"N": "-N*Piecewise((1, 200 < t < 201), (0, True))"},
            [100],
            3650,
            [100 / mp.e],
        ),
        "sliding on a threshold": ({"N": harvest}, [1], 20, [5]),
        # The slide ends at t = 2, when the supply matches the harvest.
        "leaving a threshold": ({"N": "t - Piecewise((2, N > 1), (0, True))"}, [1], 4, [3]),
        "a strict inequality": ({"N": "Piecewise((1, 0 < N <= 10), (0, True))"}, [0], 5, [0]),
        "a loose inequality": ({"N": "Piecewise((1, 0 <= N < 10), (0, True))"}, [0], 15, [10]),
        "a late inflow": (
            {"N": "1 - N - Piecewise((1, t < 5), (0, True))"},
            [0],
            6,
            [1 - 1 / mp.e],
        ),
        "the floor": ({"N": "-sqrt(N)"}, [1], 3, [0]),
        "leaving the floor": ({"N": "t - 2"}, [1], 4, [2]),
        "a steep fall": ({"S": "-S^0.9*I", "I": "S^0.9*I"}, [1, 1], 30, [0, 2]),
        "a variable exponent": ({"N": "-N^P", "P": "0"}, [1, 0.5], 3, [0, 0.5]),
        "stiff": ({"N": "-1e5*(N - 2 - cos(t)) - sin(t)"}, [1], 10, [2 + mp.cos(10)]),
        "a chain of twenty": (
            {f"N{k}": f"N{k - 1} - N{k}" if k else "-N0" for k in range(20)},
            [1] + [0] * 19,
            10,
            [mp.exp(-10) * 10**k / mp.factorial(k) for k in range(20)],
        ),
    }
    return {
        name: {"equations": rates, "start": start, "end": end, "state": rounded(state)}
        for name, (rates, start, end, state) in runs.items()
    }


def _vanishing() -> Cases:
    """Whether rate/N stays finite as N nears zero, at every P; logarithms aside."""
    rates = {
        True: ["N*P", "N^2", "N*ln(N)", "1 - exp(-N)", "tanh(N)*P", "Min(2, N)", "N/(N + P)"],
        False: ["-N^P", "sqrt(N)", "1 - N", "P - N", "Max(2, N)", "N/(N + N^2)"],
    }
    return {
        f"vanishing of {rate}": {"equations": {"N": rate, "P": "-P"}, "vanishes": vanishes}
        for vanishes, group in rates.items()
        for rate in group
    }


def _equilibria() -> Cases:
    models: dict[str, tuple[dict[str, str], list[tuple[list[float], str]]]] = {
        "Allee": (
            {"N": "N*(N - 2)*(1 - N/10)"},
            [([0], "stable"), ([2], "unstable"), ([10], "stable")],
        ),
        "stages with an inflow": ({"J": "6 - 2*J", "A": "2*J - 3*A"}, [([3, 2], "stable node")]),
        "Lotka-Volterra": (
            {"N": "N*(2 - P)", "P": "P*(N - 3)"},
            [([0, 0], "saddle"), ([3, 2], "centre")],
        ),
        "SIR with births": (
            {"S": "0.1 - 4*S*I - 0.1*S", "I": "4*S*I - I"},
            [([0.25, 0.075], "stable focus"), ([1, 0], "saddle")],
        ),
    }
    return {
        name: {"equations": rates, "equilibria": [{"state": x, "kind": kind} for x, kind in points]}
        for name, (rates, points) in models.items()
    }


def _spectra() -> Cases:
    random = np.random.default_rng(0)
    matrices = {
        "a stable diagonal of twenty": np.diag(-np.arange(1, 21) / 100),
        "a ring of twelve": np.roll(np.eye(12), 1, axis=0) - 2 * np.eye(12),
        "rates far apart": np.array([[-1e6, 1, 0], [1, -1, 1], [0, 1e-6, -1e-3]]),
        "a random eight": random.integers(-9, 10, (8, 8)),
    }
    return {
        name: {
            "matrix": matrix.tolist(),
            "eigenvalues": sorted(
                rounded([mp.chop(part, 1e-15) for part in (mp.re(value), mp.im(value))])
                for value in mp.eig(mp.matrix(matrix.tolist()), right=False)
            ),
        }
        for name, matrix in matrices.items()
    }
