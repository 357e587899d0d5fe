"""Which starts in a plane lead where: separatrices and basins of attraction."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.ndimage import maximum_filter, minimum_filter

from popdyn_lib.core.base import system_of
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.equilibrium import Equilibrium
from popdyn_lib.dynamics.roots.stability import jacobian_at
from popdyn_lib.dynamics.solve.stack import run_together


def separatrices(model: Model, saddle: Equilibrium, box: Array) -> list[Array]:
    """The curves that run into `saddle`, traced backwards until they leave `box` or come to rest.

    `box` has a (low, high) row for each variable. Curves that lie along an axis are left out.
    """
    centre, spans = np.array([*saddle.state.values()]), np.ptp(box, axis=1)
    jacobian = jacobian_at(model, centre.tolist())
    if not np.isfinite(jacobian).all():
        return []
    values, vectors = np.linalg.eig(jacobian)
    inward, pace = vectors[:, values.argmin()].real, -values.real.min()
    inward = inward / np.hypot(*(inward / spans))
    rates = on_arrays(model, system_of(model).careful_rates)

    def backwards(_: float, state: Array) -> Array:
        # At most unit speed on the page, so that even sampling draws an even curve.
        velocity = np.nan_to_num(rates(0.0, *(state if model.signed else np.maximum(state, 0))))
        return -velocity / (np.hypot(*(velocity / spans)) + 0.02 * pace)

    def inside(_: float, state: Array) -> float:
        return float(1.0 - np.abs((state - box.mean(axis=1)) / spans).max())

    inside.terminal = True  # type: ignore[attr-defined]
    curves = []
    for start in (centre + 1e-5 * inward, centre - 1e-5 * inward):
        if model.signed or (start > 1e-12 * spans).all():
            options = {"t_eval": np.linspace(0, 12, 3000), "rtol": 1e-7, "atol": 1e-10 * spans}
            curves.append(solve_ivp(backwards, (0, 12), start, "LSODA", events=inside, **options).y)
    return curves


def basins(model: Model, attractors: Sequence[Equilibrium], box: Array) -> NDArray[np.int_]:
    """For each cell of a fine grid over `box`, the index of the attractor reached, or -1."""
    targets = np.array([[*point.state.values()] for point in attractors])
    decay = min(-point.eigenvalues.real.max() for point in attractors)
    fastest = max(np.abs(point.eigenvalues).max() for point in attractors)
    duration, spans = min(40 / decay, 5000 / fastest), np.ptp(box, axis=1)

    def fates(cells: NDArray[np.int_], side: int) -> NDArray[np.int_]:
        starts = box[:, 0] + (cells + 0.5) / side * spans
        values = np.tile([*model.parameters.values()], (len(starts), 1))
        ends = run_together(system_of(model), values, starts, np.array([0, duration]), 1e-5)[:, -1]
        distances = np.nan_to_num(np.abs((ends[:, None] - targets) / spans).max(axis=2), nan=np.inf)
        return np.where(distances.min(axis=1) < 0.02, distances.argmin(axis=1), -1)

    grid = fates(np.argwhere(np.ones((20, 20))), 20).reshape(20, 20)
    for _ in range(2):
        # Only cells beside a boundary are worth a closer look.
        unsure = maximum_filter(grid, 3) != minimum_filter(grid, 3)
        grid, unsure = (cells.repeat(3, 0).repeat(3, 1) for cells in (grid, unsure))
        if unsure.any():
            grid[unsure] = fates(np.argwhere(unsure), len(grid))
    return grid
