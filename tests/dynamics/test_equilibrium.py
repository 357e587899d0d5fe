import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from popdyn_lib import Model, equilibria, models, simulate
from popdyn_lib.dynamics.roots import finding
from tests.support import CLASSIC, classic_model


def solve(signed=False, **rates):
    return equilibria(Model(rates, initial=dict.fromkeys(rates, 1), signed=signed))


def search_only(monkeypatch):
    for method in ("exact_roots", "linear_roots"):
        monkeypatch.setattr(finding, method, lambda _, faces: (faces[:0] * 0.0, faces))


def states(points):
    return [list(point.state.values()) for point in points]


@pytest.mark.parametrize("method", ["algebra", "search"])
@pytest.mark.parametrize("name", [name for name, case in CLASSIC.items() if "equilibria" in case])
def test_the_papers_equilibria(name, method, monkeypatch):
    if method == "search":
        search_only(monkeypatch)
    found = sorted(equilibria(classic_model(name)), key=lambda p: np.round(states([p]), 6).tolist())
    expected = sorted(CLASSIC[name]["equilibria"], key=lambda point: point["state"])
    assert [point.kind for point in found] == [point["kind"] for point in expected]
    assert_allclose(states(found), [point["state"] for point in expected], rtol=1e-8)
    for point, right in zip(found, expected, strict=True):
        assert_allclose(
            point.eigenvalues, np.sort([complex(*z) for z in right["eigenvalues"]]), 1e-7
        )
        assert point.stable == right["kind"].startswith("stable")


def test_boundary_equilibria_are_not_dropped():
    found = solve(u="u*(3 - u - 2*v)", v="v*(2 - u - v)")
    assert states(found) == [[0, 0], [3, 0], [0, 2], [1, 1]]
    assert found.region is None and "numerically" not in repr(found)


def test_a_numerical_search_says_where_it_looked():
    model = Model({"N": "sin(N)"}, initial={"N": 1})
    found = equilibria(model, region=(1, 10))
    assert_allclose(states(found), [[0], [math.pi], [2 * math.pi], [3 * math.pi]])
    assert "Searched numerically, at zero and from 1 to 10" in repr(found)
    assert "from 1 to 10" in found._repr_html_()


@pytest.mark.parametrize("size", [1e-3, 1e9])
@pytest.mark.parametrize("rate", ["N*(1 - N/{})", "N*ln({}/N)", "N*(exp(-N/{}) - exp(-1))"])
def test_any_scale(rate, size):
    point = solve(N=rate.format(size))[-1]
    assert point["N"] == pytest.approx(size, rel=1e-10)
    assert point.stable


def test_gompertz_is_at_rest_at_zero_only_as_a_limit():
    found = equilibria(models.gompertz)
    assert states(found.singular) == [[0]]
    assert found.singular[0].eigenvalues[0] == np.inf
    assert "only as a limit" in repr(found)


@pytest.mark.parametrize(
    ("rate", "root"),
    [("-(N - 0.3)^2", 0.3), ("-(N - 0.3)^3", 0.3), ("N - exp(N - 1)", 1), ("-N^2", 0)],
)
def test_a_repeated_root_comes_once_and_is_never_stable(rate, root):
    (point,) = solve(N=rate)
    assert point["N"] == pytest.approx(root, abs=1e-6)
    assert (point.kind, point.stable) == ("non-hyperbolic", False)


def test_a_fold_computed_in_floats():
    model = Model({"N": "r*N*(1 - N/7) - H"}, {"r": 1 / 3, "H": 1 / 3 * 7 / 4}, {"N": 1})
    assert [(point["N"], point.kind) for point in equilibria(model)] == [(3.5, "non-hyperbolic")]


def test_a_centre_despite_round_off_but_not_a_weak_focus():
    kinds = [
        equilibria(models.rosenzweig_macarthur.replace(K=23 / 9 + d))[-1].kind
        for d in (-1e-7, 0, 1e-7)
    ]
    assert kinds == ["stable focus", "centre", "unstable focus"]
    assert solve(N="N*(0.7 - 0.3*P)", P="P*ln(N/0.9)")[-1].kind == "centre"


def test_stiff_and_repeated_eigenvalues_make_nodes():
    assert solve(x="1e7*(1 - x)", y="1e-7*(x - y)")[0].kind == "stable node"
    assert solve(x="y", y="-0.01*x - 0.2*y", signed=True)[0].kind == "stable node"


def test_a_pole_is_no_equilibrium_and_a_corner_has_no_eigenvalues():
    assert not solve(N="(N^2 - 1)/(N - 1) - 2")
    assert solve(N="Max(1 - N, 2 - 2*N)")[0].kind == "non-smooth"


def test_signed_variables():
    found = solve(x="y", y="x - x^3 - exp(y) + 1", signed=True)
    assert_allclose(states(found), [[-1, 0], [0, 0], [1, 0]], atol=1e-9)


def test_three_and_four_variables():
    found = equilibria(models.memory.replace(gamma=0.4))
    assert_allclose(
        states(found), [[0, 0, 0], [0.1, 0, 0.1], [1, 0, 1], [0.63998, 0.2763, 0.63998]], atol=5e-6
    )
    assert len(equilibria(models.memory.replace(beta=0.02, gamma=10))) == 3 + 3
    # Each of the 16 sets of these weak competitors can live together, at 1/(1 + (n - 1)/2) each.
    rivals = solve(**{x: f"{x}*(1 - {x}/2 - (a + b + c + d)/2)" for x in "abcd"})
    assert [point.stable for point in rivals] == [False] * 15 + [True]
    assert_allclose(states(rivals)[-1], 0.4)


@pytest.mark.parametrize(
    "rates",
    [
        {"S": "-S*I", "I": "S*I - I"},
        {"x": "x*(1 - x - y)", "y": "y*(1 - x - y)"},
        {"x": "x*ln(x + y)", "y": "y*(1 - x - y)"},
        {"N": "0"},
    ],
)
def test_a_line_of_equilibria_is_explained(rates):
    with pytest.raises(ValueError, match="form a line"):
        solve(**rates)


def test_time_and_zero_divisors_are_explained():
    with pytest.raises(ValueError, match="rate of N depends on t"):
        solve(N="sin(t) - N")
    with pytest.raises(ValueError, match="divides by zero"):
        equilibria(models.logistic.replace(K=0))


rates = st.floats(0.2, 2.5).map(lambda x: round(x, 2))


@given(rates, rates, rates, rates)
def test_competition_lands_where_the_inequalities_say(K1, K2, alpha12, alpha21):
    margins = K1 - alpha12 * K2, K2 - alpha21 * K1
    assume(min(map(abs, margins)) > 1e-6)
    found = equilibria(models.competition.replace(K1=K1, K2=K2, alpha12=alpha12, alpha21=alpha21))
    first, second = (margin > 0 for margin in margins)  # which can invade the other
    expected = {(True, False)} if not second else set()
    expected |= {(False, True)} if not first else set()
    winners = {(point["N1"] > 0, point["N2"] > 0) for point in found if point.stable}
    assert winners == (expected or {(True, True)})
    assert len(found) == 3 + (first == second)


@given(st.sampled_from(["N/(D + N)", "N^2/(D + N^2)", "(1 - exp(-N/D))"]), rates, rates, rates)
def test_equilibria_zero_the_rates_and_stable_ones_attract(response, K, D, e):
    equations = {"N": f"N*(1 - N/K) - {response}*P", "P": f"e*{response}*P - 0.3*P - 0.1*P^2"}
    model = Model(equations, {"K": K, "D": D, "e": e}, {"N": 1, "P": 1})
    found = equilibria(model)
    assert len(found) >= 2
    for point in found:
        for rate in model.equations.values():
            assert abs(rate.subs({**model.parameters, **point.state})) < 1e-10
        if point.stable:
            nearby = model.replace(**{name: x + 1e-4 for name, x in point.state.items()})
            run = simulate(nearby, -10 / point.eigenvalues.real.max())
            assert max(abs(run[name][-1] - x) for name, x in point.state.items()) < 1e-5
