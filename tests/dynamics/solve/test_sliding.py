import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx

from popdyn_lib import InputError, Model, simulate, sweep

HARVESTED = Model({"N": "N*(1 - N/100) - Piecewise((H, N > 50), (0, True))"}, {"H": 40}, {"N": 10})


def test_a_harvest_above_a_threshold_holds_the_stock_there():
    run = simulate(HARVESTED, 10)
    assert run.switches == approx([math.log(9)])
    assert run["N"] == approx(np.minimum(100 / (1 + 9 * np.exp(-run.t)), 50), rel=1e-9)
    assert [regime.sliding for regime in run.regimes] == [False, True]
    assert run.regimes[1].equations["N"] == 0
    assert not run.regimes[1].holds("N > 50") and not run.regimes[1].holds("N < 50")


def test_a_harvest_too_small_to_hold_the_stock_lets_it_pass():
    ends = sweep(HARVESTED, 60, H=[16, 40])["N"][:, -1]
    assert ends == approx([80, 50])  # 80*(1 - 80/100) = 16


@pytest.mark.parametrize("above", ["N > 50", "N >= 50", "N/100 > 0.5", "50 - N < 0"])
def test_the_catch_while_sliding_is_the_stocks_growth(above):
    rates = {"N": HARVESTED.equations["N"], "C": f"Piecewise((H, {above}), (0, True))"}
    run = simulate(Model(rates, {"H": 40}, {"N": 10, "C": 0}), 10)
    assert run["C"][-1] == approx(25 * (10 - math.log(9)), rel=1e-7)
    N = sp.Symbol("N")
    assert sp.expand(run.regimes[-1].equations["C"] - N * (1 - N / 100)) == 0


@pytest.mark.parametrize(("threshold", "signed"), [(1, False), (0, False), (0, True)])
def test_a_relay_comes_to_rest_on_its_threshold(threshold, signed):
    rate = f"Piecewise((-1, u > {threshold}), (1, True))"
    run = simulate(Model({"u": rate}, initial={"u": threshold + 2}, signed=signed), 5)
    assert run["u"] == approx(threshold + np.maximum(2 - run.t, 0), abs=1e-9)


def test_a_slide_ends_when_one_side_stops_pushing():
    run = simulate(Model({"u": "t - Piecewise((2, u > 1), (0, True))"}, initial={"u": 1}), 4)
    assert run.switches == approx([2])
    assert run["u"] == approx(1 + np.maximum(run.t - 2, 0) ** 2 / 2, rel=1e-8)


def test_a_run_follows_a_moving_threshold():
    model = Model({"u": "Piecewise((-2, u > 3 + sin(t)), (2, True))"}, initial={"u": 3})
    run = simulate(model, 30)
    assert run["u"] == approx(3 + np.sin(run.t), rel=1e-8)


def test_two_stocks_slide_at_once():
    rates = {
        "x": "x*(1 - 0.1*y) - Piecewise((9, x > 2), (0, True))",
        "y": "y*(1 - 0.1*x) - Piecewise((9, y > 3), (0, True))",
    }
    run = simulate(Model(rates, initial={"x": 1, "y": 1}), 20)
    assert (run["x"][-1], run["y"][-1]) == approx((2, 3))
    assert len(run.switches) == 2


@pytest.mark.parametrize("level", ["N", "N + P", "N*P"])
def test_sliding_is_the_limit_of_a_steep_ramp(level):
    def run(effort):
        rates = {"N": f"N*(1 - N/10) - 0.4*N*P - 0.8*N*{effort}", "P": "P*(0.1*N - 0.25)"}
        return simulate(Model(rates, initial={"N": 0.5, "P": 0.3}), 60)

    jump = run(f"Piecewise((1, {level} > 4), (0, True))")
    ramp = run(f"(1 + tanh(1e5*({level} - 4)))/2")
    assert any(regime.sliding for regime in jump.regimes)
    for name in "NP":
        assert jump[name] == approx(ramp[name], rel=1e-3)


def test_a_spiral_of_ever_faster_switches_is_explained():
    rates = {"x": "v", "v": "Piecewise((-2, x > 0), (2, True)) + Piecewise((-1, v > 0), (1, True))"}
    with pytest.raises(InputError, match="chatters"):
        simulate(Model(rates, initial={"x": 1, "v": 0}, signed=True), 20)
