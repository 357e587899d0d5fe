"""Whose file is it? What a learning platform wrote counts for more than what a student could."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from popdyn_lib.classroom.course import Student, file_stem
from popdyn_lib.classroom.grading.submissions import Submission

_MOODLE = re.compile(r"(?:^|/)([^/]+?)_\d+_assignsubmission_[a-z]+[_/]*")
_CANVAS = re.compile(r"(?:^|/)([^/\d]+?)_(?:(?i:late)_)?(\d+)_\d+_")
_COPY_MARKS = re.compile(r"(?i)(\s*\(\d+\)|[ -]*copy\s?\d*|-\d\d?)+$")


class Register:
    def __init__(self, students: list[Student]) -> None:
        self._index: dict[tuple[str, str], list[Student]] = defaultdict(list)
        for student in students:
            keys = {("stamp", student.stamp), ("id", _folded(file_stem(student.id)))}
            keys |= {("alias", _folded(alias)) for alias in student.aliases}
            keys |= {("name", spelling) for spelling in _spellings(student.name)}
            for key in keys:
                self._index[key].append(student)

    def stamped(self, submission: Submission) -> list[Student]:
        """Those whose handout this file was."""
        return [each for stamp in submission.stamps for each in self._with("stamp", stamp)]

    def owner(self, submission: Submission) -> Student | None:
        """Each clue, from the strongest down, narrows the choice until one student is left."""
        choice: list[Student] = []
        for clue in self._clues(submission):
            fitting = {each.id: each for each in clue if not choice or each in choice}
            choice = list(fitting.values()) or choice
            if len(choice) == 1:
                return choice[0]
        return None

    def _clues(self, submission: Submission) -> Iterator[list[Student]]:
        path, platform_id = unicodedata.normalize("NFC", submission.name), ""
        if moodle := _MOODLE.search(path):
            yield self._named(moodle[1])
            yield self._mentioned(moodle[1], shortest=1)
            path = path[moodle.end() :]
        elif canvas := _CANVAS.search(path):
            platform_id = canvas[2]
            yield self._with("alias", platform_id)
            yield self._named(canvas[1])
            path = path[canvas.end() :]
        stems = [
            re.sub(r"(?i)(\.ipynb.*|\.zip|\.[a-z]{2,4})$", "", each) for each in path.split("/")
        ]
        stamped = self.stamped(submission)
        exact = [self._with("id", _folded(stem)) for stem in stems]
        exact[-1] = exact[-1] or self._with("id", _folded(_COPY_MARKS.sub("", stems[-1])))
        yield exact[-1] if exact[-1] and exact[-1] == stamped else []
        yield from exact
        # A short number in a name, as in "assignment 1", is probably no ID.
        yield self._mentioned(path, shortest=3)
        yield stamped
        yield self._with("id", platform_id)
        yield self._mentioned(path, shortest=1)
        yield from map(self._named, stems)
        yield self._with("id", _folded(file_stem(submission.claims.get("student", ""))))

    def _with(self, kind: str, text: str) -> list[Student]:
        return self._index.get((kind, text), [])

    def _named(self, text: str) -> list[Student]:
        return [each for spelling in _spellings(text) for each in self._with("name", spelling)]

    def _mentioned(self, text: str, shortest: int) -> list[Student]:
        """Those whose ID stands in the text as a word, or as a run of words."""
        text = _folded(text)[-300:]
        words = list(re.finditer(r"[^\W_]+", text))
        runs = [text[a.start() : b.end()] for i, a in enumerate(words) for b in words[i : i + 8]]
        return [each for run in runs if len(run) >= shortest for each in self._with("id", run)]


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _spellings(name: str) -> set[str]:
    """A name's letters, without accents or spaces, starting from each of its words."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+", re.sub("['’]", "", bare.casefold()))
    return {"".join(words[i:] + words[:i]) for i in range(len(words))}
