"""A column of text, and its cells as numbers. Nothing ambiguous is guessed without a word."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from popdyn_lib.core.checks import require_known
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array
from popdyn_lib.data.tables.cells import (
    column_key,
    is_censored,
    is_missing,
    is_time,
    is_value,
    readings,
    resembles_value,
)

_SAMPLE = 500  # cells by which a long column's kind is judged; every cell is still converted


@dataclass
class Notes:
    """What was left out or taken for something else. The doubts are worth a warning."""

    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Column:
    name: str
    title: str  # the heading as it was written, if there is one
    unit: str
    cells: list[str]
    rows: list[int]
    is_row: bool = False  # in the file, whose times run across the top

    def where(self, i: int) -> str:
        if self.is_row:
            return f"Column {self.rows[i]}, row {self.name!r}"
        return f"Row {self.rows[i]}, column {self.name!r}"

    @cached_property
    def sample(self) -> list[str]:
        """Cells that are not missing, from the column's whole length."""
        known = [cell for cell in self.cells if not is_missing(cell)]
        return known[:: 1 + len(known) // _SAMPLE]

    def is_mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) > len(self.sample)

    @cached_property
    def holds_values(self) -> bool:
        """As against text. An empty column holds values, all missing."""
        return not self.sample or are_values(self.sample)

    @cached_property
    def holds_times(self) -> bool:
        """As against plain numbers, or text."""
        return self.is_mostly(is_time)

    @cached_property
    def options(self) -> dict[str, dict[str, float]]:
        """The readings of each different cell."""
        return {cell: readings(cell) for cell in dict.fromkeys(self.cells)}


def are_values(cells: list[str]) -> bool:
    known = [cell for cell in cells if not is_missing(cell)]
    return any(map(is_value, known)) and 2 * sum(map(resembles_value, known)) >= len(known)


def named(columns: Sequence[Column], name: object) -> Column:
    by_key = {column.name: column for column in columns}
    key = str(name).lower() if str(name).lower() in by_key else column_key(name)
    require_known(key, by_key, "a column")
    return by_key[key]


def unused(name: str, taken: Iterable[str]) -> str:
    """`name`, or if that is taken, name_2, name_3 and so on."""
    candidate, count = name, 1
    while candidate in taken:
        candidate = f"{name}_{(count := count + 1)}"
    return candidate


class Numbers:
    """Converts the columns of one table, whose cells together may settle the decimal mark."""

    def __init__(
        self, table: list[Column], decimal: str | None, separator: str, notes: Notes
    ) -> None:
        self._decimal, self._separator, self._notes = decimal, separator, notes
        self._overall = _decimal_mark(table)

    def __call__(self, column: Column) -> Array:
        decimal = self._decimal or _decimal_mark([column]) or self._overall
        if decimal is None:
            self._require_unambiguous(column)
        values = {cell: each.get(decimal or ".", np.nan) for cell, each in column.options.items()}
        unread = [cell for cell, x in values.items() if x != x and not is_missing(cell)]
        for cell in (cell for cell in unread if not is_censored(cell)):
            fault = f"does not fit the decimal mark {decimal!r}"
            raise InputError(
                f"{column.where(column.cells.index(cell))}: {cell!r} "
                f"{fault if column.options[cell] else 'is not a number'}. Correct it, write NA if "
                "it is missing, or leave the column out with columns=[...]."
            )
        if limits := set(unread):
            self._notes.doubts.append(
                f"{column.where(column.cells.index(unread[0]))}: {unread[0]!r} is a limit and not "
                f"a number. Such cells ({sum(cell in limits for cell in column.cells)} of "
                f"{len(column.cells)}) were read as missing, which can bias a fit. Put numbers in "
                "their place, or leave the column out with columns=[...]."
            )
        return np.array([values[cell] for cell in column.cells])

    def _require_unambiguous(self, column: Column) -> None:
        unclear = [cell for cell, each in column.options.items() if len({*each.values()}) > 1]
        commas = [cell for cell in unclear if "," in cell]
        if not unclear or (self._separator == "," and not commas):
            return
        cell = (commas or unclear)[0]
        question = (
            f"{column.where(column.cells.index(cell))}: {cell} could be "
            f"{column.options[cell]['.']:g} or {column.options[cell][',']:g}. "
            "Say which mark is the decimal one, with decimal='.' or decimal=','."
        )
        # Semicolons go with decimal commas. An instrument that writes 1.200 would write 950.000.
        if commas or self._separator == ";" or any(map(str.isdigit, column.options)):
            raise InputError(question)
        self._notes.doubts.append(f"{question} The point was taken.")


def _decimal_mark(columns: list[Column]) -> str | None:
    """That of most cells that can be read only one way."""
    options = (column.options[cell] for column in columns for cell in column.cells)
    votes = Counter(next(iter(each)) for each in options if len(each) == 1)
    return votes.most_common(1)[0][0] if votes else None
