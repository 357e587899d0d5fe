"""A pytest plugin that keeps what nbval's kernel sends, so that the build need not run it again.

nbval itself is unchanged: it always runs every cell, and never reads a record.
"""

import os
from collections.abc import Generator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest
from nbformat import NotebookNode
from nbformat.v4 import output_from_msg
from nbval.plugin import IPyNbCell, IPyNbFile

from tools.runs import inputs
from tools.runs.record import Record

_OUTPUTS = ("stream", "display_data", "execute_result", "error")
# These revise earlier outputs. A notebook that sends them is left for the build to run.
_REVISIONS = ("clear_output", "update_display_data")


class RecordedNotebook(IPyNbFile):
    def setup(self) -> None:
        page = self.path.resolve().relative_to(inputs.BOOK.parent).with_suffix("").as_posix()
        self.record = Record(self.nb, page, inputs.BOOK.parent / "_build")
        self.record.discard()
        self.messages: list[dict[str, Any]] = []
        self.passed: list[tuple[int, list[NotebookNode]]] = []
        with patch.dict(os.environ, inputs.kernel_environment()):
            # With this set, a kernel drops what compiled code prints, which a reader would see.
            os.environ.pop("PYTEST_CURRENT_TEST", None)
            super().setup()

    def get_kernel_message(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        self.messages.append(super().get_kernel_message(*arguments, **options))
        return self.messages[-1]

    def note_pass(self, item: IPyNbCell) -> None:
        """Keep the run once every cell has passed, in order."""
        messages, self.messages = self.messages, []
        if not messages or messages[-1]["content"].get("execution_state") != "idle":
            pytest.fail("nbval no longer reads a cell's outputs through `get_kernel_message`.")
        request = messages[-1]["parent_header"]["msg_id"]
        own = [m for m in messages if m["parent_header"].get("msg_id") == request]
        compared = item.options["check"] and item.cell.execution_count is not None
        if not compared or any(m["msg_type"] in _REVISIONS for m in own):
            return
        outputs = [output_from_msg(m) for m in own if m["msg_type"] in _OUTPUTS]
        self.passed.append((item.cell_num, outputs))
        cells = sum(cell.cell_type == "code" for cell in self.nb.cells)
        if [number for number, _ in self.passed] == list(range(cells)):
            self.record.keep([outputs for _, outputs in self.passed])


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> Generator[None, Any, Any]:
    found = yield
    other_kernel = parent.config.option.nbval_kernel_name
    if other_kernel or inputs.BOOK not in file_path.resolve().parents:
        return found
    return [
        RecordedNotebook.from_parent(parent, path=file_path) if isinstance(one, IPyNbFile) else one
        for one in found
    ]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    yield  # raises if the cell fails
    if isinstance(item.parent, RecordedNotebook):
        item.parent.note_pass(item)
