"""A model's rates as a reader would type them, for the playground."""

import sympy as sp
from sympy.printing.str import StrPrinter

from popdyn_lib.core.base import system_of
from popdyn_lib.core.model import Model
from popdyn_lib.live.types import Scene

# The playground's own limits are in js/playground/recipe.js.
_MOST_VARIABLES, _MOST_PARAMETERS, _MOST_STARTS = 3, 30, 12
# Far enough inside its limits on text to leave room for values and labels.
_MOST_CHARACTERS = 1000


def equations_for_playground(model: Model, *scenes: Scene) -> list[str] | None:
    """Each rate as text that parses back to it, or None if the playground cannot hold it all."""
    system = system_of(model)
    if (
        len(system.variables) > _MOST_VARIABLES
        or len(system.parameters) > _MOST_PARAMETERS
        or any(len(scene["starts"]) > _MOST_STARTS for scene in scenes)
    ):
        return None
    printer = _TypingPrinter(system.state)
    texts = [printer.doprint(rate).replace("**", "^") for rate in system.rates]
    return texts if sum(map(len, texts)) <= _MOST_CHARACTERS else None


class _TypingPrinter(StrPrinter):
    """Writes r*N*(1 - N/K) - a*N*P, where sympy would write -N*P*a + N*r*(1 - N/K)."""

    def __init__(self, state: tuple[sp.Symbol, ...]) -> None:
        super().__init__({"order": "none"})
        self.state = state

    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        def rank(term: sp.Expr) -> tuple[bool, bool, int]:
            return term.could_extract_minus_sign(), term.has(*self.state), sp.count_ops(term)

        return sorted(total.as_ordered_terms(), key=rank)

    def _print_Mul(self, product: sp.Mul) -> str:
        def rank(factor: sp.Expr) -> tuple[bool, bool, bool]:
            simple = factor.as_base_exp()[0].is_Symbol
            return not factor.is_Number, factor.has(*self.state), not simple

        factors = sorted(sp.ordered(product.args), key=rank)
        return str(super()._print_Mul(sp.Mul(*factors, evaluate=False)))

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))

    def _print_log(self, logarithm: sp.log) -> str:
        return f"ln({self._print(logarithm.args[0])})"

    def _print_NumberSymbol(self, constant: sp.NumberSymbol) -> str:
        return repr(float(constant))

    def _print_Exp1(self, constant: sp.NumberSymbol) -> str:
        return "exp(1)"
