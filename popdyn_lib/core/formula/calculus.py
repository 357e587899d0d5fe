"""Derivatives of rates, and how much round-off their values can carry."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import sympy as sp

# A sum counts as zero when it is below this share of its terms: some thousands of last digits.
ROUND_OFF = 1e-12


@lru_cache(maxsize=512)
def derivatives(
    expressions: tuple[sp.Expr, ...], symbols: Sequence[sp.Symbol]
) -> tuple[sp.Expr, ...]:
    """Each expression's derivative by each symbol, row by row."""
    slopes = []
    for expression in expressions:
        # sympy differentiates Abs only where it knows the argument to be real.
        smooth = expression.replace(sp.Abs, lambda inside: sp.Max(inside, -inside, evaluate=False))
        slopes += [smooth.diff(symbol) for symbol in symbols]
    return tuple(slopes)


def degree(polynomial: sp.Expr, unknowns: Collection[sp.Symbol]) -> int:
    """A bound on the total degree, found without multiplying out."""
    if polynomial.is_Add or polynomial.is_Mul:
        degrees = [degree(part, unknowns) for part in polynomial.args]
        return max(degrees) if polynomial.is_Add else sum(degrees)
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return degree(polynomial.base, unknowns) * abs(int(polynomial.exp))
    return int(polynomial.has(*unknowns))


def margin(condition: sp.Basic) -> sp.Expr:
    """A continuous expression that is positive just where `condition` holds."""
    if isinstance(condition, sp.And | sp.Or):
        pick = sp.Min if isinstance(condition, sp.And) else sp.Max
        return pick(*map(margin, condition.args), evaluate=False)
    return condition.gts - condition.lts


@lru_cache(maxsize=4096)
def magnitude(expression: sp.Expr) -> sp.Expr:
    """The size that `expression` would have if none of its terms cancelled."""
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(magnitude, expression.args))
    if expression.is_Pow and expression.exp.is_positive:
        return magnitude(expression.base) ** expression.exp
    if isinstance(expression, sp.Piecewise):
        return sp.Piecewise(*((magnitude(value), when) for value, when in expression.args))
    size = abs(expression) if expression.is_number else sp.Abs(expression, evaluate=False)
    # These pass through zero where their argument does not.
    if isinstance(expression, sp.log):
        return size + 1
    if isinstance(expression, sp.sin | sp.cos | sp.tan):
        return size + magnitude(expression.args[0])
    return size
