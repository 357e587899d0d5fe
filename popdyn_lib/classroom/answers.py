"""Each kind of answer, reduced to plain values that can be compared."""

import math
import random
from collections.abc import Mapping, Sequence, ValuesView
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import parse

_POINTS = 8
_USUAL_RANGE = (0.3, 3.0)
_STEPS = 20  # to a tolerance, on the grid that lets a number be hashed


class Malformed(AssertionError):
    """An answer of the wrong kind. The message says what is wanted."""


def items(answer: Any, count: int | None) -> list[Any]:
    """The entries of a list or matrix, row by row; or the single answer, if `count` is None."""
    if isinstance(answer, sp.MatrixBase) or hasattr(answer, "__array__"):
        answer = np.asarray(answer, dtype=object).ravel().tolist()
    several = isinstance(answer, list | tuple | sp.Tuple | ValuesView)
    entries = [each for entry in answer for each in _flat(entry)] if several else [answer]
    if len(entries) != (count or 1):
        wanted = f"a list of {count} entries" if count else "a single answer"
        raise Malformed(f"Give {wanted}. Yours has {len(entries)}.")
    return entries


def _flat(entry: Any) -> Sequence[Any]:
    return entry if isinstance(entry, list | tuple) else [entry]


def size(expected: Any) -> int | None:
    return None if np.ndim(expected) == 0 else int(np.size(np.asarray(expected, dtype=object)))


@dataclass
class Number:
    within: float = 0.01
    absolute: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.within < 1 or not (self.absolute is None or self.absolute > 0):
            raise InputError("Give within= as a fraction, such as 0.01, or a positive absolute=.")

    def read(self, answer: Any) -> list[Any]:
        if symbols := getattr(answer, "free_symbols", None):
            raise Malformed(f"Give a number. Yours still holds {_listed(symbols)}.")
        if isinstance(answer, str | bool | np.bool_):
            raise Malformed("Give a number, without quotation marks or a unit.")
        try:
            value = complex(answer)
        except (TypeError, ValueError, OverflowError):
            raise Malformed(f"Give a number. Yours is a {type(answer).__name__}.") from None
        if not math.isfinite(value.real) or not abs(value.imag) <= 1e-12 * abs(value.real):
            raise Malformed("Give a real, finite number.")
        return [value.real]

    def agree(self, given: float, expected: float) -> bool:
        allowed = self.absolute or self.within * abs(expected)
        return abs(given - expected) <= allowed * (1 + 1e-9)

    def cell(self, value: float) -> int:
        """Where a value lies on a grid that is much finer than the tolerance."""
        if self.absolute:
            return round(_STEPS * value / self.absolute)
        stretched = math.log(max(abs(value), 1e-300)) + 700
        return round(math.copysign(_STEPS * stretched / self.within, value))

    def cells_near(self, given: float) -> Sequence[Any]:
        """The cells of every expected value that `given` would agree with."""
        given = min(max(given, -1e290), 1e290)
        if self.absolute:
            ends = given - self.absolute, given + self.absolute
        else:
            ends = given / (1 + self.within), given / (1 - self.within)
        low, high = sorted(map(self.cell, ends))
        return range(low, high + 1)


@dataclass
class Formula:
    """Two formulas are equivalent if they agree at several points. No simplifier is that sure."""

    symbols: str | None = None
    where: Mapping[str, Sequence[float]] = field(default_factory=dict)

    def read(self, answer: Any) -> list[Any]:
        formula = _expression(answer)
        if self.symbols is not None:
            allowed = self.symbols.replace(",", " ").split()
            if strangers := {str(symbol) for symbol in formula.free_symbols} - set(allowed):
                raise Malformed(f"Use only {_listed(allowed)}. Yours holds {_listed(strangers)}.")
        return [self._value(formula, point) for point in range(_POINTS)]

    def _value(self, formula: sp.Expr, point: int) -> float:
        values = {symbol: self._coordinate(str(symbol), point) for symbol in formula.free_symbols}
        try:
            value = complex(sp.N(formula.xreplace(values), 20, subs=values))
        except (TypeError, ValueError, ArithmeticError):
            return math.nan
        is_real = math.isfinite(value.real) and abs(value.imag) <= 1e-12 * (1 + abs(value.real))
        # Relative error for large values, and absolute error near zero.
        return math.asinh(1e3 * value.real) if is_real else math.nan

    def _coordinate(self, name: str, point: int) -> sp.Float:
        low, high = self.where.get(name, _USUAL_RANGE)
        # One point in each stretch of the range. Python promises that random() never changes.
        chance = random.Random(name)
        draws = [chance.random() for _ in range(_POINTS)]
        stretch = sorted(draws).index(draws[point])
        share = (stretch + random.Random(f"{name} {point}").random()) / _POINTS
        return sp.Float(low + (high - low) * share, 40)

    def agree(self, given: float, expected: float) -> bool:
        return abs(given - expected) <= 1e-6

    def cell(self, value: float) -> int:
        return round(1e6 * value)

    def cells_near(self, given: float) -> Sequence[Any]:
        return [] if math.isnan(given) else range(self.cell(given) - 1, self.cell(given) + 2)


def _expression(answer: Any) -> sp.Expr:
    if isinstance(answer, str):
        try:
            answer = parse(answer, "the formula")
        except InputError as error:
            raise Malformed(str(error)) from None
    if isinstance(answer, sp.Equality) and not (answer.lhs.is_Add or answer.rhs.is_zero):
        answer = answer.rhs
    if isinstance(answer, sp.Poly):
        answer = answer.as_expr()
    if isinstance(answer, int | float | np.number) and not isinstance(answer, bool):
        answer = sp.sympify(answer)
    if not isinstance(answer, sp.Expr):
        raise Malformed(f"Give a sympy expression. Yours is a {type(answer).__name__}.")
    answer = answer.doit()
    if unknown := answer.atoms(sp.core.function.AppliedUndef):
        raise Malformed(f"Write the formula in plain symbols, without {_listed(unknown)}.")
    return answer


@dataclass
class Choice:
    among: Sequence[str] | None = None

    def read(self, answer: Any) -> list[Any]:
        allowed = self.among is None or _plain(answer) in map(_plain, self.among)
        if not isinstance(answer, str) or not allowed:
            options = f"one of {', '.join(map(repr, self.among))}" if self.among else "a word"
            raise Malformed(f"Give {options}, in quotation marks.")
        return [_plain(answer)]

    def agree(self, given: str, expected: str) -> bool:
        return given == expected

    def cell(self, value: str) -> str:
        return value

    def cells_near(self, given: str) -> Sequence[Any]:
        return [given]


def _plain(words: Any) -> str:
    return " ".join(str(words).casefold().split())


def _listed(names: Any) -> str:
    return ", ".join(sorted(map(str, names)))


Kind = Number | Formula | Choice
KINDS: dict[str, type[Kind]] = {"number": Number, "formula": Formula, "choice": Choice}


def values(kind: Kind, answer: Any, count: int | None) -> list[Any]:
    return [value for entry in items(answer, count) for value in kind.read(entry)]
