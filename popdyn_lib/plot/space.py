"""A run in space and time."""

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from popdyn_lib.dynamics.space import Field
from popdyn_lib.plot.checks import require_result
from popdyn_lib.plot.style import COLOURS, axes_for, axis_label, looks


def space_time(field: Field, name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw one variable as a shade, with position across and time upwards.

    Args:
        field: What `diffuse` returned.
        name: The variable to show; the first, unless given.
        ax: The axes to draw on; new ones, unless given.

    >>> import numpy as np
    >>> from popdyn_lib import diffuse, models, plot
    >>> x = np.linspace(0, 10, 21)
    >>> ax = plot.space_time(diffuse(models.exponential, 2, {"N": 1}, x))
    >>> print(ax.collections[0].get_array().max().round(2))  # 10*exp(1)
    27.18
    """
    require_result(field, Field, "Give the result of diffuse(model, t, diffusion, x).")
    name = field.names[0] if name is None else str(name)
    values, ax = field[name], axes_for(ax)
    colour, ink = looks([name], field.names)[name].line["color"], COLOURS["ink"]
    middle = [] if colour == ink else [(0.75, colour)]
    shades = LinearSegmentedColormap.from_list(name, [(0, "white"), *middle, (1, ink)])
    mesh = ax.pcolormesh(field.x, field.t, values, cmap=shades, rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=axis_label(field.model, name))
    ax.set(xlabel="position $x$", xlim=field.x[[0, -1]])
    ax.set(ylabel=axis_label(field.model, "t"), ylim=field.t[[0, -1]])
    return ax
