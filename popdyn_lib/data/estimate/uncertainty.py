"""How well the data fix each fitted number."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtrit

from popdyn_lib.core.output.progress import progress
from popdyn_lib.core.system import Array
from popdyn_lib.data.estimate.guesses import by_dimensions
from popdyn_lib.data.estimate.problem import Problem
from popdyn_lib.data.estimate.search import Minimum, central_slopes, descend

# A step that overshoots the limit by this much may have left a curved valley, not climbed it.
_OFF_THE_FLOOR = 0.5
# An interval that reaches further than this, as a logarithm, is too wide to trust to a parabola.
_WIDEST_PLAIN_INTERVAL = 0.6


class Uncertainty(NamedTuple):
    """All in terms of theta. `ends` has a row of lower 95% limits and a row of upper."""

    covariance: Array
    errors: Array
    quantile: float
    ends: Array


def uncertainty_of(problem: Problem, best: Minimum, profile: bool) -> Uncertainty | Minimum:
    """The uncertainty about `best`; or a better minimum, if a profile walks into one."""
    covariance, errors = covariance_of(problem, best)
    quantile = float(stdtrit(len(problem.targets) - len(best.theta), 0.975))
    ends = best.theta + np.outer([-1, 1], quantile * errors)
    profiled = np.flatnonzero(profile | (quantile * errors > _WIDEST_PLAIN_INTERVAL)).tolist()
    with progress("Profiling") as bar:
        for i, (row, way) in product(profiled, enumerate((-1, 1))):
            end = profile_end(problem, best, covariance, i, way, quantile)
            if isinstance(end, Minimum):
                return end
            ends[row, i] = end
            bar.update(0.5 / len(profiled))
    return Uncertainty(covariance, errors, quantile, ends)


def covariance_of(problem: Problem, best: Minimum) -> tuple[Array, Array]:
    """The covariance of theta, and its standard errors: infinite if the fit is flat."""
    slopes = central_slopes(problem.residuals, best.theta) if best.slopes is None else best.slopes
    _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
    # Below this, a slope is the solver's error.
    firm = strengths > 1e-6 * max(strengths[0], 1)
    variance = best.cost / (len(problem.targets) - len(best.theta))
    covariance = variance * (directions[firm].T / strengths[firm] ** 2) @ directions[firm]
    loose = (np.abs(directions[~firm]) > 1e-3).any(axis=0)
    return covariance, np.where(loose, np.inf, np.sqrt(np.diag(covariance)))


def profile_end(
    problem: Problem, best: Minimum, covariance: Array, index: int, way: int, quantile: float
) -> float | Minimum:
    """How far one number can go, the others refitted, before the fit is significantly worse.

    This is the profile likelihood's limit (Bates and Watts, Nonlinear Regression Analysis and Its
    Applications, Wiley, 1988). If the way there passes a better fit, that is returned instead.
    """
    better: list[Minimum] = []
    freedom = len(problem.targets) - len(best.theta)
    allowed = best.cost * quantile**2 / freedom + 1e-12
    # Points on the valley's floor, by distance. The covariance says which way it sets off.
    trail: dict[float, Array] = {0.0: np.delete(best.theta, index)}
    heading = way * np.delete(covariance[index], index) / (covariance[index, index] or np.inf)

    def excess(distance: float) -> float:
        near, *further = sorted(trail, key=lambda known: abs(known - distance))
        slopes = [(trail[other] - trail[near]) / (other - near) for other in further[:1]]
        starts = [trail[near] + slope * (distance - near) for slope in (0, heading, *slopes)]

        def residuals(others: Array) -> Array:
            return problem.residuals(np.insert(others, index, best.theta[index] + way * distance))

        start = min(starts, key=lambda s: np.nan_to_num(np.sum(residuals(s) ** 2), nan=np.inf))
        minimum = descend(residuals, start, precision=1e-5)
        if minimum.cost < best.cost - 0.05 * allowed - 1e-9:
            theta = np.insert(minimum.theta, index, best.theta[index] + way * distance)
            better.append(minimum._replace(theta=theta))
            return 0.0  # a root, at which the search for the limit ends
        over = float(np.sqrt(np.clip((minimum.cost - best.cost) / allowed, 0, 1e6))) - 1
        if over < _OFF_THE_FLOOR:
            trail[distance] = minimum.theta
        return over

    # A factor of ten thousand beyond any natural size counts as no limit at all.
    natural = problem.theta_of(by_dimensions(problem, float(np.ptp(problem.times)) / 5))[index]
    reach = np.log(1e4) + max(0, way * (natural - best.theta[index]))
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
            return better[0] if better else float(best.theta[index] + way * end)
    return way * np.inf
