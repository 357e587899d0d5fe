"""Results in the form that a textbook would print."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from popdyn_lib.core.output.typesetting import TextbookPrinter


def tidy(expression: sp.Expr) -> sp.Expr:
    """Factored, with minus signs moved into the brackets that can take them."""
    factors = list(sp.Mul.make_args(sp.factor(expression)))
    sign = 1
    if factors[0].is_Number and factors[0] < 0:
        sign, factors[0] = -1, -factors[0]
    can_flip = []
    for i, factor in enumerate(factors):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_odd and any(t.could_extract_minus_sign() for t in base.args):
            can_flip.append(i)
            # 1 - a*b is the customary order: the simplest term is the positive one.
            if min(base.args, key=_complexity).could_extract_minus_sign():
                factors[i], sign = (-base) ** power, -sign
    if sign < 0 and can_flip:
        i = max(can_flip, key=lambda i: int(factors[i].as_base_exp()[1]))
        base, power = factors[i].as_base_exp()
        factors[i], sign = (-base) ** power, 1
    return sp.Mul(sign, *factors)


def _complexity(term: sp.Expr) -> tuple[int, bool]:
    return len(term.free_symbols), term.could_extract_minus_sign()


def latex(expression: Any, **settings: Any) -> str:
    return str(TextbookPrinter(settings | {"ln_notation": True}).doprint(expression))


def use_style() -> None:
    """Typeset every later sympy result in a notebook as the book does: `ln`, and `1 - a*b`.

    >>> import sympy as sp
    >>> from popdyn_lib import symbolic
    >>> symbolic.use_style()
    >>> sp.log(sp.Symbol("N"))  # a notebook typesets this as ln(N)
    log(N)
    """
    sp.init_printing(use_latex="mathjax", latex_printer=latex)


class Listing(Sequence[Any]):
    """A sequence of results that shows as typeset lines."""

    def __init__(self, items: Iterable[Any], lines: Iterable[str]) -> None:
        self._items, self._lines = list(items), list(lines)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __repr__(self) -> str:
        return "\n".join(map(str, self._items)) or "none"

    def _repr_latex_(self) -> str:
        rows = r" \\[4pt] ".join(f"&{line}" for line in self._lines) or r"\text{none}"
        return rf"$\displaystyle \begin{{aligned}}{rows}\end{{aligned}}$"


class Polynomial(sp.Poly):
    """A sympy `Poly` that prints by falling powers, with each coefficient factored."""

    def _sympystr(self, printer: Any) -> str:
        return " + ".join(
            printer.doprint(tidy(coefficient) * self.gen**power)
            for (power,), coefficient in self.terms()
        )

    def _latex(self, printer: Any) -> str:
        text = ""
        for (power,), coefficient in self.terms():
            size = tidy(coefficient)
            negative = size.could_extract_minus_sign() and not size.is_Add
            size = -size if negative else size
            front = rf"\left({latex(size)}\right)" if size.is_Add else latex(size)
            if power:
                front = f"{'' if size == 1 else front} {latex(self.gen**power)}"
            text += f" {'-' if negative else '+'} {front.strip()}"
        return text.removeprefix(" + ")
