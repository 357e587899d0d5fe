import numpy as np
import pytest
from numpy.testing import assert_allclose

from popdyn_lib import Model
from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.buffered import buffered

CASES = {
    "0": lambda t, x, y, a: 0 * x,
    "a*x": lambda t, x, y, a: a * x,
    "y": lambda t, x, y, a: y,
    "a^2 - 1": lambda t, x, y, a: a**2 - 1,
    "-x - 2*y": lambda t, x, y, a: -x - 2 * y,
    "1/(x*y) - a*x^2/(a + x^2)": lambda t, x, y, a: 1 / (x * y) - a * x**2 / (a + x**2),
    "t*x^a + sin(t)/y^3": lambda t, x, y, a: t * x**a + np.sin(t) / y**3,
    "Piecewise((x, x > y), (a, True)) - Min(x, t)": lambda t, x, y, a: (
        np.where(x > y, x, a) - np.minimum(x, t)
    ),
}


@pytest.mark.parametrize("text", CASES)
def test_each_call_reads_the_present_time_and_state(text):
    system = system_of(Model({"x": text, "y": "a*x"}, {"a": 1}, {"x": 1, "y": 1}))
    random = np.random.default_rng(0)
    a, state, out = random.uniform(1, 2, (1, 9)), np.empty((2, 9)), np.empty((2, 9))
    fill = buffered(system, system.rates, a, state, out)
    for t in (0.5, 1.5):
        state[:] = random.uniform(1, 2, state.shape)
        fill(t)
        assert_allclose(out, [CASES[text](t, *state, a[0]), a[0] * state[0]], rtol=1e-13)
