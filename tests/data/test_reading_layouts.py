"""Tables as people and instruments lay them out. In the texts here, " / " separates rows."""

import datetime
import re
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from popdyn_lib import InputError, Model, fit, read_series


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "counts.csv"
        path.write_text(text.replace(" / ", "\n"))
        return read_series(path, **options)

    return read_text


@pytest.fixture
def read_sheet(tmp_path):
    def read_rows(rows, merged=(), time_format=None, **options):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for span in merged:
            book.active.merge_cells(span)
        for cell in book.active["A"][1:] if time_format else ():
            cell.number_format = time_format
        book.save(tmp_path / "counts.xlsx")
        return read_series(tmp_path / "counts.xlsx", **options)

    return read_rows


def contents(series):
    frame = series.to_frame().reset_index(drop="t" in series.to_frame())
    return {name: approx(column.tolist(), nan_ok=True) for name, column in frame.items()}


PELTS = {"t": [0, 1, 2], "hare": [30, 47, 70], "lynx": [4, 6, 9]}
LONG = "time,species,count / 0,hare,30 / 0,lynx,4 / 1,hare,47 / 1,lynx,6 / 2,hare,70 / 2,lynx,9"
SEASON = "year in which the season starts"
WIDE = "time,hare,lynx / 0,30,4 / 1,47,6 / 2,70,9"
SETTINGS = " / ".join(f"Setting {i}:,{i * 1.5}," for i in range(30))
LAYOUTS = {
    "long": LONG,
    "long, in blocks": "species,t,n / hare,0,30 / hare,1,47 / hare,2,70 / "
    "lynx,0,4 / lynx,1,6 / lynx,2,9",
    "long, labelled once": "species,t,n / hare,0,30 / ,1,47 / ,2,70 / lynx,0,4 / ,1,6 / ,2,9",
    "long, in mixed case": LONG.replace("1,hare", "1,Hare"),
    "settings above": f"Reader 3,, / {SETTINGS} / ,, / {WIDE}",
    "settings hard above": f"{SETTINGS} / {WIDE}",
    "units": WIDE.replace("lynx", "lynx / years,thousands,thousands"),
    "units in brackets": WIDE.replace("lynx", "lynx / (yr),(1000),(1000)"),
    "two rows of header": WIDE.replace("time,hare,lynx", "time,Pelts, / ,hare,lynx"),
    "times across": "time,0,1,2 / hare,30,47,70 / lynx,4,6,9",
    "stacked": "time,hare / 0,30 / 1,47 / 2,70 /  / time,lynx / 0,4 / 1,6 / 2,9",
    "abreast": "time,hare,,time,lynx / 0,30,,0,4 / 1,47,,1,6 / 2,70,,2,9",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_one_table_in_many_layouts(read, name):
    assert contents(read(LAYOUTS[name])) == PELTS


def test_a_long_table_with_a_count_missing(read):
    series = read("time,species,count / 0,hare,30 / 0,lynx,4 / 1,hare,47")
    assert contents(series) == {"t": [0, 1], "hare": [30, 47], "lynx": [4, np.nan]}


@pytest.mark.parametrize("slip", ["hare.", "hares", "hrae", "ｈａｒｅ"])
def test_a_mistyped_label_is_pointed_out(read, slip):
    with pytest.warns(UserWarning, match=f"Row 4, column 'species': {slip!r}.* slip for 'hare'"):
        read(LONG.replace("1,hare", f"1,{slip}"))


def test_a_note_may_run_over_two_lines(read):
    series = read('time,note,hare,lynx / 0,"snow / and wind",30,4 / 1,,47,6 / 2,,70,9')
    assert contents(series) == PELTS
    assert read('time,note,n / 0,"snow / and wind",30 / 1,,47')["n"].tolist() == [30, 47]


def test_a_long_table_may_be_pooled(read):
    assert read(LONG, by=[])["count"].tolist() == [30, 4, 47, 6, 70, 9]


def test_replicates_stay_in_one_column(read):
    series = read("time,replicate,od / 0,A,1 / 0,B,2 / 1,A,3 / 1,B,4")
    assert contents(series) == {"t": [0, 0, 1, 1], "od": [1, 2, 3, 4]}


def test_fit_keeps_the_species_of_a_long_pandas_table_apart():
    rows = [(t, name, n * 2**t) for t in range(4) for name, n in (("hare", 30), ("lynx", 4))]
    table = pd.DataFrame(rows, columns=["time", "species", "count"])
    growth = Model({"N": "r*N"}, {"r": 1}, {"N": 1})
    assert fit(growth, table, observed={"N": "lynx"}).estimates["N"] == approx(4)
    with pytest.raises(InputError, match="hare"):
        fit(growth, table)


def test_years_across_the_top(read):
    series = read("Species,1900,1901,1902 / hare,30,47,70 / lynx,4,6,9")
    assert contents(series) == PELTS | {"t": [1900, 1901, 1902]}


@pytest.mark.parametrize("gap", ["", " / ,,"])
def test_a_summary_is_left_out_aloud(read, gap):
    with pytest.warns(UserWarning, match="left out as a summary"):
        series = read(f"{SETTINGS} / ,, / {WIDE}{gap} / Mean,49,6.3 / Max,70,9")
    assert contents(series) == PELTS


def test_two_experiments_on_one_sheet_need_a_choice(read):
    text = f"Trial A / {WIDE} /  / Trial B / time,hare,lynx / 0,1,2 / 1,3,4 / 2,5,6"
    with pytest.raises(InputError, match="2 tables. Give table=1 for rows 3 to 5"):
        read(text)
    assert contents(read(text, table=1)) == PELTS
    assert read(text, table=2)["lynx"].tolist() == [2, 4, 6]
    with pytest.raises(InputError, match="table is 3"):
        read(text, table=3)


def test_a_merged_header(read_sheet):
    rows = [["Day", "Hare", None, "Lynx", None], [None, "A", "B", "A", "B"]]
    series = read_sheet([*rows, [0, 1, 2, 3, 4], [1, 5, 6, 7, 8]], ["A1:A2", "B1:C1", "D1:E1"])
    names = ["t", "hare a", "hare b", "lynx a", "lynx b"]
    assert contents(series) == dict(
        zip(names, [[0, 1], [1, 5], [2, 6], [3, 7], [4, 8]], strict=True)
    )


@pytest.mark.parametrize(
    ("heading", "cells", "times", "unit"),
    [
        ("Time", "0s|900s|1800s", [0, 900, 1800], "seconds"),
        ("When", "Day 0|Day 2|Day 10", [0, 2, 10], "days"),
        ("Time", "0 min|45 min|1h 30m", [0, 0.75, 1.5], "hours"),
        ("Season", "2001-02|2002-03|2003-04", [2001, 2002, 2003], SEASON),
        ("Winter", "1998/99|1999/00|2000/01", [1998, 1999, 2000], SEASON),
        ("Time", "2001-02|2001-03|2001-04", [0, 28, 59], "days since 2001-02-01"),
        ("Time (mm:ss)", "00:00|01:30|12:45", [0, 1.5, 12.75], "minutes"),
        ("Time", "9:00 AM|12:30 PM|1:00 PM", [9, 12.5, 13], "hours"),
        ("Time", "11:00 PM|12:00 AM|1:00 AM", [23, 24, 25], "hours"),
        ("Time", "11:00|12:00|1:00", [11, 12, 13], "hours"),
        ("Time", "22:00|23:30|01:00", [22, 23.5, 25], "hours"),
        ("Time", "0:00:00|23:00:00|49:30:00", [0, 23, 49.5], "hours"),
    ],
)
def test_ways_to_write_a_time(read, heading, cells, times, unit):
    rows = [f"{cell},{n},{2 * n}" for cell, n in zip(cells.split("|"), (1, 2, 3), strict=True)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the clock goes back")
        series = read(" / ".join([f"{heading},a,b", *rows]))
    assert contents(series) == {"t": times, "a": [1, 2, 3], "b": [2, 4, 6]}
    assert series.units["t"] == unit


def test_a_clock_that_goes_far_back_gets_a_question(read):
    text = "time,od / 09:00,1 / 10:00,2 / 08:30,3 / 09:30,4 / 07:00,5"
    with pytest.raises(InputError, match="clock='24-hour' if a new day began"):
        read(text)
    assert read(text, clock="24-hour").t.tolist() == [9, 10, 32.5, 33.5, 55]


@pytest.mark.parametrize("style", ["[h]:mm:ss", "h:mm:ss", "h:mm"])
def test_a_workbooks_durations_pass_a_day(read_sheet, style):
    hours = [0, 12, 24, 36.5, 72]
    rows = [[datetime.timedelta(hours=h), i] for i, h in enumerate(hours)]
    series = read_sheet([["Time", "OD"], *rows], time_format=style)
    assert contents(series) == {"t": hours, "od": [0, 1, 2, 3, 4]}


@pytest.mark.parametrize("limit", ["< 5", "TNTC"])
def test_a_column_of_limits_is_kept_with_a_warning(read, limit):
    with pytest.warns(UserWarning, match=re.escape(f"{limit!r} is a limit")):
        series = read(f"day,a,b / 0,{limit},1 / 1,{limit},2 / 2,{limit},3 / 3,12,4")
    assert contents(series)["a"] == [np.nan, np.nan, np.nan, 12]


def test_points_between_tabs_get_the_question(read):
    text = "day\tcells / 0\t950 / 1\t1.200 / 2\t12.400"
    with pytest.raises(InputError, match="1.200 could be 1.2 or 1200"):
        read(text)
    assert read(text, decimal=",")["cells"].tolist() == [950, 1200, 12400]
