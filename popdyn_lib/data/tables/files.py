"""From a file's bytes to rows of text: for measurements, class lists and grade sheets alike."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.cells import is_missing, is_value

SIZE_LIMIT = 50_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp932", "cp936", "cp949", "cp950"]
_COMMENT = re.compile(r'\s*"?(#(?!N/?A\b|ind|NUM!|DIV/0!|VALUE!)|//|%\s)')
_END = "\0"  # put after the last line, where it stands alone unless a quotation swallows it
_SAMPLE = 400  # lines from each end of a file, by which its separator is judged


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[str]
    comment: bool = False

    def cell(self, j: int) -> str:
        return self.cells[j] if j < len(self.cells) else ""


class Grid(NamedTuple):
    rows: list[Row]  # those that hold anything, each cell trimmed
    separator: str  # empty for a workbook


def read_grids(
    path: Path, encoding: str | None = None, sheet: str | None = None, *, verbatim: bool = False
) -> dict[str, Grid]:
    """Each visible sheet, and the one named. A text file has one, with no name.

    `verbatim` is for tables of names and IDs. A cell is then what a spreadsheet shows, so that 007
    stays 007; a space separates nothing, and # starts no comment.
    """
    if not path.is_file():
        raise InputError(f"There is no file {str(path)!r}. Check the name, and the working folder.")
    _require_small(path, path.stat().st_size)
    data = path.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data, sheet, verbatim)
    return {"": _split(path, _decode(path, data, encoding), verbatim)}


def frame_grid(frame: Any) -> Grid:
    """A pandas table as a sheet would hold it."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = [frame.columns.get_level_values(i) for i in range(frame.columns.nlevels)]
    lines = [*levels, *frame.astype(object).where(frame.notna(), None).to_numpy()]
    return _grid([[*map(_as_text, line)] for line in lines])


def _require_small(path: Path, size: int, limit: int = SIZE_LIMIT) -> None:
    if size > limit:
        raise InputError(
            f"{path.name} holds {size / 1e6:.0f} MB, over the limit of {limit / 1e6:.0f} MB. "
            "Save the columns that you need as a smaller file."
        )


def _visible(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\x1a]", "", text))


def _trim(cell: str) -> str:
    return " ".join(cell.split())


def _grid(lines: list[list[str]]) -> Grid:
    width = max(map(len, lines), default=0)
    rows = [
        Row(number, cells + [""] * (width - len(cells)), bool(_COMMENT.match(cells[0])))
        for number, cells in enumerate(lines, 1)
        if any(cells)
    ]
    return Grid(rows, "")


def _workbook(path: Path, data: bytes, sheet: str | None, verbatim: bool) -> dict[str, Grid]:
    # Not through pandas, which would pass off #DIV/0! as a missing value.
    import openpyxl

    def load(computed: bool) -> dict[str, list[list[str]]]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
        pages = [p for p in book.worksheets if p.sheet_state == "visible" or p.title == sheet]
        for page in pages:
            page.reset_dimensions()  # some programs write a wrong extent
        return {
            page.title: [[_cell_text(c, book.epoch, verbatim) for c in row] for row in page.rows]
            for page in pages
        }

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _require_small(path, sum(part.file_size for part in archive.infolist()), 4 * SIZE_LIMIT)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = load(computed=True)
            parts = map(archive.read, archive.namelist())
            if not verbatim and any(re.search(rb"[<:]f[ >]", part) for part in parts):
                # A formula that was never computed shows as itself, and is refused as no number.
                for name, lines in load(computed=False).items():
                    for cells, typed in zip(sheets[name], lines, strict=True):
                        cells[:] = [a or b for a, b in zip(cells, typed, strict=True)]
    except (KeyError, OSError, SyntaxError, zipfile.BadZipFile):
        raise InputError(
            f"{path.name} is no sound Excel workbook. Save it as .xlsx or CSV."
        ) from None
    return {name: _grid(lines) for name, lines in sheets.items()}


def _cell_text(cell: Any, epoch: datetime, verbatim: bool) -> str:
    value = cell.value
    if verbatim:
        if type(value) in (int, float) and value == int(value):
            is_padded = re.fullmatch("0+", cell.number_format)
            return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
        return "" if value is None else _as_text(str(value))
    if isinstance(value, datetime | time | timedelta):
        from openpyxl.utils.datetime import to_excel

        style = re.sub(r'\[[^]]{3,}]|".*?"', "", cell.number_format.lower())
        # Under a clock's format, 25 hours come back as a moment on the calendar's first day.
        if isinstance(value, datetime) and value.year <= epoch.year + 1 and "y" not in style:
            value = timedelta(days=to_excel(value, epoch))
        return _as_text(value).removesuffix("" if "s" in style else ":00")
    return _as_text(value)


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        text = str(value).removesuffix(".0")
        # With an exponent, a true 1.234 cannot be taken for 1234 with a point.
        return f"{text}e0" if text[-4:-3] == "." else text
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return f"-{clock}" if value.days < 0 else clock
    return "" if value is None else _trim(_visible(str(value)))


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and data[:400].count(0) > len(data[:400]) / 4:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or marked or "utf-8")
    except (UnicodeError, LookupError):
        if encoding or marked:
            raise InputError(
                f"{path.name} is not {encoding or marked} text. Give its encoding=."
            ) from None
        text = _decode_code_page(path, data)
    if text.rstrip("\0").count("\0") > len(text) / 50:
        raise InputError(f"{path.name} is not a text file. Save the table as CSV or .xlsx.")
    return text.replace("\0", "").removeprefix("\ufeff")


def _decode_code_page(path: Path, data: bytes) -> str:
    """Digits are the same in every code page, so only names are at stake."""
    western = data.decode("cp1252", errors="replace")
    if not re.search(r"[^\0-\x7fÀ-ÏÑ-ÖØ-Üßà-ïñ-öø-üµ°€–—‘’“”\xa0]|[^\0-\x7f]{3}", western):
        return western
    from charset_normalizer import from_bytes

    guess = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    encoding = guess.encoding if guess else "cp1252"
    warnings.warn(
        f"{path.name} does not say how its text is encoded; it was read as {encoding}. "
        "If the names look wrong, give encoding=.",
        stacklevel=5,
    )
    return data.decode(encoding, errors="replace")


def _split(path: Path, text: str, verbatim: bool) -> Grid:
    lines = re.split(r"\r\r\n|\r\n|[\r\n]", _visible(text))
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], flags=re.IGNORECASE):
        lines[0], separator = "", declared[1]
    else:
        separator = _sniff(lines[:_SAMPLE] + lines[_SAMPLE:][-_SAMPLE:], verbatim)
    rows, unclosed = _rows(lines, separator, verbatim)
    if unclosed:
        raise InputError(
            f"Row {unclosed} of {path.name} has a quotation mark that is never closed. Remove it."
        )
    return Grid(rows, separator)


def _sniff(lines: list[str], verbatim: bool) -> str:
    """The separator that gives the most values; or failing that, the most rows of one width."""
    split = {
        separator: [row.cells for row in _rows(lines, separator, verbatim)[0] if not row.comment]
        for separator in ("\t;|," if verbatim else "\t;|, ")
    }
    numeric = {
        separator: [cells for cells in rows if not verbatim and _is_numeric(cells)]
        for separator, rows in split.items()
    }

    def merit(separator: str) -> tuple[bool, float, int]:
        widths = Counter(len(cells) for cells in split[separator] if len(cells) > 1)
        rows = numeric[separator]
        shares = sum(sum(map(is_value, cells)) / len(cells) * widths[len(cells)] for cells in rows)
        # Commas and spaces also stand inside numbers. The other separators never do.
        is_sure = separator not in ", " and 3 * len(rows) > max(map(len, numeric.values()))
        return is_sure, shares, max(widths.values(), default=0)

    return max(split, key=merit)


def _is_numeric(cells: list[str]) -> bool:
    return any(map(is_value, cells)) and sum(is_value(c) or is_missing(c) for c in cells) > 1


def _rows(lines: list[str], separator: str, verbatim: bool) -> tuple[list[Row], int | None]:
    """The rows, as far as any whose quotation is never closed; and the number of that one."""

    def prepared(line: str) -> str:
        if not verbatim and _COMMENT.match(line):
            line = re.sub(r"^\W+", "", line).replace('"', "")
        if not verbatim and "#" in line and '"' not in line:
            line = re.sub(r"\s#\s.*", "", line)
        if separator == " ":
            line = re.sub(r"(?<=[^\W\d]) (?=[(\[])", "", _trim(line))  # a unit stays with its name
        return line + "\n"

    def swallows_values(start: int) -> bool:
        first, second = (line.split(separator) for line in lines[start : start + 2])
        if rows and len(first) + len(second) - 1 == len(rows[-1].cells) > len(second):
            return False  # the two lines are the halves of one row
        alike = second if len(first) == len(second) else second[:1]
        return not verbatim and any(is_value(_trim(cell)) for cell in alike)

    reader = csv.reader([*map(prepared, lines), _END], delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    start = 0
    with suppress(csv.Error):
        for cells in reader:
            if start == len(lines):
                return rows, None
            if reader.line_num > len(lines) or (
                reader.line_num > start + 1 and swallows_values(start)
            ):
                break
            if any(cells := [*map(_trim, cells)]):
                rows.append(
                    Row(start + 1, cells, not verbatim and bool(_COMMENT.match(lines[start])))
                )
            start = reader.line_num
    return rows, start + 1
