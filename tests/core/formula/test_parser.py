import json
import re
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn_lib.core.formula.parser import parse

# tests/browser/test_playground.py holds the browser's parser to the same table.
GRAMMAR = json.loads((Path(__file__).parents[2] / "cases/grammar.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name", ["N", "S", "I", "E", "Q", "O", "beta", "gamma", "lambda", "α", "K_a"]
)
def test_every_name_is_a_plain_symbol(name):
    assert parse(f"2*{name}") == 2 * sp.Symbol(name)


@pytest.mark.parametrize("case", GRAMMAR["accepted"], ids=lambda case: case["text"][:30])
def test_reads_as_a_mathematician_would(case):
    values = {sp.Symbol(name): value for name, value in GRAMMAR["values"].items()}
    assert float(parse(case["text"]).subs(values)) == pytest.approx(case["value"], 1e-12)


@pytest.mark.parametrize("case", GRAMMAR["refused"], ids=lambda case: case["text"][:30])
def test_a_mistake_is_pointed_to_with_advice(case):
    with pytest.raises(ValueError, match=re.escape(case["advice"])) as error:
        parse(case["text"])
    *_, line, pointer = str(error.value).splitlines()
    assert line == f"    {case['text']}"
    assert pointer == "    " + "^".rjust(case["column"])


def test_fractions_stay_exact_and_an_equation_may_span_lines():
    assert parse("1/3*a\n  + b") == sp.Symbol("a") / 3 + sp.Symbol("b")


def test_a_whole_equation_is_asked_for_its_right_hand_side():
    with pytest.raises(ValueError, match="only the right-hand side"):
        parse("dN/dt = r*N")


@pytest.mark.parametrize("text", ["(" * 5000, "(" * 500 + "a < b" + ")" * 500], ids=len)
def test_a_deep_condition_is_refused(text):
    with pytest.raises(ValueError, match="nested too deeply"):
        parse(text, condition=True)


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    with pytest.raises(ValueError, match="open is not a function"):
        parse(f"open({str(marker)!r}, 'w')")
    assert not marker.exists()


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"ab012.+-*/^(), ²", "exp(", "Min(", "ln("]), max_size=12))
def test_any_text_gives_an_expression_or_advice(pieces):
    try:
        assert isinstance(parse("".join(pieces)), sp.Expr)
    except ValueError as error:
        assert str(error).startswith("Cannot read")


def test_a_variable_written_as_a_function_of_time_is_not_taken_for_a_product():
    with pytest.raises(ValueError, match=r"leave out the \(t\)"):
        parse("r*N(t)", "the rate")
