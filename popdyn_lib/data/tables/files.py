"""From a file's bytes to rows of text."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from popdyn_lib.core.checks import require_known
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


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[str]
    comment: bool = False


class Grid(NamedTuple):
    rows: list[Row]
    separator: str  # empty for a workbook


def read_grid(path: Path, encoding: str | None, sheet: str | None) -> Grid:
    """The rows that hold anything, each cell trimmed."""
    content = read_content(path, encoding)
    grid = _workbook(path, content, sheet) if isinstance(content, bytes) else _split(content)
    return grid._replace(rows=[row for row in grid.rows if any(row.cells)])


def read_content(path: Path, encoding: str | None) -> bytes | str:
    """A workbook's bytes, or any other file's text."""
    if not path.is_file():
        raise InputError(f"There is no file {str(path)!r}. Check the name, and the working folder.")
    _require_small(path, path.stat().st_size)
    data = path.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    return data if data.startswith(b"PK\x03\x04") else _decode(path, data, encoding)


def _require_small(path: Path, size: int, limit: int = SIZE_LIMIT) -> None:
    if size > limit:
        raise InputError(
            f"{path.name} holds {size / 1e6:.0f} MB, over the limit of {limit / 1e6:.0f} MB. "
            "Save the columns that you need as a smaller file."
        )


def trim(cell: str) -> str:
    return " ".join(re.sub("[\ufeff\u200b\x1a]", "", cell).split())


def worksheets(
    path: Path, data: bytes, sheet: str | None = None, computed: bool = True
) -> dict[str, list[tuple[Any, ...]]]:
    """The rows of cells on each visible sheet, and on the one named."""
    # Not through pandas, which would pass off #DIV/0! as a missing value.
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        _require_small(path, unpacked, 4 * SIZE_LIMIT)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
            pages = [
                page
                for page in book.worksheets
                if page.sheet_state == "visible" or page.title == sheet
            ]
            for page in pages:
                page.reset_dimensions()  # some programs write a wrong extent
            return {page.title: list(page.iter_rows()) for page in pages}
    except (KeyError, OSError, SyntaxError, zipfile.BadZipFile):
        raise InputError(
            f"{path.name} is no sound Excel workbook. Save it as .xlsx or CSV."
        ) from None


def _workbook(path: Path, data: bytes, sheet: str | None) -> Grid:
    def text(computed: Any, as_typed: Any) -> str:
        value, typed = computed.value, as_typed.value
        if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d+", repr(value)):
            return f"{value!r}e0"  # so that a true 1.234 is not taken for 1234 with a point
        # A formula that was never computed shows as itself, and is refused as no number.
        return trim(str(value if value is not None else typed or ""))

    computed, typed = worksheets(path, data, sheet), worksheets(path, data, sheet, computed=False)
    sheets: dict[str, list[Row]] = {name: [] for name in computed}
    for name, rows in sheets.items():
        for number, pair in enumerate(zip(computed[name], typed[name], strict=True), 1):
            cells = [*map(text, *pair)] or [""]
            rows.append(Row(number, cells, bool(_COMMENT.match(cells[0]))))
        width = max((len(row.cells) for row in rows), default=0)
        for row in rows:
            row.cells.extend([""] * (width - len(row.cells)))
    if sheet is not None:
        require_known(sheet, sheets, f"a sheet of {path.name}")
        return Grid(sheets[sheet], "")
    tables = [
        name for name, rows in sheets.items() if any(sum(map(is_value, r.cells)) > 1 for r in rows)
    ]
    if len(tables) > 1:
        raise InputError(
            f"{path.name} has tables on {', '.join(tables)}. Choose, as in sheet={tables[0]!r}."
        )
    return Grid(sheets[tables[0]] if tables else [], "")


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


def _split(text: str) -> Grid:
    lines = re.split(r"\r\r\n|\r\n|[\r\n]", text)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], flags=re.IGNORECASE):
        return Grid(_rows(["", *lines[1:]], declared[1]), declared[1])
    sample = [line for line in lines[:500] if not _COMMENT.match(line)]
    separator = max("\t;|, ", key=lambda each: _merit(_rows(sample, each), each))
    return Grid(_rows(lines, separator), separator)


def _rows(lines: list[str], separator: str) -> list[Row]:
    def prepared(line: str) -> str:
        if _COMMENT.match(line):
            line = re.sub(r"^\W+", "", line).replace('"', "")
        line = re.sub(r"\s+#\s.*", "", line) if '"' not in line else line
        return (" ".join(line.split()) if separator == " " else line) + "\n"

    reader = csv.reader(map(prepared, lines), delimiter=separator, skipinitialspace=True)
    rows, start = [], 0
    try:
        for cells in reader:
            if reader.line_num - start > 1 and is_value(trim(lines[start + 1].split(separator)[0])):
                raise csv.Error
            rows.append(Row(start + 1, [*map(trim, cells)], bool(_COMMENT.match(lines[start]))))
            start = reader.line_num
    except csv.Error:
        raise InputError(
            f"Row {start + 1} has a quotation mark that is never closed. Remove it."
        ) from None
    return rows


def _merit(rows: list[Row], separator: str) -> tuple[bool, float]:
    """How much like a table of values these rows look."""
    filled = [row.cells for row in rows if any(row.cells)]
    widths = Counter(len(cells) for cells in filled)
    tabular = [
        cells
        for cells in filled
        if sum(is_value(c) or is_missing(c) for c in cells) > 1 and any(map(is_value, cells))
    ]
    shares = [sum(map(is_value, cells)) / len(cells) * widths[len(cells)] for cells in tabular]
    # Commas and spaces also stand inside numbers. The other separators never do.
    return separator not in ", " and 3 * len(tabular) > len(filled), sum(shares)
