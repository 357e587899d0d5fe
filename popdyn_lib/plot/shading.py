"""Shading for the times at which a condition holds."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from popdyn_lib.core import checks
from popdyn_lib.core.errors import InputError
from popdyn_lib.dynamics.simulation import Trajectory
from popdyn_lib.plot.checks import as_runs, warn_of_blank
from popdyn_lib.plot.crossings import intervals_where
from popdyn_lib.plot.labels import add_legend
from popdyn_lib.plot.series import time_series
from popdyn_lib.plot.style import area_style, plain_text


def regimes(run: Trajectory, regions: Mapping[str, Any], *, ax: Axes | None = None) -> Axes:
    """Shade the times of a run at which each labelled condition holds.

    The model need not switch there, and the ends need not be among the run's output times.
    If no condition ever holds, a warning says so.

    Args:
        run: What `simulate` returned.
        regions: By label, inequalities in the variables, the parameters and `t`, such as
            `{"crowded": "N > K"}`.
        ax: The axes to shade; unless given, new ones with the run drawn on them.

    >>> from popdyn_lib import Model, plot, simulate
    >>> run = simulate(Model({"N": "N"}, initial={"N": 1}), 3)
    >>> ax = plot.regimes(run, {"doubled": "N > 2"})
    >>> print(round(ax.patches[0].get_x(), 4))  # shaded from ln 2
    0.6931
    """
    run, *others = as_runs(run)
    if others or not regions or not isinstance(regions, Mapping):
        raise InputError("Give one run and labelled conditions: regimes(run, {'big': 'N > 5'}).")
    conditions = [checks.condition(c, f"the region {label!r}") for label, c in regions.items()]
    found = intervals_where(run, conditions)
    if not any(found):
        warn_of_blank(
            f"Nothing is shaded: from t = {run.t[0]:g} to {run.t[-1]:g}, the run never has "
            f"{', or '.join(map(str, regions.values()))}."
        )
    ax = time_series(run) if ax is None else ax
    for i, (label, intervals) in enumerate(zip(regions, found, strict=True)):
        for k, (start, end) in enumerate(intervals):
            key = None if k else plain_text(str(label))
            ax.axvspan(start, end, label=key, **area_style(i + 1, i, 0.6))
    add_legend(ax)
    return ax
