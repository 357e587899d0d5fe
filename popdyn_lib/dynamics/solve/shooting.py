"""Closing an orbit that nearly repeats, by Newton's method on its start and its period."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.base import system_of
from popdyn_lib.core.model import Model
from popdyn_lib.core.output.columns import as_rows
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.simulation import simulate
from popdyn_lib.dynamics.solve.coordinates import Coordinates


class Stopped(Exception):
    """The run blew up, or outgrew the floats."""


class Flow:
    """A model's runs, in coordinates that suit comparing one turn with the next.

    A population that cannot reach zero is measured by its logarithm, so that a deep trough is
    as far from a saddle as it takes long to leave.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        coordinates = Coordinates(
            system_of(model), model.parameters.values(), model.initial.values()
        )
        self.logarithmic, self.start = coordinates.logarithmic, coordinates.start

    def sizes(self, places: Array) -> Array:
        with np.errstate(over="ignore"):
            sizes = np.where(self.logarithmic, np.exp(places), places)
        return sizes if self.model.signed else np.maximum(sizes, 0)

    def model_at(self, place: Array) -> Model:
        return self.model.replace(**dict(zip(self.model.initial, self.sizes(place), strict=True)))

    def path(self, place: Array, times: ArrayLike, tolerance: float = 1e-10) -> Array:
        """A row for each time."""
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            try:
                run = simulate(self.model_at(place), times, tolerance=tolerance)
            except RuntimeWarning:
                raise Stopped from None
        sizes = as_rows(run)
        return np.where(self.logarithmic, np.log(np.maximum(sizes, 1e-300)), sizes)


def close_orbit(
    flow: Flow, place: Array, period: float, spans: Array, moving: Sequence[int]
) -> tuple[Array, float, float] | None:
    """A point on the nearby cycle, its period, and its largest multiplier but the trivial 1.

    Only the variables in `moving` are adjusted, each measured against its entry in `spans`.
    None if the method leaves the neighbourhood, or fails to converge.
    """
    moving, size = list(moving), len(moving)
    origin, guess, place = place, period, place.copy()
    units, multiplier = spans[moving], 1.0
    for _ in range(25):
        tick = 1e-6 * period
        _, ahead, end, beyond = (
            flow.path(place, [0, tick, period, period + tick], 1e-12)[:, moving] / units
        )
        gap, heading = end - place[moving] / units, ahead - place[moving] / units
        if np.abs(gap).max() < 1e-9:
            return place, period, multiplier
        slopes = np.empty((size, size))
        for column, i in enumerate(moving):
            nudged = place.copy()
            nudged[i] += 1e-5 * spans[i]
            slopes[:, column] = (
                flow.path(nudged, [0, period], 1e-12)[-1, moving] / units - end
            ) / 1e-5
        values = np.linalg.eigvals(slopes)
        multiplier = float(np.abs(np.delete(values, np.abs(values - 1).argmin())).max())
        if multiplier > 1.5 and np.abs(gap).max() > 1e-5:
            return None  # the run is only passing an orbit that repels
        # The last row keeps the start from sliding along the orbit. Least squares leaves a
        # neutral orbit, which has a whole family of neighbours, where it is.
        matrix = np.block(
            [[slopes - np.eye(size), 1e6 * (beyond - end)[:, None]], [1e6 * heading, 0]]
        )
        if abs(multiplier - 1) < 1e-2 and np.abs(_across(gap, beyond - end)).max() < 1e-8:
            step = np.append(
                np.zeros(size), -1e-6 * gap @ (beyond - end) / np.sum((beyond - end) ** 2)
            )
        else:
            step = np.linalg.lstsq(matrix, np.append(-gap, 0))[0]
        place[moving] += step[:-1] * units
        period *= 1 + step[-1]
        if (
            np.abs((place[moving] - origin[moving]) / units).max() > 0.1
            or abs(period / guess - 1) > 0.2
        ):
            return None
        if np.abs(step).max() < 1e-7:
            return place, period, multiplier
    return None


def _across(vector: Array, direction: Array) -> Array:
    return vector - direction * (vector @ direction) / (direction @ direction)
