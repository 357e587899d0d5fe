"""Finding the table in a file: its header, its body, and the columns that hold values."""

import re
import warnings
from dataclasses import dataclass

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.series import column_key
from popdyn_lib.data.tables.cells import is_missing, is_value, resembles_value
from popdyn_lib.data.tables.files import Grid, Row

_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/%µ°#].*|units?|[a-z]|yr?s|yr|hrs?|min|sec|(?:year|day|week|hour|minute)s"
    r"|(?:thousand|million|individual|cell|animal)s.*|[kmc]?[gml]|ind\.?|-",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median)\b.*", re.IGNORECASE)


@dataclass
class Column:
    name: str
    unit: str
    named: bool
    cells: list[str]
    rows: list[int]
    holds_values: bool = True

    def where(self, i: int) -> str:
        return f"Row {self.rows[i]}, column {self.name!r}"


def find_columns(grid: Grid) -> list[Column]:
    """Every column that holds anything."""
    rows = [row for row in grid.rows if not row.comment]
    full = [row for row in rows if sum(map(resembles_value, row.cells)) > 1]
    full = full or [row for row in rows if len(row.cells) > 1 and any(map(is_value, row.cells))]
    width = max((len(row.cells) for row in full), default=0)
    valued = [j for j in range(width) if _holds_values([_cell(row, j) for row in full])]
    if not valued:
        raise InputError("it holds no table of numbers. It needs times, and counts beside them.")

    first = next((row for row in rows if _is_data(row, valued)), full[0])
    body = _without_footer([row for row in rows if row.number >= first.number], valued)
    header, units = _header([row for row in grid.rows if row.number < first.number], first, valued)
    body = [row for row in body if [*map(str.casefold, row.cells)] != [*map(str.casefold, header)]]
    if header and _has_row_names(body, header, grid.separator):
        header = ["", *header]
    _require_even(body, header, grid.separator)

    columns: list[Column] = []
    for j in range(max(len(row.cells) for row in body)):
        cells, title = [_cell(row, j) for row in body], header[j] if j < len(header) else ""
        if not (title or any(cells)):
            continue
        alike = {other.lower() for other in header if column_key(other) == column_key(title)}
        name = stem = (
            title.lower() if len(alike) > 1 else column_key(title)
        ) or f"column{len(columns) + 1}"
        while name in (column.name for column in columns):
            name = f"{stem}_{sum(c.name.startswith(stem) for c in columns) + 1}"
        bracketed = re.search(r"(?<=.)[(\[](.*)[)\]]$", title)
        unit = bracketed[1] if bracketed else (units[j] if j < len(units) else "").strip("()[]")
        numeric = _holds_values(cells) or all(map(is_missing, cells))
        columns.append(
            Column(name, unit, bool(title), cells, [row.number for row in body], numeric)
        )
    return columns


def _has_row_names(body: list[Row], header: list[str], separator: str) -> bool:
    """R leaves them without a heading. A decimal comma, too, can add a cell to every row."""
    counted = [row.cells[0] for row in body] == [str(i + 1) for i in range(len(body))]
    longer = all(len(row.cells) == len(header) + 1 and row.cells[-1] for row in body)
    return longer and (counted or separator != ",")


def _cell(row: Row, j: int) -> str:
    return row.cells[j] if j < len(row.cells) else ""


def _holds_values(cells: list[str]) -> bool:
    known = [cell for cell in cells if not is_missing(cell)]
    return any(map(is_value, known)) and 2 * sum(map(resembles_value, known)) >= len(known)


def _is_data(row: Row, valued: list[int]) -> bool:
    lead, *others = (_cell(row, j) for j in valued)
    if resembles_value(lead):
        return len(row.cells) > valued[-1] or any(map(resembles_value, others))
    return is_missing(lead) and 2 * sum(map(is_value, others)) > len(others)


def _without_footer(body: list[Row], valued: list[int]) -> list[Row]:
    while len(body) > 1:
        row = body[-1]
        if _SUMMARY.fullmatch(label := next(filter(None, row.cells))):
            warnings.warn(f"Row {row.number}, {label!r}, was left out as a summary.", stacklevel=4)
        elif (
            resembles_value(label)
            or any(is_value(_cell(row, j)) for j in valued[1:])
            and not re.match(r"\w+:", label)
        ):
            break
        body = body[:-1]
    return body


def _header(above: list[Row], first: Row, valued: list[int]) -> tuple[list[str], list[str]]:
    """The row of names, and the row of units if there is one."""

    def merit(row: Row) -> tuple[float, int]:
        titles = [title.casefold() for title in row.cells if title]
        units = sum(bool(_UNIT.fullmatch(title)) for title in titles)
        fits = len(row.cells) <= len(first.cells) or not any(row.cells[len(first.cells) :])
        return len(set(titles)) - 0.6 * units - (0 if fits else len(titles)), row.number

    wide = [
        row
        for row in above
        if sum(bool(_cell(row, j)) for j in valued) >= max(1.5, len(valued) / 2)
    ]
    # A comment is a header only as numpy writes one: last, and a name for every column.
    candidates = [row for row in wide if not row.comment] or [
        row for row in above[-1:] if row in wide and len(row.cells) == len(first.cells)
    ]
    if not candidates:
        return [], []
    best = max(candidates, key=merit)
    beside = [
        row
        for row in candidates
        if row is not best and abs(above.index(row) - above.index(best)) == 1
    ]
    units = [row.cells for row in beside if any(_UNIT.fullmatch(cell) for cell in row.cells)]
    return best.cells, units[-1] if units else []


def _require_even(body: list[Row], header: list[str], separator: str) -> None:
    lengths = [len(row.cells) for row in body]
    expected = len(header) or max(set(lengths), key=lengths.count)
    for row in body:
        # Between spaces an empty cell leaves no trace, so a short row cannot be placed.
        if any(row.cells[expected:]) or (separator == " " and len(row.cells) < expected):
            raise InputError(
                f"Row {row.number} has {len(row.cells)} cells where {expected} are expected. Look "
                "for a separator inside a number or a name, and write NA for a missing value."
            )
