"""Starts for Newton's method beside every root, however steep or narrow its surroundings.

The region is cut into boxes, and each box in which some equation cannot be zero is discarded.
"""

import numpy as np

from popdyn_lib.core.formula.faces import Faces
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.roots.equations import RestEquations

_BOXES = 2048
_ROUNDS = 40
# In coordinates, and so a share of a variable's size.
_NARROWEST = 1e-10
_STARTS_PER_ROUND = 64


def promising_starts(equations: RestEquations, faces: Faces, region: Array) -> tuple[Array, Faces]:
    """The coordinates and faces of the boxes that remain within the coordinates of `region`."""
    random = np.random.default_rng(0)
    present, centres, radii = faces, faces * region.mean(), faces * np.ptp(region) / 2
    starts = []
    for _ in range(_ROUNDS):
        while 0 < len(centres) <= _BOXES / 2 and radii.max() > _NARROWEST:
            shift = radii / 2 * np.eye(faces.shape[1])[radii.argmax(axis=1)]
            centres = np.vstack([centres - shift, centres + shift])
            present, radii = np.vstack([present] * 2), np.vstack([radii - shift] * 2)
        low, high = (equations.states(centres + side * radii, present) for side in (-1, 1))
        least, most = equations.bounds(low, high, present)
        possible = np.flatnonzero(~((least > 0) | (most < 0)).any(axis=1))
        narrow = radii[possible].max(axis=1) <= _NARROWEST
        starts.append((centres[possible[narrow]], present[possible[narrow]]))
        kept = possible[~narrow]
        if len(kept) > _BOXES / 2:
            # Newton's method copes with the smoothest boxes as they are.
            sizes = equations.measure(equations.states(centres, present)[kept], present[kept])[1]
            spans = (most - least)[kept] / sizes
            kept = kept[np.argsort(-np.nan_to_num(spans, posinf=0).max(axis=1), kind="stable")]
            sample = random.choice(kept[_BOXES // 4 :], _STARTS_PER_ROUND, replace=False)
            starts.append((centres[sample], present[sample]))
            kept = kept[: _BOXES // 4]
        centres, radii, present = centres[kept], radii[kept], present[kept]
        if not len(kept):
            break
    coordinates, faces = map(np.vstack, zip(*starts, (centres, present), strict=True))
    return coordinates, faces
