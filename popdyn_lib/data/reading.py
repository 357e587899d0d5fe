"""Reading a series from the files that people really have."""

import os
import warnings
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from popdyn_lib.core.checks import require_known
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array
from popdyn_lib.data.series import Series
from popdyn_lib.data.tables import choice, groups
from popdyn_lib.data.tables.cells import column_key
from popdyn_lib.data.tables.columns import Column, Notes, Numbers, named
from popdyn_lib.data.tables.files import frame_grid, read_grids
from popdyn_lib.data.tables.times import (
    CLOCKS,
    Times,
    follow_clock,
    is_clock,
    spell_out_dates,
    stray_row,
    to_times,
)

if TYPE_CHECKING:
    import pandas as pd


def read_series(
    path: "str | os.PathLike[str] | pd.DataFrame",
    time: str | None = None,
    *,
    columns: Sequence[str] | None = None,
    by: Sequence[str] | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    clock: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    table: int | Sequence[int] | None = None,
) -> Series:
    r"""Read counts against time from a CSV, TSV, text or .xlsx file of up to 50 MB.

    The separator, the encoding, the header and the spelling of numbers are worked out from the
    file. The table may lie between an instrument's settings and a summary, and its times may run
    across the top. Names become lower case and lose any unit in brackets; without a header they
    are column1, column2 and so on. Rows are sorted by time, and replicates are kept. A table in
    long format, with headings such as time, species and count, gives a column for each species.

    Times may be numbers, or be written as 900s, 1h 30m or Day 2. Dates become days since the
    earliest, 9:30 AM becomes 9.5 hours, and the season 2001-02 becomes 2001. The result's
    `.units["t"]` gives the unit.

    A missing value is NaN. So is a limit such as < 5 or TNTC, with a warning. Columns of text are
    left out. The result's `.caveats` lists what was left out or rearranged.

    Args:
        path: The file, or a pandas table that is laid out like one.
        time: The column of times, if its name or its dates do not give it away.
        columns: The columns of counts to keep; all, unless given.
        by: The columns whose labels tell one series from another, such as ["strain", "dose"].
            With [], rows that share a time are replicates whatever their labels.
        decimal: "." or ",", to settle numbers such as 1,234.
        dayfirst: Whether 03/04/2020 is in April, if no other date settles it.
        clock: What 1:30 means. "h:mm" and "mm:ss" are taken as written. "12-hour" and "24-hour"
            are times of day in the order of the rows, which may pass noon or midnight.
        encoding: Such as "cp1250", if the names look wrong.
        sheet: Which sheet of a workbook to read, if several hold tables.
        table: Which table to read, counting from 1, if a sheet holds several. A list joins them.

    Returns:
        A `Series`.

    Raises:
        InputError: For a mistyped value, with its row and column; or for an ambiguous one, with
            the option that settles it.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from popdyn_lib import read_series
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "counts.csv")
    ...     _ = path.write_text("Hour;Yeast\n0;9,6\n1;18,3\n2;29\n")
    ...     counts = read_series(path)
    >>> print(counts.t, counts["yeast"])
    [0. 1. 2.] [ 9.6 18.3 29. ]
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal is {decimal!r}. Give '.' or ','.")
    if clock is not None:
        require_known(str(clock), CLOCKS, "a kind of clock")
    if isinstance(path, str | os.PathLike):
        source, grids = Path(path).name, read_grids(Path(path).expanduser(), encoding, sheet)
    elif hasattr(path, "columns"):
        source, grids = "the pandas table", {"": frame_grid(path)}
    else:
        raise InputError("Give the name of a file, or a pandas DataFrame.")
    notes = Notes()
    try:
        found = choice.choose_sheet(grids, sheet, notes)
        cells = [*map(spell_out_dates, choice.choose_table(found, table, notes))]
        reader = _Reader(cells, Numbers(cells, decimal, found[0].separator, notes), notes)
        times = reader.take_times(time, dayfirst, clock)
        series = reader.take_counts(times, _names(columns), _names(by))
    except InputError as error:
        raise InputError(f"Cannot read {source}: {error}") from None
    for doubt in dict.fromkeys(notes.doubts):
        warnings.warn(doubt, stacklevel=2)
    series.source, series.caveats = source, " ".join(dict.fromkeys(notes.doubts + notes.remarks))
    return series


def _names(names: Sequence[str] | None) -> Sequence[str] | None:
    return [names] if isinstance(names, str) else names


class _Reader:
    """Takes the times out of a table's columns, and then the counts."""

    def __init__(self, table: list[Column], numbers: Numbers, notes: Notes) -> None:
        self.table, self.numbers, self.notes = table, numbers, notes

    def take_times(self, name: str | None, dayfirst: bool | None, clock: str | None) -> Times:
        table = self.table if name is not None else choice.join_date_parts(self.table)
        pair = choice.day_and_clock(table) if name is None else None
        if pair:
            days, hours = (to_times(column, self.numbers, dayfirst, clock) for column in pair)
            is_elapsed = hours.values[0] == 0 and (np.diff(hours.values) >= 0).all()
            if hours.unit == "hours" and hours.values.max() < 24 and not is_elapsed:
                within = follow_clock(
                    pair[1], hours.values, groups.codes(days.values), clock, self.notes
                )
                self._set_time(table, *pair)
                return _from_first(days.values + within / 24, days.unit or "days")
            name = pair[1].name
        column = choice.time_column(table, self.notes) if name is None else named(table, name)
        self._set_time(table, column)
        t, unit = to_times(column, self.numbers, dayfirst, clock)
        if unit == "hours" and is_clock(column):
            series = groups.codes(0 * t, *sum(groups.find_design(t, self.others), []))
            t = follow_clock(column, t, series, clock, self.notes)
        return Times(t, unit)

    def _set_time(self, table: list[Column], *parts: Column) -> None:
        self.time, taken = parts[-1], [part.name for part in parts]
        self.others = [
            c for c in table if c.name not in taken and not choice.is_row_number(c, table)
        ]

    def take_counts(
        self, times: Times, wanted: Sequence[str] | None, by: Sequence[str] | None
    ) -> Series:
        t, design = times.values, groups.find_design(times.values, self.others)
        given = [groups.filled_down(named(self.table, name)) for name in by or []]
        labels = {column.name for column in sum(design, given)}
        counts, levels = self._counts(wanted, labels, bool(given or design.keys))
        measured = [column.name for column in counts if column.name not in labels]
        keys = given if by is not None else groups.choose_keys(design, measured, self.notes)
        if keys:
            counts = [column for column in counts if column.name in measured]
        if not counts:
            raise InputError(
                f"no column of numbers stands beside {self.time.name!r}. If one should, name it in "
                "columns=[...] to see which cell is at fault. "
                + " ".join(self.notes.doubts + self.notes.remarks)
            )
        values = {column.name: self.numbers(column) for column in counts}
        self._doubt_order(t, values, keys)
        shares = {name: (name, x) for name, x in values.items()}
        if keys:
            for key in keys:
                groups.doubt_spellings(t, key, self.notes)
            replicates = [c for c in design.replicates if c.name not in [k.name for k in keys]]
            t, shares = groups.spread(t, values, keys, replicates)
            names = " and ".join(key.name for key in keys)
            self.notes.remarks.append(f"Each {names} has its own column. Give by=[] to pool them.")
        for name in levels:
            require_known(name, shares, "a column")
        shares = {name: shares[name] for name in levels or shares}
        units = {column.name: column.unit for column in counts}
        units = {"t": times.unit} | {name: units[old] for name, (old, _) in shares.items()}
        order = np.argsort(t, kind="stable")
        return Series(
            t[order],
            {name: x[order] for name, (_, x) in shares.items()},
            units={name: unit for name, unit in units.items() if unit},
        )

    def _counts(
        self, wanted: Sequence[str] | None, labels: set[str], is_long: bool
    ) -> tuple[list[Column], list[str]]:
        """The columns to convert; and those asked for that only a long table's labels can give."""
        known = {column.name for column in self.table}
        levels = [
            str(name).lower()
            for name in wanted or []
            if is_long and not {str(name).lower(), column_key(name)} & known
        ]
        if wanted is not None and not levels:
            return [named(self.table, name) for name in wanted], []
        counts = [c for c in self.others if c.holds_values and not c.holds_times]
        for column in self.others:
            if column not in counts and column.name not in labels:
                choice.report_text(column, self.notes)
        return counts, [str(name).lower() for name in wanted or []]

    def _doubt_order(self, t: Array, values: dict[str, Array], keys: list[Column]) -> None:
        # Rows in no order, or in blocks of replicates, are meant. A lone stray may be a slip.
        if not keys and (i := stray_row(t)) is not None:
            self.notes.doubts.append(
                f"{self.time.where(i)}: the time {self.time.cells[i]} is out of order. The row was "
                "moved; check that it is no slip."
            )
        twin = f"{self.time.name}_2"
        if twin in values and not np.array_equal(values[twin], t):
            self.notes.doubts.append(
                f"Two columns are called {self.time.name!r}, and they differ. The first was used; "
                f"for the second, give time={twin!r}."
            )


def _from_first(days: Array, unit: str) -> Times:
    """Dates count from the earliest moment. Numbered days keep their numbers."""
    if not unit.startswith("days since "):
        return Times(days, unit)
    start = datetime.fromisoformat(unit.removeprefix("days since "))
    start += timedelta(seconds=round(86400 * days.min()))
    return Times(days - days.min(), f"days since {start:%Y-%m-%d %H:%M}".removesuffix(" 00:00"))
