import tracemalloc

import numpy as np
import pytest
from pytest import approx

from popdyn_lib import InputError, Model, Process, diffuse, models, sample, simulate, sweep
from tests.random_models import communities

COMMUNITIES = communities([*range(1, 9), 20])
DEATHS = Process({"death": ("N", {"N": -1})}, initial={"N": 5})


@pytest.mark.parametrize("name", COMMUNITIES)
def test_each_verb_agrees_with_a_runge_kutta_run(name):
    community, times = COMMUNITIES[name], np.linspace(0, 20, 11)
    model, expected = community.model, community.run(times)
    run = simulate(model, times)
    runs = sweep(model, times, r1=[0.3, community.r[0]])
    field = diffuse(model, times, {"N1": 1}, [0, 1, 2])
    for i, species in enumerate(community.names):
        assert run[species] == approx(expected[:, i], rel=1e-6, abs=0)
        assert runs[species][1] == approx(expected[:, i], rel=1e-6, abs=0)
        assert field[species][:, 1] == approx(expected[:, i], rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("p", [-0.1, -0.5, -0.9])
def test_a_rate_that_has_only_a_limit_at_zero(p):
    rates = {"S": "-b*S^p*I^q*S*I", "I": "0", "R": "b*S^p*I^q*S*I"}
    run = simulate(Model(rates, {"b": 1, "p": p, "q": 0.5}, {"S": 1, "I": 1, "R": 0}), 20)
    left = np.maximum(1 + p * run.t, 0) ** (-1 / p)
    assert run["S"] == approx(left, abs=1e-8)
    assert run["R"] == approx(1 - left, abs=1e-8)
    assert run["S"][-1] == 0


def test_a_rate_with_no_limit_at_zero_is_still_refused():
    with pytest.raises(InputError, match="not a number"):
        simulate(Model({"N": "-1", "P": "1/N"}, initial={"N": 0, "P": 1}), 1)


def test_variables_named_like_each_others_starts():
    starts = {"N": 1, "N0": 2, "N0_0": 3, "N00": 4}
    field = diffuse(Model(dict.fromkeys(starts, "0"), initial=starts), 1, {"N": 1}, [0, 1, 2])
    assert {name: field[name][-1, 0] for name in field} == starts


def test_a_sweep_as_a_table():
    growth = Model({"N": "r*N"}, {"r": 1}, {"N": 1})
    table = sweep(growth, [0, 1, 2], r=[[0.1], [0.2]], N=[1, 2, 3]).to_frame()
    assert list(table) == ["r", "N(start)", "t", "N"]
    assert len(table.drop_duplicates(["r", "N(start)", "t"])) == 18
    assert table["N"].tolist() == approx(table["N(start)"] * np.exp(table["r"] * table["t"]))


def test_a_sample_as_a_table():
    runs = sample(DEATHS, [0, 1, 2], runs=4, seed=1)
    table = runs.to_frame()
    assert list(table) == ["run", "t", "N"]
    assert (table.pivot(index="run", columns="t", values="N").to_numpy() == runs["N"]).all()


def test_a_field_as_a_table_even_with_a_variable_called_x():
    decay = Model({"x": "-x"}, initial={"x": 1})
    table = diffuse(decay, [0, 1], {}, [1, 2, 3], initial={"x": [1, 2, 3]}).to_frame()
    assert list(table) == ["t", "x_", "x"]
    assert table["x"].tolist() == approx(table["x_"] * np.exp(-table["t"]))


@pytest.mark.parametrize(
    "call",
    [
        lambda: simulate(models.logistic, range(10**8)),
        lambda: simulate(models.logistic, np.broadcast_to(0.0, 10**8)),
        lambda: sweep(models.logistic, 10, r=np.linspace(0, 1, 10**6)),
        lambda: sweep(models.logistic, 10, r=np.ones((10**4, 1)), K=np.ones(10**4)),
        lambda: diffuse(models.logistic, 10, {"N": 1}, np.linspace(0, 1, 10**6)),
        lambda: diffuse(models.logistic, 10, {"N": 1}, np.linspace(0, 1, 150_000)),
        lambda: sample(DEATHS, [0, 1], runs=10**8),
    ],
)
def test_too_large_a_job_is_refused_before_memory_is_taken(call):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="the limit is"):
            call()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
