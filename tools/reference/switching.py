"""The runs in Tetearing's figures, and the times at which they change regime.

Each case's own values, end and times are read from the case file.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from tools.reference.files import Cases, load, rounded

_FIGURE_6 = (
    {"upkeep_N": 0.1, "ration_N": 0.3, "growth_N": 0.3, "foraging_N": 0.3, "effort_N": 0.8}
    | {"upkeep_P": 0.1, "ration_P": 1, "growth_P": 0.3, "foraging_P": 0.3, "effort_P": 0.4}
    | {"search_N": 0.2, "crowding_N": 0.02, "search_P": 0.5, "crowding_P": 0.03}
    | {"food": 1, "e": 0.65}
)
_MOST_SWITCHES = 16


def cases() -> Cases:
    found = load("switching")
    for case in found.values():
        times = [row[0] for row in case["states"]]
        states, switches = _run(SimpleNamespace(**_FIGURE_6 | case["values"]), times, case["end"])
        case["states"] = [[t, *rounded(row, 8)] for t, row in zip(times, states, strict=True)]
        case["first_switches"] = rounded(switches[:_MOST_SWITCHES], 8)
    return found


def _run(p: Any, times: list[float], end: float) -> tuple[Any, Any]:
    """The rates are continuous, so short steps at a tight tolerance can pass each corner."""

    def feeding(logs: Any) -> tuple[Any, ...]:
        n, v = np.exp(logs)
        search = max(p.search_N, p.crowding_N * n), max(p.search_P, p.crowding_P * v)
        caught = (
            p.foraging_N * p.effort_N * p.food / search[0],
            p.foraging_P * p.effort_P * n / search[1],
        )
        return n, v, search, caught

    def growth(t: float, logs: Any) -> list[float]:
        n, v, search, caught = feeding(logs)
        meal = min(p.ration_N, caught[0]), min(p.ration_P, caught[1])
        return [
            (meal[0] * (1 - search[0] / p.food) - p.upkeep_N - meal[1] * v / n / p.e) / p.growth_N,
            (meal[1] * (1 - search[1] / n) - p.upkeep_P) / p.growth_P,
        ]

    thresholds = [
        lambda t, logs: p.crowding_N * np.exp(logs[0]) - p.search_N,
        lambda t, logs: p.crowding_P * np.exp(logs[1]) - p.search_P,
        lambda t, logs: feeding(logs)[3][0] - p.ration_N,
        lambda t, logs: feeding(logs)[3][1] - p.ration_P,
    ]
    options = {"events": thresholds, "rtol": 1e-13, "atol": 1e-13, "max_step": 0.1}
    run = solve_ivp(growth, (0, end), np.log([p.N, p.P]), "DOP853", times, **options)
    return np.exp(run.y.T), np.sort(np.concatenate(run.t_events))
