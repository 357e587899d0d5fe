"""A table as CSV and as a workbook. No text in either becomes a formula."""

import csv
import io
import re
import zipfile
from pathlib import Path

import openpyxl
from openpyxl.styles import Font

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,9})(\.\d+)?")
# Where Excel splits at semicolons, a cell also starts after each of them.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""")
_TEXT_COLUMNS = ("id", "name")


def inert(text: str) -> str:
    text = " ".join(re.sub(r"[\x00-\x1f\x7f\ufffe\uffff]", " ", text).split())
    return text if _NUMBER.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)


def has_extras(workbook: Path) -> bool:
    """Whether it holds formulas or further worksheets, which `as_xlsx` would not write again."""
    if not zipfile.is_zipfile(workbook):
        return False
    with zipfile.ZipFile(workbook) as archive:
        pages = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name)]
        return len(pages) > 1 or any(re.search(b"<f[ >]", archive.read(name)) for name in pages)


def as_csv(rows: list[dict[str, str]]) -> bytes:
    text = io.StringIO()
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    csv.writer(text).writerows(map(inert, line) for line in lines)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def as_xlsx(rows: list[dict[str, str]]) -> bytes:
    """Unlike a CSV, it can tell Excel that an ID is text."""
    book = openpyxl.Workbook()
    page = book.active
    page.title, page.freeze_panes = "grades", "C2"
    for position, column in enumerate(rows[0], 1):
        heading = page.cell(1, position, inert(column))
        heading.font = Font(bold=True)
        longest = max(len(column), *(len(row[column]) for row in rows))
        page.column_dimensions[heading.column_letter].width = min(longest + 3, 50)
        for number, row in enumerate(rows, 2):
            text, cell = inert(row[column]), page.cell(number, position)
            if _NUMBER.fullmatch(text) and column not in _TEXT_COLUMNS:
                cell.value = float(text)
            elif text:
                cell.value, cell.data_type, cell.number_format = text, "s", "@"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
