"""Tells a student's writing from what the handout gave them."""

from typing import Any

from nbformat import NotebookNode
from nbgrader import utils

from popdyn_lib.classroom.course import STAMP
from popdyn_lib.classroom.master import Part, label

Cells = list[dict[str, Any]]


class Layout:
    def __init__(self, blank: NotebookNode) -> None:
        self._cells = blank.cells
        self._stubs = {label(c): _words(c.source) for c in blank.cells if utils.is_solution(c)}
        self._given = {_words(cell.source) for cell in blank.cells} - {""}

    def has_answer_cells(self, cells: Cells) -> bool:
        return any(cell["label"] in self._stubs for cell in cells)

    def is_untouched(self, cells: Cells) -> bool:
        editable = (cell for cell in cells if cell["label"] in (None, *self._stubs))
        return all(_words(cell["source"]) in self._given | {""} for cell in editable)

    def relabelled(self, cells: Cells) -> Cells:
        """Some editors drop the cells' labels. Then the handout's own text shows what is where."""
        if self.has_answer_cells(cells):
            return cells
        texts = [None if utils.is_solution(c) else _landmark(c.source) for c in self._cells]
        found, place, landmarks = [], 0, 0
        for cell in cells:
            text, name = _landmark(cell["source"]), None
            if text in (texts[place:] if text else texts[place : place + 1]):
                place, landmarks = texts.index(text, place) + 1, landmarks + 1
                name = label(self._cells[place - 1])
            elif (
                texts[place : place + 1] == [None] and cell["type"] == self._cells[place].cell_type
            ):
                name, place = label(self._cells[place]), place + 1
            found.append(cell | {"label": name or cell["label"]})
        return found if 2 * landmarks > len(texts) - len(self._stubs) else cells

    def written_answers(self, cells: Cells, parts: list[Part]) -> dict[str, str]:
        """An answer is empty if it was not given, and absent if we cannot tell."""
        texts: dict[str, list[str]] = {part.name: [] for part in parts if part.written}
        place = None
        for cell in cells:
            # An answer often runs on into cells that the student added.
            words = _words(cell["source"])
            place = cell["label"] or (None if words in self._given else place)
            if place in texts and place in self._stubs:
                texts[place].append("" if words == self._stubs[place] else cell["source"])
            elif place in texts and words and not cell["label"]:  # it follows a task
                texts[place].append(cell["source"])
        return {name: "\n\n".join(found).strip() for name, found in texts.items() if found}


def _words(text: str) -> str:
    return " ".join(text.split())


def _landmark(text: str) -> str:
    """The same for everyone's copy of a given cell."""
    return STAMP.pattern if STAMP.search(text) else _words(text)
