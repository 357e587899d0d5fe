"""Tables read as text, so that 007 stays 007: class lists, and grade sheets with marks typed in."""

import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.files import Row, read_content, trim, worksheets


def read_tables(path: Path, encoding: str | None = None) -> dict[str, list[Row]]:
    """The rows that hold anything, for each sheet. A text file has one, with no name."""
    content = read_content(path, encoding)
    if isinstance(content, str):
        tables = {"": _split(path, content)}
    else:
        tables = {
            name: [Row(number, [*map(_shown, cells)]) for number, cells in enumerate(rows, 1)]
            for name, rows in worksheets(path, content).items()
        }
    return {name: [row for row in rows if any(row.cells)] for name, rows in tables.items()}


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        is_padded = re.fullmatch("0+", cell.number_format)
        return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
    return "" if value is None else _clean(str(value))


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFC", trim(cell))


def _split(path: Path, text: str) -> list[Row]:
    text = re.sub(r"\r\r\n|\r\n|\r", "\n", text)
    if declared := re.match(r'"?sep=(.)"?[,; \t]*(?=\n)', text, flags=re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max("\t;|,", key=lambda each: _merit(_rows(text[:100_000], each)))
    return _rows(text, separator, path)


def _rows(text: str, separator: str, path: Path | None = None) -> list[Row]:
    """With a path, a fault is an error. Without, the rows so far are enough."""
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    start = 1
    try:
        for cells in reader:
            # The mark that we appended stands alone, unless a quotation has swallowed it.
            if cells == ["\0"]:
                return rows
            if cells and cells[-1].endswith("\0"):
                break
            rows.append(Row(start, [*map(_clean, cells)]))
            start = reader.line_num + 1
    except csv.Error:
        pass
    if path:
        raise InputError(
            f"Row {start} of {path.name} has a quotation mark that is never closed. Remove it."
        )
    return rows


def _merit(rows: list[Row]) -> int:
    """How many rows agree on a width of two or more."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and any(row.cells))
    return max(widths.values(), default=0)
