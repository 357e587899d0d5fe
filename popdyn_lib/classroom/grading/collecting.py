"""Which file counts for each student, among those handed in now and earlier."""

from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from popdyn_lib.classroom.course import Coursework, Student, digest, load, save
from popdyn_lib.classroom.grading.layout import Layout
from popdyn_lib.classroom.grading.owners import Register
from popdyn_lib.classroom.grading.submissions import Submission, read_submissions
from popdyn_lib.classroom.master import Master
from popdyn_lib.core.errors import InputError

_WORST_TO_BEST = ["corrupt", "wrong-assignment", "borrowed", "blank", "graded"]


class _Rank(NamedTuple):
    """Of several files from one student, the greatest counts."""

    usefulness: int
    modified: float
    length: int  # "notebook (1)" and "notebook-1" come after "notebook"
    name: str


class Collection:
    def __init__(self, master: Master, work: Coursework, layout: Layout) -> None:
        self._master, self._work, self._layout = master, work, layout
        self._students = work.students()
        self.register = Register(self._students)

    def add(self, source: Path) -> list[str]:
        """Keep the text of each student's best file. Returns matters for the lecturer."""
        ours = [self._work.course / name for name in ("handouts", "grades", "records")]
        best: dict[str, _Rank] = {}
        notebooks: dict[str, list[str]] = defaultdict(list)
        matters = []
        for file in read_submissions(source, [self._master.path, *ours]):
            if (student := self.register.owner(file)) is None:
                if file.is_meant_as_notebook:
                    matters.append(f"{file.name!r} has no owner. Put the student's ID in its name.")
                continue
            file = replace(file, cells=self._layout.relabelled(file.cells))
            notebooks[student.id] += [file.name] if file.is_meant_as_notebook else []
            rank = _Rank(self._usefulness(student, file), file.modified, len(file.name), file.name)
            if student.id not in best or rank > best[student.id]:
                best[student.id] = rank
                save(self._work.record("incoming", student), file=asdict(file))
        if not best:
            raise InputError(
                f"No file in {source} belongs to a student who was assigned {self._master.name}. "
                "Check the folder and --course, or put each student's ID in their file's name."
            )
        for student in self._students:
            incoming = self._work.record("incoming", student)
            offered = Submission(**load(incoming, "file")) if student.id in best else None
            if matter := self._choose(student, source, offered, notebooks[student.id]):
                matters.append(f"{student.id}: {matter}")
            incoming.unlink(missing_ok=True)
        return matters

    def file(self, student: Student) -> Submission | None:
        stored = load(self._work.record("submissions", student), "file")
        return Submission(**stored) if stored else None

    def rivals(self, student: Student) -> list[str]:
        """The notebooks that came with the one that counts."""
        return load(self._work.record("submissions", student), "rivals") or []

    def standing(self, student: Student, file: Submission) -> str:
        """A file's status, as far as can be told without running it."""
        if file.fault:
            return "corrupt"
        stamped = self.register.stamped(file)
        if stamped and student not in stamped:
            return "borrowed"
        is_other = file.claims.get("assignment", self._master.name) != self._master.name
        has_text = any(cell["source"].strip() for cell in file.cells)
        if not stamped and has_text and (is_other or not self._layout.has_answer_cells(file.cells)):
            return "wrong-assignment"
        return "blank" if self._layout.is_untouched(file.cells) else "graded"

    def _usefulness(self, student: Student, file: Submission) -> int:
        return _WORST_TO_BEST.index(self.standing(student, file)) + file.is_meant_as_notebook

    def _choose(
        self, student: Student, source: Path, offered: Submission | None, names: list[str]
    ) -> str:
        path, kept = self._work.record("submissions", student), self.file(student)
        # A folder is the lecturer's to edit. A zip of the same name is just the next download.
        is_same_folder = source.is_dir() and load(path, "source") == str(source.resolve())
        if offered is None:
            if not is_same_folder:
                return ""
            path.unlink()
            return (
                f"their file has left {source}, so it no longer counts. If it should, put it back."
            )

        superseded = load(path, "superseded") or []
        if kept and _content(kept) != _content(offered):
            if not is_same_folder and _content(offered) in superseded:
                return ""
            if not is_same_folder and (
                self._usefulness(student, offered) < self._usefulness(student, kept)
            ):
                reason = f"{offered.name!r} is {self.standing(student, offered)}"
                return f"{reason}, so the earlier {kept.name!r} stands." if names else ""
            superseded.append(_content(kept))
        rivals = list(names)
        if offered.name in rivals:
            rivals.remove(offered.name)
        origin = str(source.resolve())
        save(path, file=asdict(offered), rivals=rivals, source=origin, superseded=superseded)
        return ""


def _content(file: Submission) -> str:
    return digest([file.fault, file.cells])
