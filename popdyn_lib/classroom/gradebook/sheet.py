"""The grade sheet, and what a lecturer types into it.

Each row names the edition that it came from, and every edition is kept. So a typed mark is told
from a computed one even in a sheet that stayed open in Excel while the grader ran again.
"""

import re
from collections import defaultdict
from itertools import zip_longest
from pathlib import Path

from popdyn_lib.classroom.course import Coursework, digest, file_stem, load, save, write_whole
from popdyn_lib.classroom.gradebook import spreadsheets
from popdyn_lib.classroom.grading.marking import Result
from popdyn_lib.classroom.master import Part
from popdyn_lib.core.errors import InputError
from popdyn_lib.data.tables.cells import readings
from popdyn_lib.data.tables.files import read_grids

_COMPUTED = ("id", "name", "total", "possible", "status", "notes", "feedback", "edition")
_TEMPTING = ("total", "status", "notes")
_TO_CONFIRM = "Type a new mark. To keep the old one, empty it, grade, and type it again."
Rows = dict[str, dict[str, str]]  # by ID, then by column


class Sheet:
    def __init__(self, work: Coursework, parts: list[Part]) -> None:
        self.work, self.parts = work, {_heading(part): part for part in parts}
        self.paths = [work.feedback.with_name(f"{work.name}.{end}") for end in ("csv", "xlsx")]
        self._record = work.records / "entered.json"
        self._entered: Rows = defaultdict(dict, load(self._record, "entered") or {})
        self._marked: dict[str, str] = load(self._record, "marked") or {}  # the writing, as marked
        numbers = [path.stem for path in (work.records / "editions").glob("*.json")]
        self._edition = max(map(int, filter(str.isdigit, numbers)), default=0)
        self._editions: dict[int, Rows] = {}
        self._current: set[Path] = set()
        self._overtyped: dict[tuple[str, str], str] = {}  # in columns that we compute
        self._with_extras: set[Path] = set()
        self.matters: list[str] = []

    def read_entries(self) -> None:
        """Take in whatever was typed into either file."""
        typed: dict[tuple[str, str], str] = {}
        self._current, self._overtyped = set(), {}
        self._with_extras = set(filter(spreadsheets.has_extras, self.paths[1:]))
        for path in filter(Path.exists, self.paths):
            for (student, column), text in self._typed_in(path).items():
                if text == self._entered[student].get(column, ""):
                    continue
                if typed.setdefault((student, column), text) != text:
                    raise InputError(
                        f"{self.paths[0].name} and {path.name} give {student} different entries "
                        f"under {column!r}. Make them agree, and grade again."
                    )
        for (student, column), text in typed.items():
            self._entered[student][column] = text
        save(self._record, entered=self._entered, marked=self._marked)

    def _typed_in(self, path: Path) -> dict[tuple[str, str], str]:
        rows = next((grid.rows for grid in read_grids(path, verbatim=True).values()), [])
        start = next((i for i, row in enumerate(rows) if {"id", "feedback"} & {*row.cells}), None)
        if start is None:
            raise InputError(
                f"{path} has lost its headings. Put them back, or move the file away: "
                "the marks that were read from it before are kept."
            )
        header, editions = rows[start].cells, []
        typed: dict[tuple[str, str], str] = {}
        overtyped = {}
        for row in rows[start + 1 :]:
            cells = dict(zip(header, row.cells + [""] * len(header), strict=False))
            if any(text and not name for name, text in zip_longest(header, row.cells)):
                self._with_extras.add(path)
            edition = (
                int(cells["edition"]) if cells.get("edition", "").isdecimal() else self._edition
            )
            where = f"Row {row.number} of {path.name}"
            if (student := self._student(cells, self._shown(edition), where)) is None:
                continue
            shown = self._shown(edition)[student]
            editions.append(edition)
            for column, text in cells.items():
                if column in _TEMPTING and not _same(text, shown[column]):
                    overtyped[student, column] = text
                if column and column not in _COMPUTED:
                    text = self._mark(text, column, shown, where) if column in self.parts else text
                    if text not in (before := shown.get(column, ""), spreadsheets.inert(before)):
                        if typed.setdefault((student, column), text) != text:
                            raise InputError(f"{where} repeats {student}. Remove one of the rows.")
                        if column in self.parts and self.parts[column].written:
                            self._marked[student] = shown[""]
        self._overtyped |= overtyped
        is_latest = editions == [self._edition] * len(self._shown(self._edition))
        if is_latest and not typed and not overtyped:
            self._current.add(path)
        return typed

    def _shown(self, edition: int) -> Rows:
        if edition not in self._editions:
            path = self.work.records / "editions" / f"{edition}.json"
            self._editions[edition] = load(path, "rows") or {}
        return self._editions[edition]

    def _student(self, cells: dict[str, str], shown: Rows, where: str) -> str | None:
        """Excel drops an ID's leading zeros, but leaves the name of its feedback page alone."""
        page, typed_id = cells.get("feedback", ""), cells.get("id", "")
        if typed_id in shown and shown[typed_id]["feedback"] == page:
            return typed_id
        found = [name for name, row in shown.items() if row["feedback"] == page]
        found = found or [name for name in shown if name.lstrip("0") == typed_id.lstrip("0")]
        if len(found) != 1 and (page or typed_id):
            raise InputError(
                f"{where} has the ID {typed_id!r}, which fits no single row of the sheet. "
                "Correct it, or remove the row. To add a student, run `popdyn assign`."
            )
        return found[0] if found else None

    def _mark(self, text: str, column: str, shown: dict[str, str], where: str) -> str:
        if not text or text == shown.get(column):
            return text
        most = self.parts[column].points
        possible = {value for value in readings(text).values() if 0 <= value <= most}
        if len(possible) != 1:
            raise InputError(
                f"{where} has {text!r} under {column!r}. Give a mark from 0 to {most:g}, and put "
                "any remark under 'comment'. Nothing was changed."
            )
        return _text(possible.pop())

    def write(self, results: list[Result]) -> Rows:
        self.read_entries()  # again, since marks may have been typed while the class was running
        own = dict.fromkeys(c for row in self._entered.values() for c, text in row.items() if text)
        added = [column for column in own if column not in (*self.parts, "comment")]
        rows = {result.student.id: self._row(result, added) for result in results}
        self._report_what_does_not_count(rows, added)
        if rows != self._shown(self._edition):
            self._edition, self._current = self._edition + 1, set()
            save(self.work.records / "editions" / f"{self._edition}.json", rows=rows)
        table = [
            {c: t for c, t in row.items() if c} | {"edition": str(self._edition)}
            for row in rows.values()
        ]
        for path, render in zip(
            self.paths, (spreadsheets.as_csv, spreadsheets.as_xlsx), strict=True
        ):
            if path not in self._current:
                self._keep_a_copy(path)
                write_whole(path, render(table))
        return rows

    def _keep_a_copy(self, path: Path) -> None:
        if path.exists():
            old = path.read_bytes()
            write_whole(copy := self.work.records / "replaced" / f"{digest(old)}{path.suffix}", old)
            if path in self._with_extras:
                self.matters.append(
                    f"{path.name} was rewritten without your formulas, further worksheets or "
                    f"cells under no heading. They are kept in {copy}"
                )

    def _report_what_does_not_count(self, rows: Rows, added: list[str]) -> None:
        for (student, column), text in self._overtyped.items():
            if text and not _same(text, rows[student][column]):
                self.matters.append(
                    f"{student}: {text!r} under {column!r} was not taken, since that column is "
                    "computed. Change a part's mark instead, or write under 'comment'."
                )
        for column in added:
            if any(column in _parts_in(self._shown(n + 1)) for n in range(self._edition)):
                self.matters.append(
                    f"The master no longer has the part {column!r}, so its marks do not count. "
                    "Move them to the right column, and empty this one."
                )

    def _row(self, result: Result, added: list[str]) -> dict[str, str]:
        student, notes = result.student, list(result.notes)
        entered = self._entered[student.id]
        computed = {column: _text(result.points[part.name]) for column, part in self.parts.items()}
        marks = {column: entered.get(column) or computed[column] for column in self.parts}
        if by_hand := [c for c, part in self.parts.items() if entered.get(c) and not part.written]:
            notes.append(f"Set by hand: {', '.join(by_hand)}.")
        if waiting := [column for column, mark in marks.items() if not mark]:
            notes.append(f"To mark: {', '.join(waiting)}.")
        elif self._marked.get(student.id, result.writing) not in (result.writing, ""):
            notes.append("The written answer has changed since it was marked.")
            self.matters.append(f"{student.id}: {notes[-1]} {_TO_CONFIRM}")
        return {
            "id": student.id,
            "name": student.name,
            **marks,
            "total": _text(sum(float(mark or 0) for mark in marks.values())),
            "possible": _text(sum(part.points for part in self.parts.values())),
            "status": result.status,
            "notes": " ".join(notes),
            **{column: entered.get(column, "") for column in ("comment", *added)},
            "feedback": f"{self.work.name}/{file_stem(student.id)}.html",
            "": result.writing,  # kept with the edition, and shown nowhere
        }


def _same(typed: str, shown: str) -> bool:
    """But for what a spreadsheet does to text, and to numbers."""
    return spreadsheets.inert(shown) in (
        spreadsheets.inert(typed),
        *map(_text, readings(typed).values()),
    )


def _parts_in(rows: Rows) -> list[str]:
    columns = list(next(iter(rows.values()), ["total"]))
    return columns[2 : columns.index("total")]


def _heading(part: Part) -> str:
    """A part's name, unless a column has it already or Excel would take it for a number or date."""
    is_unfit = part.name in (*_COMPUTED, "comment") or re.fullmatch(r"-.*|[\d-]+", part.name)
    return f"part {part.name}" if is_unfit else part.name


def _text(points: float | None) -> str:
    return "" if points is None else f"{round(points, 4):.10g}"
