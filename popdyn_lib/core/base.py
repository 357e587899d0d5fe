"""What every kind of model has: names, values, labels, and a way to change the values."""

from collections.abc import Iterable, Mapping
from copy import copy
from types import MappingProxyType
from typing import Any, Self

import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import CONSTANTS, FUNCTIONS, NAME, normal_name
from popdyn_lib.core.kinds import Kind
from popdyn_lib.core.system import System


class ModelBase:
    """An equation and a starting value for each variable, and a value for each parameter."""

    def _define(
        self,
        kind: Kind,
        rates: Mapping[str, sp.Expr],
        parameters: Mapping[Any, Any] | None,
        initial: Mapping[Any, Any] | None,
        signed: bool,
        labels: Mapping[Any, str] | None,
        keys: Iterable[Any] = (),
    ) -> None:
        """`keys` are the variables as the caller wrote them, which may be sympy symbols."""
        constants = checks.by_name(parameters, "parameters")
        start = checks.by_name(initial, "initial")
        _check_names(rates, constants, start)

        # Callers keep their own sympy symbols, so that diff and subs work on what comes back.
        written = [
            *keys,
            *(s for rate in rates.values() for s in sp.ordered(rate.free_symbols)),
        ]
        own = {
            normal_name(s): s
            for s in written
            if isinstance(s, sp.Symbol) and s.assumptions0 != _PLAIN
        }
        self._symbols = {name: own.get(name, sp.Symbol(name)) for name in (*rates, *constants, "t")}
        self._equations = {name: rename(rate, self._symbols) for name, rate in rates.items()}
        self._system = System(
            variables=tuple(rates),
            parameters=tuple(constants),
            rates=tuple(rename(rate, {}) for rate in rates.values()),
            signed=bool(signed),
            kind=kind,
        )
        self._labels = {
            name: str(words) for name, words in checks.by_name(labels, "labels").items()
        }
        for name in self._labels:
            checks.require_known(name, self._symbols, "a name in this model, so it takes no label")
        self._set_values(constants | start)

    def _set_values(self, values: Mapping[str, Any]) -> None:
        self._parameters = {
            name: checks.finite_number(values[name], f"The parameter {name}")
            for name in self._system.parameters
        }
        self._initial = {
            name: checks.finite_number(values[name], f"The starting value of {name}")
            for name in self._system.variables
        }
        for name, value in self._initial.items():
            if value < 0 and not self._system.signed:
                raise InputError(
                    f"The starting value of {name} is {value:g}, but a population cannot be "
                    f"negative. Start at zero or above, or pass signed=True if it is no population."
                )

    @property
    def symbols(self) -> Mapping[str, sp.Symbol]:
        """The sympy symbol of each variable and parameter, and of `t`."""
        return MappingProxyType(self._symbols)

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return MappingProxyType(self._parameters)

    @property
    def initial(self) -> Mapping[str, float]:
        """The starting value of each variable."""
        return MappingProxyType(self._initial)

    @property
    def labels(self) -> Mapping[str, str]:
        """The words that figures show beside each name."""
        return MappingProxyType(self._labels)

    def replace(self, /, **values: float) -> Self:
        """A copy with other parameters or starting values, as in `model.replace(K=20, N=5)`."""
        present = self._parameters | self._initial
        changes = checks.by_name(values, "values")
        for name in changes:
            checks.require_known(name, present, "a parameter or variable of this model")
        changed = copy(self)
        changed._set_values(present | changes)
        return changed


def system_of(model: ModelBase, verb: str | None = None) -> System:
    """The equations of `model` without its numbers, provided that `verb` applies to its kind.

    With no verb, any kind will do that runs without chance.
    """
    if not isinstance(model, ModelBase):
        wanted = "Process" if verb == "sample" else "Model"
        raise InputError(
            f"Expected a {wanted}, not {type(model).__name__}. Make one with {_EXAMPLES[wanted]}."
        )
    kind = model._system.kind
    if (verb or "simulate") not in kind.verbs:
        raise InputError(f"{verb or 'This'} does not apply to a {kind.name}. {kind.advice}")
    return model._system


_EXAMPLES = {
    "Model": "Model({'N': 'r*N'}, parameters={'r': 1}, initial={'N': 10})",
    "Process": "Process({'birth': ('b*N', {'N': 1})}, parameters={'b': 1}, initial={'N': 10})",
}
_PLAIN = sp.Symbol("x").assumptions0


def rename(expression: sp.Expr, symbols: Mapping[str, sp.Expr]) -> sp.Expr:
    """Replace symbols by name, whatever their assumptions. Names not listed become plain."""
    names = {symbol: normal_name(symbol.name) for symbol in expression.free_symbols}
    return expression.xreplace({s: symbols.get(n, sp.Symbol(n)) for s, n in names.items()})


def _check_names(
    rates: Mapping[str, sp.Expr], constants: Mapping[str, Any], start: Mapping[str, Any]
) -> None:
    if not rates:
        raise InputError("A model needs at least one equation, such as {'N': 'r*N'}.")
    for name in (*rates, *constants):
        if name == "t" or name in FUNCTIONS or name in CONSTANTS:
            meaning = "time" if name == "t" else "a built-in function or constant"
            raise InputError(f"The name {name!r} is kept for {meaning}. Choose another.")
        if not NAME.fullmatch(name):
            raise InputError(
                f"{name!r} cannot be a name. Use letters, digits and _, starting with a letter: "
                "the key for dN/dt is just 'N'."
            )
    if both := [name for name in constants if name in rates]:
        raise InputError(
            f"{both[0]} is a variable, so it cannot be a parameter too. Move its value to initial."
        )

    used = {normal_name(symbol.name) for rate in rates.values() for symbol in rate.free_symbols}
    if missing := sorted(used - {*rates, *constants, "t"}):
        first, known = missing[0], [*rates, *constants]
        message = f"No value for {', '.join(missing)}. Add {first!r} to parameters"
        if halves := [(a, b) for a in known for b in known if a + b == first]:
            message += f", or write {'*'.join(halves[0])} if a * is missing"
        elif unused := [name for name in constants if name not in used]:
            message += f", or check the spelling: no equation uses {', '.join(map(repr, unused))}"
        elif first == "e":
            message += ", or write exp(x) if you mean e^x"
        else:
            message += f", or correct its spelling. {checks.suggestion(first, known)[:-1]}"
        raise InputError(message + ".")

    for name in start:
        checks.require_known(name, rates, "a variable, so it takes no starting value")
    if unstarted := [name for name in rates if name not in start]:
        raise InputError(
            f"No starting value for {', '.join(unstarted)}. "
            f"Add it to initial, as in initial={{{unstarted[0]!r}: 10}}."
        )
