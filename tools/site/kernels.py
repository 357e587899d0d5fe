"""Run several notebooks at once. Jupyter Book has no option for it."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import myst_nb.core.execute.direct
import sphinx.builders
from jupyter_cache.executors.utils import single_nb_execution
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from traitlets.config import Config

_MOST_WORKERS = 4  # each holds a kernel and a copy of Sphinx in memory


def connect(app: Sphinx) -> None:
    # Sphinx's workers are forks, which Windows lacks and macOS does not make safely.
    if sys.platform == "linux":
        vars(myst_nb.core.execute.direct)["single_nb_execution"] = _run_without_ports
        # In batches, one worker would be left alone with the slow chapters.
        vars(sphinx.builders)["make_chunks"] = _one_page_each
        app.connect("env-before-read-docs", _read_in_parallel)
        app.connect("env-updated", _write_in_turn)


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


def _run_without_ports(*arguments: Any, **options: Any) -> Any:
    """Kernels that start together can pick the same port. Sockets in a folder cannot clash."""
    with TemporaryDirectory() as folder:
        sockets = {"transport": "ipc", "ip": str(Path(folder, "kernel"))}
        return single_nb_execution(*arguments, config=Config(KernelManager=sockets), **options)
