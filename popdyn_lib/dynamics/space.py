"""Reaction and diffusion along a line, by finite volumes in space and LSODA in time."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.base import system_of
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.habitat import diffusivities, grid_points, starting_profiles
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.output.columns import Columns
from popdyn_lib.core.output.progress import progress_in_time
from popdyn_lib.core.output.size import require_room
from popdyn_lib.core.system import Array, evaluator
from popdyn_lib.dynamics.simulation import output_times
from popdyn_lib.dynamics.solve.clock import schedule
from popdyn_lib.dynamics.solve.coordinates import TINY
from popdyn_lib.dynamics.solve.quick import SolverFailed, integrate

# A profile that bends by more than this share of its range from one point to the next is too
# sharp for the grid.
_SHARPEST_BEND = 0.08


class Field(Columns):
    """A run in space: `field["N"]` has a row for each time and a column for each position.

    Attributes:
        t: The output times.
        x: The positions.
        model: The model that gave the local rates.
    """

    def __init__(self, model: Model, t: Array, x: Array, values: Array) -> None:
        super().__init__(t, dict(zip(model.equations, np.moveaxis(values, -1, 0), strict=True)))
        self.model, self.x = model, x

    def _keys(self) -> dict[str, Array]:
        return {"t": self.t[:, None], "x": self.x}


def diffuse(
    model: Model,
    t: float | ArrayLike,
    diffusion: Mapping[Any, Any],
    x: ArrayLike,
    initial: Mapping[Any, Any] | None = None,
) -> Field:
    """Run `model` at every point of a line, with random movement between the points.

    Nothing crosses the two ends, which are the first and last of `x`, so movement conserves
    `np.trapezoid(field["N"], field.x)`. The error goes as the square of the grid's spacing, and
    a grid too coarse for the result gets a warning.

    Args:
        model: The local rates.
        t: An end time or output times, as for `simulate`. They do not affect the accuracy.
        diffusion: The diffusivity of each variable that moves: a number, or a formula in the
            parameters.
        x: Increasing positions, evenly spaced or not.
        initial: Each variable's starting profile: a value for each position, or a formula in
            `x`. One that is left out starts level, at the model's own starting value.

    Returns:
        A `Field`.

    >>> import numpy as np
    >>> from popdyn_lib import Model, diffuse
    >>> still = Model({"N": "0"}, initial={"N": 1})
    >>> x, ripple = np.linspace(0, np.pi, 101), {"N": "1 + cos(x)"}
    >>> field = diffuse(still, 1, {"N": 1}, x, initial=ripple)
    >>> print(field["N"][-1, 0].round(3))  # 1 + exp(-t)
    1.368
    """
    system, times, x = system_of(model, "diffuse"), output_times(t), grid_points(x)
    require_room(positions=len(x), times=len(times), variables=len(system.variables))
    values = [*model.parameters.values()]
    spread = evaluator(system, diffusivities(model, diffusion))(*values)(
        0.0, *model.initial.values()
    )
    start = starting_profiles(model, x, initial)
    sizes = np.array([np.abs(column).max() or np.abs(start).max() or 1.0 for column in start.T])
    react = on_arrays(model, system.careful_rates)
    floored = np.flatnonzero([not (v or model.signed) for v in vanishing(system, values)])
    gaps = np.diff(x)
    conductance = np.array(spread) / gaps[:, None]
    widths = (np.append(gaps, 0) + np.append(0, gaps))[:, None] / 2
    flux = np.zeros((len(x) + 1, len(sizes)))

    def rates(time: float, flat: Array) -> Array:
        state = flat.reshape(start.shape)
        local = react(time, *(state if model.signed else np.maximum(state, TINY)).T).T
        for i in floored:
            # A fixed harvest fades over the last trace, so that it cannot take what is not there.
            trace = np.minimum(state[:, i] / (1e-8 * sizes[i]), 1)
            local[:, i] *= np.where(local[:, i] < 0, trace, 1)
        if not np.abs(local).max() < 1e30 * sizes.max() / (times[-1] - times[0]):
            raise InputError(_explain_breakdown(model, local, x, time))
        flux[1:-1] = conductance * (state[1:] - state[:-1])
        return (local + (flux[1:] - flux[:-1]) / widths).ravel()

    # The absolute tolerance is tiny because a front is pulled by its thinnest edge.
    absolute = np.tile((1e-10 if model.signed or len(floored) else 1e-14) * sizes, len(x))
    options = {"ml": len(sizes), "mu": len(sizes), "rtol": 1e-9, "atol": absolute}
    stops = schedule(system, values, times[0], times[-1])
    with progress_in_time("Diffusing", times[0], times[-1]) as report:
        try:
            flat = integrate(rates, start.ravel(), times, stops, report, mxstep=200_000, **options)
        except SolverFailed:
            raise InputError(
                "The run cannot be followed to its end: it blows up, or a rate jumps back and "
                "forth. Try the model in simulate, or end earlier."
            ) from None
    result = flat.reshape(len(times), *start.shape)
    _warn_if_coarse(model, result[times > times.mean()], x, spread)
    return Field(model, times, x, result if model.signed else np.maximum(result, 0))


def _explain_breakdown(model: Model, local: Array, x: Array, time: float) -> str:
    point, variable = np.unravel_index(np.abs(local).argmax(), local.shape)
    name, where = list(model.equations)[variable], f"at x = {x[point]:.4g} and t = {time:.4g}"
    if np.isnan(local[point, variable]):
        return f"The rate of {name} is not a number (NaN) {where}. Check its roots and logarithms."
    return f"{name} grows without limit {where}. End earlier, or add a term that limits growth."


def _warn_if_coarse(model: Model, late: Array, x: Array, spread: list[float]) -> None:
    share = (np.diff(x)[:-1] / (x[2:] - x[:-2]))[:, None]
    bends = 2 * np.abs(late[:, 1:-1] - (1 - share) * late[:, :-2] - share * late[:, 2:]).max(axis=1)
    ranges = np.ptp(late, axis=1) + 1e-4 * np.abs(late).max(axis=(0, 1)) + TINY
    for name, moves, bend in zip(
        model.equations, spread, (bends / ranges).max(axis=0), strict=True
    ):
        if moves and bend > _SHARPEST_BEND:
            warnings.warn(
                f"The grid is too coarse for {name}, whose profile bends sharply from one point "
                f"to the next. Try {2 * len(x) - 1} points or more, until the result holds still.",
                RuntimeWarning,
                stacklevel=3,
            )
            return
