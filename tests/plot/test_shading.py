import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from popdyn_lib import Model, plot, simulate
from popdyn_lib.core.errors import InputError

# N = 10/(1 + 9 exp(-t)), which is 5 at ln 9 and 9 at ln 81.
LOGISTIC = Model({"N": "N*(1 - N/K)"}, {"K": 10}, {"N": 1})
# x = sin t
SPRING = Model({"x": "v", "v": "-x"}, initial={"x": 0, "v": 1}, signed=True)
OUTPUTS = {
    "many": 100,
    "two": [0, 100],
    "very many": np.linspace(0, 100, 20_001),
    "in clusters": np.r_[np.linspace(0, 1, 500), np.linspace(3, 4, 500), 100],
    "repeated": [0, 0, 3, 3, 100, 100],
}


def shaded(run, condition):
    bands = plot.regimes(run, {"label": condition}).patches
    return np.array([(band.get_x(), band.get_x() + band.get_width()) for band in bands])


@pytest.mark.parametrize("t", OUTPUTS.values(), ids=OUTPUTS)
@pytest.mark.parametrize(
    ("condition", "ends"),
    [
        ("N>5", [(math.log(9), 100)]),
        ("K/2 < N <= 9", [(math.log(9), math.log(81))]),
        ("N < 5 or t > 60", [(0, math.log(9)), (60, 100)]),
        ("N > 1", [(0, 100)]),
        ("N < K", [(0, 100)]),
        ("K >= 10", [(0, 100)]),
        ("ln(N - 5) < ln(4)", [(math.log(9), math.log(81))]),
        ("40 < t < 40.0001", [(40, 40.0001)]),
    ],
)
def test_a_condition_is_shaded_where_the_model_does_not_switch(t, condition, ends):
    assert_allclose(shaded(simulate(LOGISTIC, t), condition), ends, atol=1e-6)


def test_a_peak_that_barely_passes_the_threshold_is_found():
    half_width = math.acos(1 - 1e-6)
    peaks = math.pi / 2 + 2 * math.pi * np.arange(16)
    ends = shaded(simulate(SPRING, [0, 100]), "x > 0.999999")
    assert_allclose(ends, np.c_[peaks - half_width, peaks + half_width], atol=2e-5)


def test_extinction_ends_one_band_and_starts_another():
    run = simulate(Model({"N": "-3"}, initial={"N": 1}), 2)
    assert_allclose(shaded(run, "N > 0"), [(0, 1 / 3)], atol=1e-7)
    assert_allclose(shaded(run, "N <= 0"), [(1 / 3, 2)], atol=1e-7)


def test_a_run_that_blows_up_is_shaded_as_far_as_it_got():
    with pytest.warns(RuntimeWarning):
        run = simulate(Model({"N": "N^2"}, initial={"N": 1}), 2)
    assert_allclose(shaded(run, "N > 4"), [(0.75, run.t[-1])], atol=1e-7)


def test_the_shading_follows_the_very_run_that_is_drawn_even_in_chaos():
    rates = {"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8*z/3"}
    run = simulate(Model(rates, initial=dict.fromkeys(rates, 1), signed=True), 60, tolerance=1e-8)
    inside = np.searchsorted(shaded(run, "x > 0").ravel(), run.t[1:-1]) % 2 == 1
    assert inside.tolist() == (run["x"][1:-1] > 0).tolist()


@pytest.mark.parametrize("condition", ["N > 50", "N > K", "K < 10"])
def test_a_condition_that_never_holds_is_reported(condition):
    with pytest.warns(RuntimeWarning, match=f"never has {condition}"):
        assert not shaded(simulate(LOGISTIC, 100), condition).size


@pytest.mark.parametrize(
    ("regions", "advice"),
    [("N > 5", "labelled conditions"), ({"a": "n > 5"}, "Did you mean 'N'"), ({"a": 5}, "inequal")],
)
def test_a_slip_is_explained(regions, advice):
    with pytest.raises(InputError, match=advice):
        plot.regimes(simulate(LOGISTIC, 1), regions)
