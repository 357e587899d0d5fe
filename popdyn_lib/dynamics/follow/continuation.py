"""Following a curve of equilibria as a parameter moves, by pseudo-arclength continuation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.calculus import derivatives, per_head
from popdyn_lib.core.model import Model
from popdyn_lib.core.system import Array, System, evaluator
from popdyn_lib.dynamics.solve.coordinates import TINY

_LONGEST_STEP = 0.01
_MOST_STEPS = 4000


class Family:
    """A model with one parameter set free, as a further unknown after the variables.

    A place is these unknowns, each as the asinh of its ratio to a unit. That is linear through
    zero, where branches meet, and logarithmic far from it.
    """

    def __init__(
        self,
        model: Model,
        name: str,
        ends: tuple[float, float],
        units: Array,
        vanishes: Sequence[bool],
    ) -> None:
        base = system_of(model)
        fixed = {key: value for key, value in model.parameters.items() if key != name}
        system = System((*base.variables, name), tuple(fixed), base.rates, base.signed, base.kind)
        self.size, self.signed, self.vanishes = len(base.variables), model.signed, list(vanishes)
        low, high = ends
        self.units = np.append(
            units, max(min(abs(low), abs(high)) if low * high > 0 else 0, 0.02 * (high - low))
        )
        # The parameter's whole range counts for about one unit of length.
        self.weights = np.append(
            np.full(self.size, 0.25), 1 / np.ptp(np.arcsinh(np.array(ends) / self.units[-1]))
        )
        self.ends = ends
        # Rates per head where possible, so that a species' absence is no root of its own equation.
        reduced = tuple(
            per_head(rate, x) if divide else rate
            for rate, x, divide in zip(base.careful_rates, base.state, vanishes, strict=True)
        )

        def compiled(expressions: tuple[sp.Expr, ...]) -> Callable[[Array], Array]:
            evaluate = evaluator(system, expressions, arrays=True)(*fixed.values())
            quick = (
                None
                if any(e.has(sp.Heaviside) for e in expressions)
                else evaluator(system, expressions)(*fixed.values())
            )

            def at(point: Array) -> Array:
                traces = [x or (0.0 if self.signed else TINY**0.4) for x in point.tolist()]
                if quick:
                    with suppress(ArithmeticError, ValueError):
                        return np.array(quick(0.0, *traces))
                return evaluate(0.0, *traces)

            return at

        self.reduced = compiled(reduced)
        self._slopes = compiled(derivatives(reduced, system.state))
        self._jacobian = compiled(derivatives(base.careful_rates, base.state))

    def point(self, place: Array) -> Array:
        return self.units * np.sinh(place / self.weights)

    def place(self, point: Array) -> Array:
        return self.weights * np.arcsinh(point / self.units)

    def slopes(self, place: Array) -> Array:
        """The reduced rates' derivatives by each coordinate of the place."""
        point = self.point(place)
        return (
            self._slopes(point).reshape(self.size, -1) * np.hypot(point, self.units) / self.weights
        )

    def jacobian(self, place: Array) -> Array:
        """The Jacobian of the true rates, by the variables alone."""
        return self._jacobian(self.point(place)).reshape(self.size, self.size)


class Face:
    """The curves of a family on which the variables in `absent` are zero."""

    def __init__(self, family: Family, absent: Sequence[int]) -> None:
        self.family, self.absent = family, tuple(absent)
        self.rows = [i for i in range(family.size) if i not in absent]
        self.free = [*self.rows, family.size]

    def _matrix(self, place: Array) -> Array:
        return self.family.slopes(place)[self.rows][:, self.free]

    def determinant(self, place: Array) -> float:
        """Zero at a fold, and where two curves of this face cross."""
        return float(np.linalg.det(self._matrix(place)[:, :-1]))

    def tangent(self, place: Array, previous: Array) -> Array:
        matrix = self._matrix(place)
        matrix = matrix / (np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-300)
        direction = np.zeros_like(place)
        direction[self.free] = np.linalg.svd(np.vstack([matrix, np.zeros(len(self.free))]))[2][-1]
        return direction if direction @ previous >= 0 else -direction

    def correct(self, guess: Array, normal: Array) -> Array | None:
        """Where the curve meets the plane through `guess` at right angles to `normal`."""
        place = guess.copy()
        for _ in range(12):
            rates = self.family.reduced(self.family.point(place))[self.rows]
            matrix = np.vstack([self._matrix(place), normal[self.free]])
            try:
                step = np.linalg.solve(matrix, np.append(rates, 0))
            except np.linalg.LinAlgError:
                return place if not rates.any() else None
            length = np.abs(step).max()
            if not length < 0.5:
                return None
            place[self.free] -= step
            if length < 1e-11:
                return place
        return place if length < 1e-7 else None

    def between(self, start: Array, end: Array, share: float) -> Array:
        guess = start + share * (end - start)
        place = self.correct(guess, end - start) if 0 < share < 1 else None
        return guess if place is None else place

    def locate(self, start: Array, end: Array, test: Callable[[Array], float]) -> Array:
        """Where `test` changes sign, on the short arc from `start` to `end`."""
        share = brentq(lambda s: test(self.between(start, end, s)), 0, 1, xtol=1e-12)
        return self.between(start, end, share)

    def follow(self, start: Array, heading: Array) -> Iterator[Array]:
        """Places along the curve, until it leaves the range, turns negative or closes."""
        family, place, stride = self.family, start, _LONGEST_STEP / 8
        low, high = family.weights[-1] * np.arcsinh(np.array(family.ends) / family.units[-1])
        walls: list[Callable[[Array], float]] = [lambda u: u[-1] - low, lambda u: high - u[-1]]
        if not family.signed:
            # A variable that merely follows others, as a memory does, may rest at zero.
            slack = [0 if vanishes else 1e-10 for vanishes in family.vanishes]
            walls += [partial(_height, i, slack[i]) for i in self.rows]
        heading = self.tangent(place, heading)
        for count in range(_MOST_STEPS):
            ahead = self.correct(place + stride * heading, heading)
            usable = ahead is not None and np.isfinite(self._matrix(ahead)).all()
            turned = self.tangent(ahead, heading) if usable and ahead is not None else -heading
            # A sharp turn means too long a step, unless it outlasts the shortest: then a corner.
            if ahead is None or not usable or (turned @ heading < 0.99 and stride > 1e-8):
                stride /= 2
                if stride < 1e-9:
                    return
                continue
            if hit := [wall for wall in walls if wall(ahead) < 0]:
                if all(wall(place) > 0 for wall in hit):
                    stops = [self.locate(place, ahead, wall) for wall in hit]
                    yield min(stops, key=lambda stop: float(np.linalg.norm(stop - place)))
                return
            if count > 10 and distance_to(np.array([place, ahead]), start) < stride / 10:
                yield start
                return
            yield ahead
            if np.abs(family.point(ahead) / family.units)[:-1].max() > 1e4:
                return
            place, heading, stride = ahead, turned, min(_LONGEST_STEP, 1.5 * stride)


def _height(index: int, slack: float, place: Array) -> float:
    return float(place[index] + slack)


def distance_to(curve: Array, place: Array) -> float:
    """How far `place` is from the line through the rows of `curve`."""
    starts, steps = curve[:-1], np.diff(curve, axis=0)
    shares = np.clip(((place - starts) * steps).sum(1) / ((steps**2).sum(1) + 1e-300), 0, 1)
    return float(np.linalg.norm(starts + shares[:, None] * steps - place, axis=1).min())
