"""Solving equations as one would by hand: factorise, solve for one unknown, and substitute.

The work is bounded by the size of the formulas, so every machine gives the same answer.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp

Solution = dict[sp.Symbol, sp.Expr]

# Factorising takes about a second at this many terms, and no reader wants a longer formula.
_MOST_TERMS = 400
_HIGHEST_DEGREE = 12


class NoFormula(Exception):
    """The roots need more than a quadratic, or their formulas are too long."""


def candidates(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Iterator[Solution]:
    """Every solution in which no unknown is zero, for general values of the other symbols.

    Clearing fractions can add false ones, so substitute each back. An unknown that is free to
    take any value has no entry.
    """
    factorised = []
    for equation in equations:
        top = sp.numer(sp.together(equation))
        if top.has(sp.nan, sp.zoo):
            return
        if _terms(top) > 10 * _MOST_TERMS or _terms(top := sp.expand(top)) > _MOST_TERMS:
            raise NoFormula
        if top == 0 or (not top.has(*unknowns) and not top.is_polynomial()):
            continue  # roots can hide a zero, and the caller's check will tell
        bases = (f.base if f.is_Pow and f.exp.is_Integer else f for f in _factors(top))
        factors = [f for f in bases if f.has(*unknowns) and f not in unknowns]
        if not factors:
            return
        factorised.append(factors)
    if not factorised:
        yield {}
        return
    simple = list(sp.ordered({factors[0] for factors in factorised if len(factors) == 1}))
    products = [factors for factors in factorised if len(factors) > 1]
    others = [*simple, *(sp.Mul(*factors) for factors in products[1:])]
    if not products:
        yield from _eliminate(simple, unknowns)
    for factor in products[0] if products else ():
        yield from candidates([factor, *others], unknowns)


def _factors(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    return sp.Mul.make_args(sp.factor(expression))


def _eliminate(equations: list[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Iterator[Solution]:
    """Remove one unknown from equations that do not factorise."""
    linear = [
        (equation, x, slope)
        for equation in equations
        for x in unknowns
        if equation.has(x) and not (slope := equation.diff(x)).has(x)
    ]
    linear.sort(key=lambda each: (each[2].has(*unknowns), _terms(each[2]), _terms(each[0])))
    alone = [(e, x) for e in equations for x in unknowns if e.free_symbols & {*unknowns} == {x}]
    # Roots are taken last, since they make every later step harder.
    if linear and (not alone or all(e.is_polynomial(*unknowns) for e in equations)):
        equation, x, slope = linear[0]
        rest = equation.xreplace({x: sp.S.Zero})
        roots = [-rest / slope]
        if slope.has(*unknowns):
            others = [each for each in equations if each != equation]
            yield from candidates([slope, rest, *others], unknowns)
    elif alone:
        equation, x = alone[0]
        roots = _roots(equation, x)
    else:
        yield from candidates(_reduced(equations, unknowns), unknowns)
        return
    for root in roots:
        others = [each.xreplace({x: root}) for each in equations if each != equation]
        for solution in candidates(others, [each for each in unknowns if each != x]):
            yield solution | {x: root.xreplace(solution)}


def _roots(equation: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    if equation.is_polynomial(x):
        if sp.degree(equation, x) > 2:
            raise NoFormula
        return list(sp.solve(equation, x))
    # `solve` can leave out roots, or run for minutes, where x is in several different functions.
    parts = {part for part in sp.Poly(equation).gens if part.has(x)}
    if len(parts) > 2 or equation.has(sp.sin, sp.cos, sp.tan) or _degree_in(equation, parts) > 2:
        raise NoFormula
    try:
        roots = sp.solve(equation, x)
    except NotImplementedError:
        raise NoFormula from None
    if not roots and len(parts) > 1:
        raise NoFormula
    return list(roots)


def _degree_in(equation: sp.Expr, parts: set[sp.Expr]) -> int:
    polynomial = sp.Poly(equation)
    return max(polynomial.degree(part) for part in parts)


def _reduced(equations: list[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The equations with one of them lowered in degree, by a step of Euclid's algorithm."""
    for x in unknowns:
        sharing = [each for each in equations if each.has(x)]
        if all(each.is_polynomial(*unknowns) for each in sharing):
            for pair in combinations(sharing, 2):
                low, high = sorted(pair, key=lambda each: sp.degree(each, x))
                if sp.Poly(high, *unknowns).total_degree() > _HIGHEST_DEGREE:
                    raise NoFormula
                return [sp.prem(high, low, x), *(each for each in equations if each != high)]
    raise NoFormula


def _terms(expression: sp.Expr) -> int:
    """A bound on the number of terms once multiplied out."""
    if expression.is_Add or expression.is_Mul:
        counts = map(_terms, expression.args)
        return int(sum(counts) if expression.is_Add else sp.prod(counts))
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        return int(sp.binomial(_terms(expression.base) + expression.exp - 1, expression.exp))
    return 1
