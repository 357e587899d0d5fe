"""A fit, its band and its residuals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from popdyn_lib.core.errors import InputError
from popdyn_lib.data.fitting import Fit
from popdyn_lib.plot.labels import add_legend
from popdyn_lib.plot.style import COLOURS, axes_for, axis_label, species_style


def fit(result: Fit, *, until: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the data, the fitted curves with their 95% band, and the residuals beneath.

    Args:
        result: What `fit` returned.
        until: A later time to which to carry the curves.
        ax: The axes to draw on; new ones, unless given. The residuals hang below them, in
            `ax.child_axes[0]`.

    >>> import pandas as pd
    >>> from popdyn_lib import fit, models, plot
    >>> data = pd.DataFrame({"day": [0, 1, 2, 3], "N": [5, 10, 20, 40]})
    >>> ax = plot.fit(fit(models.exponential, data), until=5)
    >>> print(ax.lines[0].get_ydata()[-1].round(2))  # two more doublings
    160.0
    """
    if not isinstance(result, Fit):
        raise InputError("Give the result of fit(model, data, ...).")
    ax, model, problem = axes_for(ax, (6.4, 4.6)), result.model, result._problem
    below = ax.inset_axes((0, -0.4, 1, 0.32), sharex=ax)
    curve, lower, upper = result.band(np.linspace(result.t[0], until or result.t[-1], 400))
    several = len(problem.observed) > 1
    for name, column in problem.observed.items():
        index = list(model.initial).index(name)
        line = species_style(index)
        marks: dict[str, Any] = {"marker": "osD^"[index % 4], "ls": "none", "ms": 4}
        marks["color"] = line["color"] if several else COLOURS["ink"]
        ax.fill_between(curve.t, lower[name], upper[name], color=line["color"], alpha=0.2, lw=0)
        ax.plot(curve.t, curve[name], label=axis_label(model, name) if several else "fit", **line)
        ax.plot(problem.data.t, problem.data[column], label=None if several else "data", **marks)
        below.plot(result.residuals.t, result.residuals[name], **marks)
    below.axhline(0, color=COLOURS["guide"], lw=1, zorder=0)
    units = getattr(problem.data, "units", {})
    below.set_xlabel(axis_label(model, "t", units.get("t", "")))
    below.set_ylabel("ln(data/fit)" if problem.logarithmic else "residual")
    below.margins(y=0.15)
    ax.set_ylabel("population" if several else axis_label(model, name, units.get(column, "")))
    ax.tick_params(labelbottom=False)
    add_legend(ax)
    return ax
