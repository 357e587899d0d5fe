"""Finding the tables on a sheet: among settings and totals, stacked, abreast or on their side."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.cells import (
    column_key,
    is_missing,
    is_time,
    is_value,
    names_time,
    readings,
    resembles_value,
)
from popdyn_lib.data.tables.columns import Column, are_values, unused
from popdyn_lib.data.tables.files import Row
from popdyn_lib.data.tables.headings import DEPTH, bracketed, find_header

_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|summary|mean|average|avg|median|min|max|m..imum|s\.?d|se|sem|std?"
    r" ?dev|standard|variance|slope|growth rate|doubling|auc|results?)\b.*",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?:[xy]|yr)?_?((?:1[5-9]|20)\d\d)(?: ?\[.*\])?", re.IGNORECASE)
_SAMPLE = 300  # rows by which a table's shape is judged
_SAME_TIMES = 0.25  # of a step: two columns of times that differ by less record one series


@dataclass(eq=False)
class Table:
    header: list[str]
    units: list[str]
    body: list[Row]
    separator: str
    title: Row | None = None  # a line of text just above
    left_out: list[Row] = field(default_factory=list)  # rows with numbers, next to the body
    is_abreast: bool = False

    @cached_property
    def columns(self) -> list[Column]:
        """Those that hold anything."""
        header = self.header
        shift = int(self._has_row_names())
        spellings = Counter(column_key(title) for title in {title.lower() for title in header})
        numbers = [row.number for row in self.body]
        columns: dict[str, Column] = {}
        for j in range(max(len(row.cells) for row in self.body)):
            title, unit = (Row(0, [""] * shift + row).cell(j) for row in (header, self.units))
            if any(cells := [row.cell(j) for row in self.body]) or title:
                key = title.lower() if spellings[column_key(title)] > 1 else column_key(title)
                name = unused(key or f"column{len(columns) + 1}", columns)
                unit = bracketed(title) or unit.strip("()[]")
                columns[name] = Column(name, title, unit, cells, numbers)
        return list(columns.values())

    @cached_property
    def time(self) -> Column | None:
        """A column that plainly holds times, if one does."""
        for i, column in enumerate(self.columns):
            is_named = names_time(column.title, loosely=i == 0)
            if column.holds_times or (is_named and column.is_mostly(re.compile(r"\D?\d").match)):
                return column
        return None

    @cached_property
    def rank(self) -> tuple[bool, bool, bool]:
        """Whether it is a table at all, and how much like a series."""
        valued = [c for c in self.columns if c.sample and c.holds_values]
        is_timed = self.time is not None and any(
            not c.holds_times and c is not self.time for c in valued
        )
        is_table = is_timed or (len(valued) > 1 and (any(self.header) or self.columns[0] in valued))
        return is_table, len(self.body) > 1, is_timed and any(self.header)

    def __str__(self) -> str:
        titles = [*filter(None, self.header)]
        names = f" ({', '.join(titles[:4])}{', ...' * (len(titles) > 4)})" if titles else ""
        return f"{row_span(self.body)}{names}"

    def _has_row_names(self) -> bool:
        """R leaves them without a heading. A decimal comma, too, can add a cell to every row."""
        rows = [row.cells for row in self.body]
        if not self.header or not all(len(c) == len(self.header) + 1 and c[-1] for c in rows):
            return False
        return self.separator != "," or all(c[0] == str(i) for i, c in enumerate(rows, 1))

    def require_even(self) -> None:
        lengths = Counter(len(row.cells) for row in self.body)
        expected = len(self.header) + self._has_row_names() or lengths.most_common(1)[0][0]
        for row in self.body:
            # Between spaces an empty cell leaves no trace, so a short row cannot be placed.
            if any(row.cells[expected:]) or (self.separator == " " and len(row.cells) < expected):
                raise InputError(
                    f"Row {row.number} has {len(row.cells)} cells where {expected} are expected. "
                    "Look for a separator inside a number or a name, and write NA for a missing "
                    "value."
                )


def row_span(rows: list[Row]) -> str:
    first, last = min(row.number for row in rows), max(row.number for row in rows)
    return f"row {first}" if first == last else f"rows {first} to {last}"


def find_tables(rows: list[Row], separator: str) -> list[Table]:
    """Every run of rows with values, even one that is only a list of settings."""
    tables: list[Table] = []
    previous = None
    for above, block in _blocks(rows):
        table = _table(above, block, separator)
        if not table.header and previous and previous.rank[0] and _is_alike(previous, table):
            table = Table(
                previous.header, previous.units, table.body, separator, table.title, table.left_out
            )
        previous = table = _upright(table, above + block) or table
        tables += _abreast(table, above + block) or [table]
    return tables


def _blocks(rows: list[Row]) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of rows with values, and the rows of text above it."""
    above: list[Row] = []
    block: list[Row] = []
    for row, below in pairwise([*rows, Row(0, [])]):
        if row.comment or _is_text(row, below):
            if block and not row.comment:
                yield above, block
                above, block = [], []
            above += [] if block else [row]
        elif block or any(map(resembles_value, row.cells)):
            block.append(row)
        else:
            above.append(row)
    if block:
        yield above, block


def _is_text(row: Row, below: Row) -> bool:
    """Whether it has words and no values, or heads a column of times."""
    words = [j for j, cell in enumerate(row.cells) if cell and not resembles_value(cell)]
    if len(words) == sum(map(bool, row.cells)):
        return not all(map(is_missing, row.cells))
    return any(resembles_value(below.cell(j)) and names_time(row.cells[j], False) for j in words)


def _table(above: list[Row], block: list[Row], separator: str) -> Table:
    sample = block[:_SAMPLE]
    lead = _lead(above, sample)
    led = [row for row in sample if resembles_value(row.cell(lead))]
    led = [row for row in led if sum(map(resembles_value, row.cells)) > 1] or led
    width = max(len(row.cells) for row in led)
    others = [j for j in range(width) if j != lead and are_values([row.cell(j) for row in led])]
    filled = sorted([lead, *others])
    if not others:
        filled = [j for j in range(width) if any(row.cell(j) for row in led)]

    def is_data(row: Row) -> bool:
        beside = [row.cell(j) for j in others]
        if resembles_value(row.cell(lead)):
            return len(row.cells) > filled[-1] or any(map(resembles_value, beside))
        # Numbers under an empty heading are the lower half of a header.
        is_headed = not above or all(above[-1].cell(j) for j in others)
        return (
            is_missing(row.cell(lead))
            and is_headed
            and 2 * sum(map(is_value, beside)) > len(beside)
        )

    start = next((i for i, row in enumerate(block) if is_data(row)), block.index(led[0]))
    end = start + _length(block[start:], lead)
    header, units = find_header(above + block[:start], block[start], filled)
    top = header.number if header else block[start].number
    title = [row for row in above if row.number < top and not row.comment][-1:]
    skipped = [row for row in block[:start] if header and row.number > top and row.cell(lead)]
    numeric = [row for row in skipped + block[end:] if any(map(readings, row.cells))]
    body = block[start:end]
    if header:
        body = [row for row in body if row.cells != header.cells]
    names = header.cells if header else []
    return Table(names, units, body or block, separator, title[0] if title else None, numeric)


def _lead(above: list[Row], sample: list[Row]) -> int:
    """The column in which every row of data has a value: that of the times, if it is named."""
    for row in reversed(above[-DEPTH:]):
        for j in (j for j, cell in enumerate(row.cells) if names_time(cell, False)):
            if any(resembles_value(each.cell(j)) for each in sample[:DEPTH]):
                return j
    valued = [[j for j, cell in enumerate(row.cells) if resembles_value(cell)] for row in sample]
    firsts = [each[0] for each in valued if len(each) > 1] or [each[0] for each in valued if each]
    return min([a for a, b in pairwise(firsts) if a == b] or firsts)


def _length(rows: list[Row], lead: int) -> int:
    """How many rows come before the summary or the footnotes."""
    labels = Counter(next(filter(None, row.cells)) for row in rows)
    end = len(rows)
    for i in range(len(rows) - 1, 0, -1):
        row, label = rows[i], next(filter(None, rows[i].cells))
        if resembles_value(row.cell(lead)):
            if labels[label] > 1 or not _SUMMARY.fullmatch(label):
                break
            end = i
        elif (
            row.number - rows[i - 1].number > rows[1].number - rows[0].number  # after a gap
            or any(map(_SUMMARY.fullmatch, row.cells))
            or re.match(r"[^\W\d][\w ]*[:=]", label)
            or (end == i + 1 and not any(map(is_value, row.cells)))
        ):
            end = i
    return end


def _is_alike(upper: Table, lower: Table) -> bool:
    """Whether the lower, which has no header, has values where the upper has."""
    shapes = [[resembles_value(table.body[0].cell(j)) for j in (0, 1)] for table in (upper, lower)]
    return shapes[0] == shapes[1] and len(upper.body[0].cells) == len(lower.body[0].cells)


def _upright(table: Table, rows: list[Row]) -> Table | None:
    """If the times run across the top, the table turned so that they run down."""
    if table.rank[2]:
        return None
    top = next((row for row in rows if not row.comment and _times_across(row, table)), None)
    if top is None:
        return None
    start = _times_across(top, table)
    below = [row for row in table.body if row.number > top.number]
    if not below:
        return None
    labels = [[row.cell(j) for row in below] for j in range(start)]
    labels = [cells for cells in labels if len(set(cells)) == len(cells)][:1] or labels
    names = [" ".join(filter(None, cells)) for cells in zip(*labels, strict=True)]
    corner = top.cells[start - 1]
    time = corner if names_time(corner) else "time"
    header = [time, *(time if name == corner else name for name in names)]
    body, left_out = [], list(table.left_out)
    for j in range(start, max(len(row.cells) for row in (top, *below))):
        year = _YEAR.fullmatch(top.cell(j))
        cells = [year[1] if year else top.cell(j), *(row.cell(j) for row in below)]
        if any(cells) and not _SUMMARY.fullmatch(cells[0]) and any(map(resembles_value, cells)):
            body.append(Row(j + 1, cells))
    turned = Table(header, [], body, table.separator.strip(), table.title, left_out)
    for column in turned.columns:
        column.is_row = True
    return turned


def _times_across(row: Row, table: Table) -> int:
    """Where the times start, if this row is a label and then times; or else 0."""
    cells = [year[1] if (year := _YEAR.fullmatch(cell)) else cell for cell in row.cells]
    start = next((j for j, cell in enumerate(cells) if is_value(cell)), 0)
    times = [cell for cell in cells[start:] if is_value(cell)]
    if (
        start == 0
        or len(set(times)) < 2
        or row.number > table.body[min(DEPTH, len(table.body) - 1)].number
    ):
        return 0
    steps = np.diff([[*readings(cell).values(), np.nan][0] for cell in times])
    is_first = row.cells == table.header or (not table.header and row is table.body[0])
    is_ordered = (steps > 0).all() or (steps < 0).all()
    is_corner = sum(each.cells[:start] == row.cells[:start] for each in table.body[:_SAMPLE]) < 2
    if names_time(cells[start - 1]) and (start == 1 or is_first) and not (steps < 0).all():
        return start if is_first or 2 * len(times) > len(table.body[-1].cells) - start else 0
    if not is_first:
        return 0
    are_times = all(map(is_time, times)) or (is_ordered and all(map(_YEAR.fullmatch, times)))
    could_be = not table.header and is_corner and len(times) > 2 and (steps > 0).all()
    is_headless = not table.header and (np.diff(_leading_numbers(table, start)) > 0).all()
    return start if are_times or (could_be and not (is_headless and np.ptp(steps))) else 0


def _leading_numbers(table: Table, j: int) -> list[float]:
    return [[*readings(row.cell(j)).values(), np.nan][0] for row in table.body[:_SAMPLE]]


def _abreast(table: Table, rows: list[Row]) -> list[Table]:
    """The tables that stand side by side in this one, each with its own times; or none."""
    if table.time is None:
        return []
    width = max(len(row.cells) for row in table.body)
    used = [
        any(row.cell(j) for row in table.body) or bool(Row(0, table.header).cell(j))
        for j in range(width)
    ]
    cuts = {j for j in range(1, width) if used[j] and not used[j - 1] and any(used[:j])}
    twins = [j for j, title in enumerate(table.header) if title and title == table.time.title]
    for j in twins[1:]:
        own, other = (np.array(_leading_numbers(table, k)) for k in (twins[0], j))
        step = np.median(abs(np.diff(own))) if len(own) > 1 else 0
        if not np.median(abs(own - other)) < _SAME_TIMES * step and used[j - twins[0] - 1]:
            cuts.add(j - twins[0] + used.index(True))
    if not cuts:
        return []
    if table.columns[0].is_row:
        rows = [Row(0, table.header), *table.body]
    parts: list[tuple[int, list[Table]]] = []
    for left, right in pairwise([0, *sorted(cuts), width]):
        found = _part(rows, left, right, table.separator)
        if parts and not any(_stands_apart(each, table) for each in found):
            left = parts.pop()[0]
            found = _part(rows, left, right, table.separator)
        parts.append((left, found))
    tables = [each for _, found in parts for each in found]
    for each in tables:
        each.is_abreast = True
    return tables if len(parts) > 1 and any(each.rank[2] for each in parts[0][1]) else []


def _part(rows: list[Row], left: int, right: int, separator: str) -> list[Table]:
    rows = [row._replace(cells=row.cells[left:right]) for row in rows]
    blocks = _blocks([row for row in rows if any(row.cells)])
    return [_table(above, block, separator) for above, block in blocks]


def _stands_apart(part: Table, whole: Table) -> bool:
    """Whether it has times of its own, or is a short list of settings or results."""
    is_short = len(part.body) < len(whole.body)
    if part.rank[2] and part.time and whole.time:
        return is_short or part.time.title == whole.time.title or not whole.time.holds_times
    return is_short and not part.columns[0].holds_values
