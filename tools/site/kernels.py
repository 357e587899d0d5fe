"""Run the notebooks that have no fresh record, several at once. Jupyter Book can do neither."""

import os
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from myst_nb.core.execute.direct import NotebookClientDirect
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from traitlets.config import Config

from tools.runs.inputs import kernel_environment
from tools.runs.record import Record
from tools.site.upstream import replace

_MOST_WORKERS = 4  # each holds a kernel and a copy of Sphinx in memory
# Sphinx's workers are forks, which Windows lacks and macOS does not make safely.
_CAN_FORK = sys.platform == "linux"


def connect(app: Sphinx) -> None:
    os.environ.update(kernel_environment())
    run = partial(_restore_or_run, app)
    replace("single_nb_execution", run, owner=NotebookClientDirect, caller="start_client")
    if _CAN_FORK:
        # In batches, one worker would be left alone with the slow chapters.
        replace("make_chunks", _one_page_each, owner=Builder, caller="_read_parallel")
        app.connect("env-before-read-docs", _read_in_parallel)
        app.connect("env-updated", _write_in_turn)


def _restore_or_run(app: Sphinx, notebook: NotebookNode, **options: Any) -> ExecutionResult:
    page = app.env.docname
    record = Record(notebook, page, app.outdir.parent)
    for path in record.classroom_files:
        app.env.note_dependency(str(path))
    # The pages show a live figure's HTML, and have no use for its widgets.
    notebook.metadata.pop("widgets", None)
    if record.restore():
        logging.getLogger(__name__).info(f"{page}: nothing has changed since its last run")
        return ExecutionResult(notebook, options["cwd"], time=0.0)
    result = _run(notebook, store_widget_state=False, **options)
    if result.err is None:
        record.keep([cell.outputs for cell in notebook.cells if cell.cell_type == "code"])
    return result


def _run(notebook: NotebookNode, **options: Any) -> ExecutionResult:
    """Kernels that start together can pick the same port. Sockets in a folder cannot clash."""
    with TemporaryDirectory() as folder:
        sockets = {"transport": "ipc", "ip": str(Path(folder, "kernel"))} if _CAN_FORK else {}
        return single_nb_execution(notebook, config=Config(KernelManager=sockets), **options)


def _read_in_parallel(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    if app.config.nb_execution_mode != "off":
        if numbering := app.extensions.get("sphinx_multitoc_numbering"):
            numbering.parallel_read_safe = True  # it omits to say so, but works only after reading
        app.parallel = min(len(os.sched_getaffinity(0)), _MOST_WORKERS)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores


def _write_in_turn(app: Sphinx, env: BuildEnvironment) -> None:
    app.parallel = 1


def _one_page_each(pages: list[str], workers: int) -> list[list[str]]:
    return [[page] for page in pages]
