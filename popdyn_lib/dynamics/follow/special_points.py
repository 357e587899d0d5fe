"""Finding the bifurcations along one curve of equilibria."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import brentq, minimize_scalar

from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.follow.continuation import Face
from popdyn_lib.dynamics.follow.hopf import frequency_of, hopf_test


def special_points(face: Face, curve: Array) -> Iterator[tuple[float, str, Array, int | None]]:
    """Each one's position along `curve`, its kind, its place, and the species that can invade."""
    family = face.family

    def invasion_rate(species: int, place: Array) -> float:
        return float(family.reduced(family.point(place))[species])

    for species in face.absent:
        for position, place in _zeros(face, curve, partial(invasion_rate, species)):
            yield position, "transcritical", place, species
    for position, place in _zeros(face, curve, face.determinant):
        # Whether the parameter turns back here, or the curve carries on through another.
        i = int(position)
        chord = curve[i + 1] - curve[i]
        slopes = [face.tangent(end, chord) for end in curve[i : i + 2]]
        if slopes[0][-1] * slopes[1][-1] < 0:
            yield position, "fold", place, None
            continue
        # Newton's method cannot tell two crossing curves apart, so interpolate instead.
        arc = CubicHermiteSpline([0, 1], curve[i : i + 2], np.linalg.norm(chord) * np.array(slopes))
        with suppress(ValueError):
            place = arc(brentq(lambda s, arc=arc: face.determinant(arc(s)), 0, 1, xtol=1e-12))
        yield position, "transcritical", place, None
    if family.size > 1:
        for position, place in _zeros(face, curve, lambda u: hopf_test(family.jacobian(u)), 1e-9):
            if frequency_of(family.jacobian(place)):
                yield position, "hopf", place, None


def _zeros(
    face: Face, curve: Array, test: Callable[[Array], float], noise: float = 0
) -> Iterator[tuple[float, Array]]:
    """Where `test` changes sign. Values no larger than `noise` on both sides are no change."""
    values = np.array([test(place) for place in curve])

    def found(i: int, start: Array, end: Array) -> tuple[float, Array]:
        place = face.locate(start, end, test)
        share = np.linalg.norm(place - curve[i]) / np.linalg.norm(curve[i + 1] - curve[i])
        return i + float(np.clip(share, 0.01, 0.99)), place

    sizes, sides = np.abs(values), values > 0
    for step in np.flatnonzero(
        (sides[:-1] != sides[1:]) & (np.maximum(sizes[:-1], sizes[1:]) > noise)
    ):
        yield found(int(step), curve[step], curve[step + 1])

    # Two zeros within one step leave only a dip.
    before, here, after = sizes[:-2], sizes[1:-1], sizes[2:]
    dips = (here < before) & (here <= after) & (here < before + after - 2 * here) & (before > noise)
    for k in np.flatnonzero(dips & (sides[:-2] == sides[1:-1]) & (sides[1:-1] == sides[2:])):
        for i in (int(k), int(k) + 1):
            arc, sign = partial(face.between, curve[i], curve[i + 1]), np.sign(values[i])
            lowest = minimize_scalar(
                lambda s, arc=arc, sign=sign: sign * test(arc(s)), bounds=(0, 1)
            )
            if lowest.fun < -noise:
                yield found(i, curve[i], arc(lowest.x))
                yield found(i, arc(lowest.x), curve[i + 1])
