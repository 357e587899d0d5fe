"""No verb steps over a short season. Each loss is N' = -N*f(t), so N = 100*exp(-integral of f)."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import i0e

from popdyn_lib import InputError, Model, diffuse, fit, simulate, sweep

# For each f: the end of the run, and the integral.
SEASONS = {
    "0.01*exp(-(cos(pi*t)/0.05)^2)": (200, 2 * i0e(200)),
    "(tanh(10*(t - 200)) - tanh(10*(t - 202)))/4": (7300, 1),
    "Piecewise((1, 200 < t < 201), (0, True))": (7300, 1),
    "Piecewise((1e4, 5000 <= t <= 5000.0001), (0, True))": (7300, 1),
    "exp(-((t - 3333.3)/0.1)^2)": (7300, 0.1 * math.sqrt(math.pi)),
    "exp(-100*(t^2 - 600*t + 90000))": (7300, 0.1 * math.sqrt(math.pi)),
    "Max(0, 1 - 10*Abs(t - 777))": (7300, 0.1),
    "sin(pi*t)^1000": (50, 50 * math.comb(1000, 500) / 2**1000),
    "0.01*exp(500*(cos(2*pi*t) - 1))": (2000, 20 * i0e(500)),
    "Piecewise((1, sin(2*pi*t) > 0.9999), (0, True))": (100, 100 * math.acos(0.9999) / math.pi),
    "(1/(1 + exp(-20*(t - 3))) - 1/(1 + exp(-20*(t - 4))))": (7300, 1),
}


def losing(season):
    return Model({"N": f"-k*N*({season})"}, {"k": 1}, {"N": 100})


@pytest.mark.parametrize("season", SEASONS)
def test_simulate_and_sweep_see_every_season(season):
    end, loss = SEASONS[season]
    assert simulate(losing(season), end)["N"][-1] == approx(100 * math.exp(-loss), rel=1e-5)
    runs = sweep(losing(season), [0, end], k=[1, 2])
    assert runs["N"][:, -1] == approx(100 * np.exp([-loss, -2 * loss]), rel=1e-5)


@pytest.mark.parametrize("season", list(SEASONS)[:7])
def test_diffuse_sees_every_season(season):
    end, loss = SEASONS[season]
    field = diffuse(losing(season), [0, end], {"N": 1}, np.linspace(0, 1, 5))
    assert field["N"][-1] == approx(100 * math.exp(-loss), rel=1e-5)


def test_fit_sees_a_short_season():
    t = np.array([0, 100, 3000, 7300])
    data = pd.DataFrame({"t": t, "N": 100 * np.exp(-0.7 * (t > 202))})
    assert fit(losing(list(SEASONS)[1]), data, ["k"]).estimates["k"] == approx(0.7, rel=1e-6)


@pytest.mark.parametrize("count", [3, 60])
def test_a_sweep_of_the_seasons_date(count):
    model = Model({"N": "-N*exp(-((t - T)/0.1)^2)"}, {"T": 1}, {"N": 1})
    runs = sweep(model, [0, 7300], T=np.linspace(100, 7000, count))
    assert runs["N"][:, -1] == approx(math.exp(-0.1 * math.sqrt(math.pi)), rel=1e-7)


def test_a_season_within_a_term_that_holds_the_population():
    model = Model({"N": "-tanh(1e3*N*exp(-(t - 4321)^2))*exp(-(t - 4321)^2)"}, initial={"N": 1e9})
    assert 1e9 - simulate(model, 7300, tolerance=1e-13)["N"][-1] == approx(math.pi**0.5, rel=1e-2)


def test_a_wave_too_fast_to_follow_is_refused():
    with pytest.raises(InputError, match="swing up and down"):
        simulate(Model({"N": "N*sin(1e6*t)"}, initial={"N": 1}), 1000)
