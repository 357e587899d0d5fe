"""Equilibria in terms of the parameters."""

from itertools import combinations

import sympy as sp

from popdyn_lib.core.base import rename, system_of
from popdyn_lib.core.deadline import within
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.calculus import per_head
from popdyn_lib.core.formula.exact import exact
from popdyn_lib.core.model import Model, require_autonomous
from popdyn_lib.symbolic.display import Listing, latex, tidy

_SECONDS = 15


def equilibria(model: Model) -> Listing:
    """The equilibria for general parameter values, each a dictionary from symbol to formula.

    Those with fewer species come first. A formula may be negative or complex for some values;
    one that is negative whenever the parameters keep their present signs is left out.

    Raises:
        InputError: If sympy finds no formulas, as for a general cubic or worse.

    >>> from popdyn_lib import models, symbolic
    >>> symbolic.equilibria(models.lotka_volterra)
    {N: 0, P: 0}
    {N: m/(a*e), P: r/a}
    """
    system = require_autonomous(model, "equilibria")
    try:
        found = within(_SECONDS, lambda: _solve(model))
    except (TimeoutError, NotImplementedError):
        raise InputError(
            "sympy finds no formulas for these equilibria. Use popdyn_lib.equilibria(model) for "
            "their values, or eliminate one variable at a time by hand."
        ) from None
    variables = [model.symbols[name] for name in system.variables]
    points = [
        {x: rename(value, model.symbols) for x, value in zip(variables, point, strict=True)}
        for point in found
    ]
    lines = [r",\quad ".join(f"{latex(x)}^* = {latex(v)}" for x, v in p.items()) for p in points]
    return Listing(points, lines)


def _solve(model: Model) -> list[tuple[sp.Expr, ...]]:
    system = system_of(model)
    size, rates = len(system.state), [exact(rate) for rate in system.rates]
    if any(rate.has(sp.Min, sp.Max, sp.Abs, sp.Piecewise) for rate in rates):
        raise NotImplementedError
    signs = {
        sp.Symbol(name): sp.Dummy(positive=True) * (1 if value > 0 else -1)
        for name, value in model.parameters.items()
        if value
    }
    points: list[tuple[sp.Expr, ...]] = []
    # sympy drops roots at zero, so each set of absent species is taken in turn.
    for present in (c for count in range(size + 1) for c in combinations(system.state, count)):
        absent = {x: sp.S.Zero for x in system.state if x not in present}
        equations = [_on_face(rate, x, absent) for rate, x in zip(rates, system.state, strict=True)]
        if any(equation.has(sp.zoo, sp.nan, sp.oo, -sp.oo) for equation in equations):
            continue
        equations = [equation for equation in equations if equation != 0]
        if not _is_solvable(equations, present):
            raise NotImplementedError
        if not equations:
            solutions: list[dict[sp.Symbol, sp.Expr]] = [{}]
        else:
            solutions = sp.solve(equations, present, dict=True) if present else []
        for solution in solutions:
            point = tuple(tidy((absent | solution).get(x, x)) for x in system.state)
            if any(value.has(*system.state) for value in point):
                raise InputError(
                    f"The equilibria form a line or surface, {point}, so they cannot be listed. "
                    "If a total is conserved, use it to remove a variable."
                )
            impossible = not model.signed and any(v.xreplace(signs).is_negative for v in point)
            if (
                point not in points
                and not impossible
                and not any(v.is_real is False for v in point)
            ):
                points.append(point)
    return points


def _on_face(rate: sp.Expr, x: sp.Symbol, absent: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The equation that `rate` imposes once the `absent` species are gone."""
    alone = rate.xreplace({x: sp.S.Zero})
    vanishes = (sp.limit(rate, x, 0) if alone.has(sp.nan) else alone) == 0
    if vanishes and x in absent:
        return sp.S.Zero
    return (per_head(rate, x) if vanishes else rate).xreplace(absent)


def _is_solvable(equations: list[sp.Expr], unknowns: tuple[sp.Symbol, ...]) -> bool:
    """Where a polynomial is beyond it, `solve` leaves out its roots and says nothing."""
    if not (equations and unknowns) or not all(
        e.is_rational_function(*unknowns) for e in equations
    ):
        return True
    tops = [sp.numer(sp.together(equation)) for equation in equations]
    last = sp.groebner(tops, *unknowns, order="lex").exprs[-1]
    return all(sp.degree(factor, unknowns[-1]) <= 2 for factor, _ in sp.factor_list(last)[1])
