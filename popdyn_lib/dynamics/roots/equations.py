"""A model's rest equations in numbers, for many states on many faces at once."""

import numpy as np
import sympy as sp

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.calculus import ROUND_OFF, derivatives, magnitude
from popdyn_lib.core.formula.faces import Faces, rest_per_capita
from popdyn_lib.core.formula.intervals import enclose
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model, on_arrays
from popdyn_lib.core.system import Array, Mask
from popdyn_lib.dynamics.solve.coordinates import TINY

# What is left of a rate that is zero as a limit, when TINY stands in for zero.
_TRACE = 1e-100
# Sizes below this have lost their digits to underflow.
_UNDERFLOW = 1e-290
# The step of a finite difference, which halves the digits.
_DIFFERENCE = 1e-8


def typical_sizes(model: Model) -> Array:
    """Every positive size that the model mentions: its equilibria are seldom far from them."""
    written = [float(n) for rate in system_of(model).rates for n in rate.atoms(sp.Number)]
    sizes = np.abs([1, *written, *model.parameters.values(), *model.initial.values()])
    return np.unique(np.clip(sizes[sizes > 0], 1e-30, 1e30))


class RestEquations:
    """The equations, per capita where they can be, so that absence is no root of its own.

    States are rows. Their coordinates are ln x; or for signed variables asinh x, which passes
    through zero.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.system = model, system_of(model)
        divided = vanishing(self.system, tuple(model.parameters.values()))
        self.divided, self.formulas = np.array(divided), rest_per_capita(self.system, divided)
        slopes = derivatives(self.formulas, self.system.state)
        self.linear = not any(each.has(*self.system.state) for each in slopes) and not any(
            each.has(sp.Piecewise) for each in self.formulas
        )
        self._decays = np.array([formula.has(sp.exp) for formula in self.formulas])
        self._evaluate = on_arrays(model, (*self.formulas, *map(magnitude, self.formulas), *slopes))
        self.sizes = typical_sizes(model)
        self.unit = 1e-2 * self.sizes[0]

    def coordinates(self, states: Array) -> Array:
        return np.arcsinh(states / self.unit) if self.model.signed else np.log(states)

    def states(self, coordinates: Array, present: Faces) -> Array:
        if self.model.signed:
            return self.unit * np.sinh(coordinates)
        return np.where(present, np.exp(coordinates), 0)

    def measure(self, states: Array, present: Faces) -> tuple[Array, Array, Array]:
        """The equations' values, the sizes of their terms, and their slopes by the coordinates.

        The slopes by an absent variable are zero, as is the equation of an absent species.
        """
        count, needed = states.shape[1], present | ~self.divided
        values = self._evaluate(0.0, *states.T).T
        # Where a zero leaves a rate undefined, a trace of the absent species stands in for it.
        undefined = (np.isnan(values[:, :count]) & needed).any(axis=1) & ~present.all(axis=1)
        if undefined.any():
            limits = self._evaluate(0.0, *np.where(present, states, TINY)[undefined].T).T
            values[undefined] = np.where(abs(limits) < _TRACE, 0, limits)
        rates, sizes = np.where(needed, values[:, :count], 0), values[:, count : 2 * count]
        stretch = np.hypot(states, self.unit) if self.model.signed else states
        slopes = values[:, 2 * count :].reshape(-1, count, count) * stretch[:, None, :]
        slopes = np.where(needed[:, :, None] & present[:, None, :], slopes, 0)
        # The slope of a steep sigmoid overflows long before the sigmoid does.
        for i in np.flatnonzero((lost := ~np.isfinite(slopes)).any(axis=(0, 1))):
            rows = lost[:, :, i].any(axis=1)
            moved = states[rows] + _DIFFERENCE * stretch[rows] * (np.arange(count) == i)
            rise = self._evaluate(0.0, *moved.T).T[:, :count] - rates[rows]
            rise = np.where(np.isfinite(rise), rise / _DIFFERENCE, 0)
            slopes[rows, :, i] = np.where(lost[rows, :, i], rise, slopes[rows, :, i])
        sizes = np.where(needed, sizes + np.abs(slopes).sum(axis=2), 1)
        # With an exponential about, a size of zero is underflow and no equilibrium.
        sizes = np.where(sizes < _UNDERFLOW, np.where(self._decays & present, np.nan, 1), sizes)
        return rates, sizes, slopes

    def linearise(self, states: Array, present: Faces) -> tuple[Array, Array]:
        """The residuals and their slopes, each as a share of the size of its terms."""
        rates, sizes, slopes = self.measure(states, present)
        sizes = np.where(np.isinf(sizes), np.nan, sizes)
        return rates / sizes, slopes / sizes[:, :, None]

    def bounds(self, low: Array, high: Array, present: Faces) -> tuple[Array, Array]:
        """The least and most that each equation can be, between the states `low` and `high`."""
        boxes = {sp.Symbol(p): (np.float64(v),) * 2 for p, v in self.model.parameters.items()}
        boxes |= dict(zip(self.system.state, zip(low.T, high.T, strict=True), strict=True))
        ends = np.empty((2, *low.shape))
        for i, (least, most) in enumerate(enclose(self.formulas, boxes)):
            ends[0, :, i], ends[1, :, i] = least, most
        least, most = np.where(present | ~self.divided, ends, 0)
        return least, most

    def hold_at(self, states: Array, present: Faces) -> Mask:
        """Whether each state satisfies the equations when it is substituted back."""
        residuals, _ = self.linearise(states, present)
        # Beside a pole the slope is so steep that any residual looks like round-off.
        centres = np.where(present, states, TINY)
        slack = 10 * ROUND_OFF * abs(centres)
        least, most = self.bounds(centres - slack, centres + slack, present)
        return np.all((abs(residuals) <= ROUND_OFF) & ~np.isinf(most - least), axis=1)
