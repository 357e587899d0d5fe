"""What each assignment promises. Its regime and its typical slips are in `cases`."""

import ast
from importlib import import_module

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn_lib.classroom.course import Student
from popdyn_lib.classroom.handouts.handout import checked_names, handout, stripped
from popdyn_lib.classroom.handouts.practice import practice
from popdyn_lib.classroom.master import has_tag, is_test, label, statements
from tests.assignments.marking import NAMES, failures, master, run, solved, variant
from tests.support import ROOT

pytestmark = [
    pytest.mark.parametrize("name", NAMES),
    pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive"),
]


def case(name):
    return import_module(f"tests.assignments.cases.{name.replace('-', '_')}")


def checks(name):
    """The answers that each test checks."""
    return {label(c): checked_names(c) for c in master(name).notebook.cells if is_test(c)}


def test_it_has_eight_marked_parts_and_a_written_one_with_a_rubric(name):
    assert len(checks(name)) >= 8
    written = {part.name for part in master(name).parts if part.written}
    model_answers = [c.source for c in master(name).notebook.cells if label(c) in written]
    assert model_answers and all(len(text.split()) > 100 for text in model_answers)
    assert "Rubric" in " ".join(cell.source for cell in stripped(master(name)).cells)


@pytest.mark.parametrize("number", range(3))
def test_the_solution_earns_full_marks(name, number):
    assert failures(name, variant(name, number), solved(name, number)) == {}


def test_the_untouched_handout_runs_and_earns_nothing(name):
    values = variant(name, 0)
    notebook = handout(master(name), stripped(master(name)), Student("007", "", "", values))
    assert failures(name, values, run(notebook)) == dict.fromkeys(checks(name), "Not answered.")


@pytest.mark.parametrize("number", range(3))
def test_a_typical_slip_in_any_answer_loses_its_part_and_gets_a_hint(name, number):
    for part, answers in checks(name).items():
        right = solved(name, number)[part]
        for answer in answers:
            assert case(name).SLIPS[answer]
            for slip in case(name).SLIPS[answer]:
                wrong = {part: right | {answer: eval(slip, dict(right))}}
                message = failures(name, variant(name, number), wrong).get(part, "")
                assert message.startswith("Not right. Hint: "), (answer, slip)


def test_a_classmates_answers_lose_most_of_the_points(name):
    points = {part.name: part.points for part in master(name).parts if not part.written}
    for own, other in ((0, 1), (1, 2), (2, 0)):
        lost = failures(name, variant(name, own), solved(name, other))
        assert sum(points[part] for part in lost) > sum(points.values()) / 2


@settings(max_examples=60)
@given(number=st.integers(0, 2**64))
def test_every_variant_stays_in_the_intended_regime(name, number):
    case(name).require_regime(variant(name, number))


def test_the_practice_values_are_in_the_regime(name):
    case(name).require_regime(ast.literal_eval(statements(master(name).parameters)[0].value))


def test_a_large_class_shares_no_variant(name):
    assert len({str(variant(name, number)) for number in range(100)}) == 100


def test_the_practice_notebook_is_fresh_and_knows_right_from_wrong(name, capsys):
    stored = nbformat.read(ROOT / "book" / "practice" / f"{name}.ipynb", 4)
    fresh = practice(master(name))
    visible = [
        [cell.source for cell in notebook.cells if not has_tag(cell, "remove-cell")]
        for notebook in (stored, fresh)
    ]
    assert visible[0] == visible[1], "Run `make outputs` on the master."
    mark, reached = {}, run(master(name).notebook)
    setup = next(cell.source for cell in stored.cells if "check.Practice" in cell.source)
    exec(f"from popdyn_lib.classroom import check\n{setup}", mark)
    for part, answers in checks(name).items():
        for answer in answers:
            slip = eval(case(name).SLIPS[answer][0], dict(reached[part]))
            capsys.readouterr()
            mark["mark"](**{answer: reached[part][answer]})
            mark["mark"](**{answer: slip})
            right, wrong = capsys.readouterr().out.splitlines()
            assert right == f"{answer}: Correct."
            assert wrong.startswith(f"{answer}: Not right. Hint: ")
