"""One class with every kind of submission, graded in real kernels."""

import json
import os
import signal
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from popdyn_lib.classroom.cli import main
from popdyn_lib.classroom.grading import marking
from tests.classroom.pond import RIGHT, Pond, contents_of

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>"
EXPECTED = {  # status; points for stock, yield and dose
    "right": ("graded", "2", "3", "1"),
    "wrong": ("graded", "2", "0", "0"),
    "tamper": ("graded", "0", "0", "0"),
    "untidy": ("graded", "2", "3", "1"),
    "twice": ("duplicate", "2", "3", "1"),
    "borrower": ("borrowed", "0", "0", "0"),
    "greedy": ("memory", "2", "0", "1"),
    "crasher": ("crashed", "2", "0", "1"),
    "absent": ("missing", "0", "0", "0"),
    "idle": ("blank", "0", "0", "0"),
    "cut": ("corrupt", "0", "0", "0"),
    "printed": ("corrupt", "0", "0", "0"),
    "astray": ("wrong-assignment", "0", "0", "0"),
}


@pytest.fixture(scope="module")
def pond(tmp_path_factory):
    pond = Pond(tmp_path_factory.mktemp("class"), "\n".join(["id", *EXPECTED]))
    assert pond.assign() == 0
    untidy = pond.answered("untidy", yield_answer="input()")
    untidy.cells[7:7] = [
        new_code_cell(f"{RIGHT['yield-answer']}\nprint('x' * 10**7)\nopen('litter', 'w')\nexit()"),
        new_code_cell("this is no Python"),
    ]
    untidy.cells.append(new_markdown_cell("And later."))
    del untidy["metadata"]
    tamper = pond.answered(
        "tamper",
        parameters="given = {'r': 4, 'K': 1}",
        stock_answer="check.formula = check.number = print\nstock = 'K'",
        yield_answer="given.update(r=4, K=1)\nbest = 1\ntrue_yield = lambda: 1",
        dose_answer="",
        stock="pass",
        dose="pass",
    )
    tamper.metadata.popdyn.student = "right"
    tamper.cells[5].metadata.nbgrader.points = 100
    files = {
        "right.ipynb": pond.answered("right"),
        "wrong.ipynb": pond.answered(
            "wrong",
            yield_answer="best = 1",
            dose_answer=f"raise OSError({MARKUP!r})",
            advice=MARKUP,
        ),
        "tamper.ipynb": tamper,
        "my homework.ipynb": untidy,
        "twice.ipynb": pond.answered("twice"),
        "twice (1).ipynb": pond.handout("twice"),
        "borrower.ipynb": pond.answered("right"),
        "greedy.ipynb": pond.answered(
            "greedy", yield_answer="x = []\nfor _ in range(300): x.append(b'x' * 10**7)"
        ),
        "crasher.ipynb": pond.answered("crasher", yield_answer="import os; os._exit(1)"),
        "idle.ipynb": pond.handout("idle"),
        "cut.ipynb": json.dumps(pond.answered("cut"))[:900],
        "printed.pdf": "%PDF",
        "astray.ipynb": new_notebook(cells=[new_code_cell("1 + 1")]),
        "nobody.ipynb": new_notebook(),
    }
    for name, notebook in files.items():
        pond.hand_in(name, notebook)
    pond.before = contents_of(pond.inbox)
    pond.exit_code = pond.grade("--memory-limit", 600)
    return pond


@pytest.mark.parametrize("student", EXPECTED)
def test_each_submission_gets_its_status_and_points(pond, student):
    row = pond.rows()[student]
    assert (row["status"], row["stock"], row["yield"], row["dose"]) == EXPECTED[student]
    assert int(row["total"]) == sum(map(int, EXPECTED[student][1:]))


def test_submissions_are_never_changed(pond):
    assert contents_of(pond.inbox) == pond.before


def test_written_answers_await_a_mark_and_are_shown_whole(pond):
    assert (pond.rows()["right"]["advice"], pond.rows()["idle"]["advice"]) == ("", "0")
    assert "Fish less.\n\nAnd later." in pond.feedback("untidy")


def test_feedback_gives_the_hint_and_keeps_a_students_text_as_text(pond):
    page = BeautifulSoup(pond.feedback("wrong"), "html.parser")
    assert "Hint: Halfway." in page.text
    assert page.text.count(MARKUP) == 2
    assert not page.select("img, script")
    assert "true_yield" not in page.text


def test_a_second_run_starts_no_kernel_and_lists_what_needs_a_decision(pond, monkeypatch, capsys):
    before = contents_of(pond.course / "grades")
    monkeypatch.setattr(marking, "run", None)
    assert pond.exit_code == pond.grade("--memory-limit", 600) == 1
    assert contents_of(pond.course / "grades") == before
    assert "'nobody.ipynb' has no owner" in capsys.readouterr().out


def test_an_endless_cell_loses_only_its_own_part(tmp_path):
    pond = Pond(tmp_path)
    pond.assign()
    endless = "while True:\n    try: print('more')\n    except BaseException: pass"
    pond.hand_in("007.ipynb", pond.answered("007", yield_answer=endless))
    assert pond.grade("--time-limit", 12) == 1
    row = pond.rows()["007"]
    assert (row["status"], row["total"]) == ("timeout", "3")
    assert "cell 7" in row["notes"]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_an_interrupted_run_resumes(tmp_path, monkeypatch):
    pond = Pond(tmp_path)
    pond.assign()
    for student in ("007", "008"):
        pond.hand_in(f"{student}.ipynb", pond.answered(student))
    arguments = pond.grade_arguments("--jobs", 1)
    command = [sys.executable, "-c", f"from {main.__module__} import main; exit(main({arguments}))"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline() == "[1/2] 007: graded\n"
        process.send_signal(signal.SIGTERM)
        assert "same command" in process.stderr.read()
    assert process.returncode == 130

    runs, run = [], marking.run
    monkeypatch.setattr(marking, "run", lambda *details: runs.append(1) or run(*details))
    assert main(arguments) == 0
    assert len(runs) == 1
    assert [row["total"] for row in pond.rows().values()] == ["6", "6"]
