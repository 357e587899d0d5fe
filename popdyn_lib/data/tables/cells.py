"""What one cell says: a number in some country's spelling, a date, or nothing."""

import math
import re
from functools import lru_cache

_MISSING = re.compile(
    r"|#?n[./]?\s?[ad]\.?(?: yet)?|nan|null|none|nil|missing|no data|unknown|<na>|\\n|[-–—?.*]+",
    re.IGNORECASE,
)


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[{group} '’_]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    whole = rf"(?:{thousands}|{lakhs}|\d+)"
    return re.compile(rf"[-+−–]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+−]?\d+)?")


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_CLOCK = r"\d+:\d\d(?::\d\d(?:\.\d+)?)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\b(.*)")
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th|\.)?", r"(?:\d{4}|\d\d)"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d{{4}}[-/]\d\d|\d\d?[-/.] ?\d\d?[-/.] ?{_YEAR}"
    rf"|(?:[a-z]+, )?(?:{_DAY}[- ]?{_MONTH}|{_MONTH}(?: {_DAY})?),?[- ]?{_YEAR})"
    rf"(?:,?[ T]{_CLOCK} ?(?:[ap]m)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


@lru_cache(maxsize=100_000)
def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    values = {}
    for point, pattern in _NUMBERS.items():
        if pattern.fullmatch(cell):
            bare = re.sub(rf"[^\deE+\-{point}]", "", re.sub("[−–]", "-", cell))
            if math.isfinite(value := float(bare.replace(point, "."))):
                values[point] = value
    return values


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(_CLOCK, cell))


def is_value(cell: str) -> bool:
    return bool(readings(cell)) or is_date(cell) or is_clock(cell)


def resembles_value(cell: str) -> bool:
    """Whether it is a value, or a slip of the finger away from one, as 19O0 is."""
    digits = sum(c.isdigit() for c in cell)
    return is_value(cell) or (
        " " not in cell
        and 2 * digits >= len(cell)
        and bool(re.match(r"[-+<>~.]?\d|[OlI]\d\d", cell))
    )
