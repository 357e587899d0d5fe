"""Turn an equation, as a student types it, into sympy. The text is never run as code.

sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed}
signed     = ("+" | "-") signed | power
power      = atom [("^" | "**") signed]
atom       = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
           | "Piecewise" "(" piece {"," piece} ")"
piece      = "(" sum "," condition ")"
condition  = all {("or" | "|") all}
all        = comparison {("and" | "&") comparison}
comparison = "True" | "(" condition ")" | sum (("<" | "<=" | ">" | ">=") sum)+

Its twin is `live/js/formula/parser.js`, and `tests/cases/grammar.json` holds the two together.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, NoReturn

import sympy as sp

from popdyn_lib.core.errors import InputError

_ONE_ARGUMENT = {
    "ln": sp.log,
    "log": sp.log,
    "exp": sp.exp,
    "sqrt": sp.sqrt,
    "sin": sp.sin,
    "cos": sp.cos,
    "tan": sp.tan,
    "tanh": sp.tanh,
    "Abs": sp.Abs,
    "abs": sp.Abs,
}
_SEVERAL_ARGUMENTS = {"Min": sp.Min, "min": sp.Min, "Max": sp.Max, "max": sp.Max}
FUNCTIONS = _ONE_ARGUMENT | _SEVERAL_ARGUMENTS | {"Piecewise": sp.Piecewise}
CONSTANTS = {"pi": sp.pi, "π": sp.pi}
_DEEPEST = 50
_TOO_LARGE = "this number is beyond what a computer can hold. Rescale it."
_COMPARISONS = {"<": sp.Lt, "<=": sp.Le, "≤": sp.Le, ">": sp.Gt, ">=": sp.Ge, "≥": sp.Ge}

# What arrives when an equation is pasted from a paper.
_TYPESET = str.maketrans("−–×·⋅÷", "--***/")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = re.compile(rf"[^\W\d{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})|(?P<superscript>[{_SUPERSCRIPTS}]+)|(?P<sign>\*\*|[<>]=|\S)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def normal_name(name: object) -> str:
    """Spell a name as Python spells a keyword argument: the micro sign becomes Greek mu."""
    return unicodedata.normalize("NFKC", str(name))


def parse(text: str, where: str = "the equation", *, condition: bool = False) -> sp.Expr:
    """The expression, or the condition, that `text` spells. `where` names it in an error."""
    return _Parser(text, where).whole(condition)


class _Parser:
    def __init__(self, text: str, where: str) -> None:
        self.text, self.where = re.sub(r"\s", " ", text), where
        self.tokens = [
            _Token(str(match.lastgroup), match.group(), match.start())
            for match in _TOKEN.finditer(text.translate(_TYPESET))
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.index = self.depth = 0
        self.choosing = False

    @property
    def ahead(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        token = self.ahead
        self.index += token.kind != "end"
        return token

    def fail(self, token: _Token, problem: str) -> NoReturn:
        pointer = " " * token.position + "^"
        raise InputError(f"Cannot read {self.where}: {problem}\n    {self.text}\n    {pointer}")

    def deeper(self, read: Callable[[], sp.Expr]) -> sp.Expr:
        if self.depth == _DEEPEST:
            self.fail(self.ahead, "it is nested too deeply. Simplify it.")
        self.depth += 1
        inside = read()
        self.depth -= 1
        return inside

    def real(self, token: _Token, value: sp.Expr) -> sp.Expr:
        """Refuse a constant that no float can hold."""
        number = complex(value) if value.is_number else 0j
        if number.imag or math.isnan(number.real):
            self.fail(token, "this is infinite or complex. Check the sign and size of its parts.")
        if math.isinf(number.real):
            self.fail(token, _TOO_LARGE)
        return value

    def unexpected(self) -> NoReturn:
        """Explain the token that follows a complete term but does not continue it."""
        token, before = self.ahead, self.tokens[self.index - 1].text
        if token.kind in ("name", "number") or token.text == "(":
            self.fail(token, f"a * is missing. To multiply, write {before}*{token.text}.")
        hints = {
            "": "a bracket is never closed. Add the missing ).",
            ")": "this ) has no ( to match it. Remove it, or add the (.",
            "=": "give only the right-hand side, without the = sign.",
            ",": "a comma belongs only inside Min or Max. Write decimals with a point, as in 0.5.",
        }
        self.fail(token, hints.get(token.text, f"{token.text!r} has no meaning here. Remove it."))

    def whole(self, condition: bool) -> sp.Expr:
        expression = self.condition() if condition else self.sum()
        if self.ahead.kind != "end":
            self.unexpected()
        return expression

    def condition(self) -> sp.Expr:
        alternatives = [self.comparison()]
        while self.ahead.text in ("and", "&", "or", "|"):
            if self.take().text in ("and", "&"):
                alternatives[-1] &= self.comparison()
            else:
                alternatives.append(self.comparison())
        return sp.Or(*alternatives)

    def comparison(self) -> sp.Expr:
        if self.ahead.text == "True":
            self.take()
            return sp.true
        if self.brackets_a_condition():
            self.take()
            inside = self.deeper(self.condition)
            self.close()
            return inside
        left, links = self.sum(), []
        while self.ahead.text in _COMPARISONS:
            operator, right = self.take(), self.sum()
            if (left - right).has(sp.I, sp.zoo, sp.nan):
                self.fail(operator, "only real numbers can be compared. Check both sides.")
            links.append(_COMPARISONS[operator.text](left, right))
            left = right
        if not links:
            self.fail(self.ahead, "a comparison is needed here. Use <, <=, > or >=.")
        return sp.And(*links)

    def brackets_a_condition(self) -> bool:
        """Tell (a < b) from the start of (a + b)/2 < c by what follows the bracket."""
        depth = 0
        for token, after in pairwise(self.tokens[self.index :]):
            depth += (token.text == "(") - (token.text == ")")
            if depth == 0:
                return token.text == ")" and after.text in ("", ")", "and", "&", "or", "|")
        return False

    def sum(self) -> sp.Expr:
        first, terms = self.ahead, [self.product()]
        while self.ahead.text in ("+", "-"):
            terms.append(self.product() if self.take().text == "+" else -self.product())
        return self.real(first, sp.Add(*terms))

    def product(self) -> sp.Expr:
        first, factors = self.ahead, [self.signed()]
        while self.ahead.text in ("*", "/"):
            operator, factor = self.take(), self.signed()
            if operator.text == "/" and factor.is_zero:
                self.fail(operator, "this divides by zero. Check the divisor.")
            factors.append(factor if operator.text == "*" else 1 / factor)
        # One Mul of all the factors keeps 2*N*(1 - N) as typed.
        return self.real(first, sp.Mul(*factors))

    def signed(self) -> sp.Expr:
        if self.ahead.text in ("+", "-"):
            sign, inside = self.take(), self.deeper(self.signed)
            return inside if sign.text == "+" else -inside
        return self.deeper(self.power)

    def power(self) -> sp.Expr:
        base, operator = self.atom(), self.ahead
        if operator.kind == "superscript":
            exponent = self.number(self.take())
        elif operator.text in ("^", "**"):
            self.take()
            exponent = self.signed()
        else:
            return base
        # sympy would work out 9^9^9 digit by digit, and never return.
        coefficient = base.as_independent(*base.free_symbols, as_Add=False)[0]
        if exponent.is_number and coefficient != 0:
            digits = abs(sp.log(abs(coefficient), 10) * exponent).evalf()
            if not digits.is_finite or digits > 308:
                self.fail(operator, "this power is beyond what a computer can hold. Rescale it.")
        return self.real(operator, base**exponent)

    def atom(self) -> sp.Expr:
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "name":
            return self.named(token)
        if token.text == "(":
            inside = self.sum()
            self.close()
            return inside
        if token.kind == "end":
            self.fail(token, "it ends where a number or a name is needed. Complete it.")
        return self.fail(token, f"a number, a name or a ( is needed in place of {token.text!r}.")

    def number(self, token: _Token) -> sp.Expr:
        digits = normal_name(token.text)
        if not math.isfinite(value := float(digits)):
            self.fail(token, _TOO_LARGE)
        return sp.Integer(digits.lstrip("0") or 0) if digits.isdigit() else sp.Float(value)

    def named(self, token: _Token) -> sp.Expr:
        name = normal_name(token.text)
        if not NAME.fullmatch(name):
            self.fail(token, f"{token.text} cannot be a name. Use letters, digits and _.")
        if name in FUNCTIONS:
            return self.call(token._replace(text=name), FUNCTIONS[name])
        if [each.text for each in self.tokens[self.index : self.index + 3]] == ["(", "t", ")"]:
            self.fail(token, f"leave out the (t). The name {name} alone is enough.")
        if self.ahead.text == "(":
            self.fail(
                token,
                f"{name} is not a function. If a * is missing, write {name}*(...). "
                f"The functions are {', '.join(FUNCTIONS)}.",
            )
        return CONSTANTS[name] if name in CONSTANTS else sp.Symbol(name)

    def call(self, token: _Token, function: Callable[..., sp.Expr]) -> sp.Expr:
        if self.take().text != "(":
            self.fail(token, f"{token.text} is a function. Write {token.text}(...).")
        if function is sp.Piecewise and self.choosing:
            self.fail(token, "a condition cannot hold a Piecewise. Join its cases with and or or.")
        argument = self.piece if function is sp.Piecewise else self.sum
        arguments = [argument()]
        while self.ahead.text == ",":
            self.take()
            arguments.append(argument())
        self.close()
        if token.text in _ONE_ARGUMENT and len(arguments) > 1:
            self.fail(token, f"{token.text} takes one argument. Remove the others.")
        if token.text in _SEVERAL_ARGUMENTS and len(arguments) < 2:
            self.fail(token, f"{token.text} needs two or more arguments, with commas between.")
        if function is sp.exp and arguments[0].is_number and abs(arguments[0]) > 709:
            self.fail(token, _TOO_LARGE)
        if function is sp.Piecewise and arguments[-1][1] != sp.true:
            self.fail(token, "this has no value if every condition fails. End it with (0, True).")
        return self.real(token, function(*arguments))

    def piece(self) -> sp.Tuple:
        advice = "write each piece as (value, condition), as in Piecewise((1, t < 2), (0, True))."
        if (opening := self.take()).text != "(":
            self.fail(opening, advice)
        value = self.sum()
        if (comma := self.take()).text != ",":
            self.fail(comma, advice)
        self.choosing = True
        condition = self.condition()
        self.choosing = False
        self.close()
        return sp.Tuple(value, condition)

    def close(self) -> None:
        if self.ahead.text != ")":
            self.unexpected()
        self.take()
