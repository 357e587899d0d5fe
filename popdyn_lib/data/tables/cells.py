"""What one cell says: a number in some country's spelling, a time, a limit, or nothing."""

import math
import re
import unicodedata

_MISSING = re.compile(
    r"|#?n[./]?\s?[ad]\.?(?: yet)?|nan|null|none|nil|missing|no data|unknown|<na>|\\n|[-–—?.*]+",
    re.IGNORECASE,
)
_CENSORED = r"(?:[<>]=?|[≤≥]) ?(?:\d[\d.,e+^x×-]*|lo[dq]|[md]*l)|tntc|tmtc|tftc|bdl|bl[dq]|lo[dq]"
_CENSORED += r"|ovrflw|over(?:flow)?|too (?:many|few|numerous)(?: to count)?|below \w+(?: limit)?"
_POWER = r" ?[x×*·] ?10(?:\^|\*\*|(?=[⁻⁰¹²³⁴-⁹]))"


def _number_pattern(point: str, group: str) -> str:
    thousands = rf"[1-9]\d{{0,2}}(?:[{group} '’_]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    exponent = rf"(?:[eE]|{_POWER})[-+−⁻]?[\d⁰¹²³⁴-⁹]+"
    whole = rf"(?:\d+|{thousands}|{lakhs})"
    return rf"[-+−–]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:{exponent})?"


_NUMBERS = {".": re.compile(_number_pattern(".", ",")), ",": re.compile(_number_pattern(",", "."))}
_PLAIN = re.compile(r"-?\d{1,99}(\.\d\d?|\.\d{4,}|\.\d+e0)?")  # most cells, and never in doubt

# Each unit of time, with its spellings and its length in seconds. The last is only a count.
TIME_UNITS = {
    "milliseconds": ("ms|msec", 1e-3),
    "seconds": ("s|secs?|seconds?", 1.0),
    "minutes": ("m|mins?|minutes?", 60.0),
    "hours": ("h|hrs?|hours?|hpi|std|stunden?|heures?|horas?", 3600.0),
    "days": ("d|days?|dpi|tage?|jours?|d[ií]as?", 86400.0),
    "weeks": ("wks?|weeks?", 7 * 86400.0),
    "months": ("mo|months?", 365.25 * 86400 / 12),
    "years": ("y|yrs?|years?", 365.25 * 86400),
    "generations": ("gen|generations?", math.nan),
}
UNIT = rf"(?:{'|'.join(spellings for spellings, _ in TIME_UNITS.values())})(?![^\W\d])\.?"
AMOUNT = r"\d+(?:[.,]\d+)*"
_CLOCK = r"\d+:\d\d(?::\d\d)?(?:[.,]\d+)?"
CLOCK = re.compile(
    rf"-?(?:\d+\.(?=\d\d:\d\d:))?{_CLOCK}(?: ?h)?|\d\d?(?:[:.]\d\d){{0,2}} ?[ap]\.?m\.?"
    r"|(?:12 )?(?:noon|midnight)",
    re.IGNORECASE,
)
# A single letter before a number is left out, since D1 and H2 are the wells of a plate.
_DURATION = (
    rf"(?:t ?= ?)?[-+−]?(?:{AMOUNT}(?:st|nd|rd|th)?[ -]?{UNIT},? ?)+(?:{_CLOCK}|\d\d)?"
    rf"|(?=[^\W\d]{{2}}){UNIT}[ _]?-?{AMOUNT}(?:,? (?:{_CLOCK}|{AMOUNT} ?{UNIT}))?"
)
SEASON = re.compile(r"(?:(?:winter|season) )?(\d{4}) ?[-–/] ?(\d{4}|\d\d?)", re.IGNORECASE)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\b(.*)")
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th|\.)?", r"(?:\d{4}|\d\d)"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d{{4}}[-/]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?{_YEAR}"
    r"|\d\d?/\d{4}"
    rf"|(?:[a-z]+, )?(?:{_DAY}[- ]?{MONTH}|{MONTH}(?: {_DAY})?),?[- ]?{_YEAR})"
    rf"(?:,?[ T]{_CLOCK} ?(?:[ap]m)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
_TIME = re.compile(f"{_DATE.pattern}|{CLOCK.pattern}|{SEASON.pattern}|{_DURATION}", re.IGNORECASE)
_VALUE = re.compile(
    "|".join([*(each.pattern for each in _NUMBERS.values()), _TIME.pattern, _CENSORED]),
    re.IGNORECASE,
)

# From the surest heading for a column of times to the loosest.
TIME_HEADINGS = (
    re.compile(r"t|time|times|elapsed|temps|zeit|tiempo|tempo|tijd"),
    re.compile(
        r"(?:year|month|week|day|hour|minute|second|generation|step|age)s?|yr|hrs?|gen|date"
        r"|année|annee|año|ano|jahr|jaar|jour|tag|día|dia|heure|stunde"
    ),
    re.compile(
        r"(?:.*[ _.])?(?:(?:date)?time(?:point|stamp)?|(?:hour|day|week|year)s?|date|mm:ss)"
        r"(?:[ _./,].*)?|t[ _/].*|season|winter|clock|datum|mins?|secs?|[dh]pi|h"
    ),
)


def column_key(name: object) -> str:
    """A heading in lower case, without any unit in brackets."""
    text = unicodedata.normalize("NFC", " ".join(str(name).split()))
    return re.sub(r"(?<=\S)\s*[(\[].*[)\]]$", "", text).lower()


def stem(heading: str) -> str:
    """A heading's key without a number or unit at its end, as in time_2 or time in days."""
    return re.sub(r"[ _.](?:\d+|in \w+|[dhs]|days|hours|years)$", "", column_key(heading))


def names_time(heading: str, loosely: bool = True) -> bool:
    key = stem(heading)
    return any(words.fullmatch(key) for words in TIME_HEADINGS[: None if loosely else -1])


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_censored(cell: str) -> bool:
    """Whether it says only that the value lay beyond a limit, as < 5 and TNTC do."""
    return bool(re.fullmatch(_CENSORED, cell, re.IGNORECASE))


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if plain := _PLAIN.fullmatch(cell):
        return dict.fromkeys("." if plain[1] else ".,", float(cell))
    values = {}
    for point, pattern in _NUMBERS.items():
        if pattern.fullmatch(cell):
            text = unicodedata.normalize("NFKC", re.sub(_POWER, "e", cell))
            bare = re.sub(rf"[^\deE+\-{point}]", "", re.sub("[−–]", "-", text))
            if math.isfinite(value := float(bare.replace(point, "."))):
                values[point] = value
    return values


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_time(cell: str) -> bool:
    """Whether it is a date, a season, a reading of a clock, or a number with a unit of time."""
    return bool(_TIME.fullmatch(cell))


def is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell))


def resembles_value(cell: str) -> bool:
    """Whether it is a value, or a slip of the finger away from one, as 19O0 is."""
    return is_value(cell) or (
        bool(re.match(r"[-+<>~.]?\d|[OlI]\d\d", cell))
        and " " not in cell
        and 2 * sum(c.isdigit() for c in cell) >= len(cell)
    )
