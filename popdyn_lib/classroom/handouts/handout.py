"""From a master to what a student receives."""

import copy
import re
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils

from popdyn_lib.classroom.course import FORMAT, Student
from popdyn_lib.classroom.master import SILENT, Master, has_tag, is_test
from popdyn_lib.core.errors import InputError

_CHECKED_NAME = re.compile(r"^check\.\w+\(\s*(\w+)\s*[,)]", re.MULTILINE)
_LINK_INTO_BOOK = re.compile(r"(?<!!)\[([^\]\[]*)\]\(\.\./[^)\s]*\.(?:ipynb|md)(?:#[^)\s]*)?\)")
_MARKER = re.compile(
    r"^\W*(BEGIN|END)\s+(SOLUTIONS?|HIDDEN\s+TESTS?|MARK\s+SCHEME)\W*$", re.I | re.M
)
_INSTRUCTIONS = """\
**How to hand this in.** The numbers in this notebook are yours alone. Write each answer in place of
its `...`, and add cells if you need them. The check under an answer confirms only its form; the
marks come later. When you have finished, restart the kernel, run every cell, save, and hand in this
file under its present name."""


def stripped(master: Master) -> NotebookNode:
    """The master without its key, solutions, hidden tests, mark schemes and outputs."""
    notebook = copy.deepcopy(master.notebook)
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "key")]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata = nbformat.from_dict({"kernelspec": kernel})
    steps = (
        preprocessors.ClearHiddenTests,
        preprocessors.ClearMarkScheme,
        preprocessors.ClearOutput,
        preprocessors.LockCells,
    )
    try:
        for step in steps:
            step(log=SILENT).preprocess(notebook, {})
        _clear_solutions(notebook.cells)
    except RuntimeError as error:
        reason = " ".join(str(error).split()).rstrip(".")
        raise InputError(f"nbgrader cannot use {master.path.name}: {reason}.") from None
    for cell in notebook.cells:
        if marker := _MARKER.search(cell.source):
            raise InputError(
                f"{master.path.name} has the line {marker[0].strip()!r}, which hides nothing. "
                "Write BEGIN and END, then SOLUTION, HIDDEN TESTS or MARK SCHEME, in capitals."
            )
        cell.source = cell.source.rstrip()
        if utils.is_solution(cell) and "attachment:" not in cell.source:
            cell.pop("attachments", None)
    return with_cell_ids(notebook)


def checked_names(test: NotebookNode) -> list[str]:
    return list(dict.fromkeys(_CHECKED_NAME.findall(test.source)))


def _clear_solutions(cells: list[NotebookNode]) -> None:
    """Leave `name = ...` for each answer that is checked, so that a fresh handout runs."""
    wanted: list[str] = []
    for cell in reversed(cells):
        clearer = preprocessors.ClearSolutions(log=SILENT, text_stub="*Write your answer here.*")
        if is_test(cell):
            wanted = checked_names(cell) + wanted
        elif utils.is_solution(cell) and cell.cell_type == "code":
            if wanted and re.findall(r"(?m)^( *)#+ BEGIN SOLUTION", cell.source) in ([], [""]):
                blanks = "\n".join(f"{name} = ..." for name in wanted)
                clearer.code_stub = {"python": f"# Your working goes here.\n\n{blanks}"}
            wanted = []
        clearer.preprocess_cell(cell, {"language": "python"}, 0)


def with_cell_ids(notebook: NotebookNode) -> NotebookNode:
    """Numbered ids, so that the same master always gives the same file."""
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def handout(master: Master, blank: NotebookNode, student: Student) -> NotebookNode:
    """A student's own copy of `blank`, which is `stripped(master)`."""
    notebook = copy.deepcopy(blank)
    about: dict[str, Any] = {"format": FORMAT, "assignment": master.name, "student": student.id}
    notebook.metadata.popdyn = about | {"stamp": student.stamp}
    for cell in notebook.cells:
        if has_tag(cell, "parameters"):
            # In the cell too, since an editor may drop metadata that it does not know.
            heading = f"# For {student.id!r}: {student.stamp}"
            cell.source = f"{heading}\n{master.parameters_source(student.values)}"
            cell.metadata.update(editable=False, deletable=False)
        elif cell.cell_type == "markdown":
            cell.source = _LINK_INTO_BOOK.sub(r"\1", cell.source)
    if any(map(checked_names, notebook.cells)) and master.parameters is not None:
        notebook.cells.insert(1, nbformat.v4.new_markdown_cell(_INSTRUCTIONS))
    preprocessors.ComputeChecksums(log=SILENT).preprocess(notebook, {})
    return with_cell_ids(notebook)
