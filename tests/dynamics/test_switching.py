import math

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from pytest import approx

from popdyn_lib import Model, cycle, equilibria, models, plot, simulate
from tools.reference.files import load

FIGURES = load("switching")


def one(rate, start, **options):
    return Model({"u": rate}, initial={"u": start}, **options)


@pytest.mark.parametrize("name", FIGURES)
def test_tetearings_runs(name):
    case = FIGURES[name]
    states, switches = np.array(case["states"]), case["first_switches"]
    run = simulate(models.switching.replace(**case["values"]), [0, *states[:, 0], case["end"]])
    assert_allclose(run.to_frame().to_numpy()[1:-1], states, rtol=1e-5)
    assert_allclose(run.switches[:16], switches, rtol=5e-8, atol=5e-7)


def test_equilibria_and_cycles_of_a_switching_model():
    found = equilibria(models.switching)
    assert [point.kind for point in found] == ["saddle", "saddle", "centre"]
    assert_allclose(
        [[*p.state.values()] for p in found], [[0, 0], [100 / 3, 0], [11 / 12, 91 / 240]]
    )
    orbit = cycle(models.switching)
    assert (orbit.period, orbit.minimum["P"]) == approx((90.863223, 1.9497252e-21), rel=1e-5, abs=0)
    steps = one("Piecewise((1 - u, u < 2), (3 - u, True))", 0)
    assert [(point["u"], point.stable) for point in equilibria(steps)] == [
        (approx(1), True),
        (approx(3), True),
    ]


def test_a_relay_oscillator():
    rates = {"x": "y", "y": "Piecewise((-1, x > 0), (1, True))"}
    assert cycle(Model(rates, initial={"x": 2, "y": 0}, signed=True)).period == approx(8)


t, u = sp.symbols("t u")


@pytest.mark.parametrize(
    "rate",
    [
        "-u + Piecewise((20, 1 < t < 1.05), (0, True))",
        "Piecewise((20 - u, (t > 1) & (t <= 1.05)), (-u, True))",
        "Piecewise((-u, t < 1 or t > 1.05), (20 - u, True))",
        "-u + Piecewise((20, Abs(t - 1.025) < 0.025), (0, True))",
        sp.Piecewise((-u, t < 1), (20 - u, t < 1.05), (-u, True)),
    ],
)
def test_a_brief_event_is_never_stepped_over(rate):
    run = simulate(one(rate, 1), [0, 2, 1e4])
    assert run["u"][1] == approx(0.5125669, abs=1e-7)
    assert_allclose(run.switches, [1, 1.05], atol=1e-8)


def test_brief_events_that_recur():
    run = simulate(one("Piecewise((1, sin(2*pi*t) > 0.999999), (0, True))", 0), 30)
    assert len(run.switches) == 60
    assert run["u"][-1] == approx(30 * math.acos(0.999999) / math.pi)


def test_a_narrow_band_of_the_state():
    run = simulate(one("Piecewise((2, (u - 5)^2 < 1e-4), (1, True))", 0), 100)
    assert_allclose(run.switches, [4.99, 5], atol=1e-8)


def test_a_run_says_which_regime_holds_when():
    run = simulate(one("Piecewise((u, u < 2), (1, True)) + Min(0, 5 - u)", 1), 6)
    edges = [0, math.log(2), math.log(2) + 3, 6]
    assert_allclose(
        [(r.start, r.end) for r in run.regimes], np.c_[edges[:-1], edges[1:]], atol=1e-8
    )
    assert [r.equations["u"] for r in run.regimes] == [u, 1, 6 - u]
    assert [r.holds("2 < u < 5") for r in run.regimes] == [False, True, False]
    (band,) = plot.regimes(run, {"large": "u > 2"}).patches
    assert (band.get_x(), band.get_width()) == approx((math.log(2), 6 - math.log(2)))


@pytest.mark.parametrize(
    ("rate", "advice"),
    [
        ("Piecewise((1, t < 1))", "End it with"),
        ("Piecewise(1, t < 1)", "each piece as"),
        ("Piecewise((1, t), (0, True))", "a comparison is needed"),
        ("Piecewise((1, t < start), (0, True))", "No value for start"),
    ],
)
def test_a_bad_piecewise_is_explained(rate, advice):
    with pytest.raises(ValueError, match=advice):
        one(rate, 1)
