import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from popdyn_lib import Model, Process, explore, models
from popdyn_lib.core.formula.parser import parse
from popdyn_lib.live.equation_text import equations_for_playground

GRAMMAR = json.loads((Path(__file__).parents[1] / "cases/grammar.json").read_text("utf-8"))


def test_rates_are_written_as_a_reader_would_type_them():
    assert equations_for_playground(models.gompertz) == ["r*N*ln(K/N)"]
    assert equations_for_playground(models.lotka_volterra) == ["r*N - a*N*P", "a*e*N*P - m*P"]


@pytest.mark.parametrize("name", models.__all__)
def test_each_models_text_parses_back_to_it(name):
    model = getattr(models, name)
    assert list(map(parse, equations_for_playground(model))) == list(model.equations.values())


def test_every_form_in_the_grammar_keeps_its_value():
    values = {sp.Symbol(name): value for name, value in GRAMMAR["values"].items()}
    parameters = {name: x for name, x in GRAMMAR["values"].items() if name not in ("N", "t")}
    for case in GRAMMAR["accepted"]:
        (text,) = equations_for_playground(Model({"N": case["text"]}, parameters, {"N": 1}))
        assert float(parse(text).subs(values)) == pytest.approx(case["value"], 1e-12), text


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (Model(dict.fromkeys("abcd", "-a"), initial=dict.fromkeys("abcd", 1)), {}),
        (Process({"birth": ("N", {"N": 1})}, initial={"N": 1}), {}),
        (models.logistic, {"diffusion": {"N": 1}, "x": np.linspace(0, 1, 9)}),
        (models.logistic, {"presets": {"many": {"starts": [{"N": n} for n in range(13)]}}}),
    ],
)
def test_a_figure_beyond_the_playground_is_not_offered(model, options):
    assert explore(model, 1, **options)._specification["equations"] is None
