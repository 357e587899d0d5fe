import io
import sys
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose

from popdyn_lib import Model, models, sweep
from popdyn_lib.core.output.progress import progress
from tests.support import CLASSIC, classic_model


def test_a_grid_of_logistic_curves():
    K, start = np.array([[5], [20], [1e9]]), np.array([0, 1e-3, 10, 30])
    runs = sweep(models.logistic, 150, K=K, N=start)
    K, start = K[..., None], start[..., None]
    assert_allclose(
        runs["N"], K * start / (start + (K - start) * np.exp(-0.05 * runs.t)), rtol=1e-7
    )


def test_a_hard_run_is_as_accurate_among_many_easy_ones():
    case = CLASSIC["lagui_fig11_refuge_m0.1"]
    model = classic_model("lagui_fig11_refuge_m0.1", case["runs"][0]["start"])
    runs = sweep(model, [0, *case["times"]], m=[0.1] + [0.99] * 99)
    assert_allclose(np.c_[runs["x"][0], runs["y"][0]][1:], case["runs"][0]["states"], rtol=1e-5)


def test_a_blow_up_spoils_no_other_run():
    rates = np.array([-1, 0.1, 1, 2])
    with pytest.warns(RuntimeWarning, match="2 of 4 runs stopped early.*r = 1: N blows up"):
        runs = sweep(Model({"N": "r*N^2"}, {"r": 1}, {"N": 1}), [0, 0.3, 0.8, 3], r=rates)
    exact = 1 / (1 - np.outer(rates, runs.t))
    assert_allclose(runs["N"], np.where(exact > 0, exact, np.nan), rtol=1e-7)
    assert_allclose(runs.blow_up, [np.nan, np.nan, 1, 0.5], rtol=1e-6)


def test_floors_switches_and_signs():
    runs = sweep(Model({"N": "-H"}, {"H": 1}, {"N": 1}), 3, H=[-1, -1, 0.1, 1], N=[0, 1, 1, 1])
    assert_allclose(runs["N"][:, -1], [3, 4, 0.7, 0], atol=1e-8)
    runs = sweep(Model({"N": "Min(N, c)"}, {"c": 1}, {"N": 1}), 1, c=[0.5, 9])
    assert_allclose(runs["N"][:, -1], [1.5, np.e])
    runs = sweep(Model({"x": "w*y", "y": "-w*x"}, {"w": 1}, {"x": 1, "y": 0}, True), 9, w=[1, 2])
    assert_allclose(runs["x"], np.cos(np.outer([1, 2], runs.t)), atol=1e-7)


@pytest.mark.parametrize(
    ("values", "advice"),
    [
        ({}, "some values"),
        ({"K": []}, "some values"),
        ({"k": [1]}, "Did you mean 'K'"),
        ({"K": [1, 2], "r": [1, 2, 3]}, "one length"),
        ({"N": [1, -1]}, "cannot be negative"),
        ({"K": [1, np.nan]}, "NaN"),
    ],
)
def test_bad_input_is_named(values, advice):
    with pytest.raises(ValueError, match=advice):
        sweep(models.logistic, 1, **values)


@pytest.mark.parametrize("person", [True, False])
def test_progress_shows_only_to_a_person_and_only_for_long_work(person, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: person
    monkeypatch.setattr(sys, "stderr", screen)
    with progress("Sweeping") as bar:
        assert screen.getvalue() == ""
        time.sleep(2.1 * person)
        bar.update(0.5)
        assert bar.disable != person
    assert ("Sweeping:  50%" in screen.getvalue()) == person
