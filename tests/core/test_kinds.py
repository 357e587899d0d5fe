import copy
import pickle

import pytest

from popdyn_lib import (
    InputError,
    Model,
    Process,
    bifurcations,
    cycle,
    diffuse,
    equilibria,
    sample,
    simulate,
    sweep,
)

DECAY = Model({"N": "-d*N"}, {"d": 1}, {"N": 5})
DEATHS = Process({"death": ("d*N", {"N": -1})}, {"d": 1}, {"N": 5}, labels={"N": "voles"})


@pytest.mark.parametrize(
    ("verb", "arguments"),
    [
        (simulate, [1]),
        (sweep, [1]),
        (diffuse, [1, {"N": 1}, [0, 1, 2]]),
        (equilibria, []),
        (cycle, []),
        (bifurcations, ["d", (0, 1)]),
    ],
)
def test_a_verb_for_equations_tells_a_process_what_to_call(verb, arguments):
    with pytest.raises(InputError, match=f"{verb.__name__} does not apply.*sample.*mean_field"):
        verb(DEATHS, *arguments)


def test_sample_tells_a_model_what_to_call():
    with pytest.raises(InputError, match="sample does not apply to a Model. Use simulate"):
        sample(DECAY, 1)


def test_a_changed_process_has_a_changed_mean_field():
    changed = DEATHS.replace(d=2, N=7).mean_field()
    assert changed == DECAY.replace(d=2, N=7)
    assert changed.labels == {"N": "voles"}
    assert DEATHS.mean_field() == DECAY


def test_a_model_survives_copying_and_pickling():
    assert copy.deepcopy(DECAY) == pickle.loads(pickle.dumps(DECAY)) == DECAY
