"""Which sets of species could rest together, judged from the signs of the rates alone.

A face is a set of variables that are present while the others are zero. An inflow rules out each
face without its variable, and a predator each face without its prey.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.intervals import Bounds, enclose
from popdyn_lib.core.formula.per_capita import per_capita_rates, vanishing
from popdyn_lib.core.system import System

# A row for each face or state, true for the variables that are present.
Faces = NDArray[np.bool_]

MOST_POPULATIONS = 30
# Twelve species that can each be absent make half of this.
MOST_FACES = 2**13


@lru_cache(maxsize=512)
def rest_per_capita(system: System, divided: tuple[bool, ...]) -> tuple[sp.Expr, ...]:
    """The rest equations, with each of those marked in `divided` taken over its own population."""
    return tuple(
        system.kind.rest_equation(rate, sp.S.One if divide else x)
        for rate, x, divide in zip(
            per_capita_rates(system, divided), system.state, divided, strict=True
        )
    )


def possible_faces(
    system: System,
    values: Sequence[float],
    sizes: Bounds,
    parameters: Mapping[sp.Symbol, Bounds] | None = None,
) -> Faces:
    """The faces on which every rest equation might be zero, smallest first.

    A present variable lies within `sizes`. `parameters` gives ranges in place of the `values`.
    """
    count = len(system.state)
    if system.signed:
        return np.ones((1, count), bool)
    require_size(system)
    divided = vanishing(system, values)
    equations = rest_per_capita(system, divided)
    ranges = {
        sp.Symbol(p): (np.float64(v),) * 2 for p, v in zip(system.parameters, values, strict=True)
    }
    ranges |= parameters or {}
    faces = np.zeros((1, count), bool)
    # Variables are decided one by one, so that a face ruled out takes all its extensions with it.
    for i in range(count):
        faces = np.vstack([faces, faces | (np.arange(count) == i)])
        low, high = faces * sizes[0], (faces | (np.arange(count) > i)) * sizes[1]
        boxes = ranges | dict(zip(system.state, zip(low.T, high.T, strict=True), strict=True))
        impossible = np.zeros(len(faces), bool)
        for j, (least, most) in enumerate(enclose(equations, boxes)):
            impossible |= ((least > 0) | (most < 0)) & (faces[:, j] | (not divided[j]))
        faces = faces[~impossible]
        if len(faces) > MOST_FACES:
            raise _too_large(
                f"Its species can be present or absent in more than {MOST_FACES} ways, which is "
                "the limit (13 species that can each live alone)"
            )
    return faces[np.lexsort([*~faces.T[::-1], faces.sum(axis=1)])]


def require_size(system: System) -> None:
    """Refuse at once a model whose faces would take long even to count."""
    if len(system.state) > MOST_POPULATIONS and not system.signed:
        raise _too_large(
            f"It has {len(system.state)} populations, and the limit is {MOST_POPULATIONS}"
        )


def _too_large(cause: str) -> InputError:
    return InputError(
        f"This model is too large for its equilibria to be listed. {cause}. Use fewer species, "
        "or use simulate from several starts to see where the model settles."
    )
