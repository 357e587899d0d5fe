"""The notebook that is run: the student's answers among the lecturer's own cells."""

from collections import defaultdict
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from nbgrader import utils

from popdyn_lib.classroom.master import Master, has_tag, is_test, label

_GUARD = "__import__('importlib').import_module('popdyn_lib.classroom.guard')"


def merged(
    master: Master, values: dict[str, Any], submitted: list[dict[str, Any]]
) -> list[NotebookNode]:
    """Code cells in the master's order. Each cell that the student added follows the one it did."""
    own = {label(cell): cell for cell in master.notebook.cells if label(cell)}
    added: dict[str | None, list[NotebookNode]] = defaultdict(list)
    anchor, seen = None, set()
    for number, cell in enumerate(submitted, 1):
        name = cell["label"]
        if name in own and name not in seen:
            anchor = name
            seen.add(name)
        is_ours = name == "key" or name in own and not utils.is_solution(own[name])
        if cell["type"] == "code" and not is_ours:
            added[anchor].append(new_code_cell(cell["source"], metadata={"student_cell": number}))

    cells = list(added[None])
    for name, cell in own.items():
        if has_tag(cell, "parameters"):
            cells.append(new_code_cell(master.parameters_source(values)))
        elif is_test(cell):
            arguments = f"{master.trusted_source(cell, values)!r}, {sorted(master.answer_names)!r}"
            cells += [
                new_code_cell(f"{_GUARD}.enter(globals(), {arguments})", metadata={"guards": name}),
                new_code_cell(cell.source, metadata={"nbgrader": cell.metadata.nbgrader}),
                new_code_cell(f"{_GUARD}.leave(globals())"),
            ]
        elif cell.cell_type == "code" and not utils.is_solution(cell) and not has_tag(cell, "key"):
            cells.append(new_code_cell(cell.source))
        cells += added[name]
    return cells
