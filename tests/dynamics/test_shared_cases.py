"""The cases that tests/live/js/numerics.test.js gives to the browser's numerics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from popdyn_lib import Model, equilibria, simulate
from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.per_capita import vanishing
from tools.reference.files import load


def cases_with(field):
    found = {name: case for name, case in load("numerics").items() if field in case}
    return pytest.mark.parametrize("case", found.values(), ids=found)


def model_of(case):
    start = case.get("start", [1] * len(case["equations"]))
    return Model(case["equations"], initial=dict(zip(case["equations"], start, strict=True)))


@cases_with("state")
def test_runs(case):
    run = simulate(model_of(case), case["end"])
    expected = [approx(x, rel=1e-6, abs=0 if x else 1e-9) for x in case["state"]]
    assert [run[name][-1] for name in run.names] == expected


@cases_with("vanishes")
def test_vanishing(case):
    assert vanishing(system_of(model_of(case)), [])[0] == case["vanishes"]


@cases_with("equilibria")
def test_equilibria(case):
    found = sorted(([*point.state.values()], point.kind) for point in equilibria(model_of(case)))
    assert found == [(approx(point["state"]), point["kind"]) for point in case["equilibria"]]


@cases_with("matrix")
def test_eigenvalues(case):
    names = [f"x{k}" for k in range(len(case["matrix"]))]
    rates = [
        " + ".join(f"{a}*{name}" for a, name in zip(row, names, strict=True) if a)
        for row in case["matrix"]
    ]
    model = Model(dict(zip(names, rates, strict=True)), {}, dict.fromkeys(names, 1), signed=True)
    (origin,) = equilibria(model)
    expected = np.array(case["eigenvalues"]) @ [1, 1j]
    assert_allclose(abs(origin.eigenvalues[:, None] / expected - 1).min(axis=0), 0, atol=1e-7)
