"""Equilibria of any model, by Newton's method from many starts on many faces at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from popdyn_lib.core.formula.calculus import ROUND_OFF
from popdyn_lib.core.formula.faces import Faces
from popdyn_lib.core.system import Array, Mask
from popdyn_lib.dynamics.roots.equations import RestEquations

_TURNS = 100
# Steps, and the distances below, are in coordinates: for the most part, shares of a size.
_LONGEST_STEP = 3.0
_LAST_STEP = 1e-12
# A residual that no further step can improve.
_LAST_DIGITS = 2e-15
# A root is known to within this over its least singular value, and within these two ends.
_NOISE, _LEAST_ERROR, _MOST_ERROR = 5e-14, 1e-10, 1e-4
# Below this singular value a root may lie on a line, which a step of _STRIDE then tests.
_FLAT, _STRIDE = 1e-6, 0.05


@dataclass(frozen=True)
class Roots:
    """Equilibria, a row for each.

    Attributes:
        states: The variables' values. An absent one is exactly zero.
        errors: A displacement as large as each state's error may be.
        isolated: False where the state stands for a line or surface of equilibria.
        searched: How many faces were searched, and so may hold further equilibria.
    """

    states: Array
    errors: Array
    isolated: Mask
    searched: int


def converge(
    equations: RestEquations, starts: Array, present: Faces, limits: Array
) -> tuple[Array, Faces]:
    """The coordinates and faces of the roots that Newton's method reaches within `limits`."""
    points, reach = starts * present, np.full((len(starts), 1), _LONGEST_STEP)
    previous, found = np.zeros_like(starts), [(starts[:0], present[:0])]
    # Steps in x suit rates that are nearly linear, and steps in ln x suit powers. Half take each.
    straight = (np.arange(len(starts))[:, None] % 2 == 0) & (not equations.model.signed)
    for _ in range(_TURNS):
        if not len(points):
            break
        residuals, slopes = equations.linearise(equations.states(points, present), present)
        steps = _least_squares(slopes, -residuals)
        lengths, worst = (abs(each).max(axis=1, keepdims=True) for each in (steps, residuals))
        done = ((lengths < _LAST_STEP) | (worst < _LAST_DIGITS))[:, 0]
        found.append(((points + steps * (lengths < _LEAST_ERROR))[done], present[done]))
        # A step back shortens the next, which closes in on a steep root as bisection does.
        back = (steps * previous).sum(axis=1, keepdims=True) < 0
        reach = np.minimum(reach * np.where(back, 0.4, 1.2), _LONGEST_STEP)
        previous = np.where(
            straight,
            np.log1p(np.clip(steps, np.expm1(-reach), np.expm1(reach))),
            steps / np.maximum(lengths / reach, 1),
        )
        points = points + previous
        inside = ((limits[0] <= points) & (points <= limits[1]) | ~present).all(axis=1)
        going = inside & ~done & np.isfinite(worst[:, 0]) & (reach[:, 0] > _LAST_STEP)
        points, present, reach, previous, straight = (
            each[going] for each in (points, present, reach, previous, straight)
        )
    points, present = map(np.vstack, zip(*found, strict=True))
    true = equations.hold_at(equations.states(points, present), present)
    return points[true], present[true]


def _least_squares(matrices: Array, sides: Array) -> Array:
    """A short solution of each system, which may be singular or have spare equations."""
    widths = _column_sizes(matrices)
    matrices = matrices / widths[:, None, :]
    normal = matrices.mT @ matrices + _LAST_DIGITS * np.eye(sides.shape[1])
    return np.linalg.solve(normal, matrices.mT @ sides[..., None])[..., 0] / widths


def _column_sizes(matrices: Array) -> Array:
    sizes = np.sqrt(np.einsum("kij,kij->kj", matrices, matrices))
    return np.where(sizes > 0, sizes, 1)


def distinct(
    equations: RestEquations, points: Array, present: Faces, region: Array
) -> tuple[Array, Array, Any]:
    """Each root once, as the fields of `Roots`. One point stands for the lines on a face."""
    first = np.unique(np.hstack([present, points // _LEAST_ERROR]), axis=0, return_index=True)[1]
    points, present = points[first], present[first]
    slopes = equations.linearise(equations.states(points, present), present)[1]
    least, flattest = _least_singular(slopes, present)
    radii = np.clip(_NOISE / least, _LEAST_ERROR, _MOST_ERROR)

    flat = np.flatnonzero(least < _FLAT)
    on_line = np.zeros(len(points), bool)
    on_line[flat] = _has_neighbour(equations, points[flat], present[flat], flattest[flat])
    # A variable too small to matter makes a line in floats, though the slopes show none.
    singular = _least_singular(slopes / _column_sizes(slopes)[:, None, :], present)[0] < _FLAT

    # Beyond the region, a flat root is likelier to be an asymptote that has rounded to zero.
    inside = ((region[0] <= points) & (points <= region[1]) | ~present).all(axis=1)
    real = np.where(on_line, singular & inside, inside | (least > ROUND_OFF))

    kept = []
    faces = np.unique(present, axis=0, return_inverse=True)[1]
    for face in np.unique(faces):
        rows = np.flatnonzero((faces == face) & real)
        if on_line[rows].any():
            rows = rows[on_line[rows]]
            rows = rows[[np.abs(points[rows]).sum(axis=1).argmin()]]
        while len(rows):
            same = (
                np.abs(points[rows] - points[rows[0]]).max(axis=1) <= radii[rows] + radii[rows[0]]
            )
            kept.append(rows[same][radii[rows[same]].argmax()])
            rows = rows[~same]

    points, present = points[kept], present[kept]
    if equations.model.signed:
        points[abs(points) < _LEAST_ERROR] = 0
    shifts = radii[kept, None] * flattest[kept] + _LEAST_ERROR * np.cos(np.arange(points.shape[1]))
    states = equations.states(points, present)
    return states, equations.states(points + shifts, present) - states, ~on_line[kept]


def _least_singular(slopes: Array, present: Faces) -> tuple[Array, Array]:
    """The least singular value by the present variables, and its direction."""
    pinned = np.eye(present.shape[1]) * ~present[:, None, :]
    _, values, directions = np.linalg.svd(np.hstack([slopes, pinned]), full_matrices=False)
    return values[:, -1], directions[:, -1] * present


def _has_neighbour(
    equations: RestEquations, points: Array, present: Faces, directions: Array
) -> Mask:
    """Whether there is another root a stride away in each direction given."""
    ahead = points + _STRIDE * directions
    for _ in range(8):
        residuals, slopes = equations.linearise(equations.states(ahead, present), present)
        # The extra equation forbids a step back along the direction.
        matrices = np.nan_to_num(np.hstack([slopes, directions[:, None, :]]))
        steps = np.linalg.pinv(matrices)[:, :, :-1] @ residuals[..., None]
        ahead -= np.clip(steps[..., 0], -_STRIDE, _STRIDE)
    return equations.hold_at(equations.states(ahead, present), present)
