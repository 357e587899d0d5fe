"""Each chapter's checks must fail when its mathematics or its solver is wrong.

These runs demand a failed `assert`, which is stricter than nbval's comparison of outputs.
"""

import nbformat
import pytest

from tests.book.mutants import outcome_of
from tests.support import chapters


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


each_chapter = pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)


@each_chapter
def test_a_wrong_coefficient_fails(path, tmp_path):
    cells = code_cells(path)
    slips = {i: c.metadata.mutation for i, c in enumerate(cells) if "mutation" in c.metadata}
    assert slips
    for index, slip in slips.items():
        sources = [cell.source for cell in cells]
        assert slip["right"] in sources[index]
        sources[index] = sources[index].replace(slip["right"], slip["wrong"], 1)
        outcome = outcome_of(sources, tmp_path)
        assert outcome.error == "AssertionError" and outcome.cell >= index, outcome


@each_chapter
def test_a_solver_one_per_cent_off_fails(path, tmp_path):
    outcome = outcome_of([cell.source for cell in code_cells(path)], tmp_path, bent_solver=True)
    assert outcome.error == "AssertionError" and outcome.solver_was_used, outcome


def test_only_the_bent_solver_fails_a_sound_check_and_no_run_leaves_a_trace(tmp_path):
    sources = [
        "from popdyn_lib import Model, simulate",
        "end = simulate(Model({'N': '-N'}, {}, {'N': 1}), 1)['N'][-1]",
        "import math; assert abs(end * math.e - 1) < 1e-6, round(end * math.e, 4)",
        "pass",
    ]
    bent = outcome_of(sources, tmp_path, bent_solver=True)
    assert (bent.error, bent.message, bent.cell) == ("AssertionError", "1.01", 2)
    assert outcome_of(sources, tmp_path).error is None
