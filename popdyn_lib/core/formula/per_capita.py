"""The one reduction of rates to per capita rates, and the test of where it is allowed."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from popdyn_lib.core.system import System


@lru_cache(maxsize=512)
def per_capita_rates(system: System, divided: tuple[bool, ...]) -> tuple[sp.Expr, ...]:
    """The rates, with each of those marked in `divided` taken over its own population.

    Division goes term by term, so that sympy cancels the population wherever it is a factor.
    `vanishing` says where the result stays finite as that population nears zero.
    """
    return tuple(
        sp.Add(*(term / x for term in sp.Add.make_args(rate))) if divide else rate
        for rate, x, divide in zip(system.careful_rates, system.state, divided, strict=True)
    )


def vanishing(system: System, parameters: Sequence[float]) -> tuple[bool, ...]:
    """For each variable, whether its rate shrinks at least in proportion as it nears zero."""
    exponents = _names_in_exponents(system)
    # Only signs and exponents matter, so most changes of value find the answer cached.
    outline = tuple(
        value if name in exponents else (value > 0) - (value < 0)
        for name, value in zip(system.parameters, parameters, strict=True)
    )
    return _vanishing(system, outline)


@lru_cache(maxsize=256)
def _names_in_exponents(system: System) -> frozenset[str]:
    powers = (power for rate in system.rates for power in rate.atoms(sp.Pow))
    return frozenset(symbol.name for power in powers for symbol in power.exp.free_symbols)


@lru_cache(maxsize=1024)
def _vanishing(system: System, outline: tuple[float, ...]) -> tuple[bool, ...]:
    if system.signed:
        return (False,) * len(system.variables)
    values = dict(zip(map(sp.Symbol, system.parameters), outline, strict=True))
    values |= dict.fromkeys(system.state, math.inf)  # positive, and of no known size
    return tuple(
        _order(rate, x, values) >= 1
        for rate, x in zip(system.careful_rates, system.state, strict=True)
    )


def _order(part: sp.Expr, x: sp.Symbol, values: dict[sp.Symbol, float]) -> float:
    """The n for which `part` behaves as x**n near zero, logarithms aside. NaN if unknown."""
    if part == x:
        return 1
    if isinstance(part, sp.Piecewise):
        return float(np.min([_order(value, x, values) for value, _ in part.args]))
    if part.is_Atom:
        return math.inf if part.is_zero or values.get(part) == 0 else 0
    orders = [_order(each, x, values) for each in part.args]
    if any(map(math.isnan, orders)):
        return math.nan
    if part.is_Mul:
        return sum(orders)
    if part.is_Pow and orders[0] != 0:
        if any(values.get(s, math.inf) == math.inf for s in part.exp.free_symbols):
            return math.nan
        exponent = part.exp.xreplace({s: sp.Float(v) for s, v in values.items()})
        return orders[0] * float(exponent) if exponent.is_real else math.nan
    if isinstance(part, sp.Min):
        # Min(ration, a*x) vanishes with x provided that the ration is positive.
        lasting = [each for each, order in zip(part.args, orders, strict=True) if order <= 0]
        if all(_is_positive(each, values) for each in lasting):
            return min((order for order in orders if order > 0), default=min(orders))
    if isinstance(part, sp.Add | sp.Min | sp.Max | sp.Abs):
        return min(orders)
    if isinstance(part, sp.sin | sp.tan | sp.tanh | expm1 | log1p):
        return max(orders[0], 0)
    return 0


def _is_positive(part: sp.Expr, values: dict[sp.Symbol, float]) -> bool:
    signs = {s: sp.Dummy(positive=True) for s, value in values.items() if value > 0}
    return bool(part.xreplace(signs).is_positive)
