"""Decimals as fractions: sympy can hang on floats, or lose roots to their round-off."""

from collections.abc import Mapping
from fractions import Fraction

import sympy as sp


def fraction(value: float) -> sp.Rational:
    """The number that `value` was typed as: 0.1 + 0.2 gives 3/10, and 23 / 9 gives 23/9."""
    simple = Fraction(float(value)).limit_denominator(100_000)
    if abs(simple - float(value)) <= 5e-16 * abs(value) < 1e-7:
        return sp.Rational(simple.numerator, simple.denominator)
    return sp.Rational(f"{float(value):.15g}")


def exact(expression: sp.Expr, values: Mapping[str, float] | None = None) -> sp.Expr:
    """`expression` with fractions for its decimals, and for the names in `values`."""
    numbers = {number: fraction(number) for number in expression.atoms(sp.Float)}
    for symbol in expression.free_symbols:
        if values and symbol.name in values:
            numbers[symbol] = fraction(values[symbol.name])
    return expression.xreplace(numbers)
