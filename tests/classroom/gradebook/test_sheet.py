import csv
import io
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdyn_lib.classroom.gradebook import spreadsheets
from tests.classroom.pond import Pond, contents_of, master_cells

pytestmark = pytest.mark.usefixtures("no_kernels")


@pytest.fixture
def graded(pond, no_kernels):
    pond.assign()
    pond.hand_in("007.ipynb", pond.answered("007"))
    assert pond.grade() == 0
    return pond


def save_as_excel(pond, rows, separator=",", encoding="cp1252"):
    """Excel drops the zeros. Its user has sorted the rows."""
    rows = [row | {"id": row["id"].lstrip("0")} for row in reversed(rows.values())]
    with pond.sheet.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(max(rows, key=len)), delimiter=separator)
        writer.writeheader()
        writer.writerows(rows)


def type_in(pond, student="007", **entries):
    rows = pond.rows()
    rows[student] |= entries
    save_as_excel(pond, rows)


def type_in_workbook(pond, cell, value):
    book = openpyxl.load_workbook(pond.sheet.with_suffix(".xlsx"))
    book.active[cell] = value
    book.save(pond.sheet.with_suffix(".xlsx"))


def test_the_workbook_holds_ids_as_text_and_marks_as_numbers(graded):
    rows = list(openpyxl.load_workbook(graded.sheet.with_suffix(".xlsx")).active.values)
    assert rows[0][:9] == (
        *["id", "name", "stock", "yield", "dose", "advice", "total", "possible", "status"],
    )
    assert rows[1][:9] == ("007", "Student One", 2, 3, 0, None, 5, 10, "graded")
    assert graded.sheet.read_bytes().startswith(b"\xef\xbb\xbfid,")


@pytest.mark.parametrize(
    ("separator", "mark", "encoding"),
    [(",", "3.5", "utf-8-sig"), (";", "3,5", "cp1252"), ("\t", "3.50", "utf-16")],
)
def test_marks_and_remarks_survive_excel_and_regrading(graded, separator, mark, encoding):
    rows = graded.rows()
    rows["007"] |= {"advice": mark, "comment": "Très bien; merci", "late days": "2"}
    save_as_excel(graded, rows, separator, encoding)
    for _ in range(2):
        assert graded.grade("--again") == 0
        row = graded.rows()["007"]
        assert (row["advice"], row["total"], row["late days"]) == ("3.5", "8.5", "2")
        assert "Très bien; merci" in graded.feedback("007")
        assert "8.5 of 10" in graded.feedback("007")
        graded.sheet.unlink()


def test_a_mark_typed_in_the_workbook_reaches_the_csv(graded):
    type_in_workbook(graded, "F2", 4)
    graded.grade()
    assert graded.rows()["007"]["total"] == "9"


def test_a_computed_mark_can_be_overruled_and_given_back(graded):
    type_in(graded, dose="1")
    graded.grade()
    assert graded.rows()["007"]["total"] == "6"
    assert "Set by hand: dose" in graded.rows()["007"]["notes"]
    type_in(graded, dose="")
    graded.grade()
    assert graded.rows()["007"]["dose"] == "0"


def test_a_sheet_left_open_while_late_work_was_graded_undoes_nothing(graded):
    on_screen = graded.rows()
    graded.hand_in("008.ipynb", graded.answered("008"))
    graded.grade()
    on_screen["007"]["advice"] = "1"
    save_as_excel(graded, on_screen)
    graded.grade()
    assert [row["total"] for row in graded.rows().values()] == ["6", "5"]


def test_a_mark_outlives_a_new_answer_with_a_warning(graded):
    type_in(graded, advice="2")
    graded.grade()
    assert graded.rows()["007"]["notes"] == ""
    graded.hand_in("007.ipynb", graded.answered("007", advice="Fish more."))
    assert graded.grade() == 1
    assert graded.rows()["007"]["advice"] == "2"
    assert "changed since it was marked" in graded.rows()["007"]["notes"]
    for mark in ("", "2"):
        type_in(graded, advice=mark)
        assert graded.grade() == 0


def test_a_typed_total_is_put_right_aloud(graded, capsys):
    type_in(graded, total="4")
    assert graded.grade() == 1
    assert "'4' under 'total' was not taken" in capsys.readouterr().out
    assert graded.rows()["007"]["total"] == "5"
    type_in(graded, advice="1.5", total="6,5")
    assert graded.grade() == 0


@pytest.mark.parametrize(("cell", "value"), [("K2", "=G2*2"), ("Z2", "a jotting")])
def test_what_a_rewrite_drops_is_kept_in_a_copy(graded, cell, value, capsys):
    type_in_workbook(graded, "F2", 4)
    type_in_workbook(graded, cell, value)
    assert graded.grade() == 1
    copy = re.search("kept in (.*)", capsys.readouterr().out)[1]
    assert openpyxl.load_workbook(copy).active[cell].value == value


def test_a_mark_outlives_its_part(graded, capsys):
    type_in(graded, advice="2")
    graded.write_master(master_cells()[:-1])
    assert graded.grade() == 1
    assert "no longer has the part 'advice'" in capsys.readouterr().out
    assert (graded.rows()["007"]["advice"], graded.rows()["007"]["total"]) == ("2", "5")


@pytest.mark.parametrize("mark", ["good", "5", "-1", "3/4", "nan"])
def test_a_mark_that_is_none_stops_the_run_and_changes_nothing(graded, mark, capsys):
    type_in(graded, advice=mark)
    before = contents_of(graded.course)
    assert graded.grade() == 2
    assert re.search("Row 3 of pond.csv.*from 0 to 4", capsys.readouterr().err)
    assert contents_of(graded.course) == before


def test_two_different_marks_for_one_answer_are_an_error(graded, capsys):
    type_in(graded, advice="1")
    type_in_workbook(graded, "F2", 2)
    assert graded.grade() == 2
    assert "Make them agree" in capsys.readouterr().err


def test_names_of_students_and_files_never_become_formulas(tmp_path):
    pond = Pond(tmp_path, 'id,name\n=1+1,"@SUM(1,2)"\n')
    pond.assign()
    pond.hand_in("a;=1+2;.ipynb", pond.answered("_1+1"))
    pond.hand_in("=2+2.ipynb", pond.answered("_1+1"))
    for _ in range(2):
        assert pond.grade() == 1
        (row,) = pond.rows().values()
        assert (row["id"], row["name"], row["total"]) == ("'=1+1", "'@SUM(1,2)", "5")
        assert "a;'=1+2" in row["notes"]


@given(st.text('=+-@;,"\t\r\n \x00A1('))
def test_no_text_starts_a_formula_whichever_separator_excel_expects(text):
    rows = [{"id": "1", "notes": text}]
    for separator in ",;":
        content = io.StringIO(spreadsheets.as_csv(rows).decode("utf-8-sig"), newline="")
        for cell in (cell for line in csv.reader(content, delimiter=separator) for cell in line):
            assert not re.match(r"\s*([=+@]|-(?!\d+$))", cell)
    page = openpyxl.load_workbook(io.BytesIO(spreadsheets.as_xlsx(rows))).active
    assert page["B2"].data_type != "f"
