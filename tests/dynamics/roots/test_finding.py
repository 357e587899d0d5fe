"""Equilibria of models beyond the book's: steep, large and random."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, fsolve

from popdyn_lib import InputError, Model, equilibria
from tests.random_models import communities, community

COMMUNITIES = communities()


def states(points):
    return np.array([list(point.state.values()) for point in points])


def is_listed(state, points):
    return bool(np.isclose(states(points), state, rtol=1e-5, atol=1e-7).all(axis=1).any())


def competitors(count, overlap, saturating=False):
    """N_i' = N_i*(1 - N_i - overlap * the others), where the others may saturate."""
    names = [f"N{i}" for i in range(count)]
    felt = {name: f"{name}/(1 + 0.1*{name})" if saturating else name for name in names}
    others = {name: " + ".join(felt[n] for n in names if n != name) for name in names}
    return Model(
        {name: f"{name}*(1 - {name} - a*({others[name]}))" for name in names},
        {"a": overlap},
        dict.fromkeys(names, 0.1),
    )


@pytest.mark.parametrize("steepness", [10, 1e3, 1e6])
def test_a_root_on_a_steep_sigmoid(steepness):
    model = Model({"N": "N*(1 - N/100) - 20*(1 + tanh(k*(N - 30)))"}, {"k": steepness}, {"N": 1})
    root = brentq(lambda N: N * (1 - N / 100) - 20 * (1 + np.tanh(steepness * (N - 30))), 29, 31)
    found = equilibria(model)
    assert [point.kind for point in found] == ["unstable", "stable"]
    assert_allclose(states(found)[:, 0], [0, root], rtol=1e-10, atol=1e-100)


def test_two_roots_on_the_sides_of_a_narrow_dip():
    found = equilibria(Model({"N": "N*(1 - 2*exp(-((N - 700)/0.01)^2))"}, initial={"N": 1}))
    half_width = 0.01 * np.sqrt(np.log(2))
    assert_allclose(states(found)[:, 0], [0, 700 - half_width, 700 + half_width], rtol=1e-11)


def test_a_steep_harvest_with_a_predator():
    model = Model(
        {"N": "N*(1 - N/100) - 20*(1 + tanh(10*(N - 30))) - 0.1*N*P", "P": "P*(N/30 - P)"},
        initial={"N": 1, "P": 1},
    )
    N = brentq(lambda N: N * (1 - N / 100) - 20 * (1 + np.tanh(10 * (N - 30))) - N**2 / 300, 29, 31)
    assert_allclose(states(p for p in equilibria(model) if p.stable), [[N, N / 30]])


@pytest.mark.parametrize(
    "rates, expected",
    [
        ({"N": "1 - N*exp(N)"}, [[0.5671432904097838]]),
        ({"N": "N*(1 - N)/(N - 2)"}, [[0], [1]]),
        ({"N": "N*(exp(-N) - 1/(N - 2))"}, [[0]]),
        ({"J": "2 - 0.5*J", "A": "0.5*J - 0.1*A"}, [[4, 20]]),
    ],
)
def test_neither_a_pole_nor_a_fed_origin_is_listed(rates, expected):
    assert_allclose(states(equilibria(Model(rates, initial=dict.fromkeys(rates, 1)))), expected)


@pytest.mark.parametrize("case", COMMUNITIES.values(), ids=COMMUNITIES)
def test_random_communities_against_plain_numpy(case):
    found, size = equilibria(case.model), len(case.names)
    for point, state in zip(found, states(found), strict=True):
        assert_allclose(case.rates(state), 0, atol=1e-10)
        growth = np.linalg.eigvals(case.jacobian(state)).real
        assert_allclose(np.sort(point.eigenvalues.real), np.sort(growth), atol=1e-8)
        assert point.stable == (growth.max() < 0)
    assert len(np.unique(states(found).round(7), axis=0)) == len(found)
    for start in np.random.default_rng(size).uniform(0, 2, (100, size)):
        root, _, solved, _ = fsolve(case.rates, start, fprime=case.jacobian, full_output=True)
        if solved == 1 and root.min() > -1e-12 and np.abs(case.rates(root)).max() < 1e-10:
            assert is_listed(root, found)


def test_twelve_species_have_every_equilibrium_that_linear_algebra_gives():
    case, expected = community(0, 12), []
    matrix = case.a - np.diag(case.c)
    for face in map(np.array, product([False, True], repeat=12)):
        state = np.zeros(12)
        state[face] = np.linalg.solve(matrix[np.ix_(face, face)], -case.r[face])
        if (state[face] > 1e-12).all():
            expected.append(state)
    found = equilibria(case.model)
    assert len(found) == len(expected)
    assert all(is_listed(state, found) for state in expected)


@pytest.mark.parametrize("saturating", [False, True])
def test_twelve_fierce_competitors_each_win_alone(saturating):
    found = equilibria(competitors(12, 2, saturating))
    assert_allclose(states(point for point in found if point.stable), np.eye(12))
    assert "leaves out" in repr(found)
    assert ("may well be left out" in repr(found)) == saturating


def test_twelve_mild_competitors_all_coexist():
    found = equilibria(competitors(12, 0.5))
    assert len(found) == 2**12
    assert_allclose(states(point for point in found if point.stable), [[1 / 6.5] * 12])


def test_a_food_chain_of_twenty_has_few_faces():
    rates = {f"N{i}": f"N{i}*(N{i - 1} - 0.01 - 0.1*N{i} - N{i + 1})" for i in range(1, 19)}
    rates = {"N0": "N0*(10 - N0 - N1)", **rates, "N19": "N19*(N18 - 0.01 - 0.1*N19)"}
    found = equilibria(Model(rates, initial=dict.fromkeys(rates, 1)))
    # A self-limited chain has one equilibrium for each length, and only the longest is stable.
    assert [np.count_nonzero(row) for row in states(found)] == list(range(21))
    assert [point.stable for point in found] == [False] * 20 + [True]


@pytest.mark.parametrize("count", [14, 50])
def test_too_many_species_are_refused(count):
    with pytest.raises(InputError, match=r"too large.*limit"):
        equilibria(competitors(count, 0.5))
