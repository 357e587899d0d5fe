import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn_lib.core.formula.parser import parse
from popdyn_lib.core.output.typesetting import TextbookPrinter


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("r*N - a*N*P", "r N - a N P"),
        ("r*K/4", r"\frac{r K}{4}"),
        ("m/(e*a*K)", r"\frac{m}{a e K}"),
        ("-r*N**2/K", r"- \frac{r N^{2}}{K}"),
        ("1/N", r"\frac{1}{N}"),
        ("H*t", "H t"),
        ("D*k**2*u", "k^{2} D u"),
        ("N0*exp(r*t)", "N_{0} e^{r t}"),
        ("2*sqrt(D)*r", r"2 r \sqrt{D}"),
        ("r*N*(1 - N/K)", r"r N \left(1 - \frac{N}{K}\right)"),
    ],
)
def test_products_read_as_in_a_textbook(formula, printed):
    assert TextbookPrinter().doprint(parse(formula, "the formula")) == printed


def test_a_derivative_is_one_fraction():
    N, t = sp.symbols("N t")
    assert TextbookPrinter().doprint(sp.Derivative(N, t)) == r"\frac{dN}{dt}"
    assert TextbookPrinter().doprint(sp.Derivative(N, t, 2)) == r"\frac{d^{2}N}{dt^{2}}"


FORMULAS = st.recursive(
    st.sampled_from([*sp.symbols("r a N K_1 u t"), sp.Integer(-2), sp.Rational(1, 3)]),
    lambda inner: (
        st.builds(sp.Mul, inner, inner, inner)
        | st.builds(sp.Add, inner, inner)
        | st.builds(sp.Pow, inner, st.sampled_from([-1, -2, 2, sp.S.Half, -sp.Symbol("b")]))
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(FORMULAS)
def test_it_prints_what_sympy_would_in_another_order(formula):
    def marks(text):
        return sorted(text.replace(" ", "").replace("+", ""))

    assert marks(TextbookPrinter().doprint(formula)) == marks(sp.latex(formula))
