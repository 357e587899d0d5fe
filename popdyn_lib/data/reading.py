"""Reading a series from the files that people really have."""

import os
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from popdyn_lib.core.checks import require_known
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array
from popdyn_lib.data.series import Series, column_key
from popdyn_lib.data.tables.cells import is_missing
from popdyn_lib.data.tables.conversion import (
    decimal_evidence,
    holds_times,
    spell_out_dates,
    to_elapsed,
    to_numbers,
)
from popdyn_lib.data.tables.files import read_grid
from popdyn_lib.data.tables.layout import Column, find_columns

_TIME_WORDS = (
    r"t|time|times|elapsed|temps|zeit|tiempo|tempo|tijd",
    r"(?:year|month|week|day|hour|minute|second|generation|step|age)s?|yr|hrs?|gen|date"
    r"|année|annee|año|ano|jahr|jaar|jour|tag|día|dia|heure|stunde",
)


def read_series(
    path: str | os.PathLike[str],
    time: str | None = None,
    *,
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Series:
    r"""Read counts against time from a CSV, TSV, text or .xlsx file of up to 50 MB.

    The separator, the encoding, the header and the spelling of numbers are worked out from the
    file. Columns of text are left out, and a missing value is NaN. Names become lower case and
    lose any unit in brackets; without a header they are column1, column2 and so on. Rows are
    sorted by time, and replicates are kept. Dates become days since the earliest.

    Args:
        path: The file.
        time: The column of times, if its name or its dates do not give it away.
        columns: The columns of counts to keep; all, unless given.
        decimal: "." or ",", to settle numbers such as 1,234.
        dayfirst: Whether 03/04/2020 is in April, if no other date settles it.
        encoding: Such as "cp1250", if the names look wrong.
        sheet: Which sheet of a workbook to read, if several hold tables.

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
    if not isinstance(path, str | os.PathLike):
        raise InputError("Give the name of a file. A pandas table can go straight to fit.")
    path = Path(path).expanduser()
    grid = read_grid(path, encoding, sheet)
    try:
        table = find_columns(grid)
        for column in table:
            spell_out_dates(column)
        overall = decimal_evidence(table)

        def numbers(column: Column) -> Array:
            return to_numbers(
                column, decimal or decimal_evidence([column]) or overall, grid.separator
            )

        clock = _named(table, time) if time is not None else _time_column(table, numbers)
        counts = _count_columns(table, clock, columns)
        if gaps := [i for i, cell in enumerate(clock.cells) if is_missing(cell)]:
            raise InputError(
                f"{clock.where(gaps[0])}: the time is missing. Fill it in, or delete the row."
            )
        t, unit = (
            to_elapsed(clock, dayfirst) if holds_times(clock) else (numbers(clock), clock.unit)
        )
        values = {column.name: numbers(column) for column in counts}
    except ValueError as error:
        raise InputError(f"Cannot read {path.name}: {error}") from None

    _warn_of_doubts(clock, t, values)
    order = np.argsort(t, kind="stable")
    units = {"t": unit} | {column.name: column.unit for column in counts}
    return Series(
        t[order],
        {name: column[order] for name, column in values.items()},
        units={name: unit for name, unit in units.items() if unit},
        source=path.name,
    )


def _named(table: list[Column], name: object) -> Column:
    by_key = {column.name: column for column in table}
    key = str(name).lower() if str(name).lower() in by_key else column_key(name)
    require_known(key, by_key, "a column")
    return by_key[key]


def _is_row_number(column: Column, table: list[Column]) -> bool:
    counting = [[str(i + first) for i in range(len(column.cells))] for first in (0, 1)]
    untitled = not column.named and any(other.named for other in table)
    return column.cells in counting and (
        untitled or column.name in ("id", "row", "index", "#", "no.")
    )


def _time_column(table: list[Column], numbers: Callable[[Column], Array]) -> Column:
    valued = [c for c in table if c.holds_values and not all(map(is_missing, c.cells))]
    valued = [column for column in valued if not _is_row_number(column, table)] or valued
    stems = {
        c.name: re.sub(r"[ _.](?:\d+|in \w+|[dhs]|days|hours|years)$", "", c.name) for c in valued
    }
    clues = [[column for column in valued if holds_times(column)]]
    clues += [[c for c in valued if re.fullmatch(words, stems[c.name])] for words in _TIME_WORDS]
    for found in filter(None, clues):
        if len({stems[column.name] for column in found}) > 1:
            raise InputError(
                f"any of {', '.join(column.name for column in found)} could be the time. Choose, "
                f"as in time={found[0].name!r}; or if they are parts of a date, join them."
            )
        return found[0]

    def rises(column: Column) -> bool:
        steps = np.diff(numbers(column))
        return bool(steps.any() and (steps < 0).sum() <= len(steps) // 10)

    rising = [column for column in valued if rises(column)]
    # With no heading to go by, time comes first. A heading that says otherwise casts doubt.
    if rising[:1] == valued[:1] and (len(rising) == 1 or valued[0].name in ("x", "column1")):
        return valued[0]
    guess = rising[0] if len(rising) == 1 else valued[0]
    warnings.warn(f"{guess.name!r} was taken for the time. If it is not, give time=.", stacklevel=3)
    return guess


def _count_columns(
    table: list[Column], clock: Column, wanted: Sequence[str] | None
) -> list[Column]:
    if wanted is not None:
        return [_named(table, name) for name in ([wanted] if isinstance(wanted, str) else wanted)]
    counts = [
        column
        for column in table
        if column is not clock
        and column.holds_values
        and not holds_times(column)
        and not _is_row_number(column, table)
    ]
    for column in (column for column in table if not column.holds_values):
        near = [
            i
            for i, cell in enumerate(column.cells)
            if re.fullmatch(r"\W?[\d.,]+ ?[^\d\s]{0,3}", cell)
        ]
        if 2 * len(near) > len(column.cells):
            warnings.warn(
                f"{column.where(near[0])}: {column.cells[near[0]]!r} is not a plain number, so the "
                "column was left out as text. To read it, remove the marks.",
                stacklevel=3,
            )
    if not counts:
        raise InputError(
            f"no column of numbers stands beside {clock.name!r}. If one should, name it in "
            "columns=[...] to see which cell is at fault."
        )
    return counts


def _warn_of_doubts(clock: Column, t: Array, values: dict[str, Array]) -> None:
    # Rows in no order, or in blocks of replicates, are meant. A lone stray may be a slip.
    drops = np.flatnonzero(np.diff(t) < 0)
    if len(drops) == 1 and len(t) > 4:
        for i in (int(drops[0]) + 1, int(drops[0])):
            if (np.diff(np.delete(t, i)) >= 0).all():
                warnings.warn(
                    f"{clock.where(i)}: the time {clock.cells[i]} is out of order. The row was "
                    "moved; check that it is no slip.",
                    stacklevel=3,
                )
                break
    twin = f"{clock.name}_2"
    if twin in values and not np.array_equal(values[twin], t):
        warnings.warn(
            f"Two columns are called {clock.name!r}, and they differ. The first was used; for the "
            f"second, give time={twin!r}.",
            stacklevel=3,
        )
