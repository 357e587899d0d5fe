"""Motion along a threshold that the rates on both sides push towards.

The rates there are the one mixture of the two sides' rates that keeps the run on the threshold
(Filippov, Differential Equations with Discontinuous Righthand Sides, Kluwer, 1988). The weight
of the mixture is the share of time that a rapidly switching controller would spend on one side.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from popdyn_lib.core.formula.calculus import derivatives
from popdyn_lib.core.system import TIME, Array, System, evaluator
from popdyn_lib.dynamics.solve.coordinates import Coordinates
from popdyn_lib.dynamics.solve.regimes import choices, frozen

# Two inequalities mark the same threshold if their gaps and directions agree this closely.
_SAME_THRESHOLD = 1e-8
_WEIGHT_TOLERANCE = 1e-13
_MOST_ITERATIONS = 20

# The inequalities that change on one threshold: for each, its index among the choices, and its
# branch on the side where the first is true.
Threshold = tuple[tuple[int, int], ...]


def gap(system: System, choice: int) -> sp.Expr:
    """Positive where the inequality is true."""
    inequality = choices(system)[choice]
    return inequality.gts - inequality.lts


def gap_and_slopes(coordinates: Coordinates, choice: int, t: float, state: Array) -> Array:
    """The gap, and its derivatives by time and by each of the run's coordinates."""
    system, point = coordinates.system, coordinates.point(state)
    values = _gap_and_slopes(system, choice)(*coordinates.parameters)(t, *point)
    values[2:] *= np.where(coordinates.logarithmic, point, 1)
    return values


@lru_cache(maxsize=256)
def _gap_and_slopes(system: System, choice: int) -> Callable[..., Callable[..., Array]]:
    distance = gap(system, choice)
    return evaluator(system, (distance, *derivatives((distance,), (TIME, *system.state))), True)


def threshold_at(coordinates: Coordinates, choice: int, t: float, state: Array) -> Threshold:
    """The inequality `choice`, with every other that is a way to write the same threshold."""
    system, members = coordinates.system, [(choice, 0)]
    normal = gap_and_slopes(coordinates, choice, t, state)[1:]
    sizes = np.abs([t, *np.where(coordinates.logarithmic, 1, state)])
    for i, other in enumerate(choices(system)):
        if i != choice and isinstance(other, Relational):
            distance, *slopes = gap_and_slopes(coordinates, i, t, state)
            along, lengths = normal @ slopes, np.linalg.norm(normal) * np.linalg.norm(slopes)
            near = abs(distance) <= _SAME_THRESHOLD * (np.abs(slopes) @ sizes + 1e-6 * lengths**0.5)
            if near and abs(along) > (1 - _SAME_THRESHOLD) * lengths:
                members.append((i, int(along < 0)))
    return tuple(members)


def on_side(regime: Sequence[int], threshold: Threshold, true_side: bool) -> tuple[int, ...]:
    changes = {i: branch if true_side else 1 - branch for i, branch in threshold}
    return tuple(changes.get(i, branch) for i, branch in enumerate(regime))


@lru_cache(maxsize=256)
def mixed(
    system: System, regime: tuple[int, ...], thresholds: tuple[Threshold, ...], corners: bool
) -> System:
    """The system with the weight of each threshold's true side as a further parameter."""
    # No user's name starts with a space.
    weights = {threshold: sp.Symbol(f" weight{i}") for i, threshold in enumerate(thresholds)}
    rates = []
    for k, rate in enumerate(system.rates):
        felt = [each for each in thresholds if any(rate.has(choices(system)[i]) for i, _ in each)]
        total = sp.S.Zero
        for sides in product((True, False), repeat=len(felt)):
            chosen, share = regime, sp.S.One
            for threshold, side in zip(felt, sides, strict=True):
                chosen = on_side(chosen, threshold, side)
                share *= weights[threshold] if side else 1 - weights[threshold]
            total += share * frozen(system, chosen, corners).rates[k]
        rates.append(total)
    names = (weight.name for weight in weights.values())
    return replace(system, rates=tuple(rates), parameters=(*system.parameters, *names))


def sliding_rates(
    system: System, regime: tuple[int, ...], thresholds: tuple[Threshold, ...]
) -> tuple[sp.Expr, ...]:
    """The rates along the `thresholds`, as formulas."""
    mixture = mixed(system, regime, thresholds, True)
    weights = [sp.Symbol(name) for name in mixture.parameters[len(system.parameters) :]]
    drifts = []
    for threshold in thresholds:
        by_time, *slopes = derivatives((gap(system, threshold[0][0]),), (TIME, *system.state))
        drifts.append(by_time + sp.Matrix(slopes).dot(sp.Matrix(mixture.rates)))
    solution = sp.solve(drifts, weights, dict=True)[0]
    return tuple(sp.factor(rate.xreplace(solution)) for rate in mixture.rates)


@dataclass
class Mixture:
    """At one moment: the weights, the rates that they give, and how both answer to each weight."""

    weights: Array
    rates: Array
    rates_by_weight: Array
    drifts_by_weight: Array
    gaps: Array
    drifts: Array  # how fast each gap would grow with every weight at a half

    @property
    def margins(self) -> Array:
        """Positive for each threshold that holds the run from both sides."""
        attracts = np.diag(self.drifts_by_weight) < 0
        return np.where(attracts, np.minimum(self.weights, 1 - self.weights), -1)


class Slide:
    """The rates of a run that lies on all of `thresholds`."""

    def __init__(
        self, coordinates: Coordinates, regime: tuple[int, ...], thresholds: tuple[Threshold, ...]
    ) -> None:
        self._coordinates, self.thresholds = coordinates, thresholds
        self._system = mixed(coordinates.system, regime, thresholds, False)
        state = coordinates.system.state
        moving = (
            gap(coordinates.system, each[0][0]).free_symbols & {TIME, *state} for each in thresholds
        )
        # A variable on a fixed level stays there exactly, without round-off.
        self._level = [state.index(*symbols) for symbols in moving if len(symbols) == 1]

    def at(self, t: float, state: Array) -> Mixture:
        """Newton's method on the weights, in each of which the rates are linear."""
        coordinates, count = self._coordinates, len(self.thresholds)
        rows = np.array([gap_and_slopes(coordinates, e[0][0], t, state) for e in self.thresholds])
        gaps, by_time, normals = rows[:, 0], rows[:, 1], rows[:, 2:]

        def rates_with(weights: Array) -> Array:
            return np.array(coordinates.rates_of(self._system, weights.tolist())(t, state))

        weights = np.full(count, 0.5)
        rates = rates_with(weights)
        drifts = by_time + normals @ rates
        for _ in range(_MOST_ITERATIONS):
            answers = np.transpose([rates_with(weights + unit) - rates for unit in np.eye(count)])
            step = np.linalg.lstsq(normals @ answers, -by_time - normals @ rates)[0]
            weights, rates = weights + step, rates + answers @ step
            if count == 1 or np.abs(step).max() < _WEIGHT_TOLERANCE:
                break
            rates = rates_with(weights)
        rates[self._level] = 0
        return Mixture(weights, rates, answers, normals @ answers, gaps, drifts)

    def settle(self, t: float, state: Array) -> None:
        """Put `state` back on the thresholds, from which the solver's errors move it."""
        mixture = self.at(t, state)
        state -= (
            mixture.rates_by_weight @ np.linalg.lstsq(mixture.drifts_by_weight, mixture.gaps)[0]
        )
