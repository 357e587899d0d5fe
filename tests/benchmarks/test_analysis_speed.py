import time
import tracemalloc

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from popdyn_lib import bifurcations, equilibria, models, sweep
from tests.benchmarks.timing import best_time, report
from tests.random_models import community
from tests.support import CLASSIC, classic_model

pytestmark = pytest.mark.benchmark


def test_equilibria_of_the_papers_models():
    cases = [classic_model(name) for name in CLASSIC if "equilibria" in CLASSIC[name]]
    seconds = max(best_time(lambda case=case: equilibria(case), 1) for case in cases)
    report("Slowest equilibria", seconds, "s", 2)
    assert seconds < 2


def test_the_memory_models_diagrams():
    cases = [models.memory.replace(gamma=gamma) for gamma in (0.15, 0.2, 0.38, 0.4, 0.45, 0.49)]
    seconds = max(
        best_time(lambda case=case: bifurcations(case, "omega", (0, 1.5)), 1) for case in cases
    )
    report("Slowest bifurcation diagram", seconds, "s", 3)
    assert seconds < 3


def test_large_communities():
    sorts = [(saturating, inflows) for saturating in (False, True) for inflows in (False, True)]
    rest = max(best_time(lambda s=s: equilibria(community(0, 12, *s).model), 1) for s in sorts)
    diagram = max(
        best_time(lambda s=s: bifurcations(community(0, 8, *s).model, "r1", (-0.5, 3)), 1)
        for s in sorts
    )
    report("Slowest equilibria of 12 species", rest, "s", 10)
    report("Slowest diagram of 8 species", diagram, "s", 10)
    assert max(rest, diagram) < 10


def memory_sweep(count):
    return sweep(models.memory.replace(gamma=0.49), 2000, omega=np.linspace(0.005, 1, count))


def test_sweep_against_a_loop():
    def rates(t, state, omega):
        N, P, M = state
        return [
            N * (1 - N) * (N - 0.1) - N**2 * P / (0.5 + N**2),
            1.8 * M**2 * P / (0.5 + M**2) - 0.7 * P - 0.49 * P**2,
            omega * (N - M),
        ]

    runs, began = memory_sweep(200), time.perf_counter()
    options = {"method": "DOP853", "t_eval": runs.t, "rtol": 1e-9, "atol": 1e-14}
    loop = [
        solve_ivp(rates, (0, 2000), [0.5] * 3, args=(w,), **options).y[0]
        for w in runs.values["omega"]
    ]
    ratio = (time.perf_counter() - began) / best_time(lambda: memory_sweep(200), 10)
    gap = np.median(np.abs(runs["N"] - loop).max(axis=1))
    report(f"sweep, typically within {gap:.0e} of the loop", ratio, "times its speed", 50)
    assert gap < 1e-6
    assert ratio >= 50


def test_sweep_grows_linearly():
    def peak_memory(count):
        tracemalloc.start()
        memory_sweep(count)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    seconds = best_time(lambda: memory_sweep(2000), 1) / best_time(lambda: memory_sweep(200), 2)
    memory = peak_memory(2000) / peak_memory(200)
    report("Ten times the runs", seconds, f"times the time, and {memory:.1f} times the memory", 10)
    assert max(seconds, memory) < 12
