"""Every equilibrium of a model, by the method that suits the structure of each face.

Work is rationed by counts and never by the clock, so every machine gives the same answer.
"""

from collections.abc import Iterator

import numpy as np

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.faces import Faces, possible_faces
from popdyn_lib.core.model import Model
from popdyn_lib.core.output.progress import progress
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.roots.equations import RestEquations, typical_sizes
from popdyn_lib.dynamics.roots.exact import exact_roots, linear_roots
from popdyn_lib.dynamics.roots.searched import Roots, converge, distinct
from popdyn_lib.dynamics.roots.subdivision import promising_starts

# Up to this many faces, each gets exact algebra or else a search with subdivision.
FEW_FACES = 32
# Starts in each of the two passes: at most so many a face, and so many in all.
_THOROUGH, _QUICK = (600, 12_000), (200, 1_000)
_BATCH = 2048
# Newton's method may follow a root this far, in coordinates, out of a region that was a guess.
_OVERRUN = 30


def default_region(model: Model) -> tuple[float, float]:
    sizes = np.log10(typical_sizes(model))
    reach = max(-sizes[0], sizes[-1])
    high = float(10 ** np.ceil(reach + 4))
    return (-high if model.signed else float(10 ** np.floor(-reach - 6))), high


def faces_of(model: Model) -> Faces:
    # Far beyond any root that the model's numbers could make, yet short of overflow if possible.
    reach = min(max(1e10, default_region(model)[1]), 1e75) ** 4
    return possible_faces(system_of(model), tuple(model.parameters.values()), (1 / reach, reach))


def find_roots(
    model: Model, region: tuple[float, float] | None = None, *, quick: bool = False
) -> Roots:
    """The equilibria, each substituted back: those with fewer species first, then by size.

    Args:
        model: A model whose rates do not depend on time.
        region: The (low, high) sizes for a numerical search, in place of `default_region`.
        quick: Do without algebra and subdivision, and use fewer starts.
    """
    faces = faces_of(model)
    equations, careful = RestEquations(model), not quick and len(faces) <= FEW_FACES
    with np.errstate(all="ignore"):
        origin = np.zeros_like(faces[~faces.any(axis=1)], float)
        states, faces = [origin], faces[faces.any(axis=1)]
        for solve in [exact_roots] * careful + [linear_roots] * equations.linear:
            solved, faces = solve(equations, faces)
            states.append(solved)
        exact = np.vstack(states)
        exact = exact[equations.hold_at(exact, (exact != 0) | model.signed)]
        parts = [(exact, np.zeros_like(exact), np.ones(len(exact), bool))]
        if len(faces):
            starts = _QUICK if quick else _THOROUGH
            parts.append(_search(equations, faces, region, starts, subdivide=careful))
    found, errors, isolated = map(np.concatenate, zip(*parts, strict=True))
    present = (found != 0) | model.signed
    order = np.lexsort([*found.T[::-1], *~present.T[::-1], present.sum(axis=1)])
    return Roots(found[order], errors[order], isolated[order], searched=len(faces))


def _search(
    equations: RestEquations,
    faces: Faces,
    region: tuple[float, float] | None,
    budget: tuple[int, int],
    subdivide: bool,
) -> tuple[Array, Array, Array]:
    ends = equations.coordinates(np.array(region or default_region(equations.model)))
    limits = ends + (0 if region else _OVERRUN) * np.array([-1, 1])
    present = np.repeat(faces, np.clip(budget[1] // len(faces), 2, budget[0]), axis=0)
    random, found = np.random.default_rng(0), [(np.empty((0, faces.shape[1])), faces[:0])]

    def roots() -> tuple[Array, Faces]:
        return np.vstack([states for states, _ in found]), np.vstack([rows for _, rows in found])

    def batches() -> Iterator[tuple[Array, Faces, float]]:
        if subdivide:
            for count in np.unique(faces.sum(axis=1)):
                yield *promising_starts(equations, faces[faces.sum(axis=1) == count], ends), 0
        for learn in (False, True):
            starts = _scattered(equations, present.shape, ends, random)
            if learn:
                _borrow(equations, starts, *roots(), random)
            for i in range(0, len(starts), _BATCH):
                rows = slice(i, i + _BATCH)
                yield starts[rows], present[rows], len(starts[rows]) / len(starts) / 2

    with progress("Searching for equilibria") as bar:
        for starts, rows, share in batches():
            found.append(converge(equations, starts, rows, limits))
            bar.update(share)
    return distinct(equations, *roots(), ends)


def _scattered(
    equations: RestEquations, shape: tuple[int, ...], ends: Array, random: np.random.Generator
) -> Array:
    """Starts of three sorts: anywhere, near the model's own numbers, and all of one size."""
    near = equations.coordinates(random.choice(equations.sizes, shape))
    near += random.normal(0, 1.5, shape)
    near *= random.choice([-1, 1], shape) if equations.model.signed else 1
    sorts = [
        random.uniform(ends[0], ends[1], shape),
        near,
        near[:, :1] + random.normal(0, 0.3, shape),
    ]
    return np.clip(np.choose(random.integers(3, size=(shape[0], 1)), sorts), *ends)


def _borrow(
    equations: RestEquations,
    starts: Array,
    roots: Array,
    present: Faces,
    random: np.random.Generator,
) -> None:
    """Give each variable, in place, sizes at which it has been seen to rest and limit itself."""
    slopes = equations.linearise(equations.states(roots, present), present)[1]
    for i, column in enumerate(starts.T):
        limited = present[:, i] & (slopes[:, i, i] <= 0)
        sizes = np.unique(roots[limited if limited.any() else present[:, i], i].round(2))
        if len(sizes):
            column[:] = random.choice(sizes, len(column)) + random.normal(0, 0.1, len(column))
