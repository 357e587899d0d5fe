"""Each chapter's checks must fail when its mathematics or its solver is wrong.

These runs demand a failed `assert`, which is stricter than nbval's comparison of outputs.
"""

import subprocess
import sys

import nbformat
import pytest

from tests.support import ROOT, chapters

SOLVER_ONE_PER_CENT_OFF = """
from popdyn_lib.dynamics.solve.coordinates import Coordinates
Coordinates.true = Coordinates.populations
Coordinates.populations = lambda self, states: 1.01 * self.true(states)
"""


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def error_from(sources, folder):
    """The name of the exception that stops these cells."""
    preamble = "import matplotlib; matplotlib.use('agg'); display = print"
    script = folder / "chapter.py"
    script.write_text("\n".join([preamble, *sources]), encoding="utf-8")
    runner = (
        "import runpy, sys\ntry: runpy.run_path(sys.argv[1])\n"
        "except Exception as error: print('\\n' + type(error).__name__)\nelse: print('\\nNone')"
    )
    command = [sys.executable, "-X", "utf8", "-W", "ignore", "-c", runner, script]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8").split()[-1]


def with_slip(cell):
    slip = cell.metadata.get("mutation")
    assert not slip or slip["right"] in cell.source
    return cell.source.replace(slip["right"], slip["wrong"], 1) if slip else cell.source


each_chapter = pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)


@each_chapter
def test_a_wrong_coefficient_fails(path, tmp_path):
    cells = code_cells(path)
    assert any("mutation" in cell.metadata for cell in cells)
    assert error_from(map(with_slip, cells), tmp_path) == "AssertionError"


@each_chapter
def test_a_solver_one_per_cent_off_fails(path, tmp_path):
    sources = [SOLVER_ONE_PER_CENT_OFF, *(cell.source for cell in code_cells(path))]
    assert error_from(sources, tmp_path) == "AssertionError"


def test_nbval_compares_stored_outputs(tmp_path):
    notebook = nbformat.read(ROOT / "book/growth/logistic.ipynb", 4)
    index, cell = next(
        (i, c) for i, c in enumerate(notebook.cells) if "text/latex" in str(c.get("outputs"))
    )
    cell.outputs[-1].data["text/latex"] += " + 1"
    notebook.cells = notebook.cells[: index + 1]
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "changed.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "Cell outputs differ" in result.stdout
    assert "1 failed" in result.stdout
