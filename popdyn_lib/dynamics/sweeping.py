"""One model at many values."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.base import system_of
from popdyn_lib.core.checks import by_name, spell_out
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model
from popdyn_lib.core.output.columns import Columns, as_rows
from popdyn_lib.core.output.progress import progress
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.simulation import output_times, simulate
from popdyn_lib.dynamics.solve.regimes import choices
from popdyn_lib.dynamics.solve.stack import run_together

# Beyond this many runs the arrays outgrow the processor's cache, and nothing more is gained.
_BATCH = 500


class Sweep(Columns):
    """Many runs: `runs["N"]` has a row for each value, and time as its last axis.

    Attributes:
        t: The output times.
        values: The values that were swept, by name.
        blow_up: For each run, the time at which it became infinite, or NaN.
    """

    def __init__(
        self, model: Model, t: Array, states: Array, values: Mapping[str, Array], blow_up: Array
    ) -> None:
        super().__init__(t, dict(zip(model.equations, np.moveaxis(states, -1, 0), strict=True)))
        self.values, self.blow_up = dict(values), blow_up


def sweep(model: Model, t: float | ArrayLike, **values: ArrayLike) -> Sweep:
    """Run `model` at many values of a parameter or start, each as accurately as `simulate`.

    A run that stops early is NaN from there on, with a warning; the others are unaffected.

    Args:
        model: What to run.
        t: An end time or output times, as for `simulate`.
        **values: A list of values for each name. Several lists move together, as numpy
            broadcasts them: a column and a row give a grid.

    Returns:
        A `Sweep`.

    >>> from popdyn_lib import Model, sweep
    >>> growth = Model({"N": "r*N"}, parameters={"r": 1}, initial={"N": 1})
    >>> runs = sweep(growth, 1, r=[0, 1, 2])
    >>> print(runs["N"][:, -1].round(4))  # exp(r)
    [1.     2.7183 7.3891]
    """
    system, times, swept = system_of(model, "sweep"), output_times(t), _broadcast(values)
    shape = next(iter(swept.values())).shape
    cases = [
        model.replace(**{name: float(x[i]) for name, x in swept.items()}) for i in np.ndindex(shape)
    ]
    parameters = np.array([[*case.parameters.values()] for case in cases])
    starts = np.array([[*case.initial.values()] for case in cases])
    # A switch, or a population that can leave zero, needs a run that is watched.
    alone = np.array(
        [
            bool(choices(system)) or not (model.signed or all((start > 0) | vanishing(system, row)))
            for start, row in zip(starts, parameters.tolist(), strict=True)
        ]
    )
    states = np.full((len(cases), len(times), len(system.variables)), np.nan)
    blow_up, troubles = np.full(len(cases), np.nan), []
    with progress("Sweeping") as bar:
        together = np.flatnonzero(~alone)
        for batch in (together[i : i + _BATCH] for i in range(0, len(together), _BATCH)):

            def advance(fraction: float, share: float = len(batch) / len(cases)) -> None:
                bar.update(fraction * share)

            states[batch] = run_together(
                system, parameters[batch], starts[batch], times, 1e-10, advance
            )
        for i in np.flatnonzero(~np.isfinite(states).all(axis=(1, 2))):
            states[i], blow_up[i], trouble = _run_alone(cases[i], times)
            if trouble:
                place = spell_out(swept, (x.flat[i] for x in swept.values()))
                troubles.append(f"At {place}: {trouble}")
            bar.update(alone[i] / len(cases))
    if troubles:
        count = f"{len(troubles)} of {len(cases)} runs stopped early, and are NaN from there on."
        warnings.warn(f"{count} {troubles[0]}", RuntimeWarning, stacklevel=2)
    return Sweep(
        model, times, states.reshape(*shape, len(times), -1), swept, blow_up.reshape(shape)
    )


def _broadcast(values: Mapping[str, Any]) -> dict[str, Array]:
    named = by_name(values, "values")
    try:
        arrays = np.broadcast_arrays(*(np.array(x, dtype=float, ndmin=1) for x in named.values()))
    except (TypeError, ValueError):
        raise InputError(
            f"The values for {', '.join(named)} must be lists of numbers, all of one length."
        ) from None
    if not named or not arrays[0].size:
        raise InputError("Give some values to sweep, as in sweep(model, 50, K=[5, 10, 20]).")
    return dict(zip(named, arrays, strict=True))


def _run_alone(model: Model, times: Array) -> tuple[Array, float, str]:
    """The states, the blow-up time or NaN, and why the run stopped early, if it did."""
    states = np.full((len(times), len(model.initial)), np.nan)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            run = simulate(model, times)
        except ValueError as error:
            return states, np.nan, str(error)
    states[: len(run.t)] = as_rows(run)
    trouble = str(caught[-1].message) if caught else ""
    return states, np.nan if run.blow_up is None else run.blow_up, trouble
