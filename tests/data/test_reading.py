import datetime
import re

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from popdyn_lib import read_series
from popdyn_lib.data.tables import files

CLEAN = "year,hare,lynx\n1900,30,4\n1901,47.2,\n1902,1270.25,9.8\n1903,77.4,35.2\n"
TABLE = [[1900, 30, 4], [1901, 47.2, np.nan], [1902, 1270.25, 9.8], [1903, 77.4, 35.2]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, *BODY = CLEAN.splitlines()


@pytest.fixture
def read(tmp_path):
    def read_text(content, **options):
        path = tmp_path / "counts.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series(path, **options)

    return read_text


def lines(*rows):
    return "\n".join(rows)


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "cp1252": ("Relevé des fourrures\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",\n", ",NA\n").replace(",", "   "),
    "semicolons": CLEAN.replace(",", ";"),
    "declared separator": "sep=;\n" + EUROPEAN,
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";\n", ";NA\n").replace(";", " "),
    "thousands points": EUROPEAN.replace("1270", "1.270"),
    "thousands spaces": EUROPEAN.replace("1270", "1\u202f270").replace(";", "\t"),
    "thousands commas": CLEAN.replace("1270.25", '"1,270.25"'),
    "comments": lines("# pelts, in thousands", HEADER, BODY[0], "# a wet year, 3 traps", *BODY[1:]),
    "commented header": "# " + CLEAN,
    "title": "Pelts traded, 1900 to 1903\n\n" + CLEAN,
    "group row": ",prey,predator\n" + CLEAN,
    "units above": "years,thousands,thousands\n" + CLEAN,
    "units below": lines(HEADER, "(AD),(1000s),(pelts)", *BODY),
    "units in brackets": lines("Year (AD),HARE (1000s),Lynx [1000s]", *BODY),
    "empty rows and columns": lines(",,,,", *(f",{row}," for row in (HEADER, *BODY)), "", ",,,,"),
    "stray spaces": CLEAN.replace(",", " ,  "),
    "text column": lines(f"site,{HEADER}", *(f"north bay {i},{row}" for i, row in enumerate(BODY))),
    "row numbers": lines(f'"",{HEADER}', *(f'"{i + 1}",{row}' for i, row in enumerate(BODY))),
    "R's row names": lines(HEADER, *(f"{i + 1},{row}" for i, row in enumerate(BODY))).replace(
        ",\n", ",NA\n"
    ),
    "time last": lines(
        *(",".join([*row.split(",")[1:], row.split(",")[0]]) for row in (HEADER, *BODY))
    ),
    "unsorted": lines(HEADER, *BODY[::-1]),
    "footnote": CLEAN + "\nSource: the company's books\n",
    **{
        f"missing as {mark}": CLEAN.replace("47.2,", f"47.2,{mark}")
        for mark in ("N/A", "NA yet", "nan", "-", "?", "#N/A", "n.d.")
    },
}


@pytest.mark.parametrize("form", SAME)
def test_each_form_reads_as_the_clean_file(read, form):
    series = read(SAME[form])
    assert series.names == ("hare", "lynx")
    assert_array_equal(series.to_frame(), TABLE)


def test_names_and_units(read):
    series = read(lines("Day,Lièvre (per km)", "0,1", "1,2").encode("cp1252"))
    assert series["LIÈVRE"].tolist() == [1, 2]
    assert series.units == {"lièvre": "per km"}
    assert read(lines(*BODY)).names == ("column2", "column3")
    assert read(lines("t,1,2", "0,5,6", "1,7,8"))["2"].tolist() == [6, 8]
    assert read(lines("t,N (left),N (right)", "0,5,6", "1,7,8"))["N (right)"].tolist() == [6, 8]


def test_an_unmarked_code_page_warns_or_takes_an_option(read):
    content = lines("t,численность", "0,1", "1,2").encode("cp1251")
    with pytest.warns(UserWarning, match="give encoding="):
        assert read(content).to_frame().to_numpy().tolist() == [[0, 1], [1, 2]]
    assert read(content, encoding="cp1251").names == ("численность",)


@pytest.mark.parametrize(
    "dates",
    [
        ("2020-01-05", "2020-02-25"),
        ("5/1/2020", "25/2/2020"),
        ("1/5/20", "2/25/20"),
        ("05.01.2020", "25.02.2020"),
        ("5 Jan 2020", "25-Feb-20"),
        ("January 5, 2020", "2020-02-25T00:00:00"),
        ("20200105", "20200225"),
        ("43835", "43886"),
    ],
)
def test_dates_become_days(read, dates):
    series = read(lines("count\tdate", f"3\t{dates[0]}", f"4\t{dates[1]}"))
    assert (series.t.tolist(), series.units["t"]) == ([0, 51], "days since 2020-01-05")


def test_replicates_are_kept_and_a_stray_row_is_named(read):
    blocks = lines("plate,time,od", *(f"{p},{t},{p}.{t}" for p in (1, 2) for t in range(3)))
    assert read(blocks)["od"].tolist() == [1.0, 2.0, 1.1, 2.1, 1.2, 2.2]
    with pytest.warns(UserWarning, match="Row 4, column 'column1': the time 0.5 is out of order"):
        read(lines(*(f"{t}\t7" for t in (0, 1, 2, 0.5, *range(4, 12)))))
    with pytest.warns(UserWarning, match="Row 6, 'Total', was left out"):
        assert_array_equal(read(CLEAN + "Total,1424.85,49\n").to_frame(), TABLE)


@pytest.mark.parametrize(
    ("content", "cause", "option", "last"),
    [
        (
            't,N\n0,5\n1,"1,234"',
            "Row 3, column 'n': 1,234 could be 1234 or 1.234",
            {"decimal": "."},
            [1, 1234],
        ),
        ("t;N\n0;5\n1;1.234", "decimal=','", {"decimal": ","}, [1, 1234]),
        ("date,N\n03/04/2020,5\n05/04/2020,6", "dayfirst=True", {"dayfirst": True}, [2, 6]),
        (
            "year,day,N\n2020,1,5\n2020,2,6",
            "time='year'",
            {"time": "Day", "columns": ["N"]},
            [2, 6],
        ),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, content, cause, option, last):
    with pytest.raises(ValueError, match=re.escape(cause)):
        read(content)
    assert read(content, **option).to_frame().to_numpy()[-1].tolist() == last


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (CLEAN.replace("77.4", "7y.4"), "Row 5, column 'hare': '7y.4' is not a number"),
        (CLEAN.replace("1900", "19OO"), "Row 2, column 'year': '19OO'"),
        (CLEAN.replace("1903", "l903"), "Row 5, column 'year'"),
        (CLEAN.replace(",30,", ",about 30,"), "Row 2, column 'hare'"),
        (
            CLEAN.replace("77.4", '"77,4"'),
            "Row 5, column 'hare': '77,4' does not fit the decimal mark",
        ),
        (CLEAN.replace("77.4", "77,4"), "Row 5 has 4 cells where 3"),
        (CLEAN.replace(",", " "), "Row 3 has 2 cells where 3"),
        (CLEAN.replace("1902", ""), "Row 4, column 'year': the time is missing"),
        (CLEAN.replace("47.2", '"47.2'), "Row 3 of counts.csv has a quotation mark"),
        ("date,N\n2020-01-05,1\n2020-02-30,2", "Row 3, column 'date'"),
        ("date,N\n25/01/2020,1\n26/01/2020,1\n01/27/2020,2", "Row 4, column 'date'"),
        ("", "no table of numbers"),
        (HEADER, "no table of numbers"),
        (b"\xd0\xcf\x11\xe0old", "Save it as .xlsx"),
        (b"PK\x03\x04torn", "no sound Excel workbook"),
        (bytes(range(256)).replace(b"a", b"\0" * 30), "not a text file"),
    ],
    ids=lambda value: repr(value)[-24:],
)
@pytest.mark.filterwarnings("ignore:.*how its text is encoded")
def test_a_fault_is_named(read, content, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        read(content)


def test_a_huge_or_absent_file_is_refused(tmp_path):
    path = tmp_path / "huge.csv"
    with pytest.raises(ValueError, match="no file"):
        read_series(path)
    with path.open("wb") as file:
        file.truncate(files.SIZE_LIMIT + 10**6)
    with pytest.raises(ValueError, match="over the limit of 50 MB"):
        read_series(path)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "lab.xlsx"
    book.active.append(["Read me first"])
    page = book.create_sheet("counts")
    for row in (
        ["Culture 3"],
        [],
        [None, "Date", "Cells"],
        [None, datetime.date(2020, 3, 4), 1.234],
    ):
        page.append(row)
    page.append([None, datetime.datetime(2020, 3, 5, 12), "NA"])
    page.append([None, datetime.date(2020, 3, 6), 0])
    book.save(path)
    assert_array_equal(read_series(path).to_frame(), [[0, 1.234], [1.5, np.nan], [2, 0]])

    book.copy_worksheet(page)
    for cell in ("#DIV/0!", "=C4*2"):
        page["C5"] = cell
        book.save(path)
        with pytest.raises(ValueError, match="Row 5, column 'cells'"):
            read_series(path, sheet="counts")
    with pytest.raises(ValueError, match="sheet='counts'"):
        read_series(path)


def test_two_digit_years_lie_in_the_past(read):
    assert read("date,N\n1/15/66,1\n1/15/70,2\n1/15/01,3").t.tolist() == [0, 1461, 12784]


def test_what_could_pass_unseen_is_said(read):
    with pytest.warns(UserWarning, match="Row 4, column 'time': the clock goes back"):
        read("time,OD\n22:00,0.1\n23:00,0.2\n00:00,0.4")
    with pytest.warns(UserWarning, match="'cells' was taken for the time"):
        read("cells,passage\n10,0\n20,5\n30,10")
    with pytest.warns(UserWarning, match="Row 2, column 'b'.*left out"):
        read("day,A,B\n0,1,5*\n1,2,6*")
