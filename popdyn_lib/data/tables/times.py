"""A column of times as numbers: dates, seasons, clocks, and amounts with their units."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array, Indices, Mask
from popdyn_lib.data.tables.cells import (
    AMOUNT,
    CLOCK,
    DAY_AND_MONTH,
    SEASON,
    TIME_UNITS,
    UNIT,
    is_date,
    is_missing,
    is_time,
    readings,
)
from popdyn_lib.data.tables.columns import Column, Notes, Numbers

CLOCKS = ("h:mm", "mm:ss", "12-hour", "24-hour")
_TERM = re.compile(
    rf"(\d+:[\d:.]+)|({AMOUNT})(?:st|nd|rd|th)?[ -]?({UNIT})?|({UNIT})[ _]?(-?{AMOUNT})",
    re.IGNORECASE,
)
_LABELLED = re.compile(rf"(?:t|tp|time|d|w|h|g) ?[=_]? ?(-?{AMOUNT})", re.IGNORECASE)  # T0, D7
_SHORT_PAUSE = 3.0  # hours: a pause of this length, over noon or midnight, is always believed


class Times(NamedTuple):
    values: Array
    unit: str


def spell_out_dates(column: Column) -> Column:
    """Under the heading "date", 20200105 and a spreadsheet's 43835 are both 5 January 2020."""

    def spelt(cell: str) -> str:
        if match := re.fullmatch(r"((?:1[6-9]|20)\d\d)([01]\d)([0-3]\d)", cell):
            return "-".join(match.groups())
        if re.fullmatch(r"[1-6]\d{4}([.,]\d+(e0)?)?", cell):
            moment = datetime(1899, 12, 30) + timedelta(days=float(cell.replace(",", ".")))
            return f"{moment:%Y-%m-%d %H:%M:%S}"
        return cell

    return replace(column, cells=[*map(spelt, column.cells)]) if column.name == "date" else column


def to_times(column: Column, numbers: Numbers, dayfirst: bool | None, clock: str | None) -> Times:
    """The times as they are written. `follow_clock` then carries a clock past noon or midnight."""
    for i in (i for i, cell in enumerate(column.cells) if is_missing(cell)):
        raise InputError(f"{column.where(i)}: the time is missing. Fill it in, or delete the row.")
    if seasons := _seasons(column):
        return seasons
    if column.is_mostly(is_date):
        return _dates(column, dayfirst)
    if is_clock(column):
        return _clock_times(column, clock)
    if all(column.options.values()):
        return Times(numbers(column), column.unit)
    return _durations(column, numbers)


def is_clock(column: Column) -> bool:
    return column.is_mostly(CLOCK.fullmatch) and not any(map(_has_unit, column.options))


def _has_unit(cell: str) -> bool:
    return is_time(cell) and not CLOCK.fullmatch(cell) and not is_date(cell)


def _refuse(column: Column, cell: str, fault: str) -> InputError:
    return InputError(f"{column.where(column.cells.index(cell))}: {cell!r} {fault}")


def _seasons(column: Column) -> Times | None:
    """2001-02 is a season and not a month if each second number is the following year."""
    if "month" in column.name or not column.is_mostly(SEASON.fullmatch):
        return None
    matches = {cell: SEASON.fullmatch(cell) for cell in column.options}
    starts = {c: int(m[1]) for c, m in matches.items() if m and str(int(m[1]) + 1).endswith(m[2])}
    years = [match[1] for match in matches.values() if match]
    if len(set(years)) < len(years) - 1 or 3 * len(starts) <= 2 * len(matches):
        return None
    for cell in (cell for cell in matches if cell not in starts):
        raise _refuse(column, cell, "is not a season like the others. Correct it.")
    return Times(
        np.array([starts[c] for c in column.cells], float), "year in which the season starts"
    )


def _dates(column: Column, dayfirst: bool | None) -> Times:
    import pandas as pd

    texts, matches = list(column.cells), [DAY_AND_MONTH.fullmatch(cell) for cell in column.cells]
    pairs = [(int(match[1]), int(match[2])) for match in matches if match]
    if dayfirst is None:
        dayfirst = sum(a > 12 for a, _ in pairs) > sum(b > 12 for _, b in pairs)
        unclear = [i for i, match in enumerate(matches) if match and int(match[1]) != int(match[2])]
        if unclear and np.max(pairs) <= 12:
            raise InputError(
                f"{column.where(unclear[0])}: in {texts[unclear[0]]} and every other date, day and "
                "month could be either way round. Give dayfirst=True or dayfirst=False."
            )
    for i, match in enumerate(matches):
        if match:
            day, month = (match[1], match[2]) if dayfirst else (match[2], match[1])
            texts[i] = f"{'20' * (len(match[3]) == 2)}{match[3]}-{month:0>2}-{day:0>2}{match[4]}"
    dates = pd.to_datetime(texts, format="mixed", errors="coerce", utc=True)
    for cell, text, failed in zip(column.cells, texts, dates.isna(), strict=True):
        # pandas would quietly read month 25 as a day.
        if failed or re.match(r"\d{4}[-/.](1[3-9]|[2-9]\d)", text) or not is_date(cell):
            raise _refuse(column, cell, "is not a date like the others. Correct it.")
    # Measurements lie in the past, which settles the century of 1/15/66.
    short = np.array([not re.search(r"\d{4}", cell) for cell in column.cells])
    if (short & (dates.year < 1000)).any():
        raise _refuse(column, column.cells[dates.argmin()], "has no year. Add it.")
    dates = dates.where(
        ~(short & (dates.year > datetime.now().year)), dates - pd.DateOffset(years=100)
    )
    days = ((dates - dates.min()) / pd.Timedelta(days=1)).to_numpy()
    return Times(days, f"days since {dates.min():%Y-%m-%d %H:%M}".removesuffix(" 00:00"))


def _unit_named(text: str) -> str:
    return next(
        (
            u
            for u, (words, _) in TIME_UNITS.items()
            if re.fullmatch(words, text.lower().rstrip("."))
        ),
        "",
    )


def _heading_unit(column: Column) -> str:
    words = [column.unit, *reversed(re.findall(r"[^\W\d_]{2,}|(?<=[_/ ])[dhs]$", column.name))]
    return next(filter(None, map(_unit_named, words)), "")


def _hours(cell: str) -> float:
    """A reading of a clock, taken to start with its hours."""
    text = re.sub(r"(12 )?midnight", "12am", re.sub(r"(12 )?noon", "12pm", cell.lower()))
    if half := re.search("[ap]", text):
        hours, *rest = map(float, re.findall(r"\d+", text))
        parts = [hours % 12 + 12 * (half[0] == "p" or hours > 12), *rest]
    else:
        days, text = text.split(".", 1) if re.match(r"\d+\.", text) else ("0", text)
        parts = [float(part) for part in text.strip("-h ").replace(",", ".").split(":")]
        parts[0] += 24 * int(days)
    return (-1 if cell[0] == "-" else 1) * sum(x / 60**k for k, x in enumerate(parts))


def _clock_times(column: Column, clock: str | None) -> Times:
    cells = list(column.options)
    for cell in cells:
        if cell != "0" and (not CLOCK.fullmatch(cell) or re.search(r":[6-9]\d", cell)):
            raise _refuse(column, cell, "is not a time like the others. Correct it.")
    values, unit = {cell: _hours(cell) for cell in cells}, "hours"
    heading = f"{column.title} {column.unit}".lower()
    is_headed = re.search(r"(?<![:\w])(m+|min\w*) ?: ?s", heading.replace("_", " "))
    says_minutes = bool(is_headed) or _heading_unit(column) in ("minutes", "seconds")
    has_tenths = any(re.fullmatch(r"\d+:\d\d[.,]\d+", cell) for cell in cells)
    long = [cell for cell in cells if cell.count(":") == 2]
    if clock == "mm:ss" or (
        clock is None and (says_minutes or has_tenths) and len(long) < len(cells)
    ):
        # A spreadsheet takes 25:30 for hours, and shows 25:30:00. A stopwatch goes on to 1:00:00.
        is_padded = all(cell.endswith(":00") and values[cell] >= 24 for cell in long)
        values |= {cell: 60 * values[cell] for cell in long if not is_padded}
        unit = "minutes"
    elif says_minutes and clock is None and _heading_unit(column) not in ("minutes", "seconds"):
        values, unit = {cell: 60 * x for cell, x in values.items()}, "minutes"
    return Times(np.array([values[cell] for cell in column.cells]), unit)


def follow_clock(
    column: Column, hours: Array, series: Indices, clock: str | None, notes: Notes
) -> Array:
    """Add half a day or a day wherever the clock goes back, except where a new series starts."""
    steps = np.diff(hours)
    starts = np.zeros(len(hours), dtype=bool)
    starts[np.unique(series, return_index=True)[1]] = True
    starts[1:] &= steps < 0
    back = (steps < 0) & ~starts[1:]
    if not back.any() or hours.max() > 24 or clock in ("h:mm", "mm:ss"):
        return hours
    first = int(back.argmax()) + 1
    period = {"12-hour": 12, "24-hour": 24}.get(clock or "") or _period(column, hours, back)
    if period is None:
        is_stray = stray_row(hours) not in (None, 0, len(hours) - 1)
        if hours[0] == 0 or is_stray or (steps <= 0).all():
            return hours
        raise InputError(
            f"{column.where(first)}: the clock goes back to {column.cells[first]}. Give "
            "clock='24-hour' if a new day began, clock='12-hour' if it passed noon, or "
            "clock='h:mm' if the rows are replicates or in no order."
        )
    if clock is None:
        notes.doubts.append(
            f"{column.where(first)}: the clock goes back to {column.cells[first]}, and was taken "
            f"to have passed {'noon or ' * (period == 12)}midnight. Give clock='{period}-hour' "
            "to confirm that, or clock='h:mm' to take the times as written."
        )
    turns = np.cumsum([0, *back])
    return hours + period * (turns - np.maximum.accumulate(turns * starts))


def _period(column: Column, hours: Array, back: Mask) -> int | None:
    """12 or 24 hours, if adding that makes each step back a pause like the others."""
    steps = np.diff(hours)
    longest = max(steps.max(), 0)
    repeats = (hours[1:][back] == hours[0]).all()  # as blocks of replicates would
    limit = longest + 1 / 60 if repeats else max(2 * longest, _SHORT_PAUSE)
    is_bare = (
        hours.min() >= 1
        and hours.max() < 13
        and not re.search("[ap]", "".join(column.options), re.I)
    )
    periods = (12, 24) if is_bare else (24,)
    return next((period for period in periods if (steps[back] + period <= limit).all()), None)


def stray_row(t: Array) -> int | None:
    """The one row that is out of order, if only one is."""
    drops = np.flatnonzero(np.diff(t) < 0)
    suspects = (int(drops[0]) + 1, int(drops[0])) if len(drops) == 1 and len(t) > 4 else ()
    return next((i for i in suspects if (np.diff(np.delete(t, i)) >= 0).all()), None)


def _terms(cell: str) -> list[tuple[str, str]]:
    """The amounts in a cell such as 1h 30m, each with its unit if it has one."""
    if readings(cell):
        return [(cell, "")]
    if labelled := _LABELLED.fullmatch(cell):
        return [(labelled[1], {"d": "days", "w": "weeks", "h": "hours"}.get(cell[0].lower(), ""))]
    if not is_time(cell) or is_date(cell) or SEASON.fullmatch(cell):
        return []
    sign = "-" if re.match(r"(t ?= ?)?[-−]", cell) else ""
    terms: list[tuple[str, str]] = []
    for clock, amount, unit, word, count in _TERM.findall(cell):
        if clock:
            terms.append((f"{_hours(clock):.12e}", "hours"))
        else:
            smaller = (
                {"hours": "minutes", "minutes": "seconds"}.get(terms[-1][1], "") if terms else ""
            )
            terms.append(
                (count or sign + amount, _unit_named(unit or word) or smaller)
            )  # as in 1h30
    return terms


def _durations(column: Column, numbers: Numbers) -> Times:
    """In the heading's unit, or else in the largest that the cells use."""
    parsed = {cell: _terms(cell) for cell in column.options}
    for cell in (cell for cell, terms in parsed.items() if not terms):
        raise _refuse(
            column,
            cell,
            "is not a time. Write a number, as in 2, 2 h or Day 2; a time of day; or a date with "
            "its year. If the times are in another column, name it with time=.",
        )
    terms = [(i, *term) for i, cell in enumerate(column.cells) for term in parsed[cell]]
    rows, texts, units = zip(*terms, strict=True)
    amounts = numbers(replace(column, cells=list(texts), rows=[column.rows[i] for i in rows]))
    used = [unit for unit in TIME_UNITS if unit in units]
    unit = _heading_unit(column) or (used[-1] if used else "")
    lengths = {each: TIME_UNITS[each][1] / TIME_UNITS[unit][1] for each in used if each != unit}
    values = np.bincount(rows, amounts * [lengths.get(each, 1) for each in units])
    # A unit on the first time alone serves for the rest. In 0, 30, 1 h the 30 is anyone's guess.
    is_settled = _heading_unit(column) or not used or (len(used) == 1 and units[0])
    for i, amount, each in zip(rows, amounts, units, strict=True):
        if np.isnan(values[i]) or (amount and not each and not is_settled):
            raise _refuse(
                column, column.cells[i], "lacks a unit that fits the others. Give it one."
            )
    return Times(values.astype(float), unit or column.unit)
