"""A class list, as a registry, Moodle, Canvas or a spreadsheet saves it."""

import re
from pathlib import Path
from typing import NamedTuple

from popdyn_lib.classroom.course import file_stem
from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.files import Row, read_grids

# Headings, in lower case and without spaces. The first that heads a filled column gives the IDs.
_ID_HEADINGS = (
    r"(student|candidate|matriculation|matric|registration|roll)(id|number|no|nr|num)|sid",
    r"sisuserid|idnumber|orgdefinedid|matrikel(nummer|nr)|matricule",
    r"id|userid",
    r"username|(sis)?login(id)?|netid",
    r"email(address)?",
)
_NAME_HEADINGS = (
    r"(first|given|fore)names?|first|vorname|prénom",
    r"(last|family|sur)name|last|nachname|nom",
    r"(full|student)?name|student",
)
_NOT_STUDENTS = {"points possible", "student, test", "test student"}  # rows that Canvas adds
_LONGEST_ID = 80


class Entry(NamedTuple):
    id: str
    name: str
    aliases: list[str]


class Roster(NamedTuple):
    entries: list[Entry]
    column: str


def read_roster(path: Path, id_column: str | None = None, encoding: str | None = None) -> Roster:
    grids = read_grids(path, encoding, verbatim=True)
    tables = {name: grid.rows for name, grid in grids.items() if grid.rows}
    if not tables:
        raise InputError(f"{path.name} is empty. List one student to a row, under the heading id.")
    found = {name: _find_ids(rows, id_column) for name, rows in tables.items()}
    headed = {name: position for name, position in found.items() if position}
    if len(headed) > 1:
        raise InputError(
            f"{path.name} has class lists on {', '.join(headed)}. Save each as a file of its own, "
            "and run `popdyn assign` on each in turn."
        )
    rows = tables[next(iter(headed or tables))]
    if headed:
        start, column = next(iter(headed.values()))
        header, body = rows[start].cells, rows[start + 1 :]
    elif not id_column and all(re.fullmatch(r"\S*\d\S*", row.cells[0]) for row in rows):
        header, body, column = ["first", *[""] * max(len(row.cells) for row in rows)], rows, 0
    elif len(rows) == 1:
        raise InputError(f"{path.name} lists no students. Put one to a row, under the headings.")
    else:
        widest = max(rows[:20], key=lambda row: sum(map(bool, row.cells))).cells
        raise InputError(
            f"{path.name} has no filled column headed {id_column or 'id'!r}; its headings seem to "
            f"be {', '.join(map(repr, widest[:12]))}. Name the column of IDs with --id-column."
        )
    return Roster(_entries(path, header, body, column), header[column])


def _plain(heading: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", heading.casefold())


def _find_ids(rows: list[Row], id_column: str | None) -> tuple[int, int] | None:
    """The row of headings, which may lie under a title, and the column of IDs."""
    for start, row in enumerate(rows[:20]):
        for pattern in [re.escape(_plain(id_column))] if id_column else _ID_HEADINGS:
            for column, heading in enumerate(row.cells):
                below = (each.cell(column) for each in rows[start + 1 :])
                if heading and re.fullmatch(pattern, _plain(heading)) and any(below):
                    return start, column
    return None


def _entries(path: Path, header: list[str], body: list[Row], column: int) -> list[Entry]:
    def columns(pattern: str) -> list[int]:
        matching = (i for i, text in enumerate(header) if re.fullmatch(pattern, _plain(text)))
        return [i for i in matching if i != column]

    first, last, whole = map(columns, _NAME_HEADINGS)
    names = first[:1] + last[:1] if first and last else (first[:1] + whole[:1] + last[:1])
    others = columns("|".join(_ID_HEADINGS))
    entries: list[Entry] = []
    seen: dict[str, int] = {}
    for row in body:
        cells = row.cells + [""] * len(header)
        student_id, name = _unwrapped(cells[column]), " ".join(cells[i] for i in names).strip()
        aliases = [_unwrapped(cells[i]) for i in others if cells[i]]
        is_comment = re.match(r"#(\s|$)|//", cells[0])
        if is_comment or row.cells == header or name.casefold() in _NOT_STUDENTS:
            continue
        if not (student_id or name or aliases):
            continue
        where = f"Row {row.number} of {path.name}"
        if any(cells[len(header) :]):
            raise InputError(
                f"{where} has more cells than there are headings. "
                "Put any name that holds a comma in quotation marks."
            )
        _require_sound(student_id, where, header[column])
        # Two IDs that differ only in case would share one file on Windows or a Mac.
        if (earlier := seen.setdefault(file_stem(student_id).casefold(), row.number)) != row.number:
            raise InputError(
                f"{where} has the ID {student_id!r}, a duplicate of the one in row {earlier}. "
                "Remove one row, or correct its ID."
            )
        entries.append(Entry(student_id, name, aliases))
    if not entries:
        raise InputError(f"{path.name} lists no students. Put one to a row, under the headings.")
    return entries


def _unwrapped(cell: str) -> str:
    """Without the marks that keep a spreadsheet from dropping zeros, as in ="007" or '007."""
    wrapped = re.fullmatch(r"""="(.*)"|'(.*?)'?""", cell)
    return (wrapped[1] or wrapped[2] or "") if wrapped else cell


def _require_sound(student_id: str, where: str, heading: str) -> None:
    if not re.search(r"[^\W_]", student_id) or re.fullmatch(r"#.*[!?]|#?N/A|NULL|nan", student_id):
        raise InputError(
            f"{where} has no ID under {heading!r}. Fill it in, remove the row, or choose another "
            "column with --id-column."
        )
    if re.fullmatch(r"\d[.,]\d+[eE]\+?\d+|\d+[.,]0", student_id):
        raise InputError(
            f"{where} has the ID {student_id}, which a spreadsheet has turned into a number. "
            "Export the list again, with that column as text."
        )
    if len(student_id.encode()) > _LONGEST_ID or re.search(
        r"[^\W\d]{3}:? |\d [^\W\d]{3}", student_id
    ):
        raise InputError(
            f"{where} has {student_id[:40]!r} under {heading!r}, which is no ID. Remove the row, "
            "or choose another column with --id-column."
        )
