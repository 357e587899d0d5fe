"""The names and units of a table's columns, from the rows above its values."""

import re
from collections import Counter

from popdyn_lib.data.tables.cells import TIME_HEADINGS, column_key, is_value, names_time, stem
from popdyn_lib.data.tables.files import Row

_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/%µ°#].*|units?|[a-z]|yr?s|yr|hrs?|min|sec|(?:year|day|week|hour|minute)s"
    r"|(?:thousand|million|individual|cell|animal)s.*|[kmc]?[gml]|ind\.?|-|[hms]+(?::[ms]+)+",
    re.IGNORECASE,
)
DEPTH = 4  # rows that a header may take; a data logger writes this many
_UNIT_MERIT = 0.4  # of a cell that looks like a unit or a number, where a name has 1


def find_header(above: list[Row], first: Row, filled: list[int]) -> tuple[Row | None, list[str]]:
    """The row of names, and the units. `filled` lists the columns that need a name."""
    wide = [row for row in above if _count(row, filled) >= max(1.5, len(filled) / 2)]
    # A comment is a header only as numpy writes one: last, and a name for every column.
    plain = [row for row in above if not row.comment]
    candidates = [row for row in wide if not row.comment][-DEPTH:] or [
        row for row in wide[-1:] if row is above[-1] and len(row.cells) == len(first.cells)
    ]
    if not candidates:
        # Merged cells can leave each of two rows too sparse to pass for a header.
        pair = plain[-2:]
        if len(pair) < 2 or not all(any(row.cell(j) for row in pair) for j in filled):
            return None, []
        candidates = pair[-1:]
    best = max(candidates, key=lambda row: _merit(row, first))
    before = [row for row in plain if row.number < best.number][-1:]
    after = [row for row in plain if row.number > best.number][:1]
    units = [row for row in before + after if any(map(_UNIT.fullmatch, row.cells))]
    units = [row for row in units if row in candidates or row in after and _count(row, filled)]
    titles = [best.cell(j).casefold() for j in filled]
    if "" in titles or len(set(titles)) < len(titles):
        if after and not _is_units(after[0]) and _count(after[0], filled) > 1:
            return _merge(best, after[0], filled)
        upper = before[0] if before and not _is_units(before[0]) else None
        if upper and (sum(map(bool, upper.cells)) > 1 or names_time(upper.cells[0], False)):
            best, units = _merge(upper, best, filled, lower_leads=True)[0], after
    return best, units[-1].cells if units else []


def _count(row: Row, columns: list[int]) -> int:
    return sum(bool(row.cell(j)) for j in columns)


def _is_units(row: Row) -> bool:
    """Single letters do not count here, since they also name replicates."""
    cells = [cell for cell in row.cells if cell]
    return 2 * sum(len(cell) > 1 and bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def _merit(row: Row, first: Row) -> tuple[float, int]:
    titles = {title.casefold() for title in row.cells if title}
    is_sure = any(TIME_HEADINGS[0].fullmatch(stem(title)) for title in titles)
    weak = sum(is_value(t) or (not is_sure and bool(_UNIT.fullmatch(t))) for t in titles)
    merit = len(titles) - (1 - _UNIT_MERIT) * weak + 2 * any(map(names_time, titles))
    return 0 if any(row.cells[len(first.cells) + 1 :]) else merit, row.number


def _merge(
    upper: Row, lower: Row, filled: list[int], lower_leads: bool = False
) -> tuple[Row, list[str]]:
    """One header from two rows, where a cell of the upper may span several of the lower."""
    width = max(len(upper.cells), len(lower.cells))
    groups = [upper.cell(0)]
    for j in range(1, width):
        groups.append(upper.cell(j) or groups[-1])
    spans = Counter(groups[j] for j in filled if j < width)
    repeats = Counter(cell.casefold() for cell in lower.cells)
    names, units = [], []
    for j, group in enumerate(groups):
        own, unit = lower.cell(j), ""
        if not own or (spans[group] == 1 and group and not lower_leads):
            name, unit = upper.cell(j), own if _UNIT.fullmatch(own) else ""
        elif names_time(own, False) and own != "T" or not group:
            name = own
        elif repeats[own.casefold()] > 1 or (len(own) < 3 and not lower_leads):
            name, unit = f"{column_key(group)} {own}", bracketed(group)
        else:
            name, unit = own, bracketed(group)
        names.append(name)
        units.append(unit)
    return upper._replace(cells=names), units


def bracketed(title: str) -> str:
    """The unit at the end of a heading."""
    match = re.search(r"(?<=.)[(\[](.*)[)\]]$", title)
    return match[1] if match else ""
