"""`popdyn assign`: a handout for each student on a class list."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import nbformat
from tqdm import tqdm

from popdyn_lib.classroom.course import (
    Coursework,
    Student,
    digest,
    file_stem,
    load,
    save,
    write_whole,
)
from popdyn_lib.classroom.handouts.handout import handout, stripped
from popdyn_lib.classroom.handouts.roster import Entry
from popdyn_lib.classroom.master import Master
from popdyn_lib.core.errors import InputError

_DRAWS = 20  # tries at a variant that no classmate has


class Assigned(NamedTuple):
    students: list[Student]
    new: int
    companions: list[str]
    left_alone: list[Path]


def assign(master: Master, entries: list[Entry], work: Coursework) -> Assigned:
    """Everyone who was ever assigned keeps their variant, on this class list or not."""
    blank, earlier = stripped(master), work.students()
    students = _enrolled(master, entries, earlier, work)
    handout(master, blank, students[0])  # a changed master fails here, before anything is stored
    work.save_students(students)

    record = work.records / "handouts.json"
    written: dict[str, str] = load(record, "digests") or {}
    left_alone = []

    def put(name: str, data: bytes) -> None:
        path = work.handouts / name
        if path.exists() and digest(path.read_bytes()) not in (written.get(name), digest(data)):
            left_alone.append(path)
        else:
            write_whole(path, data)
            written[name] = digest(data)

    companions = master.companions(blank.cells)
    try:
        for name in companions:
            put(name, (master.path.parent / name).read_bytes())
        for student in tqdm(students, "Writing", unit=" handouts", disable=None, leave=False):
            text = nbformat.writes(handout(master, blank, student))
            put(f"{file_stem(student.id)}.ipynb", text.encode())
    finally:
        save(record, digests=written)
    return Assigned(students, len(students) - len(earlier), companions, left_alone)


def _enrolled(
    master: Master, entries: list[Entry], earlier: list[Student], work: Coursework
) -> list[Student]:
    students = {student.id: student for student in earlier}
    listed = {entry.id for entry in entries}
    absent = {_loosely(name): name for name in students if name not in listed}
    stems = {file_stem(name).casefold(): name for name in students}
    taken = {digest(student.values) for student in earlier}
    for entry in entries:
        if known := students.get(entry.id):
            name, aliases = entry.name or known.name, entry.aliases or known.aliases
            students[entry.id] = replace(known, name=name, aliases=aliases)
            continue
        if twin := absent.get(_loosely(entry.id)) or stems.get(file_stem(entry.id).casefold()):
            raise InputError(
                f"The class list has the ID {entry.id!r}, but {twin!r} already has a handout. "
                "If a spreadsheet changed the IDs, export the list again with that column as text."
            )
        for known in (students[name] for name in absent.values()):
            if known.name == entry.name and (
                entry.id in known.aliases or known.id in entry.aliases
            ):
                raise InputError(
                    f"{entry.id!r} already has a handout under the ID {known.id!r}. Choose that "
                    "column with --id-column; or, if nothing has gone out to the class, delete "
                    f"{work.records} and {work.handouts} to start again."
                )
        generator = work.generator(entry.id)
        for _ in range(_DRAWS):
            if digest(values := master.draw(generator)) not in taken:
                break
        taken.add(digest(values))
        stamp = work.stamp(entry.id)
        students[entry.id] = Student(entry.id, entry.name, stamp, values, entry.aliases)
    return list(students.values())


def _loosely(student_id: str) -> str:
    return student_id.casefold().lstrip("0")
