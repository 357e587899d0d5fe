import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from popdyn_lib import models, simulate
from tests.benchmarks.timing import report, speed_ratio

pytestmark = pytest.mark.benchmark


def test_lotka_volterra_against_dop853():
    times = np.linspace(0, 200, 1001)

    def baseline(tolerance):
        def rates(t, state):
            prey, predators = state
            return [prey * (1.3 - 0.5 * predators), predators * (1.6 * prey - 0.7)]

        options = {"rtol": tolerance, "atol": tolerance / 100, "t_eval": times}
        return solve_ivp(rates, (0, 200), [1, 3], "DOP853", **options).y

    truth = baseline(3e-14)
    run = simulate(models.lotka_volterra, times)
    error = np.abs(np.array([run["N"], run["P"]]) / truth - 1).max()
    # The loosest tolerance, in quarter decades, at which DOP853 is as accurate.
    tolerances = 10 ** np.arange(-6, -13, -0.25)
    equal = next(each for each in tolerances if np.abs(baseline(each) / truth - 1).max() <= error)
    ratio = speed_ratio(lambda: baseline(equal), lambda: simulate(models.lotka_volterra, times), 20)
    report(f"simulate at a relative error of {error:.0e}", ratio, "times DOP853's speed", 20)
    assert ratio >= 20


def test_a_new_models_first_run():
    script = """
import time
from popdyn_lib import Model, simulate
began = time.perf_counter()
rates = {"N": "r*N*(1 - N/K) - a*N*P/(1 + N)", "P": "a*N*P/(1 + N) - m*P"}
simulate(Model(rates, {"r": 1, "K": 5, "a": 1, "m": 0.5}, {"N": 1, "P": 1}), 200)
print(time.perf_counter() - began)
"""
    seconds = float(subprocess.check_output([sys.executable, "-c", script]))
    report("A new model's first run", seconds, "s", 0.3)
    assert seconds < 0.3
