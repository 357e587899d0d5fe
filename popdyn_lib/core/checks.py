"""Checks on what users pass in, each with a message that names the cause and the fix."""

import math
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import normal_name, parse

_OPERATIONS = (
    *(sp.Symbol, sp.Number, sp.NumberSymbol, sp.Add, sp.Mul, sp.Pow),
    *(sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.tanh, sp.Abs, sp.Min, sp.Max),
    *(sp.Piecewise, ExprCondPair, sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.And, sp.Or, type(sp.true)),
)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, and lists them all."""
    known = list(known)
    near = [each for each in known if each.lower() == name.lower()]
    near = near or get_close_matches(name, known, n=1)
    guess = f"Did you mean {near[0]!r}? " if near else ""
    return f"{guess}Choose from: {', '.join(known)}."


def require_known(name: str, known: Iterable[str], what: str) -> None:
    """Refuse a name that is not among `known`. `what` says what it should be."""
    known = list(known)
    if name not in known:
        raise InputError(f"{name!r} is not {what}. {suggestion(name, known)}")


def require_known_symbols(formula: sp.Basic, known: Collection[str], what: str) -> None:
    for symbol in sp.ordered(formula.free_symbols):
        require_known(symbol.name, known, what)


def spell_out(names: Iterable[str], values: Iterable[float], digits: int = 6) -> str:
    """A state for a message, as in "N = 2, P = 0.5"."""
    return ", ".join(f"{name} = {x:.{digits}g}" for name, x in zip(names, values, strict=True))


def by_name(values: Mapping[Any, Any] | None, argument: str) -> dict[str, Any]:
    """A copy of `values` with text keys, so that a sympy symbol serves as a name."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InputError(
            f"{argument} must be a dictionary keyed by name, as in {{'N': ...}}, not {values!r}."
        )
    return {normal_name(name): value for name, value in values.items()}


def finite_number(value: Any, what: str) -> float:
    """`value` as a float. `what` names it in an error."""
    try:
        if isinstance(value, str | bytes) or getattr(value, "ndim", 0) != 0:
            raise TypeError
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} is {value!r}. Give one real number, such as 0.5.") from None
    if not math.isfinite(number):
        raise InputError(
            f"{what} is {'NaN' if math.isnan(number) else number}. Give a finite number."
        )
    return number


def interval(value: Any, what: str) -> tuple[float, float]:
    """`value` as (low, high)."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{what} is {value!r}. Give (low, high), such as (0, 10).")
    low, high = (finite_number(end, f"An end of {what[0].lower()}{what[1:]}") for end in value)
    if low >= high:
        raise InputError(f"{what} runs from {low:g} to {high:g}. Put the lower end first.")
    return low, high


def expression(value: Any, where: str) -> sp.Expr:
    """Text, a number or sympy as an expression that every part of the library can evaluate."""
    try:
        result = parse(value, where) if isinstance(value, str) else sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr):
        raise InputError(f"Cannot read {where}: give text, such as 'r*N', or a sympy expression.")
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise InputError(
            f"Cannot use {where}: it works out to {result}, which is NaN, infinite or complex. "
            "Look for a division by zero, or a root or logarithm of a negative number."
        )
    for part in sp.preorder_traversal(result):
        if not isinstance(part, _OPERATIONS):
            raise InputError(
                f"Cannot use {part} in {where}. Build it from plain symbols, arithmetic, "
                "exp, log, sqrt, sin, cos, tan, tanh, Abs, Min, Max, and Piecewise with < or >."
            )
        if isinstance(part, sp.Piecewise) and part.args[-1].cond != sp.true:
            raise InputError(
                f"The Piecewise in {where} has no value when all its conditions fail. "
                "End it with a piece such as (0, True)."
            )
    return result


def condition(value: Any, where: str) -> sp.Basic:
    """Text or sympy as inequalities joined by and and or."""
    result = parse(value, where, condition=True) if isinstance(value, str) else value
    if isinstance(result, sp.And | sp.Or):
        for part in result.args:
            condition(part, where)
    elif isinstance(result, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        expression(result.lhs - result.rhs, where)
    else:
        raise InputError(
            f"Cannot use {result} as {where}. Give inequalities, as in 'a < 1 and b > 1'."
        )
    return result
