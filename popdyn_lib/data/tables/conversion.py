"""A column's text as numbers or times. Nothing ambiguous is guessed, and no cell is dropped."""

import re
from collections import Counter
from datetime import datetime, timedelta

import numpy as np

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array
from popdyn_lib.data.tables.cells import DAY_AND_MONTH, is_clock, is_date, is_missing, readings
from popdyn_lib.data.tables.layout import Column


def decimal_evidence(columns: list[Column]) -> str | None:
    """The decimal mark of most cells that can be read only one way."""
    options = (readings(cell) for column in columns for cell in column.cells)
    votes = Counter(next(iter(each)) for each in options if len(each) == 1)
    return votes.most_common(1)[0][0] if votes else None


def to_numbers(column: Column, decimal: str | None, separator: str) -> Array:
    values = np.full(len(column.cells), np.nan)
    for i, cell in enumerate(column.cells):
        if is_missing(cell):
            continue
        options = readings(cell)
        # Semicolons go with decimal commas, so beside them even 1.234 is in doubt.
        if decimal is None and len(set(options.values())) > 1 and ("," in cell or separator == ";"):
            raise InputError(
                f"{column.where(i)}: {cell} could be {options['.']:g} or {options[',']:g}. "
                "Say which mark is the decimal one, with decimal='.' or decimal=','."
            )
        if (decimal or ".") not in options:
            why = f"does not fit the decimal mark {decimal!r}" if options else "is not a number"
            raise InputError(
                f"{column.where(i)}: {cell!r} {why}. Correct it, write NA if it is missing, "
                "or leave the column out with columns=[...]."
            )
        values[i] = options[decimal or "."]
    return values


def spell_out_dates(column: Column) -> None:
    """Under the heading "date", 20200105 and a spreadsheet's 43835 are both 5 January 2020."""
    if column.name != "date":
        return
    for i, cell in enumerate(column.cells):
        if match := re.fullmatch(r"((?:1[6-9]|20)\d\d)([01]\d)([0-3]\d)", cell):
            column.cells[i] = "-".join(match.groups())
        elif re.fullmatch(r"[1-6]\d{4}([.,]\d+(e0)?)?", cell):
            moment = datetime(1899, 12, 30) + timedelta(days=float(cell.replace(",", ".")))
            column.cells[i] = f"{moment:%Y-%m-%d %H:%M:%S}"


def holds_times(column: Column) -> bool:
    """Whether it holds dates or clock times, as against plain numbers."""
    known = [cell for cell in column.cells if not is_missing(cell)]
    return 2 * sum(is_date(cell) or is_clock(cell) for cell in known) > len(known)


def to_elapsed(column: Column, dayfirst: bool | None) -> tuple[Array, str]:
    """Dates as days since the earliest, or clock times as hours; and that unit in words."""
    import pandas as pd

    if all(map(is_clock, column.cells)):
        parts = (map(float, cell.split(":")) for cell in column.cells)
        hours = np.array([sum(x / 60**k for k, x in enumerate(each)) for each in parts])
        if len(back := np.flatnonzero(np.diff(hours) < -12)) and hours.max() < 24:
            raise InputError(
                f"{column.where(back[0] + 1)}: the clock goes back to {column.cells[back[0] + 1]}. "
                "If a new day began, add the date to each time, or count the hours on past 24."
            )
        return hours, "hours"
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
            year = match[3] if len(match[3]) == 4 else pd.to_datetime(match[3], format="%y").year
            texts[i] = f"{year}-{month:0>2}-{day:0>2}{match[4]}"
    dates = pd.to_datetime(texts, format="mixed", errors="coerce", utc=True)
    for i, cell in enumerate(column.cells):
        # pandas would quietly read month 25 as a day.
        swapped = re.match(r"\d{4}[-/.](1[3-9]|[2-9]\d)", texts[i])
        if dates[i] is pd.NaT or swapped or not is_date(cell):
            raise InputError(
                f"{column.where(i)}: {cell!r} is not a date like the others. Correct it."
            )
    # Measurements lie in the past, which settles the century of 1/15/66.
    short = np.array([not re.search(r"\d{4}", cell) for cell in column.cells])
    dates = dates.where(
        ~(short & (dates.year > datetime.now().year)), dates - pd.DateOffset(years=100)
    )
    days = ((dates - dates.min()) / pd.Timedelta(days=1)).to_numpy()
    return days, f"days since {dates.min():%Y-%m-%d %H:%M}".removesuffix(" 00:00")
