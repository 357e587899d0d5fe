"""Bounds on a formula over whole boxes of values, many boxes at once.

This is interval arithmetic (R. E. Moore, Interval Analysis, Prentice-Hall, 1966). The bounds may
be far too wide, and are NaN where nothing is known.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from popdyn_lib.core.formula.calculus import ROUND_OFF, margin

Bounds = tuple[Any, Any]

# An infinite bound would soon turn into NaN, and so say nothing.
_LARGEST_EXPONENT = 690
# Each function that only rises, and the least value that it takes as an argument.
_RISING: dict[Any, tuple[Any, float]] = {
    sp.exp: (lambda x: np.exp(np.minimum(x, _LARGEST_EXPONENT)), -np.inf),
    expm1: (lambda x: np.expm1(np.minimum(x, _LARGEST_EXPONENT)), -np.inf),
    sp.tanh: (np.tanh, -np.inf),
    sp.log: (np.log, 0),
    log1p: (np.log1p, -1),
}


def enclose(formulas: Sequence[sp.Expr], boxes: Mapping[sp.Symbol, Bounds]) -> list[Bounds]:
    """The (low, high) bounds of each formula, given those of each symbol."""
    known = dict(boxes)

    def bounds(part: sp.Expr) -> Bounds:
        if part not in known:
            if part.is_Atom:
                known[part] = (np.float64(part if part.is_real else np.nan),) * 2
            elif isinstance(part, sp.Piecewise):
                tests = [bounds(margin(when)) for _, when in part.args[:-1]]
                known[part] = _branches([bounds(value) for value, _ in part.args], tests)
            else:
                known[part] = _apply(part, [bounds(each) for each in part.args])
        return known[part]

    with np.errstate(all="ignore"):
        return [bounds(formula) for formula in formulas]


def _apply(part: sp.Expr, arguments: list[Bounds]) -> Bounds:
    (low, high), (lows, highs) = arguments[0], zip(*arguments, strict=True)
    if part.is_Add:
        below, above = (ROUND_OFF * sum(map(abs, ends)) for ends in (lows, highs))
        return sum(lows) - below, sum(highs) + above
    if part.is_Mul:
        return reduce(_product, arguments)
    if part.is_Pow:
        return _power(*arguments)
    if part.func in _RISING:
        function, least = _RISING[part.func]
        return function(np.maximum(low, least)), function(np.maximum(high, least))
    if isinstance(part, sp.Min | sp.Max):
        pick = np.minimum if isinstance(part, sp.Min) else np.maximum
        return reduce(pick, lows), reduce(pick, highs)
    if isinstance(part, sp.Abs):
        return _size(low, high)
    if isinstance(part, sp.sin | sp.cos):
        # Neither has a slope above 1.
        middle = (np.sin if isinstance(part, sp.sin) else np.cos)((low + high) / 2)
        return np.maximum(middle - (high - low) / 2, -1), np.minimum(middle + (high - low) / 2, 1)
    if isinstance(part, sp.tan):
        smooth = (high - low < np.pi) & (np.tan(low) <= np.tan(high))
        return np.where(smooth, np.tan(low), -np.inf), np.where(smooth, np.tan(high), np.inf)
    return np.nan, np.nan


def _hull(*values: Any) -> Bounds:
    return reduce(np.minimum, values), reduce(np.maximum, values)


def _product(first: Bounds, second: Bounds) -> Bounds:
    return _hull(*(a * b for a in first for b in second))


def _size(low: Any, high: Any) -> Bounds:
    return np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    (low, high), power = base, exponent[0]
    if np.ndim(power) or power != exponent[1] or power % 1:
        # A fractional power has values only where its base is not negative.
        return _hull(*(np.maximum(a, 0) ** b for a in base for b in exponent))
    if power % 2 == 0:
        low, high = _size(low, high)
    pole = (power < 0) & (low < 0) & (high >= 0)
    return _hull(np.where(pole, -np.inf, low**power), np.where(pole, np.inf, high**power))


def _branches(values: list[Bounds], tests: list[Bounds]) -> Bounds:
    """A Piecewise lies within the bounds of each branch that may be in force."""
    low, high = values[-1]
    for (least, most), (worst, best) in zip(values[-2::-1], tests[::-1], strict=True):
        low = np.where(worst > 0, least, np.where(best < 0, low, np.minimum(low, least)))
        high = np.where(worst > 0, most, np.where(best < 0, high, np.maximum(high, most)))
    return low, high
