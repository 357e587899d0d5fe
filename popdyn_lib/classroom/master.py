"""A lecturer's notebook: nbgrader's cells, and two of ours, tagged `parameters` and `key`."""

import ast
import contextlib
import json
import logging
import re
import symtable
import sys
import textwrap
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import numpy as np
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.nbgraderformat import MetadataValidator, ValidationError

from popdyn_lib.core.errors import InputError

# nbgrader logs what it also raises, and we report that ourselves.
SILENT = logging.Logger("popdyn")
SILENT.disabled = True


class Part(NamedTuple):
    name: str
    points: float
    written: bool


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def label(cell: NotebookNode) -> str | None:
    """The name by which a cell is found again in a submission."""
    if has_tag(cell, "parameters"):
        return "parameters"
    is_named = utils.is_solution(cell) or utils.is_locked(cell) or utils.is_task(cell)
    return cell.metadata.nbgrader.get("grade_id") if is_named else None


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


class Master:
    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.stem
        self.notebook = _read(path)
        prose = "\n".join(c.source for c in self.notebook.cells[:3] if c.cell_type == "markdown")
        self.title = next(iter(re.findall(r"(?m)^# (.+)", prose)), self.name)
        self.parts = [
            Part(
                label(cell) or "", float(cell.metadata.nbgrader.get("points", 0)), not is_test(cell)
            )
            for cell in self.notebook.cells
            if utils.is_grade(cell) or utils.is_task(cell)
        ]
        if not self.parts:
            raise InputError(
                f"{path.name} has no graded cell. Mark some in nbgrader's Create Assignment panel."
            )
        self.parameters, self.key = self._tagged("parameters"), self._tagged("key")
        self.names = [] if self.parameters is None else list(self._value_nodes())
        self.answer_names = _bound(filter(utils.is_solution, self.notebook.cells))
        if shared := self.answer_names & _bound(filter(None, [self.parameters, self.key])):
            raise InputError(
                f"In {path.name}, a solution sets {', '.join(sorted(shared))}, and so does the key "
                "or the parameters cell. Use another name in one of them."
            )

    def _tagged(self, tag: str) -> NotebookNode | None:
        found = [cell for cell in self.notebook.cells if has_tag(cell, tag)]
        if len(found) > 1 or any(cell.cell_type != "code" for cell in found):
            raise InputError(f"In {self.path.name}, tag one code cell {tag!r}, and no other.")
        return found[0] if found else None

    def _value_nodes(self) -> dict[str, ast.expr]:
        assert self.parameters is not None
        with contextlib.suppress(SyntaxError, ValueError):
            match ast.parse(self.parameters.source).body:
                case [ast.Assign(targets=[ast.Name()], value=ast.Dict() as table)]:
                    names = list(ast.literal_eval(table))
                    if all(isinstance(name, str) for name in names):
                        return dict(zip(names, table.values, strict=True))
        raise InputError(
            f"The parameters cell of {self.path.name} must hold one dictionary of plain values, "
            'and nothing else, as in: given = {"r": 0.4, "K": 300}'
        )

    def parameters_source(self, values: dict[str, Any]) -> str:
        """The parameters cell with other values in it, and its comments kept."""
        assert self.parameters is not None
        if set(values) != set(self.names):
            raise InputError(
                f"The parameters cell of {self.path.name} names {', '.join(self.names)}, but the "
                f"variants have {', '.join(values) or 'none'}. Make them agree; or, to hand out a "
                "changed assignment afresh, give the master a new file name."
            )
        source = self.parameters.source.encode()  # the parser counts bytes
        starts = [0, *(match.end() for match in re.finditer(b"\n", source))]
        for name, node in reversed(self._value_nodes().items()):
            begin = starts[node.lineno - 1] + node.col_offset
            end = starts[(node.end_lineno or 1) - 1] + (node.end_col_offset or 0)
            source = source[:begin] + _literal(values[name]).encode() + source[end:]
        return source.decode()

    def trusted_source(self, test: NotebookNode, values: dict[str, Any]) -> str:
        """Code that makes what a test may rely on: the imports, the parameters and the key."""
        parameters = "" if self.parameters is None else self.parameters_source(values)
        key = "" if self.key is None else self.key.source
        return "\n".join([self._imports_before(test), parameters, key])

    def _imports_before(self, last: NotebookNode) -> str:
        """The import statements that the lecturer gives ahead of a cell."""
        lines = []
        for cell in self.notebook.cells:
            if cell is last:
                break
            if not utils.is_solution(cell):
                lines += [ast.unparse(node) for node in statements(cell) if _is_plain_import(node)]
        return "\n".join(lines)

    @cached_property
    def _draw(self) -> Callable[[np.random.Generator], Any]:
        names: dict[str, Any] = {}
        if self.key is not None:
            exec(f"{self._imports_before(self.key)}\n{self.key.source}", names)
        if "draw" not in names:
            raise LookupError("define draw(rng) there, in a cell tagged 'key'")
        return names["draw"]

    def draw(self, generator: np.random.Generator) -> dict[str, Any]:
        """One student's values, as plain data."""
        if self.parameters is None:
            return {}
        sys.path.insert(0, folder := str(self.path.parent.resolve()))
        try:
            with contextlib.chdir(folder):
                drawn = {**self._draw(generator)}
            return json.loads(json.dumps(drawn, allow_nan=False, default=_as_plain_data))
        except Exception as error:
            raise InputError(
                f"The key of {self.path.name} could not draw a variant: {error!r}. "
                "Its draw(rng) must return a dictionary of finite numbers, words or lists."
            ) from None
        finally:
            sys.path.remove(folder)

    def companions(self, cells: Iterable[NotebookNode]) -> list[str]:
        """The files in the master's folder that these cells name, or import."""
        names = set()
        for node in (node for cell in cells for top in statements(cell) for node in ast.walk(top)):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                names.add(node.value)
            elif isinstance(node, ast.Import):
                names |= {f"{alias.name}.py" for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names.add(f"{node.module}.py")
        inside = re.compile(r"(\./)?(\w[\w .-]{0,80}/){0,5}\w[\w .-]{0,80}(?<!\.ipynb)")
        return sorted(n for n in names if inside.fullmatch(n) and (self.path.parent / n).is_file())


def statements(cell: NotebookNode) -> list[ast.stmt]:
    if cell.cell_type == "code":
        with contextlib.suppress(SyntaxError):
            return ast.parse(TransformerManager().transform_cell(cell.source)).body
    return []


def _bound(cells: Iterable[NotebookNode]) -> set[str]:
    """The global names that these cells assign or define."""
    source = "\n".join(ast.unparse(node) for cell in cells for node in statements(cell))
    with contextlib.suppress(SyntaxError):
        table = symtable.symtable(source, "cells", "exec")
        return {each.get_name() for each in table.get_symbols() if each.is_assigned()} - {"_"}
    return set()


def _is_plain_import(node: ast.stmt) -> bool:
    if isinstance(node, ast.ImportFrom):
        return node.names[0].name != "*" and node.module != "__future__"
    return isinstance(node, ast.Import)


def _as_plain_data(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")


def _literal(value: Any) -> str:
    text = repr(value)
    if isinstance(value, list) and len(text) > 50 and not re.search("['\"]", text):
        rows = textwrap.wrap(text[1:-1] + ",", 70, break_on_hyphens=False)
        return "[\n" + "".join(f"        {row}\n" for row in rows) + "    ]"
    return text


def _read(path: Path) -> NotebookNode:
    if not path.is_file():
        raise InputError(
            f"There is no master {str(path)!r}. Check the name and the working folder."
        )
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        cells = [(cell.source, cell.metadata, cell.cell_type) for cell in notebook.cells]
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise InputError(f"{path.name} is not a notebook. Give the master's .ipynb file.") from None
    if "popdyn" in notebook.metadata:
        raise InputError(f"{path.name} is a student's copy, without solutions. Give the master.")
    try:
        MetadataValidator().validate_nb(notebook)
    except (ValidationError, KeyError) as error:
        reason = getattr(error, "message", f"a cell lacks {error}")
        raise InputError(
            f"nbgrader cannot use {path.name}: {reason}. Mend it in the Create Assignment panel, "
            "or run `nbgrader update` on an old master."
        ) from None
    if any("### AUTOTEST" in source or "### HASHED" in source for source, _, _ in cells):
        raise InputError(
            f"{path.name} has AUTOTEST lines, which would test nothing here. Expand them with "
            "`nbgrader generate_assignment --source_with_tests`, and give that notebook."
        )
    return notebook
