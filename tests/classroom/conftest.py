import pytest

from popdyn_lib.classroom.grading import marking
from popdyn_lib.classroom.grading.running import Outcome
from tests.classroom.pond import Pond


@pytest.fixture
def pond(tmp_path):
    return Pond(tmp_path)


@pytest.fixture
def no_kernels(monkeypatch):
    """For tests of what happens around the run: every notebook earns 2 + 3 + 0."""
    outcome = Outcome({"stock": 2, "yield": 3, "dose": 0}, {"stock": "", "yield": "", "dose": "No"})
    monkeypatch.setattr(marking, "run", lambda *details: outcome)
    return outcome
