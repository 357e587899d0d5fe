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
    seasonal_guesses,
    with_measured_starts,
)
from popdyn_lib.data.estimate.problem import Problem

_CANDIDATES = 400
_DESCENTS = 6  # for each of the two rankings
_ROUGH = 1e-6


class Minimum(NamedTuple):
    place: Array
    cost: float  # the sum of squares, in the problem's scale
    converged: bool


def _slopes_of(misses: Callable[[Array], Array], place: Array, here: Array, step: float) -> Array:
    """The Jacobian by differences, stepping back where a step forward breaks the run."""
    columns = []
    for nudge in step * np.eye(len(place)):
        column = misses(place + nudge) - here
        columns.append(column if np.isfinite(column).all() else here - misses(place - nudge))
    return np.nan_to_num(np.transpose(columns) / step)


def descend(
    misses: Callable[[Array], Array], start: Array, rough: bool = False, precision: float = 1e-9
) -> Minimum:
    """The nearest dip. Moves are measured from `start`, so that the first is about a factor e."""
    latest = {start.tobytes(): misses(start)}
    if not np.isfinite(first := latest[start.tobytes()]).all():
        return Minimum(start, np.inf, False)
    if not len(start):
        return Minimum(start, float(first @ first), True)

    def remembered(move: Array) -> Array:
        if (key := (start + move).tobytes()) not in latest:
            latest.clear()
            latest[key] = misses(start + move)
        return latest[key]

    result = least_squares(
        remembered,
        np.zeros_like(start),
        lambda move: _slopes_of(misses, start + move, remembered(move), 1e-3 if rough else 1e-6),
        ftol=1e-3 if rough else precision,
        xtol=1e-8,
        gtol=1e-12,
        max_nfev=25 if rough else 200,
    )
    return Minimum(start + result.x, 2 * float(result.cost), result.status > 0)


def best_minimum(problem: Problem) -> Minimum:
    """Descend from the user's values and from the data's own. If they differ, search widely."""
    span, rough = float(np.ptp(problem.times)), partial(problem.misses, tolerance=_ROUGH)
    balanced = by_dimensions(problem, span / 5)
    # A number that may take either sign needs a unit, and the user's value may be far from one.
    problem.units = np.where(problem.signs, problem.units, np.abs(balanced) + (balanced == 0))
    guess, slopes = problem.place(balanced), SlopeMatching(problem)
    if slopes.usable:
        matched = descend(slopes.misses, guess, rough=True).place
        guess = np.clip(matched, guess - 6, guess + 6)
    given = problem.place(
        with_measured_starts(problem, problem.given)
        if (problem.given == 0).any()
        else problem.given
    )
    found = [descend(rough, start, rough=True) for start in (given, guess)]

    low, high = sorted(minimum.cost for minimum in found)
    if not (high < 1.02 * low + 1e-9 and low < 0.5 * len(problem.targets)):
        found += _search_widely(problem, guess)
    found.sort(key=lambda minimum: minimum.cost)
    judge = slopes.misses if slopes.usable else rough
    # The best fit so far may have given up on the seasons, so try them at full strength too.
    for place in (found[0].place, guess) if np.isfinite(found[0].cost) else ():
        trials = np.array(seasonal_guesses(problem, place))
        costs = np.array([np.sum(judge(each) ** 2) for each in trials])
        for each in trials[costs.argsort()[:3]]:
            found.append(descend(rough, descend(judge, each, rough=True).place, rough=True))
    found.sort(key=lambda minimum: minimum.cost)
    rivals = [each for each in found[1:3] if 1.02 * found[0].cost < each.cost < 1.5 * found[0].cost]
    return min(
        (descend(problem.misses, each.place) for each in (found[0], *rivals)), key=lambda m: m.cost
    )


def _search_widely(problem: Problem, guess: Array) -> list[Minimum]:
    random, span = np.random.default_rng(0), float(np.ptp(problem.times))
    paces = np.geomspace(2, max(10, len(problem.times)), 5)
    centres = [guess, *(problem.place(by_dimensions(problem, span / pace)) for pace in paces)]
    measured = np.array([name in problem.observed for name in problem.names])
    spreads = np.where(measured, 0.1, 1.0) * random.uniform(0.3, 2, (_CANDIDATES, 1))
    candidates = random.choice(np.array(centres), _CANDIDATES) + spreads * random.normal(
        size=spreads.shape
    )
    misses = np.array([problem.misses(place, _ROUGH) for place in candidates])
    whole = np.sum(misses**2, axis=1).argsort()[:_DESCENTS]
    first_third = problem.time_index <= len(problem.times) / 3
    early = np.sum(misses[:, first_third] ** 2, axis=1).argsort()[:_DESCENTS]

    found = []
    # An oscillation with the wrong period traps a fit to the whole record. A fit to its opening
    # finds the period, and can then be stretched.
    opening = max(0.2, 1.5 * len(problem.names) / len(problem.targets))
    growing = [share for share in (opening, 1.7 * opening, 3 * opening) if share < 0.9]
    plans = [(place, [1.0]) for place in candidates[whole]]
    plans += [(place, [*growing, 1.0]) for place in (guess, *candidates[early])]
    with progress("Fitting") as bar:
        for place, shares in plans:
            for share in shares:
                minimum = descend(partial(_tethered, problem, place, share), place, rough=True)
                place = minimum.place
            found.append(minimum)
            bar.update(1 / len(plans))
    return found


def _tethered(problem: Problem, anchor: Array, share: float, place: Array) -> Array:
    """The misses, with a light pull that keeps what a short record cannot fix from wandering."""
    return np.append(problem.misses(place, _ROUGH, share), 0.05 * (share < 1) * (place - anchor))
