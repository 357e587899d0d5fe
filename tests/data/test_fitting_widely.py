"""Fits of models and data that the book does not use."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import solve_ivp

from popdyn_lib import InputError, Model, fit, models
from tests.random_models import communities, community


def table(times, **columns):
    def numbers(column):
        return np.array(column.split(), float) if isinstance(column, str) else column

    return pd.DataFrame({"t": numbers(times)} | {k: numbers(v) for k, v in columns.items()})


# These two, with their certified values, are among NIST's Statistical Reference Datasets.
MISRA_1A = table(
    "77.6 114.9 141.1 190.8 239.9 289.0 332.8 378.4 434.8 477.3 536.8 593.1 689.1 760.0",
    y="10.07 14.73 17.94 23.93 29.61 35.18 40.02 44.82 50.76 55.05 61.01 66.40 75.47 81.78",
)
RAT_43 = table(
    np.arange(1, 16),
    y="16.08 33.83 65.80 97.20 191.55 326.20 386.87 520.53 590.03 651.92 724.93 699.56 689.96 "
    "637.56 717.41",
)
SATURATING = Model({"y": "b2*(b1 - y)"}, {"b1": 500, "b2": 1e-4}, {"y": 0})


def test_a_run_may_start_before_the_data():
    result = fit(SATURATING, MISRA_1A, ["b1", "b2"], start=0)
    assert [*result.estimates.values()] == approx([238.94212918, 5.5015643181e-4], rel=1e-6)
    assert result.standard_errors["b1"] == approx(2.7070075, rel=1e-4)
    assert "run from t = 0." in repr(result)


def test_the_result_says_where_the_run_starts():
    assert "run from t = 77.6." in repr(fit(SATURATING, MISRA_1A))


@pytest.mark.parametrize(("start", "advice"), [(100, "begin earlier"), ("soon", "start")])
def test_a_bad_start(start, advice):
    with pytest.raises(InputError, match=advice):
        fit(SATURATING, MISRA_1A, start=start)


def test_richards_growth_agrees_with_nist():
    model = Model({"y": "b3/b4*y*(1 - (y/b1)^b4)"}, {"b1": 100, "b3": 1, "b4": 1}, {"y": 1})
    result = fit(model, RAT_43)
    found = [*list(result.estimates.values())[:3], result.rss]
    assert found == approx([699.6415127, 0.75962938329, 1.2792483859, 8786.404908], rel=2e-6)


@pytest.mark.parametrize("people", [1e3, 1e7, 1e9])
def test_an_epidemic_in_head_counts(people):
    def rates(t, y):
        return -0.5 * y[0] * y[1] / people, 0.5 * y[0] * y[1] / people - 0.2 * y[1]

    days = np.arange(0, 120, 3)
    cases = solve_ivp(rates, (0, 120), [people, 10], t_eval=days, rtol=1e-10).y[1]
    model = Model(
        {"S": "-beta*S*I", "I": "beta*S*I - gamma*I"},
        {"beta": 1e-3, "gamma": 1},
        {"S": people, "I": 10},
    )
    result = fit(model, table(days, I=cases), ["beta", "gamma"])
    assert [*result.estimates.values()] == approx([0.5 / people, 0.2], rel=1e-5)


def noisy_cycles(seed):
    """Seven cycles of a predator and its prey, of which the first is no guide to the rest."""

    def rates(t, y):
        eaten = 7.7 * y[0] * y[1] / (70 + y[0])
        return 4.4 * y[0] * (1 - y[0] / 280) - eaten, 0.385 * eaten - 1.6 * y[1]

    days, random = np.arange(0, 30, 0.5), np.random.default_rng(seed)
    truth = solve_ivp(rates, (0, 30), [75, 50], t_eval=days, rtol=1e-9).y
    seen = truth * random.lognormal(0, 0.25, truth.shape)
    seen[:, :6] = [[15, 50, 70, 95, 115, 75], [6, 9, 17, 40, 55, 75]]
    return table(days, N=seen[0], P=seen[1]), np.sum((seen - truth) ** 2)


def test_a_long_noisy_cycle_is_fitted_as_well_as_by_the_truth():
    data, true_rss = noisy_cycles(0)
    ignorant = models.rosenzweig_macarthur.replace(**dict.fromkeys("rKcDemNP", 1))
    with warnings.catch_warnings(action="ignore"):
        assert fit(ignorant, data).rss <= true_rss


def test_a_poor_fit_that_one_start_found_gets_a_warning():
    # The faster of two tones is too fast for any start but the model's own to find.
    t = np.sort(np.r_[0, np.random.default_rng(0).uniform(0, 10, 39)])
    spring = Model({"x": "w*v", "v": "-w*x"}, {"w": 40}, {"x": 1, "v": 0}, signed=True)
    with pytest.warns(UserWarning, match="Only one of the search's starts"):
        result = fit(spring, table(t, x=np.cos(40 * t) + 0.9 * np.cos(0.5 * t)), ["w"])
    assert result.estimates["w"] == approx(40, rel=1e-2)


CASES = communities([1, 3, 8]) | {"20": community(0, 20)}


@pytest.mark.parametrize("name", CASES)
def test_the_rates_of_a_random_community_are_recovered(name):
    truth, times = CASES[name], np.linspace(0, 6, 25)
    data = table(times, **dict(zip(truth.names, truth.run(times).T, strict=True)))
    names = [f"r{i + 1}" for i in range(len(truth.r))]
    result = fit(
        truth.model.replace(**dict(zip(names, np.sign(truth.r), strict=True))), data, names
    )
    assert_allclose([*result.estimates.values()], truth.r, rtol=1e-5)
