"""Equilibria and their stability."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from popdyn_lib.core.base import system_of
from popdyn_lib.core.checks import interval, require_known, spell_out
from popdyn_lib.core.deadline import within
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.exact import exact
from popdyn_lib.core.formula.parser import normal_name
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model, on_arrays, require_autonomous
from popdyn_lib.core.output.tables import Table
from popdyn_lib.dynamics.roots.exact import exact_roots
from popdyn_lib.dynamics.roots.searched import Search, default_region
from popdyn_lib.dynamics.roots.stability import Eigenvalues, eigenvalues_at, kind_of
from popdyn_lib.dynamics.solve.regimes import choices

_SECONDS_OF_ALGEBRA = 1.2


class NotIsolated(InputError):
    """The equilibria fill a line or more, and cannot be listed."""


class Point:
    """A state: `point["N"]`, or all of it in `.state`, ready for `model.replace(**point.state)`."""

    def __init__(self, state: Mapping[str, float]) -> None:
        self.state = {name: float(value) for name, value in state.items()}

    def __getitem__(self, name: object) -> float:
        require_known(normal_name(name), self.state, "a variable of this model")
        return self.state[normal_name(name)]

    def _in_words(self) -> str:
        return spell_out(self.state, self.state.values())


class Equilibrium(Point):
    """A state at which nothing changes. `point["N"]` gives one variable's value.

    Attributes:
        state: Every variable's value, ready for `model.replace(**point.state)`.
        eigenvalues: Those of the Jacobian, by increasing real part.
        stable: Whether every eigenvalue has a negative real part.
        kind: "stable node", "unstable focus", "saddle", "saddle-focus" and so on; with one
            variable, "stable" or "unstable". Linearisation cannot decide the fate of a
            "centre", of a "non-hyperbolic" point, or of a "non-smooth" one, where the rates
            have a corner. None of these counts as stable.
    """

    def __init__(self, state: Mapping[str, float], eigenvalues: Eigenvalues) -> None:
        super().__init__(state)
        self.eigenvalues = eigenvalues
        self.stable = bool((eigenvalues.real < 0).all())
        self.kind = kind_of(eigenvalues)

    def __repr__(self) -> str:
        return f"<{self.kind} at {self._in_words()}>"


class Equilibria(Table, Sequence[Equilibrium]):
    """A list of `Equilibrium` points: those with fewer species first, then by size.

    Attributes:
        region: None if exact algebra found them all. Otherwise the (low, high) sizes between
            which they were sought numerically.
        singular: Points that are at rest only as a limit, since a rate and its slope have no
            value there, as at N = 0 under Gompertz growth. They are not in the list itself.
    """

    def __init__(
        self, model: Model, points: Sequence[Equilibrium], region: tuple[float, float] | None
    ) -> None:
        system = system_of(model)
        rates = on_arrays(model, system.rates)
        self.singular = [
            point
            for point in points
            if np.isnan(rates(0.0, *point.state.values())).any()
            and not np.isfinite(point.eigenvalues).all()
        ]
        self._points = [point for point in points if point not in self.singular]
        self._names, self.region = system.variables, region

    def __len__(self) -> int:
        return len(self._points)

    def __getitem__(self, index: Any) -> Any:
        return self._points[index]

    def _rows(self) -> list[list[str]]:
        rows = [[*self._names, "eigenvalues", "kind"]]
        for point in self:
            eigenvalues = [
                f"{z.real:.4g} ± {z.imag:.4g}i".removeprefix("0 ") if z.imag else f"{z.real:.4g}"
                for z in point.eigenvalues
                if z.imag >= 0
            ]
            sizes = [f"{value:.5g}" for value in point.state.values()]
            rows.append([*sizes, ", ".join(eigenvalues), point.kind])
        return rows

    def _note(self) -> str:
        note = "" if self else "No equilibrium. "
        for point in self.singular:
            note += f"{point._in_words()} is at rest only as a limit ({point.kind}). "
        if self.region:
            low, high = self.region
            note += f"Searched numerically, at zero and from {low:g} to {high:g}; others may exist."
        return note.strip()


def equilibria(model: Model, *, region: tuple[float, float] | None = None) -> Equilibria:
    """Every equilibrium at which no population is negative, with its eigenvalues and kind.

    Rates that are ratios of polynomials are solved exactly. Others, and any whose algebra takes
    too long, are searched numerically, and the result then says so.

    Args:
        model: A model whose rates do not depend on `t`.
        region: The (low, high) sizes for a numerical search, in place of a wide default.

    Returns:
        `Equilibria`, a list that shows as a table.

    Raises:
        InputError: If the equilibria fill a line, and so cannot be listed.

    >>> from popdyn_lib import Model, equilibria
    >>> rivals = Model(
    ...     {"u": "u*(3 - u - 2*v)", "v": "v*(2 - u - v)"},
    ...     initial={"u": 1, "v": 2},
    ... )
    >>> equilibria(rivals)  # at the saddle, -1 ± √2
    u  v  eigenvalues     kind
    0  0  2, 3            unstable node
    3  0  -3, -1          stable node
    0  2  -2, -1          stable node
    1  1  -2.414, 0.4142  saddle
    """
    system = require_autonomous(model, "equilibria", "equilibria")
    low, high = default_region(model) if region is None else interval(region, "The region")
    region = (low if model.signed or low > 0 else high * 1e-12, high)
    solved: dict[tuple[int, ...], Any] = {}

    def solve_each_face() -> None:
        for face in system.faces:
            solved[face] = _by_algebra(model, face)

    with suppress(TimeoutError):
        within(_SECONDS_OF_ALGEBRA, solve_each_face)

    points = []
    for face in system.faces:
        searched = solved.get(face) is None
        roots, isolated = Search(model, face, region).roots() if searched else (solved[face], True)
        for root in sorted(map(tuple, roots)):
            state = dict.fromkeys(system.variables, 0.0)
            state |= {system.variables[i]: value for i, value in zip(face, root, strict=True)}
            if not isolated:
                raise NotIsolated(_explain_line(state))
            points.append(Equilibrium(state, eigenvalues_at(model, [*state.values()], searched)))
    certain = all(solved.get(face) is not None for face in system.faces)
    return Equilibria(model, points, None if certain else region)


def _explain_line(state: Mapping[str, float]) -> str:
    place = spell_out(state, state.values(), digits=3)
    return (
        f"The equilibria form a line or surface (one of its points is {place}), so they cannot "
        "be listed. Change a parameter slightly; or if a total is conserved, use it to remove "
        "one variable."
    )


def _by_algebra(model: Model, face: tuple[int, ...]) -> list[tuple[float, ...]] | None:
    """The equilibria at which just the variables in `face` are present. None if it cannot tell."""
    system, values = system_of(model), tuple(model.parameters.values())
    needed = [
        i for i, vanishes in enumerate(vanishing(system, values)) if i in face or not vanishes
    ]
    if not face:
        at_origin = on_arrays(model, tuple(system.rates[i] for i in needed))
        return [()] if not np.any(at_origin(0.0, *[0.0] * len(system.state))) else []
    absent = {x: sp.S.Zero for i, x in enumerate(system.state) if i not in face}
    rates = [exact(system.rates[i], model.parameters) for i in needed]
    if any(rate.has(sp.zoo, sp.nan) for rate in rates):
        raise InputError("A rate divides by zero at these values. Check for a parameter that is 0.")
    if choices(system) or not all(rate.is_rational_function(*system.state) for rate in rates):
        return None
    rates = [rate.xreplace(absent) for rate in rates]
    if any(rate.has(sp.zoo, sp.nan) for rate in rates):
        return []
    return exact_roots(rates, [system.state[i] for i in face], model.signed)
