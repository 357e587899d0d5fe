"""Equilibria of any other model, by Newton's method from many starts at once."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.calculus import derivatives, magnitude, per_head
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.coordinates import TINY


def _typical_sizes(model: Model) -> Array:
    """Every positive size that the model mentions: its equilibria are seldom far from them."""
    written = [float(n) for rate in system_of(model).rates for n in rate.atoms(sp.Number)]
    sizes = np.abs([1, *written, *model.parameters.values(), *model.initial.values()])
    return np.unique(np.clip(sizes[sizes > 0], 1e-30, 1e30))


def default_region(model: Model) -> tuple[float, float]:
    sizes = np.log10(_typical_sizes(model))
    reach = max(-sizes[0], sizes[-1])
    high = float(10 ** np.ceil(reach + 4))
    return (-high if model.signed else float(10 ** np.floor(-reach - 6))), high


def _at_zero(rate: sp.Expr, absent: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    try:
        value = rate.xreplace(absent)
    except (TypeError, ValueError):  # Min and Max refuse to compare what is undefined
        return rate
    return rate if value.has(sp.zoo, sp.nan) else value


class Search:
    """Looks for equilibria at which just the variables in `present` are not zero."""

    def __init__(self, model: Model, present: Sequence[int], region: tuple[float, float]) -> None:
        system, values = system_of(model), tuple(model.parameters.values())
        self.model, self.present, self.region = model, list(present), region
        rates = tuple(
            per_head(rate, system.state[i]) if vanishes else rate
            for i, (rate, vanishes) in enumerate(
                zip(system.careful_rates, vanishing(system, values), strict=True)
            )
            if i in present or not vanishes
        )
        # Where a zero leaves a rate undefined, a trace of the absent species stands in for it.
        absent = {x: sp.S.Zero for i, x in enumerate(system.state) if i not in present}
        rates = tuple(_at_zero(rate, absent) for rate in rates)
        slopes = derivatives(rates, tuple(system.state[i] for i in present))
        self.count = len(rates)
        self.decays = np.array([rate.has(sp.exp) for rate in rates])
        self.evaluate = on_arrays(model, (*rates, *map(magnitude, rates), *slopes))
        # Steps are taken in ln x; or for a signed variable in asinh x, which passes through zero.
        self.unit = 1e-2 * _typical_sizes(model)[0]

    def _place(self, x: Array) -> Array:
        return np.arcsinh(x / self.unit) if self.model.signed else np.log(x)

    def _value(self, place: Array) -> Array:
        return self.unit * np.sinh(place) if self.model.signed else np.exp(place)

    def _linearise(self, places: Array) -> tuple[Array, Array]:
        """The rates and their Jacobians, each rate relative to the size of its terms."""
        x = self._value(places)
        state = np.full((len(self.model.initial), len(x)), TINY)
        state[self.present] = x.T
        rates, sizes, slopes = np.split(
            self.evaluate(0.0, *state).T, [self.count, 2 * self.count], 1
        )
        stretch = np.hypot(x, self.unit) if self.model.signed else x
        slopes = slopes.reshape(len(x), self.count, len(self.present)) * stretch[:, None, :]
        slopes = np.nan_to_num(slopes, posinf=0, neginf=0)
        sizes = sizes + (np.abs(slopes).sum(axis=2) if self.model.signed else 0)
        # With an exponential about, a size of zero is underflow and no equilibrium.
        sizes = np.where(sizes < 1e-290, np.where(self.decays, np.nan, 1), sizes)
        return rates / sizes, slopes / sizes[:, :, None]

    def _converge(self, places: Array) -> Array:
        """The roots that Newton's method reaches from `places`."""
        low, high = self._place(np.array(self.region))
        found = []
        for turn in range(70):
            rates, slopes = self._linearise(places)
            keep = np.isfinite(rates).all(1) & ((low <= places) & (places <= high)).all(1)
            places, rates, slopes = places[keep], rates[keep], slopes[keep]
            normal = slopes.mT @ slopes
            size = np.trace(normal, axis1=1, axis2=2)[:, None, None]
            damped = normal + (1e-15 * size + 1e-200) * np.eye(len(self.present))
            steps = np.linalg.solve(damped, slopes.mT @ rates[..., None])[..., 0]
            lengths = np.abs(steps).max(1, initial=0)
            done = (lengths < 1e-11) | (turn == 69)
            found.append(places[done & (np.abs(rates).max(1, initial=0) < 1e-11)])
            places = (places - steps / np.maximum(lengths / 1.5, 1)[:, None])[~done]
            if not len(places):
                break
        return np.concatenate(found)

    def roots(self, starts: int = 1200) -> tuple[list[Array], bool]:
        """The distinct roots, and whether they are isolated."""
        if not self.present:
            at_origin = self.evaluate(0.0, *np.full(len(self.model.initial), TINY))[: self.count]
            return [np.empty(0)] * bool((np.abs(at_origin) < 1e-100).all()), True
        random, shape = np.random.default_rng(0), (starts // 2, len(self.present))
        low, high = self._place(np.array(self.region))
        near = self._place(random.choice(_typical_sizes(self.model), shape))
        near += random.normal(0, 1.5, shape)
        near *= random.choice([-1, 1], shape) if self.model.signed else 1
        roots: list[Array] = []
        with np.errstate(all="ignore"):
            places = self._converge(np.vstack([random.uniform(low, high, shape), near]))
            while len(places):
                same = np.abs(places - places[0]).max(1) < 1e-5
                root, places = np.median(places[same], axis=0), places[~same]
                if self._is_on_a_line(root):
                    return [self._value(root)], False
                roots.append(self._value(root))
        roots = [np.where(self.model.signed & (abs(x) < 1e-9 * self.unit), 0, x) for x in roots]
        return roots, True

    def _is_on_a_line(self, root: Array) -> bool:
        """Whether a small step along the flattest direction lands on another root."""
        slopes = self._linearise(root[None])[1][0]
        _, strengths, directions = np.linalg.svd(np.vstack([slopes, 0 * np.eye(len(root))]))
        if strengths[-1] > 1e-8:
            return False
        landed = self._converge(root + np.outer([0.05, -0.05], directions[-1]))
        distances = np.abs(landed - root).max(1, initial=0)
        return bool(((distances > 0.02) & (distances < 0.1)).any())
