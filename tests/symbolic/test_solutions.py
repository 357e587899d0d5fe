import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from popdyn_lib import Model, models, symbolic

t = sp.Symbol("t")


def test_decimal_coefficients():
    model = Model({"N": "0.547*N*(1 - N/662.7)"}, initial={"N": 9.1})
    assert float(symbolic.closed_form(model, numbers=True).subs(t, 10)) == pytest.approx(508.8032)


@pytest.mark.parametrize("model", [models.logistic, models.gompertz], ids=["logistic", "gompertz"])
@pytest.mark.parametrize("start", [0, 10])
def test_it_holds_at_zero_and_at_capacity(model, start):
    general = symbolic.closed_form(model).subs({"N0": start, "K": 10, "r": 0.05, "t": 7})
    special = symbolic.closed_form(model.replace(N=start), numbers=True).subs(t, 7)
    assert float(general) == float(special) == start


@pytest.mark.parametrize(
    "rate",
    [
        "0",
        "r",
        "r*N",
        "K - r*N",
        "-r*N^2",
        "r*N*(1 - N/K)",
        "r*N*ln(K/N)",
        "N*(r - 0.2*ln(N/K))",
        "r*N*(1 - (N/K)^2.5)",
        "r*N^(2/3) - N/K",
        "r*N*(1 - N/K) - 0.5",
        "r*N*(1 - N/K) - 2.5",
        "-(N - 2)^2",
        "r*(1 + sin(2*t))*N*(1 - N/K)",
        "r*exp(-t/K)*N",
        "r*t*N",
    ],
)
@pytest.mark.parametrize("numbers", [False, True])
def test_it_agrees_with_scipy(rate, numbers):
    values = {"r": 0.7, "K": 10}
    model = Model({"N": rate}, values, {"N": 4})
    slope = sp.lambdify(sp.symbols("t N"), model.equations["N"].subs(values))
    expected = solve_ivp(lambda t, y: [slope(t, y[0])], (0, 2), [4], rtol=1e-10, atol=1e-12).y[
        0, -1
    ]
    formula = symbolic.closed_form(model, numbers=numbers)
    assert complex(formula.subs(values | {"N0": 4, "t": 2})) == pytest.approx(expected)


@pytest.mark.parametrize("model", [models.allee, models.lotka_volterra], ids=["cubic", "two"])
def test_no_closed_form_points_to_simulate(model):
    with pytest.raises(ValueError, match="Use simulate"):
        symbolic.closed_form(model)


@pytest.mark.parametrize("rate", ["Max(r, 0)*N", "Abs(r)*N", "Min(r, 0)*N", "sqrt(r^2)*N"])
@pytest.mark.parametrize("r", [-1, 0, 2])
def test_a_closed_form_holds_for_a_parameter_of_either_sign(rate, r):
    growth = float(sp.sympify(rate.replace("*N", "")).subs("r", r))
    formula = symbolic.closed_form(Model({"N": rate}, {"r": r}, {"N": 3}))
    assert float(formula.subs({"r": r, "N0": 3, "t": 1})) == pytest.approx(3 * np.exp(growth))


def test_a_signed_variable_is_not_taken_to_be_positive():
    with pytest.raises(ValueError, match="No closed form"):
        symbolic.closed_form(Model({"x": "Abs(x)"}, initial={"x": -1}, signed=True))
