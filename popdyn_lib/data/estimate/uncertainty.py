"""How well the data fix each fitted number."""

import numpy as np
from scipy.optimize import brentq

from popdyn_lib.core.system import Array
from popdyn_lib.data.estimate.guesses import by_dimensions
from popdyn_lib.data.estimate.problem import Problem
from popdyn_lib.data.estimate.search import Minimum, descend

# A step that overshoots the limit by this much may have left a curved valley, not climbed it.
_OFF_THE_FLOOR = 0.5


class BetterFit(Exception):
    """A profile has walked into a lower sum of squares than the supposed least."""

    def __init__(self, place: Array) -> None:
        self.place = place


def covariance_of(problem: Problem, best: Minimum) -> tuple[Array, Array]:
    """The covariance of the places, and their standard errors: infinite if the fit is flat."""
    steps = 1e-4 * np.eye(len(best.place))
    rises = [problem.misses(best.place + s) - problem.misses(best.place - s) for s in steps]
    slopes = np.transpose(rises) / 2e-4
    _, strengths, directions = np.linalg.svd(np.nan_to_num(slopes), full_matrices=False)
    # Below this, a slope is the solver's error.
    firm = strengths > 1e-6 * max(strengths[0], 1)
    variance = best.cost / (len(problem.targets) - len(best.place))
    covariance = variance * (directions[firm].T / strengths[firm] ** 2) @ directions[firm]
    loose = (np.abs(directions[~firm]) > 1e-3).any(axis=0)
    return covariance, np.where(loose, np.inf, np.sqrt(np.diag(covariance)))


def profile_end(
    problem: Problem, best: Minimum, covariance: Array, index: int, way: int, quantile: float
) -> float:
    """How far one place can go, the others refitted, before the fit is significantly worse."""
    freedom = len(problem.targets) - len(best.place)
    allowed = best.cost * quantile**2 / freedom + 1e-12
    # Points on the valley's floor, by distance. The covariance says which way it sets off.
    trail: dict[float, Array] = {0.0: np.delete(best.place, index)}
    heading = way * np.delete(covariance[index], index) / (covariance[index, index] or np.inf)

    def excess(distance: float) -> float:
        near, *further = sorted(trail, key=lambda known: abs(known - distance))
        slopes = [(trail[other] - trail[near]) / (other - near) for other in further[:1]]
        starts = [trail[near] + slope * (distance - near) for slope in (0, heading, *slopes)]

        def misses(others: Array) -> Array:
            return problem.misses(np.insert(others, index, best.place[index] + way * distance))

        start = min(starts, key=lambda s: np.nan_to_num(np.sum(misses(s) ** 2), nan=np.inf))
        minimum = descend(misses, start, precision=1e-5)
        if minimum.cost < best.cost - 0.05 * allowed - 1e-9:
            raise BetterFit(np.insert(minimum.place, index, best.place[index] + way * distance))
        over = float(np.sqrt(np.clip((minimum.cost - best.cost) / allowed, 0, 1e6))) - 1
        if over < _OFF_THE_FLOOR:
            trail[distance] = minimum.place
        return over

    # A factor of ten thousand beyond any natural size counts as no limit at all.
    natural = problem.place(by_dimensions(problem, float(np.ptp(problem.times)) / 5))[index]
    reach = np.log(1e4) + max(0, way * (natural - best.place[index]))
    inside, under, retries = 0.0, -1.0, 0
    step = float(np.clip(quantile * np.sqrt(covariance[index, index]), 1e-6, 0.5))
    while inside < reach:
        over = excess(inside + step)
        if over < 0:
            inside, under, step = inside + step, over, min(2 * step, 3)
        elif over > _OFF_THE_FLOOR and retries < 8:
            step, retries = step / 3, retries + 1
        else:
            # Both ends are known, and a second refit of either could only blur its sign.
            known = {inside: under, inside + step: over}
            end = brentq(
                lambda d, known=known: known[d] if d in known else excess(d),
                inside,
                inside + step,
                xtol=1e-3 * min(inside + step, 1),
            )
            return float(best.place[index] + way * end)
    return way * np.inf
