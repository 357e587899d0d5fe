"""What sets one kind of model apart from another. Verbs read these records, and not types."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy as sp


@dataclass(frozen=True, eq=False)
class Kind:
    """How a kind of model runs, where it rests, and when a rest point is stable.

    Attributes:
        name: The class that users call.
        engine: The method that runs it, in Python and in the browser.
        verbs: The functions that take it.
        advice: What to tell a user who calls another.
        rest_equation: From a variable's equation and its symbol, what is zero at a rest point.
        growth: From eigenvalues at a rest point, the exponential rate at which each mode grows.
    """

    name: str
    engine: Literal["ode", "gillespie"]
    verbs: frozenset[str]
    advice: str
    rest_equation: Callable[[sp.Expr, sp.Symbol], sp.Expr]
    growth: Callable[[Any], Any]

    def __reduce__(self) -> tuple[Any, ...]:
        # A copied or unpickled model must share its kind's one record.
        return _named, (self.name,)


DIFFERENTIAL = Kind(
    name="Model",
    engine="ode",
    verbs=frozenset(
        {"simulate", "sweep", "diffuse", "equilibria", "cycle", "bifurcations", "fit", "explore"}
        | {"plot", "symbolic"}
    ),
    advice="Use simulate, or write its events as a Process.",
    rest_equation=lambda rate, variable: rate,
    growth=np.real,
)

# A process's system is its mean field, and so rests as a differential equation does.
RANDOM_EVENTS = Kind(
    name="Process",
    engine="gillespie",
    verbs=frozenset({"sample", "explore"}),
    advice="Use sample for its random runs, or give its mean_field(), which is a Model.",
    rest_equation=DIFFERENTIAL.rest_equation,
    growth=DIFFERENTIAL.growth,
)


def _named(name: str) -> Kind:
    return {kind.name: kind for kind in (DIFFERENTIAL, RANDOM_EVENTS)}[name]
