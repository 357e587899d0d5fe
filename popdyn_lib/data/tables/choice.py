"""Which sheet and table to read, and which of its columns hold the times and the counts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popdyn_lib.core.checks import require_known
from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.cells import (
    CLOCK,
    MONTH,
    TIME_HEADINGS,
    is_date,
    names_time,
    readings,
    stem,
)
from popdyn_lib.data.tables.columns import Column, Notes, unused
from popdyn_lib.data.tables.files import Grid
from popdyn_lib.data.tables.groups import REMARKS, filled_down
from popdyn_lib.data.tables.layout import Table, find_tables, row_span


def choose_sheet(grids: dict[str, Grid], sheet: str | None, notes: Notes) -> list[Table]:
    if sheet is not None and "" not in grids:
        require_known(sheet, grids, "a sheet of the workbook")
        grids = {sheet: grids[sheet]}
    sheets = {name: found for name, grid in grids.items() if (found := find_tables(*grid))}
    if not sheets:
        raise InputError("it holds no table of numbers. It needs times, and counts beside them.")
    ranks = {name: max(table.rank for table in found) for name, found in sheets.items()}
    best, *rivals = [name for name in sheets if ranks[name] == max(ranks.values())]
    if rivals:
        names = ", ".join([best, *rivals])
        raise InputError(f"it has tables on {names}. Choose, as in sheet={best!r}.")
    for name in (name for name in sheets if name != best and ranks[name][0]):
        notes.doubts.append(f"The sheet {best!r} was read. For the other, give sheet={name!r}.")
    return sheets[best]


def choose_table(
    found: list[Table], wanted: int | Sequence[int] | None, notes: Notes
) -> list[Column]:
    """The columns of the table asked for; or of those most like a series, if they fit together."""
    tables = [table for table in found if table.rank[0]] or [max(found, key=lambda t: len(t.body))]
    listed = "; ".join(f"table={i} for {table}" for i, table in enumerate(tables[:8], 1))
    if wanted is not None:
        numbers = np.ravel(wanted).tolist()
        if not numbers or any(i not in range(1, len(tables) + 1) for i in numbers):
            raise InputError(f"table is {wanted!r}. Give {listed}.")
        chosen = [tables[int(i) - 1] for i in numbers]
    else:
        best = max(table.rank for table in tables)
        first = next(table for table in tables if table.rank == best)
        chosen = [t for t in tables if t.rank == best or (t.header and t.header == first.header)]
        if len(chosen) > 1 and not _fit_together(chosen):
            raise InputError(
                f"it holds {len(tables)} tables. Give {listed}; or table=[1, 2] to pool them."
            )
        _report_others(found, tables, chosen, notes)
    for table in chosen:
        table.require_even()
        if rows := table.left_out:
            label = next(filter(None, rows[0].cells))
            verb = "was" if len(rows) == 1 else "were"
            notes.doubts.append(
                f"{row_span(rows).capitalize()}, {label!r}, {verb} left out as a summary or a note."
            )
    return chosen[0].columns if len(chosen) == 1 else _join(chosen)


def _report_others(
    found: list[Table], tables: list[Table], chosen: list[Table], notes: Notes
) -> None:
    top = chosen[0].body[0].number
    for table in found:
        if table in chosen:
            if table is not chosen[0] and table.title and not table.is_abreast:
                notes.doubts.append(
                    f"Row {table.title.number}, {table.title.cells[0]!r}, was left out as a note."
                )
        elif table in tables and len(table.body) > 1:
            notes.doubts.append(
                f"The table in {table} was left out. To read it, "
                f"give table={tables.index(table) + 1}."
            )
        elif table.is_abreast or (
            table.body[0].number > top and any(map(readings, table.body[0].cells))
        ):
            notes.doubts.append(f"The numbers in {table} were left out as a summary or a note.")
        else:
            notes.remarks.append(
                f"The text in {row_span(table.body)} was left out as settings or notes."
            )


def _fit_together(tables: list[Table]) -> bool:
    """Whether they are one table broken by its headings, or different counts against one time."""
    times = [table.time or table.columns[0] for table in tables]
    if len({(time.name, time.unit) for time in times}) > 1:
        return False
    if all(table.header == tables[0].header and not table.is_abreast for table in tables):
        is_titled = tables[0].title and any(
            table.title and table.header is not tables[0].header for table in tables[1:]
        )
        return not is_titled and sum(len(t.options) for t in times) == len(
            {c for t in times for c in t.options}
        )
    names = Counter(column.name for table in tables for column in table.columns)
    is_apart = all(table.is_abreast for table in tables) or sum(n > 1 for n in names.values()) == 1
    return is_apart and all(t.time and len(t.time.options) == len(t.body) for t in tables)


def _join(tables: list[Table]) -> list[Column]:
    """Stacked columns of one name run on. Others share a row where they share a time."""
    lead = tables[0].time or tables[0].columns[0]
    is_pooled = all(not t.is_abreast and t.header == tables[0].header for t in tables)
    repeats = Counter(column.name for table in tables for column in table.columns)
    columns: dict[str, Column] = {}
    entries: dict[str, dict[int, tuple[str, int]]] = {}
    positions: dict[tuple[object, int], int] = {}
    for table in tables:
        time = table.time or table.columns[0]
        if time.unit != lead.unit:
            raise InputError("the tables give their times in different units. Read each alone.")
        seen: Counter[object] = Counter()
        rows = []
        for cell in time.cells:
            seen[key := len(positions) if is_pooled else time.options[cell].get(".", cell)] += 1
            rows.append(positions.setdefault((key, seen[key]), len(positions)))
        for column in table.columns:
            name = lead.name if column is time else column.name
            if column is not time and not is_pooled and repeats[name] > 1:
                title = next(filter(None, table.title.cells)).lower() if table.title else ""
                name = unused(f"{title} {name}".strip(), columns)
            columns.setdefault(name, column)
            entries.setdefault(name, {}).update(
                zip(rows, zip(column.cells, column.rows, strict=True), strict=True)
            )
    joined = []
    for name, column in columns.items():
        cells, numbers = zip(
            *(entries[name].get(i, ("", 0)) for i in range(len(positions))), strict=True
        )
        joined.append(replace(column, name=name, cells=list(cells), rows=list(numbers)))
    return joined


def is_row_number(column: Column, table: list[Column]) -> bool:
    untitled = not column.title and any(other.title for other in table)
    return (untitled or column.name in ("id", "row", "index", "#", "no.")) and any(
        all(cell == str(i) for i, cell in enumerate(column.cells, first)) for first in (0, 1)
    )


def join_date_parts(table: list[Column]) -> list[Column]:
    """With columns of year, month and perhaps day as one of dates."""
    by_name = {column.name: column for column in table}
    parts = [by_name[name] for name in ("year", "month", "day") if name in by_name]
    if [part.name for part in parts[:2]] != ["year", "month"] or any(
        c.is_mostly(is_date) for c in table
    ):
        return table
    pattern = (
        "{2} {1} {0}" if parts[1].is_mostly(re.compile(MONTH, re.I).fullmatch) else "{0}-{1}-{2}"
    )
    rows = zip(filled_down(parts[0]).cells, *(part.cells for part in parts[1:]), strict=True)
    date = Column("date", "date", "", [pattern.format(*row, 1) for row in rows], parts[0].rows)
    return [date, *(c for c in table if c not in parts)] if date.is_mostly(is_date) else table


def day_and_clock(table: list[Column]) -> tuple[Column, Column] | None:
    """The columns that give each time between them, as 2024-03-01 and 14:30 do."""
    clocks = [c for c in table if c.is_mostly(CLOCK.fullmatch) and "elapsed" not in c.name]
    days = [
        c for c in table if c.is_mostly(is_date) and not c.is_mostly(re.compile(r".*:(?!00)").match)
    ]
    days = days or [c for c in table if c.name == "day" and c.sample and c.holds_values]
    return (filled_down(days[0]), clocks[0]) if len(clocks) == len(days) == 1 else None


def time_column(table: list[Column], notes: Notes) -> Column:
    valued = [column for column in table if column.holds_values and column.sample]
    valued = [column for column in valued if not is_row_number(column, table)] or valued
    usable = [c for c in table if c in valued or c.is_mostly(re.compile(r"\D{0,5}\d").match)]
    rising = [column for column in valued if _rises(column)]
    clues = [
        [c for c in valued if c.is_mostly(is_date) or c.is_mostly(CLOCK.fullmatch)],
        *([c for c in usable if words.fullmatch(stem(c.name))] for words in TIME_HEADINGS[:2]),
        [column for column in valued if column.holds_times],
        [c for c in usable if names_time(c.name) and (c in rising or c is usable[0])][:1],
        # Under a plain heading, times that cannot be read must not give way to a column of counts.
        [c for c in table if c.sample and names_time(c.name, c is table[0]) and c.name != "age"][
            :1
        ],
    ]
    for found in filter(None, clues):
        if len({stem(column.name) for column in found}) > 1:
            raise InputError(
                f"any of {', '.join(column.name for column in found)} could be the time. Choose, "
                f"as in time={found[0].name!r}; or if they are parts of a date, join them."
            )
        return found[0]
    if len(valued) < 2:
        raise InputError("it holds no table of numbers. It needs times, and counts beside them.")
    # With no heading to go by, time comes first. A heading that says otherwise casts doubt.
    first = valued[0]
    is_alone = len(rising) == 1 and all(c.holds_values for c in table[: table.index(first)])
    if rising[:1] == [first] and (is_alone or first.name in ("x", "column1")):
        return first
    guess = rising[0] if len(rising) == 1 else first
    notes.doubts.append(f"{guess.name!r} was taken for the time. If it is not, give time=.")
    return guess


def _rises(column: Column) -> bool:
    steps = np.diff([x for cell in column.cells for x in [*column.options[cell].values()][:1]])
    return bool(steps.any() and (steps < 0).sum() <= len(steps) // 10)


def report_text(column: Column, notes: Notes) -> None:
    """Say that a column was left out, and warn if it may hold counts."""
    numeric = re.compile(r"\W?[\d.,]+ ?(?:[^\d\s]{0,3}|[^\d\s]+/\w+|cells|(?:±|\+/-).*)").fullmatch
    if not REMARKS.fullmatch(column.name) and (
        column.is_mostly(numeric) or any(column.options.values())
    ):
        i = next(
            i for i, cell in enumerate(column.cells) if cell in column.sample and not readings(cell)
        )
        notes.doubts.append(
            f"{column.where(i)}: {column.cells[i]!r} is not a plain number, so the column was left "
            "out as text. To read it, leave only numbers in it, and NA for the rest."
        )
    else:
        notes.remarks.append(f"The column {column.name!r} was left out, since it holds no counts.")
