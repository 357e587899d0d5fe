import numpy as np
import pytest
import sympy as sp

from popdyn_lib import InputError, Model, equilibria, symbolic

TEXTBOOK = {
    "two stages": ({"J": "s - g*J", "A": "g*J - m*A"}, {"s": 2, "g": 0.5, "m": 0.3}, 1),
    "SIR with births": (
        {"S": "mu - b*S*I - mu*S", "I": "b*S*I - g*I - mu*I", "R": "g*I - mu*R"},
        {"mu": 0.02, "b": 3, "g": 1},
        2,
    ),
    "SEIR with births": (
        {
            "S": "mu - b*S*I - mu*S",
            "E": "b*S*I - (s + mu)*E",
            "I": "s*E - (g + mu)*I",
            "R": "g*I - mu*R",
        },
        {"mu": 0.02, "b": 3, "s": 0.5, "g": 1},
        2,
    ),
    "food chain": (
        {"N": "r*N*(1 - N/K) - a*N*P", "P": "e*a*N*P - m*P - b*P*Q", "Q": "f*b*P*Q - d*Q"},
        {"r": 1, "K": 20, "a": 0.4, "e": 0.5, "m": 0.1, "b": 0.3, "f": 0.5, "d": 0.1},
        4,
    ),
    "chemostat": (
        {"S": "D*(S0 - S) - m*S*X/(Y*(k + S))", "X": "m*S*X/(k + S) - D*X"},
        {"D": 0.3, "S0": 5, "m": 1, "k": 0.5, "Y": 0.4},
        2,
    ),
    "Ross and Macdonald": (
        {"x": "a*y*(1 - x) - r*x", "y": "c*x*(1 - y) - m*y"},
        {"a": 2, "r": 0.5, "c": 1, "m": 0.7},
        2,
    ),
    "Ivlev": (
        {"N": "r*N*(1 - N/K) - a*P*(1 - exp(-b*N))", "P": "e*a*P*(1 - exp(-b*N)) - m*P"},
        {"r": 1, "K": 10, "a": 1, "b": 0.4, "e": 0.5, "m": 0.2},
        3,
    ),
    "theta-logistic": ({"N": "r*N*(1 - (N/K)^q)"}, {"r": 1, "K": 10, "q": 1.7}, 2),
    "Hastings and Powell": (
        {
            "x": "x*(1 - x) - a*x*y/(1 + b*x)",
            "y": "a*x*y/(1 + b*x) - c*y*z/(1 + k*y) - d*y",
            "z": "c*y*z/(1 + k*y) - f*z",
        },
        {"a": 5, "b": 3, "c": 0.1, "k": 2, "d": 0.4, "f": 0.01},
        4,
    ),
    "three competitors": (
        {f"N{i}": f"N{i}*(r{i} - a{i}0*N0 - a{i}1*N1 - a{i}2*N2)" for i in range(3)},
        {f"r{i}": 1 + i / 10 for i in range(3)}
        | {f"a{i}{j}": 1 if i == j else 0.2 for i in range(3) for j in range(3)},
        8,
    ),
}


@pytest.mark.parametrize("name", TEXTBOOK)
def test_the_formulas_give_the_equilibria_that_the_numerical_search_finds(name):
    equations, parameters, count = TEXTBOOK[name]
    model = Model(equations, parameters, dict.fromkeys(equations, 1))
    values = {sp.Symbol(key): value for key, value in parameters.items()}
    points = [[complex(v.subs(values)) for v in p.values()] for p in symbolic.equilibria(model)]
    feasible = sorted(np.real(p).tolist() for p in points if all(v == abs(v) for v in p))
    searched = sorted([point[x] for x in equations] for point in equilibria(model))
    assert len(feasible) == count
    np.testing.assert_allclose(
        sorted(np.round(feasible, 8).tolist()), sorted(np.round(searched, 8).tolist()), atol=1e-7
    )


def test_an_inflow_rules_out_the_origin():
    model = Model(*TEXTBOOK["two stages"][:2], {"J": 1, "A": 1})
    J, A, s, g, m = sp.symbols("J A s g m")
    assert list(symbolic.equilibria(model)) == [{J: s / g, A: s / m}]


def test_a_true_line_of_equilibria_is_still_named():
    closed = Model({"S": "-b*S*I", "I": "b*S*I - g*I"}, {"b": 1, "g": 1}, {"S": 1, "I": 1})
    with pytest.raises(InputError, match="line or surface"):
        symbolic.equilibria(closed)


def test_a_signed_model_has_roots_of_both_signs():
    x, r = sp.symbols("x r")
    found = symbolic.equilibria(Model({"x": "r*x - x^3"}, {"r": 1}, {"x": 1}, signed=True))
    assert {point[x] for point in found} == {0, sp.sqrt(r), -sp.sqrt(r)}


def test_a_large_community_is_refused_by_its_size():
    size = range(12)
    equations = {f"N{i}": f"N{i}*(1 - N{i} - a*N{(i + 1) % 12})" for i in size}
    with pytest.raises(InputError, match="no formulas"):
        symbolic.equilibria(Model(equations, {"a": 0.1}, dict.fromkeys(equations, 1)))
