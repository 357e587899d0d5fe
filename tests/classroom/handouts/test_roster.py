import openpyxl
import pytest

from popdyn_lib.classroom.handouts.roster import read_roster

CLASS = [("007", "Zoë One"), ("0120", "Test Two")]


def read(tmp_path, content, **options):
    path = tmp_path / "class.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [entry[:2] for entry in read_roster(path, **options).entries]


@pytest.mark.parametrize(
    "content",
    [
        "id,name\n007,Zoë One\n0120,Test Two",
        "sep=;\r\nName;Student No.\r\nZoë One;007\r\n;\r\nTest Two;0120\r\n".encode("cp1252"),
        "ID\tName\n 007 \tZoë One\n0120\tTest Two\n".encode("utf-16"),
        '\ufeffBiology 201, autumn\n\nid,name\n="007",Zoë One\n# moved\n\'0120,"Test\nTwo"\n',
        "First name,Surname,ID number,Email address\nZoë,One,007,a@example.org\nTest,Two,0120,\n",
        "Student,ID,SIS User ID\n  Points Possible,,\nZoë One,51,007\n"
        'Test Two,52,0120\n"Student, Test",53,',
        "Full name,ID number,Username\nZoë One,,007\nTest Two,,0120\n",
    ],
    ids=["plain", "semicolons", "utf-16", "title", "moodle", "canvas", "empty column"],
)
def test_a_class_list_is_read_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == CLASS


def test_a_bare_list_of_ids_loses_no_first_row(tmp_path):
    assert read(tmp_path, "007\n0120\n") == [("007", ""), ("0120", "")]


def test_any_column_can_be_named(tmp_path):
    assert read(tmp_path, "id,Code,name\n1,007,Zoë One\n2,0120,Test Two", id_column="code") == CLASS


def test_a_workbook_gives_the_ids_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (("id", "name"), (7, "Zoë One"), ("0120", "Test Two")):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "class.xlsx")
    assert read(tmp_path, (tmp_path / "class.xlsx").read_bytes()) == CLASS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id\n007\n008\n007\n", "Row 4 .* duplicate of the one in row 2"),
        ("id\nab1\nAB1\n", "duplicate"),
        ("id,name\n007,A\n,B\n", "Row 3 .* no ID"),
        ("id\n1.2E+11\n", "turned into a number"),
        ("id,name\n007,A\nTotal: 1,\n", "Row 3 .* no ID"),
        ("name,id\nOne, Zoë,007\n", "more cells than there are headings"),
        ('id,name\n007,"A\n008,B\n', "Row 2 .* never closed"),
        ("code,name\n007,A\n", "'code', 'name'.*--id-column"),
        ("id,name\n", "lists no students"),
        ("", "is empty"),
    ],
)
def test_a_faulty_list_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content)
