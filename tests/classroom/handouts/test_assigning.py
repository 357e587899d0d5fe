import json
import shutil

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

from popdyn_lib.classroom.cli import main
from tests.classroom.pond import contents_of, master_cells


def parameters(pond, student):
    names = {}
    exec(next(c.source for c in pond.handout(student).cells if "given = " in c.source), names)
    return names["given"]


def test_a_handout_is_a_valid_notebook_without_any_secret(pond):
    assert pond.assign() == 0
    handout = pond.handout("007")
    nbformat.validate(handout)
    MetadataValidator().validate_nb(handout)
    secret = json.loads((pond.course / "course.json").read_text())["secret"]
    for hidden in (secret, "K*h/r", "h/r)", "true_yield", "Halfway", "== 14", "model answer"):
        assert hidden not in json.dumps(handout)
    assert "# per year" in json.dumps(handout)
    assert (pond.course / "handouts" / "pond" / "dose.txt").read_text() == "7"


def test_variants_differ_and_follow_from_the_secret_and_the_id(pond):
    pond.assign()
    first = parameters(pond, "008")
    assert first != parameters(pond, "007")
    for folder in ("handouts", "records"):
        shutil.rmtree(pond.course / folder)
    pond.roster.write_text("id\n008\n")
    pond.assign()
    assert parameters(pond, "008") == first
    shutil.rmtree(pond.course)
    pond.assign()
    assert parameters(pond, "008") != first


def test_assigning_again_keeps_variants_whatever_became_of_the_master_and_the_list(pond):
    pond.assign()
    before = [parameters(pond, student) for student in ("007", "008")]
    cells = master_cells()
    cells[0].source += " of carp"
    cells[3].source = cells[3].source.replace("0.1, 0.9", "5, 6")
    pond.write_master(cells)
    pond.roster.write_text("id\n009\n008\n")
    assert pond.assign() == 0
    assert [parameters(pond, student) for student in ("007", "008")] == before
    assert parameters(pond, "009")["r"] >= 5
    assert pond.handout("007").cells[0].source == "# A pond of carp"


def test_an_edited_handout_is_not_overwritten(pond):
    pond.assign()
    path = pond.course / "handouts" / "pond" / "007.ipynb"
    path.write_text("my work")
    assert pond.assign() == 1
    assert path.read_text() == "my work"


def test_ids_that_lost_their_zeros_are_not_new_students(pond, capsys):
    pond.assign()
    before = contents_of(pond.course)
    pond.roster.write_text("id\n7\n8\n")
    assert pond.assign() == 2
    assert "'007' already has a handout" in capsys.readouterr().err
    assert contents_of(pond.course) == before


def test_an_id_cannot_lead_out_of_the_folder(pond):
    pond.roster.write_text("id\n../../x1\nCON\n")
    assert pond.assign() == 0
    written = list(pond.course.rglob("*.ipynb"))
    assert sorted(path.name for path in written) == ["_._.._x1.ipynb", "_CON.ipynb"]
    assert {path.parent.name for path in written} == {"pond"}


def test_a_plain_nbgrader_master_needs_no_cell_of_ours(pond):
    pond.write_master(master_cells()[8:])
    assert pond.assign() == 0
    assert "NotImplementedError" in pond.handout("007").cells[0].source
    pond.hand_in("007.ipynb", pond.answered("007"))
    assert pond.grade() == 0
    assert pond.rows()["007"]["total"] == "1"


@pytest.mark.parametrize(
    ("place", "source", "message"),
    [
        (2, "given = dict(r=1)", "one dictionary of plain values"),
        (3, "x = 1", "define draw(rng)"),
        (3, "def draw(rng): return {'r': 1}", "Make them agree"),
        (3, "def draw(rng): return {'r': float('nan'), 'K': 1}", "finite numbers"),
        (3, "best = 1", "a solution sets best"),
        (4, "### BEGIN SOLUTION\nstock = 1", "nbgrader cannot use"),
        (5, "### begin hidden tests\nassert 1", "hides nothing"),
    ],
)
def test_a_faulty_master_is_refused_before_anything_is_written(
    pond, place, source, message, capsys
):
    cells = master_cells()
    cells[place].source = source
    pond.write_master(cells)
    assert pond.assign() == 2
    assert message in capsys.readouterr().err
    assert not pond.course.exists()


@pytest.mark.parametrize(
    ("text", "message"), [('{"format": 99}', "newer popdyn_lib"), ("{", "Restore it")]
)
def test_a_newer_or_damaged_record_is_refused(pond, text, message, capsys):
    pond.assign()
    (pond.course / "records" / "pond" / "variants.json").write_text(text)
    assert pond.assign() == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["assign", "grade"])
def test_help_gives_the_exit_codes(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert "130  interrupted" in capsys.readouterr().out


def test_another_column_of_ids_does_not_double_the_class(pond, capsys):
    pond.roster.write_text("id,name,email\n007,Student One,one@example.org\n")
    assert pond.assign() == 0
    assert pond.assign("--id-column", "email") == 2
    assert "under the ID '007'" in capsys.readouterr().err
