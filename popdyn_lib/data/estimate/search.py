"""Finding the least sum of squares, and not merely a dip in it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from popdyn_lib.core.output.progress import progress
from popdyn_lib.core.system import Array
from popdyn_lib.data.estimate.guesses import (
    SlopeMatching,
    by_dimensions,
    retimed_guesses,
    seasonal_guesses,
    with_measured_starts,
)
from popdyn_lib.data.estimate.problem import Problem

_CANDIDATES = 400
_DESCENTS = 6  # for each of the two rankings
_ROUGH, _TIGHT = 1e-6, 1e-12  # the solver's tolerance for a first look, and for the last
_SAME_COST, _RIVAL = 1.02, 1.5  # ratios of costs: the same dip, and one worth polishing too
_POOR = 0.3  # the share of the data's variance that a poor fit leaves unexplained
_CENTRAL_STEP = 1e-4
# Polishing takes steps in theta between these sizes, and allows the cost this share of noise.
_NEAR, _SETTLED, _NOISE = 1e-2, 1e-5, 1e-9
_POLISHING_STEPS = 6


class Minimum(NamedTuple):
    theta: Array
    cost: float  # the sum of squares, in the problem's scale
    converged: bool
    slopes: Array | None = None  # the Jacobian, if polishing has left it


def _slopes_of(
    residuals: Callable[[Array], Array], theta: Array, here: Array, step: float
) -> Array:
    """The Jacobian by differences, stepping back where a step forward breaks the run."""
    columns = []
    for nudge in step * np.eye(len(theta)):
        column = residuals(theta + nudge) - here
        columns.append(column if np.isfinite(column).all() else here - residuals(theta - nudge))
    return np.nan_to_num(np.transpose(columns) / step)


def descend(
    residuals: Callable[[Array], Array], start: Array, rough: bool = False, precision: float = 1e-9
) -> Minimum:
    """The nearest dip. Moves are measured from `start`, so that the first is about a factor e."""
    latest = {start.tobytes(): residuals(start)}
    if not np.isfinite(first := latest[start.tobytes()]).all():
        return Minimum(start, np.inf, False)
    if not len(start):
        return Minimum(start, float(first @ first), True)

    def remembered(move: Array) -> Array:
        if (key := (start + move).tobytes()) not in latest:
            latest.clear()
            latest[key] = residuals(start + move)
        return latest[key]

    result = least_squares(
        remembered,
        np.zeros_like(start),
        lambda move: _slopes_of(residuals, start + move, remembered(move), 1e-3 if rough else 1e-6),
        ftol=1e-3 if rough else precision,
        xtol=1e-8,
        gtol=1e-12,
        max_nfev=25 if rough else 200,
    )
    return Minimum(start + result.x, 2 * float(result.cost), result.status > 0)


def best_minimum(problem: Problem) -> tuple[Minimum, bool]:
    """Descend from the user's values and from the data's own. If they differ, search widely.

    Also returns whether the fit is in doubt: it is poor, and only one start led to it.
    """
    span, rough = float(np.ptp(problem.times)), partial(problem.residuals, tolerance=_ROUGH)
    guess, slopes = problem.theta_of(by_dimensions(problem, span / 5)), SlopeMatching(problem)
    if slopes.usable:
        matched = descend(slopes.residuals, guess, rough=True).theta
        guess = np.clip(matched, guess - 6, guess + 6)
    given = problem.theta_of(
        with_measured_starts(problem, problem.given)
        if (problem.given == 0).any()
        else problem.given
    )
    found = [descend(rough, start, rough=True) for start in (given, guess)]
    poor = _POOR * len(problem.targets)  # a flat line's cost is the count of measurements

    low, high = sorted(minimum.cost for minimum in found)
    if not (high < _SAME_COST * low + _NOISE and low < poor):
        found += _search_widely(problem, guess)
        for theta in (guess, min(found, key=_cost).theta):
            trials = _most_promising(rough, retimed_guesses(problem, theta))
            found += [descend(rough, each, rough=True) for each in trials]
    judge, leader = slopes.residuals if slopes.usable else rough, min(found, key=_cost)
    # The best fit so far may have given up on the seasons, so try them at full strength too.
    for theta in (leader.theta, guess) if np.isfinite(leader.cost) else ():
        for each in _most_promising(judge, np.array(seasonal_guesses(problem, theta))):
            found.append(descend(rough, descend(judge, each, rough=True).theta, rough=True))
    leader, *others = sorted(found, key=_cost)
    rivals = [each for each in others[:2] if _SAME_COST < each.cost / (leader.cost or 1) < _RIVAL]
    best = min((polish(problem, each.theta) for each in (leader, *rivals)), key=_cost)
    return best, best.cost > poor and others[0].cost > _SAME_COST * leader.cost


def _cost(minimum: Minimum) -> float:
    return minimum.cost


def _most_promising(residuals: Callable[[Array], Array], trials: Array) -> Array:
    return trials[np.argsort([np.sum(residuals(each) ** 2) for each in trials])[:3]]


def polish(problem: Problem, theta: Array) -> Minimum:
    """The nearest dip, to full accuracy.

    A sum of squares is too flat at its least to be judged by its value, so the last steps are
    Gauss and Newton's, on central differences, and are judged by their size.
    """
    minimum, last = descend(problem.residuals, theta), _NEAR
    accurate = partial(problem.residuals, tolerance=_TIGHT)
    for _ in range(_POLISHING_STEPS if minimum.converged else 0):
        slopes, here = central_slopes(accurate, minimum.theta), accurate(minimum.theta)
        if not np.isfinite(here).all():
            break
        step = np.linalg.lstsq(slopes, -here)[0]
        cost = (
            float(np.sum(accurate(minimum.theta + step) ** 2)) if abs(step).max() < last else np.inf
        )
        if not cost <= (here @ here) * (1 + _NOISE):
            break
        minimum, last = Minimum(minimum.theta + step, cost, True), abs(step).max()
        if last < _SETTLED:
            return minimum._replace(slopes=slopes)
    return minimum


def central_slopes(residuals: Callable[[Array], Array], theta: Array) -> Array:
    """The Jacobian by central differences, with zeros where a run breaks down."""
    rises = [
        residuals(theta + s) - residuals(theta - s) for s in _CENTRAL_STEP * np.eye(len(theta))
    ]
    return np.nan_to_num(np.transpose(rises) / (2 * _CENTRAL_STEP))


def _search_widely(problem: Problem, guess: Array) -> list[Minimum]:
    random, span = np.random.default_rng(0), float(np.ptp(problem.times))
    paces = np.geomspace(2, max(10, len(problem.times)), 5)
    centres = [guess, *(problem.theta_of(by_dimensions(problem, span / pace)) for pace in paces)]
    measured = np.array([name in problem.observed for name in problem.names])
    spreads = np.where(measured, 0.1, 1.0) * random.uniform(0.3, 2, (_CANDIDATES, 1))
    candidates = random.choice(np.array(centres), _CANDIDATES) + spreads * random.normal(
        size=spreads.shape
    )
    residuals = np.array([problem.residuals(theta, _ROUGH) for theta in candidates])
    whole = np.sum(residuals**2, axis=1).argsort()[:_DESCENTS]
    first_third = problem.time_index <= len(problem.times) / 3
    early = np.sum(residuals[:, first_third] ** 2, axis=1).argsort()[:_DESCENTS]

    found = []
    # An oscillation with the wrong period traps a fit to the whole record. A fit to its opening
    # finds the period, and can then be stretched.
    opening = max(0.2, 1.5 * len(problem.names) / len(problem.targets))
    growing = [share for share in (opening, 1.7 * opening, 3 * opening) if share < 0.9]
    plans = [(theta, [1.0]) for theta in candidates[whole]]
    plans += [(theta, [*growing, 1.0]) for theta in (guess, *candidates[early])]
    with progress("Fitting") as bar:
        for theta, shares in plans:
            for share in shares:
                minimum = descend(partial(_tethered, problem, theta, share), theta, rough=True)
                theta = minimum.theta
            found.append(minimum)
            bar.update(1 / len(plans))
    return found


def _tethered(problem: Problem, anchor: Array, share: float, theta: Array) -> Array:
    """The residuals, with a light pull that keeps what a short record cannot fix from wandering."""
    return np.append(problem.residuals(theta, _ROUGH, share), 0.05 * (share < 1) * (theta - anchor))
