"""From a master to the self-study notebook that the site offers."""

import ast
import contextlib
import io
import textwrap
from collections import defaultdict
from typing import Any

import nbformat
from nbformat import NotebookNode

from popdyn_lib.classroom import check
from popdyn_lib.classroom.course import FORMAT
from popdyn_lib.classroom.handouts.handout import checked_names, stripped, with_cell_ids
from popdyn_lib.classroom.master import Master, has_tag, is_test, statements

_INSTRUCTIONS = """\
**Working alone.** Download this page as a notebook, and write each answer in place of its `...`.
The cell under it tells you at once whether you are right, and gives a hint if you are not. If your
lecturer has set this assignment, work in the copy that you were given: its numbers differ."""


def practice(master: Master) -> NotebookNode:
    """The master's own parameters, with instant checks in place of its tests. This runs it."""
    notebook = stripped(master)
    notebook.metadata.popdyn = {"format": FORMAT, "assignment": master.name}
    for cell in notebook.cells:
        if is_test(cell):
            cell.source = "\n".join(f"mark({name}={name})" for name in checked_names(cell))
            cell.metadata.tags = ["remove-output"]
        for key in ("nbgrader", "editable", "deletable"):
            cell.metadata.pop(key, None)
    sealed = "\n".join(textwrap.wrap(check.seal(_checks(master)), 78))
    marker = nbformat.v4.new_code_cell(
        f'# Run this cell: it sets up the checks.\nmark = check.Practice("""\n{sealed}\n""")',
        metadata={"tags": ["remove-cell"]},
    )
    index = next(i for i, cell in enumerate(notebook.cells) if has_tag(cell, "parameters"))
    notebook.cells.insert(index + 1, marker)
    notebook.cells.insert(1, nbformat.v4.new_markdown_cell(_INSTRUCTIONS))
    return with_cell_ids(notebook)


def _checks(master: Master) -> dict[str, dict[str, Any]]:
    """The arguments that the master's tests pass for each answer."""
    names: dict[str, Any] = {"display": print}
    found: dict[str, dict[str, Any]] = defaultdict(dict)

    def value(node: ast.expr) -> Any:
        return eval(ast.unparse(node), names)

    with contextlib.redirect_stdout(io.StringIO()):
        for cell in master.notebook.cells:
            for statement in statements(cell):
                match statement:
                    case ast.Expr(
                        ast.Call(ast.Attribute(ast.Name("check"), kind), [ast.Name(name), *rest])
                    ):
                        options = statement.value.keywords  # type: ignore[attr-defined]
                        found[name] |= {"kind": kind} | {o.arg: value(o.value) for o in options}
                        found[name] |= dict(zip(["expected"], map(value, rest), strict=False))
                    case _:
                        exec(ast.unparse(statement), names)
    return found
