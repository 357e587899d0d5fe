"""Events among whole individuals."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.base import ModelBase, rename
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.kinds import RANDOM_EVENTS
from popdyn_lib.core.model import Model
from popdyn_lib.core.system import TIME


class Event(NamedTuple):
    """One kind of event in a `Process`.

    Attributes:
        rate: How often it happens, as a sympy expression.
        changes: What it adds to each count, by name.
    """

    rate: sp.Expr
    changes: Mapping[str, int]


class Process(ModelBase):
    """Random events, each with a rate and a change in the counts. It never changes.

    Args:
        events: For each event's name, its rate (text or sympy) and what it adds to each count.
        parameters: A number for every other name in the rates.
        initial: The starting count of each variable.
        labels: Words and units for any name, as for `Model`.

    >>> from popdyn_lib import Process
    >>> colony = Process(
    ...     {"birth": ("b*N", {"N": 1}), "death": ("d*N", {"N": -1})},
    ...     parameters={"b": 2, "d": 1},
    ...     initial={"N": 5},
    ... )
    >>> colony.mean_field().equations["N"].factor()
    N*(b - d)
    """

    def __init__(
        self,
        events: Mapping[str, tuple[Any, Mapping[Any, int]]],
        parameters: Mapping[Any, Any] | None = None,
        initial: Mapping[Any, Any] | None = None,
        *,
        labels: Mapping[Any, str] | None = None,
    ) -> None:
        self._events = {
            name: _event(name, given) for name, given in checks.by_name(events, "events").items()
        }
        if not self._events:
            raise InputError("A process needs an event, such as {'birth': ('b*N', {'N': 1})}.")
        start = checks.by_name(initial, "initial")
        drift = dict.fromkeys(start, sp.S.Zero)
        for rate, changes in self._events.values():
            for name, change in changes.items():
                drift[name] = drift.get(name, 0) + change * rate
        # Opposite events can cancel in the mean, so check the names in the rates themselves too.
        total = sp.Add(*(sp.Abs(event.rate, evaluate=False) for event in self._events.values()))
        Model(dict.fromkeys(drift, total), parameters, start)
        self._define(RANDOM_EVENTS, drift, parameters, start, False, labels)
        self._mean_field = Model(drift, parameters, start, labels=labels)

    def _set_values(self, values: Mapping[str, Any]) -> None:
        super()._set_values(values)
        for name, count in self._initial.items():
            if count != int(count) or count > 2**53:
                raise InputError(
                    f"The starting count of {name} is {count:g}. Give a whole number of "
                    "individuals; for densities, use a Model."
                )

    @property
    def events(self) -> Mapping[str, Event]:
        """Each `Event`, by name."""
        return MappingProxyType(self._events)

    @property
    def initial(self) -> Mapping[str, int]:
        """The starting count of each variable."""
        return MappingProxyType({name: int(n) for name, n in self._initial.items()})

    def mean_field(self) -> Model:
        """The `Model` whose differential equations large populations follow."""
        return self._mean_field.replace(**self._parameters, **self._initial)

    def __repr__(self) -> str:
        return f"<Process of {', '.join(self._events)}>"

    def _repr_latex_(self) -> str:
        rows = [r"\text{event} & \text{rate} & \text{change} \\ \hline"]
        for name, (rate, changes) in self._events.items():
            words = "".join(c if c.isalnum() else " " for c in name)
            effects = r",\ ".join(f"{sp.latex(sp.Symbol(x))} {n:+d}" for x, n in changes.items())
            rows.append(rf"\text{{{words}}} & {sp.latex(rate, ln_notation=True)} & {effects} \\")
        return rf"$\displaystyle \begin{{array}}{{lll}}{' '.join(rows)}\end{{array}}$"


def _event(name: str, given: Any) -> Event:
    if not isinstance(given, tuple | list) or len(given) != 2 or not given[1]:
        raise InputError(f"Write the event {name!r} as (rate, changes), as in ('b*N', {{'N': 1}}).")
    rate = checks.expression(given[0], f"the rate of {name!r}")
    if rename(rate, {}).has(TIME):
        raise InputError(
            f"The rate of {name!r} depends on t, but Gillespie's method needs rates that hold "
            "still between events. Sample each season as a process of its own."
        )
    changes = checks.by_name(given[1], f"The changes of {name!r}")
    for variable, change in changes.items():
        if checks.finite_number(change, f"The change of {variable} in {name!r}") != int(change):
            raise InputError(f"{name!r} changes {variable} by {change}. Give a whole number.")
    return Event(rate, MappingProxyType({x: int(change) for x, change in changes.items()}))
