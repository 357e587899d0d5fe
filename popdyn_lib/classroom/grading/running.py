"""Runs one merged notebook with nbgrader, in a temporary folder, and reads off its marks."""

import asyncio
import copy
import os
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_notebook
from nbgrader import utils
from nbgrader.preprocessors import Execute

from popdyn_lib.classroom.grading.limits import Limits, Watchdog
from popdyn_lib.classroom.master import SILENT, is_test, label

_ENVIRONMENT = {
    "MPLBACKEND": "agg",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONWARNINGS": "ignore",  # nbgrader counts a warning in a test as a failure
    # A forgotten `%pip install` must not change the lecturer's packages.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
}
_OPENING = """\
import os, sys
sys.stdout = open(os.devnull, "w", encoding="utf-8")
exit = quit = sys.exit
del os, sys
"""
_LONGEST_MESSAGE = 600


@dataclass
class Outcome:
    points: dict[str, float] = field(default_factory=dict)  # for each test that was reached
    messages: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)  # raised by the student's own cells
    trouble: str = ""  # timeout, memory or crashed
    culprit: str = ""


def run(
    cells: list[NotebookNode],
    folder: Path,
    companions: Sequence[str],
    limits: Limits,
    abandoned: threading.Event,
) -> Outcome:
    """If one cell stops the kernel, the rest get a second run without it."""
    first, culprit = _attempt(cells, folder, companions, limits, abandoned)
    if culprit is None or abandoned.is_set() or not any(map(is_test, cells[culprit + 1 :])):
        return first
    second, _ = _attempt(
        cells[:culprit] + cells[culprit + 1 :], folder, companions, limits, abandoned
    )
    for name, points in second.points.items():
        if points > first.points.get(name, -1):
            first.points[name], first.messages[name] = points, second.messages[name]
    first.errors = list(dict.fromkeys(first.errors + second.errors))
    return first


class _Executor(Execute):
    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        # Only what bears on a mark is kept, so that no output can fill the lecturer's memory.
        kind, content = msg["msg_type"], msg["content"]
        is_evidence = kind == "execute_result" or content.get("name") == "stderr"
        if kind in ("status", "error") or is_test(cell) and is_evidence and not cell.outputs:
            return super().process_message(msg, cell, cell_index)
        return None


def _attempt(
    cells: list[NotebookNode],
    folder: Path,
    companions: Sequence[str],
    limits: Limits,
    abandoned: threading.Event,
) -> tuple[Outcome, int | None]:
    """The outcome, and the index of the cell to blame if the kernel was stopped."""
    cells = copy.deepcopy(cells)
    with tempfile.TemporaryDirectory(prefix="popdyn-", ignore_cleanup_errors=True) as temporary:
        for name in companions:
            Path(temporary, "work", name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, Path(temporary, "work", name))
        seconds, trouble = asyncio.run(_execute(cells, Path(temporary), limits, abandoned))
    outcome = _read_marks(cells[: len(seconds) - bool(trouble)])
    if not trouble:
        return outcome, None
    culprit = seconds.index(max(seconds)) if trouble == "timeout" else len(seconds) - 1
    outcome.trouble, outcome.culprit = trouble, _describe(cells[culprit])
    return outcome, culprit


async def _execute(
    cells: list[NotebookNode], temporary: Path, limits: Limits, abandoned: threading.Event
) -> tuple[list[float], str]:
    """The time that each cell took, up to the one that was stopped, and why it was."""
    manager = AsyncKernelManager(
        # With no folders to search, the kernel is this very Python.
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        connection_file=str(temporary / "kernel.json"),
        log=SILENT,
    )
    if os.name == "posix" and len(str(temporary)) < 90:  # the longest path a socket may have
        manager.transport, manager.ip = "ipc", str(temporary / "k")
    executor = _Executor(log=SILENT, timeout=None, record_timing=False, iopub_timeout=30)
    executor.nb, executor.km = new_notebook(), manager
    executor.nb.cells = cells
    (temporary / "work").mkdir(exist_ok=True)
    await executor.async_start_new_kernel(
        cwd=temporary / "work",
        env=os.environ | _ENVIRONMENT | {"IPYTHONDIR": str(temporary / "ipython")},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    client = await executor.async_start_new_kernel_client()
    await client.execute_interactive(_OPENING, silent=True, output_hook=lambda message: None)
    watchdog = Watchdog(manager.provisioner.pid, limits, abandoned)  # type: ignore[union-attr]
    watchdog.start()
    seconds, died = [], False
    try:
        for index, cell in enumerate(cells):
            began = time.monotonic()
            try:
                await executor.async_execute_cell(cell, index, store_history=False)
            finally:
                seconds.append(time.monotonic() - began)
    except (DeadKernelError, CellTimeoutError):
        died = True
    finally:
        watchdog.finish()
        client.stop_channels()
        await manager.shutdown_kernel(now=True)
    return seconds, (watchdog.breach or "crashed") if died else ""


def _read_marks(cells: list[NotebookNode]) -> Outcome:
    outcome, unguarded = Outcome(), ""
    for cell in cells:
        error = next((each for each in cell.outputs if each.output_type == "error"), None)
        message = _message(error) if error else ""
        if error and error.ename.endswith("MemoryError") and not outcome.trouble:
            outcome.trouble, outcome.culprit = "memory", _describe(cell)
        if "guards" in cell.metadata:
            unguarded = message and f"The test could not be set up. {message}"
        elif is_test(cell):
            name = str(label(cell))
            try:
                points = 0 if unguarded else utils.determine_grade(cell)[0]
            except (ValueError, KeyError):
                points, message = 0, "The test gave more points than the part is worth."
            outcome.points[name], outcome.messages[name] = float(points), unguarded or message
        elif error and len(outcome.errors) < 20:
            outcome.errors.append(f"In {_describe(cell)}: {message}")
    return outcome


def _message(error: NotebookNode) -> str:
    """Without the traceback, which would show the hidden test."""
    if error.ename == "NotImplementedError" and not error.evalue:
        return "Not answered."  # nbgrader's stub
    text = error.evalue if error.ename == "AssertionError" else f"{error.ename}: {error.evalue}"
    return text.strip()[:_LONGEST_MESSAGE].encode(errors="replace").decode() or "Not right."


def _describe(cell: NotebookNode) -> str:
    if "student_cell" in cell.metadata:
        return f"cell {cell.metadata.student_cell} of the notebook"
    part = cell.metadata.get("guards") or label(cell)
    return f"the test of {part}" if part else "a cell that was given"
