"""`popdyn grade`: run each student's submission once, and keep the result."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass, field
from typing import Any

from tqdm import tqdm

from popdyn_lib.classroom.course import Coursework, Student, digest, load, save
from popdyn_lib.classroom.grading.collecting import Collection
from popdyn_lib.classroom.grading.layout import Layout
from popdyn_lib.classroom.grading.limits import Limits
from popdyn_lib.classroom.grading.merging import merged
from popdyn_lib.classroom.grading.running import Outcome, run
from popdyn_lib.classroom.grading.submissions import Submission
from popdyn_lib.classroom.handouts.handout import handout, stripped
from popdyn_lib.classroom.master import Master
from popdyn_lib.core.errors import InputError

ORDINARY = ("graded", "missing", "blank")  # any other status asks for the lecturer's decision
_TROUBLE = {
    "timeout": "It ran for more than {0.seconds:g} s, longest in {1}.",
    "memory": "It asked for more than {0.megabytes:g} MB, in {1}.",
    "crashed": "Python stopped in {1}.",
}


@dataclass
class Result:
    student: Student
    status: str
    points: dict[str, float | None]  # None awaits a mark
    notes: list[str] = field(default_factory=list)
    messages: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    file: str = ""
    answers: dict[str, str] = field(default_factory=dict)  # to the written parts
    writing: str = ""  # a digest of the written answers


class Grader:
    def __init__(self, master: Master, work: Coursework) -> None:
        self.master, self.work, self.students = master, work, work.students()
        if not self.students:
            others = sorted(path.name for path in work.records.parent.glob("*"))
            raise InputError(
                f"{master.name} has not been assigned in {work.course}"
                + (f", which holds {', '.join(others)}" if others else "")
                + ". Check --course and the master's file name, or run `popdyn assign` first."
            )
        self._layout = Layout(handout(master, stripped(master), self.students[0]))
        self.collection = Collection(master, work, self._layout)
        self._companions = master.companions(master.notebook.cells)

    def grade(self, limits: Limits, jobs: int, again: bool) -> list[Result]:
        abandoned = threading.Event()
        pool = ThreadPoolExecutor(jobs)
        try:
            futures = [
                pool.submit(self._result, s, limits, again, abandoned) for s in self.students
            ]
            finished = tqdm(
                as_completed(futures), "Grading", len(futures), leave=False, disable=None
            )
            for count, future in enumerate(finished, 1):
                result = future.result()
                if finished.disable:
                    line = f"[{count}/{len(futures)}] {result.student.id}: {result.status}"
                    print(line, file=sys.stderr, flush=True)
            return [future.result() for future in futures]
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)

    def _result(
        self, student: Student, limits: Limits, again: bool, abandoned: threading.Event
    ) -> Result:
        result = Result(student, "missing", {part.name: 0.0 for part in self.master.parts})
        if (file := self.collection.file(student)) is None:
            return result
        result.file, result.status = file.name, self.collection.standing(student, file)
        if result.status == "corrupt":
            result.notes.append(f"The file {file.name!r} {file.fault}.")
        elif result.status == "wrong-assignment":
            result.notes.append(
                f"The file {file.name!r} is another notebook. The handout is needed."
            )
        elif result.status != "blank":
            outcome = self._outcome(student, file, limits, again, abandoned)
            self._add_marks(result, file, outcome, limits)
        if rivals := self.collection.rivals(student):
            result.status = "duplicate" if result.status in ORDINARY else result.status
            others = ", ".join(map(repr, rivals[:5]))
            result.notes.append(f"The file {file.name!r} was graded, and not {others}.")
        return result

    def _add_marks(
        self, result: Result, file: Submission, outcome: Outcome, limits: Limits
    ) -> None:
        answers = result.answers = self._layout.written_answers(file.cells, self.master.parts)
        result.writing = digest(answers)
        result.points |= {
            p.name: None for p in self.master.parts if p.written and answers.get(p.name) != ""
        }
        if result.status == "borrowed":
            lender = self.collection.register.stamped(file)[0].id
            result.notes.append(
                f"This is the handout of {lender}, so its tests earn nothing. On this student's "
                f"own numbers they would earn {sum(outcome.points.values()):g}."
            )
            return
        result.points |= outcome.points
        result.messages, result.errors = outcome.messages, outcome.errors
        if not self._layout.has_answer_cells(file.cells):
            result.notes.append(
                "The answer cells could not be found, so all the code ran before any test. "
                "The marks need checking."
            )
        if outcome.trouble:
            result.status = outcome.trouble
            result.notes.append(_TROUBLE[outcome.trouble].format(limits, outcome.culprit))

    def _outcome(
        self,
        student: Student,
        file: Submission,
        limits: Limits,
        again: bool,
        abandoned: threading.Event,
    ) -> Outcome:
        cells, folder = merged(self.master, student.values, file.cells), self.master.path.parent
        data = [digest((folder / name).read_bytes()) for name in self._companions]
        question = digest([[(cell.source, cell.metadata) for cell in cells], data])
        path = self.work.record("runs", student)
        kept: dict[str, Any] = {} if again else load(path, "run") or {}
        is_settled = kept and (not kept["outcome"]["trouble"] or kept["limits"] == list(limits))
        if is_settled and kept["question"] == question:
            return Outcome(**kept["outcome"])
        outcome = run(cells, folder, self._companions, limits, abandoned)
        if not abandoned.is_set():
            save(path, run={"question": question, "limits": limits, "outcome": asdict(outcome)})
        return outcome
