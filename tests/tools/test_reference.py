import pytest
from pytest import approx

from tools.reference import classic, numerics, switching
from tools.reference.files import load


def loosely(value):
    if isinstance(value, dict):
        return {key: loosely(each) for key, each in value.items()}
    if isinstance(value, list):
        return [loosely(each) for each in value]
    return approx(value, rel=1e-6, abs=0) if isinstance(value, float) else value


@pytest.mark.parametrize("script", [classic, numerics, switching])
def test_the_stored_values_are_those_that_the_script_makes(script):
    stored = load(script.__name__.rpartition(".")[2])
    for name, case in script.cases().items():
        assert case == loosely(stored.pop(name)), name
    assert not stored
