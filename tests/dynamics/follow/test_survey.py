"""Bifurcation diagrams of models that the book does not use."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from popdyn_lib import Model, bifurcations, equilibria
from tests.random_models import communities


def model_of(parameters, signed=False, **rates):
    return Model(rates, parameters, dict.fromkeys(rates, 0.5), signed=signed)


def summary(diagram):
    assert not diagram.unclassified
    return [(point.kind, approx(point.value, rel=1e-6, abs=1e-7)) for point in diagram.points]


def test_an_epidemic_has_one_threshold():
    seir = model_of(
        {"beta": 2, "mu": 0.02, "sigma": 1, "gamma": 1},
        S="mu - beta*S*I - mu*S",
        E="beta*S*I - (sigma + mu)*E",
        I="sigma*E - (gamma + mu)*I",
        R="gamma*I - mu*R",
    )
    assert summary(bifurcations(seir, "beta", (0.1, 5))) == [("transcritical", 1.02**2)]


def test_identical_patches_keep_the_hopf_point_of_one():
    rates = {}
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        rates[f"N{i}"] = f"N{i}*(1 - N{i}/K) - N{i}*P{i}/(1 + N{i}) + d*(N{j} + N{k} - 2*N{i})"
        rates[f"P{i}"] = f"N{i}*P{i}/(1 + N{i}) - P{i}/2 + d*(P{j} + P{k} - 2*P{i})"
    points = bifurcations(model_of({"K": 2, "d": 0.01}, **rates), "K", (0.5, 5)).points
    # The prey rest at 1, so the predator invades at K = 1 and the cycle is born at K = 3.
    found = [(point.kind, approx(point.value)) for point in points]
    assert found[:1] == [("transcritical", 1)]
    assert next(each for each in found if each[0] == "hopf") == ("hopf", 3)


def test_a_range_may_start_where_a_term_vanishes():
    chain = model_of(
        {"p": 0.1},
        u="u*(1-u) - 4*u*v",
        v="-0.25*v + 4*u*v - 3*v*w - p*(1 - exp(-5*v))",
        w="-0.5*w + 3*v*w",
    )
    found = summary(bifurcations(chain, "p", (0, 1)))
    assert len(found) == 5
    assert found == [(each.kind, each.value) for each in bifurcations(chain, "p", (0.01, 1)).points]
    # v invades (1, 0, 0) while 3.75 > 5p, and w needs v = 1/6, and so u = 1/3.
    assert ("transcritical", 0.75) in found
    assert ("transcritical", (4 / 3 - 0.25) / 6 / (1 - np.exp(-5 / 6))) in found


@pytest.mark.parametrize(
    ("rates", "value", "supercritical"),
    [
        ({"x": "p*x - x^3"}, 0, True),
        ({"x": "p*x + x^3"}, 0, False),
        ({"x": "-x + p*tanh(x)"}, 1, True),
        ({"x": "10*(y - x)", "y": "p*x - y - x*z", "z": "x*y - 8*z/3"}, 1, True),
    ],
)
def test_pitchforks(rates, value, supercritical):
    diagram = bifurcations(model_of({"p": 1}, True, **rates), "p", (-2, 3))
    assert summary(diagram) == [("pitchfork", value)]
    assert diagram.points[0].supercritical is supercritical


def test_a_toggle_switch_forks_away_from_zero():
    toggle = model_of({"a": 1}, u="a/(1 + v^2) - u", v="a/(1 + u^2) - v")
    assert summary(bifurcations(toggle, "a", (0.5, 5))) == [("pitchfork", 2)]


def test_the_lorenz_equations_hopf_points():
    lorenz = model_of({"p": 1}, True, x="10*(y - x)", y="p*x - y - x*z", z="x*y - 8*z/3")
    diagram = bifurcations(lorenz, "p", (2, 30))
    assert summary(diagram) == [("hopf", 470 / 19)] * 2
    assert [point.supercritical for point in diagram.points] == [False, False]


def test_the_brusselator():
    model = model_of({"b": 1}, x="2 - (b + 1)*x + x^2*y", y="b*x - x^2*y")
    (hopf,) = bifurcations(model, "b", (0, 9)).points
    assert (hopf.value, hopf.frequency, hopf.supercritical) == (approx(5), approx(2), True)


@pytest.mark.parametrize("end", [320, 450, 1000, 3000])
def test_a_lopsided_fold_is_a_fold(end):
    pasture = model_of(
        {"F": 0},
        G="G*(2 + 0.045*F - G + C*(0.2 - 0.0095*F))",
        C="C*(4 + G*(0.14 - 0.035*G) - C)",
    )
    # With the clover at rest, F is a ratio of quadratics in G, and the fold is at its peak.
    grass = np.linspace(5, 10, 100_001)
    clover = 4 + grass * (0.14 - 0.035 * grass)
    doses = (grass - 2 - 0.2 * clover) / (0.045 - 0.0095 * clover)
    assert summary(bifurcations(pasture, "F", (0, end)))[-1] == ("fold", doses.max())


RANDOM = communities([1, 2, 3, 5]) | dict(list(communities([8]).items())[::3])


@pytest.mark.parametrize("name", RANDOM)
def test_random_communities(name):
    community = RANDOM[name]
    model, names, given = community.model, community.names, community.r.copy()
    diagram = bifurcations(model, "r1", (-0.5, 3))
    assert not diagram.unclassified

    def at(value):
        return type(community)(**vars(community) | {"r": np.r_[value, given[1:]]})

    for point in diagram.points:
        there, state = at(point.value), np.array([point[each] for each in names])
        assert_allclose(there.rates(state), 0, atol=1e-7)
        critical = 1j * (point.frequency or 0)
        assert abs(np.linalg.eigvals(there.jacobian(state)) - critical).min() < 1e-6
        # Branches cross just where the parameter's column leaves the Jacobian singular.
        widened = np.c_[there.jacobian(state), state[0] * np.eye(len(state))[0]]
        crosses = np.linalg.svd(widened, compute_uv=False)[-1] < 1e-6
        assert crosses == (point.kind in ("transcritical", "pitchfork"))
    for branch in diagram.branches:
        states, unstable = np.transpose([branch[each] for each in names]), []
        for value, state, stable in zip(branch.values, states, branch.stable, strict=True):
            assert abs((there := at(value)).rates(state)).max() < 1e-7
            growth = np.linalg.eigvals(there.jacobian(state)).real
            if abs(growth).min() > 1e-6:
                assert stable == (growth.max() < 0)
            unstable.append((growth > 0).sum() if abs(growth).min() > 1e-6 else np.nan)
        assert not np.nansum(abs(np.diff(unstable)))  # it changes only at a listed point

    # Between the values at which branches were sought, no stable equilibrium is missing.
    for value in (0.31, 2.03):
        crossings = sum(
            ((np.diff(branch.values > value)) & branch.stable[1:]).sum()
            for branch in diagram.branches
        )
        assert crossings == sum(each.stable for each in equilibria(model.replace(r1=value)))
