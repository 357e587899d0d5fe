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
        found, index, landmarks = [], 0, 0
        for cell in cells:
            text, name = _landmark(cell["source"]), None
            if text in (texts[index:] if text else texts[index : index + 1]):
                index, landmarks = texts.index(text, index) + 1, landmarks + 1
                name = label(self._cells[index - 1])
            elif (
                texts[index : index + 1] == [None] and cell["type"] == self._cells[index].cell_type
            ):
                name, index = label(self._cells[index]), index + 1
            found.append(cell | {"label": name or cell["label"]})
        return found if 2 * landmarks > len(texts) - len(self._stubs) else cells

    def written_answers(self, cells: Cells, parts: list[Part]) -> dict[str, str]:
        """An answer is empty if it was not given, and absent if we cannot tell."""
        texts: dict[str, list[str]] = {part.name: [] for part in parts if part.written}
        anchor = None
        for cell in cells:
            # An answer often runs on into cells that the student added.
            words = _words(cell["source"])
            anchor = cell["label"] or (None if words in self._given else anchor)
            if anchor in texts and anchor in self._stubs:
                texts[anchor].append("" if words == self._stubs[anchor] else cell["source"])
            elif anchor in texts and words and not cell["label"]:  # it follows a task
                texts[anchor].append(cell["source"])
        return {name: "\n\n".join(found).strip() for name, found in texts.items() if found}


def _words(text: str) -> str:
    return " ".join(text.split())


def _landmark(text: str) -> str:
    """The same for everyone's copy of a given cell."""
    return STAMP.pattern if STAMP.search(text) else _words(text)
