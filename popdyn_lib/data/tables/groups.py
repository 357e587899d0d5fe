"""Long format: rows that belong to different series, told apart by a column of labels."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

import numpy as np

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array, Indices
from popdyn_lib.data.tables.cells import is_missing, readings
from popdyn_lib.data.tables.columns import Column, Notes, unused

_KINDS = re.compile(
    r"(.*[ _.])?(species|spp?\.?|taxon|taxa|organism|strain|genotype|variable|compartment|treatment"
    r"|condition|group|art|esp[eè]ce|especie)([ _.]?(name|code|id))?"
)
_REPLICATES = re.compile(
    r"(bio|tech)?[a-z]*?[ _.]?rep(l|licate|eat|etition)?s?[ _.]?(\d*|no\.?|id|#)"
)
_VESSELS = re.compile(
    r"(flask|plate|tube|jar|vial|bottle|tank|dish|culture|quadrat|transect|plot|block|trial|run)"
    r"[ _.]?(no\.?|number|id|#)?"
)
_SAMPLES = re.compile(r"(well|sample)?[ _.]?(id|no\.?|name)?")
_TAG = re.compile(r"[a-z]|[a-z]*[ _.#-]*\d+|[ivx]+", re.IGNORECASE)  # B, R2, flask 3, iv
REMARKS = re.compile(
    r".*(note|comment|remark|observer|counted|initials|source|weather|flag).*|units?"
)
_COUNTS = re.compile(
    r"(counts?|n|numbers?|values?|abundance|density|pop(ulation)?|cells|individuals|cfu|od|mean)"
    r"([\W\d_].*)?"
)
_SPLIT = 1.25  # a label must multiply the distinct times by this; a stray repeat is no design
_CROSSED = 0.8  # share of the pairs of time and level that a designed experiment fills
_ALIKE, _MOST_COMPARED = 0.75, 200  # the share of letters that two labels have in common; labels
_CELL_LIMIT = 20_000_000  # of the spread table, which takes 8 bytes a cell


class Design(NamedTuple):
    keys: list[Column]  # each combination of their labels is a series
    replicates: list[Column]
    conditions: list[Column]  # numbers that were set, such as a dose, and not measured


def codes(*columns: Column | Array | Indices) -> Indices:
    """For each row, the number of its combination of labels, in order of first appearance."""
    labels = [map(str.lower, c.cells) if isinstance(c, Column) else c.tolist() for c in columns]
    seen: dict[tuple[object, ...], int] = {}
    return np.array([seen.setdefault(row, len(seen)) for row in zip(*labels, strict=True)])


def _count(*columns: Column | Array) -> int:
    return int(codes(*columns).max()) + 1


def filled_down(column: Column) -> Column:
    """As when a label is written once, or in a merged cell, for the rows beneath it."""
    cells, last = [], ""
    for cell in column.cells:
        cells.append(last := cell or last)
    return replace(column, cells=cells)


def find_design(t: Array, others: list[Column]) -> Design:
    """Which of the columns beside the times tell the rows apart."""
    design = Design([], [], [])
    restarts = [0, *np.flatnonzero(np.diff(t) < 0) + 1]
    is_plain = len(np.unique(t)) == len(t)
    measured = [column for column in others if column.holds_values and column.sample]
    for column in sorted(others, key=lambda c: (not _KINDS.fullmatch(c.name), len(c.options))):
        is_numeric = column.is_mostly(readings)
        if REMARKS.fullmatch(column.name) or (is_numeric and (is_plain or measured == [column])):
            continue
        if np.array_equal(np.flatnonzero([*map(bool, column.cells)]), restarts):
            column = filled_down(column)
        if not 1 < len(column.options) <= len(t) / 1.5 or 2 * column.cells.count("") > len(t):
            continue
        if _is_replicate(column, design):
            design.replicates.append(column)
        elif is_numeric:
            if _is_crossed(t, column) and not _COUNTS.fullmatch(column.name):
                is_numbered = {*column.options} == {str(i + 1) for i in range(len(column.options))}
                role = design.replicates if is_numbered else design.conditions
                (design.keys if _KINDS.fullmatch(column.name) else role).append(column)
        elif (not column.holds_values or _is_crossed(t, column)) and _separates(
            t, column, design.keys
        ):
            design.keys.append(column)
    return design


def _is_replicate(column: Column, design: Design) -> bool:
    is_tagged = _VESSELS.fullmatch(column.name) and column.is_mostly(_TAG.fullmatch)
    is_named = _REPLICATES.fullmatch(column.name) or column.is_mostly(
        lambda c: _REPLICATES.fullmatch(c.lower())
    )
    return bool(is_tagged or is_named or (design.keys and _SAMPLES.fullmatch(column.name)))


def _is_crossed(t: Array, column: Column) -> bool:
    times = _count(t)
    return times > 1 and _count(t, column) >= _CROSSED * times * len(column.options)


def _separates(t: Array, column: Column, keys: list[Column]) -> bool:
    """Whether its labels mark series that run at the same time, and not the stages of one."""
    if _count(t, *keys, column) >= _SPLIT * _count(t, *keys):
        return True
    level = codes(column)
    is_in_blocks = (np.diff(level) >= 0).all()
    if keys or not (is_in_blocks or _KINDS.fullmatch(column.name)) or level.max() == 0:
        return False
    first, rest = t[level == 0], t[level > 0]
    return bool(first.min() < rest.max() and rest.min() < first.max())


def choose_keys(design: Design, counts: list[str], notes: Notes) -> list[Column]:
    """The keys, if the table is plainly one measurement in long format. If not, say so."""
    labels = [column.name for column in design.keys + design.conditions]
    is_long = len(counts) == 1 or any(map(_COUNTS.fullmatch, counts))
    is_long = is_long or any(re.search("species|taxon", name) for name in labels)
    if labels and (design.conditions or not is_long):
        notes.doubts.append(
            f"Rows with the same time differ in {' and '.join(labels)}, and a fit would pool them "
            f"as replicates. Give by={labels} for a column for each, or by=[] to pool them."
        )
        return []
    return design.keys


def doubt_spellings(t: Array, key: Column, notes: Notes) -> None:
    """Warn of two labels that are spelt alike and never share a time, as hare and hares might."""
    times: dict[str, set[float]] = {}
    for label, moment in zip(key.cells, t.tolist(), strict=True):
        times.setdefault(label.lower(), set()).add(moment)
    labels = sorted(times, key=lambda label: len(times[label]))
    for rare, usual in combinations(labels if len(labels) <= _MOST_COMPARED else [], 2):
        one, other = (unicodedata.normalize("NFKC", label) for label in (rare, usual))
        is_alike = other in one or SequenceMatcher(None, one, other).ratio() >= _ALIKE
        if is_alike and len(times[rare]) < len(times[usual]) and not times[rare] & times[usual]:
            i = [cell.lower() for cell in key.cells].index(rare)
            notes.doubts.append(
                f"{key.where(i)}: {rare!r} got a column of its own. If it is a slip for "
                f"{usual!r}, correct it."
            )


def spread(
    t: Array, values: dict[str, Array], keys: Sequence[Column], replicates: Sequence[Column]
) -> tuple[Array, dict[str, tuple[str, Array]]]:
    """The times; and for each new column, the name of the old one and its share of the values."""
    for key in keys:
        for i in (i for i, cell in enumerate(key.cells) if is_missing(cell) and len(cell) < 2):
            raise InputError(f"{key.where(i)}: the label is missing. Fill it in, or give by=[].")
    level = codes(*keys)
    row = codes(t, *replicates, occurrence(codes(t, level, *replicates)))
    if (row.max() + 1) * (level.max() + 1) * len(values) > _CELL_LIMIT:
        raise InputError(
            f"a column for each of {level.max() + 1} labels under {keys[0].name!r} would pass the "
            f"limit of {_CELL_LIMIT:,} cells. Save the series that you need, or give by=[]."
        )
    labels = [
        " ".join(
            f"{k.name} {k.cells[i]}" if readings(k.cells[i]) else k.cells[i] for k in keys
        ).lower()
        for i in np.unique(level, return_index=True)[1]
    ]
    first = np.unique(row, return_index=True)[1]
    # A measurement such as the temperature is the same for every label, and stays one column.
    shared = [
        n
        for n, x in values.items()
        if len(first) < len(t) and np.array_equal(x[first][row], x, equal_nan=True)
    ]
    own = [name for name in values if name not in shared or _COUNTS.fullmatch(name)] or [*values]
    main = own[0] if len(own) == 1 else next(filter(_COUNTS.fullmatch, own), None)
    columns: dict[str, tuple[str, Array]] = {}
    for name in sorted(own, key=lambda name: name != main):
        table = np.full((len(labels), len(first)), np.nan)
        table[level, row] = values[name]
        for label, x in zip(labels, table, strict=True):
            columns[unused(label if name == main else f"{label} {name}", columns)] = name, x
    for name in (name for name in values if name not in own):
        columns[unused(name, columns)] = name, values[name][first]
    return t[first], columns


def occurrence(labels: Indices) -> Indices:
    """For each row, how many earlier rows have the same label."""
    order = np.argsort(labels, kind="stable")
    counts = np.empty(len(labels), dtype=int)
    counts[order] = np.arange(len(labels)) - np.searchsorted(labels[order], labels[order])
    return counts
