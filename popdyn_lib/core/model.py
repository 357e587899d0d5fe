"""The one definition from which the algebra, the simulation and the figures all come."""

from collections.abc import Callable, Mapping
from copy import copy
from types import MappingProxyType
from typing import Any

import sympy as sp

from popdyn_lib.core import checks
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.formula.parser import CONSTANTS, FUNCTIONS, NAME, normal_name
from popdyn_lib.core.output.typesetting import typeset
from popdyn_lib.core.system import TIME, Array, System, evaluator


class Model:
    """Differential equations, with values for their parameters and a starting state.

    A model never changes: `replace` makes a new one. In a notebook it shows as typeset equations.

    Text may use `+ - * /`, `^` or `**` for a power, `pi`, and the functions `exp`, `ln` (or `log`),
    `sqrt`, `sin`, `cos`, `tan`, `tanh`, `Abs`, `Min`, `Max` and `Piecewise`.

    Args:
        equations: The rate of change of each variable, as text or sympy. `t` is time.
        parameters: A number for every other name in the equations.
        initial: The starting value of each variable.
        signed: Let variables be negative. Otherwise they are populations, and stop at zero.
        labels: Words and units for any name, `t` included. Figures show them.

    >>> from popdyn_lib import Model
    >>> model = Model(
    ...     {"N": "r*N*(1 - N/K)"},
    ...     parameters={"r": 1, "K": 10},
    ...     initial={"N": 2},
    ... )
    >>> model.equations["N"].subs("N", "K/2")  # rK/4
    K*r/4
    >>> dict(model.replace(K=20).parameters)
    {'r': 1.0, 'K': 20.0}
    """

    def __init__(
        self,
        equations: Mapping[Any, Any],
        parameters: Mapping[Any, Any] | None = None,
        initial: Mapping[Any, Any] | None = None,
        signed: bool = False,
        *,
        labels: Mapping[Any, str] | None = None,
    ) -> None:
        rates = {
            name: checks.expression(rate, f"the equation for {name}")
            for name, rate in checks.by_name(equations, "equations").items()
        }
        constants = checks.by_name(parameters, "parameters")
        start = checks.by_name(initial, "initial")
        _check_names(rates, constants, start)

        # Callers keep their own sympy symbols, so that diff and subs work on what comes back.
        written = [
            *equations,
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
            if value < 0 and not self.signed:
                raise InputError(
                    f"The starting value of {name} is {value:g}, but a population cannot be "
                    f"negative. Start at zero or above, or pass signed=True if it is no population."
                )

    @property
    def equations(self) -> Mapping[str, sp.Expr]:
        """The rate of change of each variable."""
        return MappingProxyType(self._equations)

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

    @property
    def signed(self) -> bool:
        """Whether variables may be negative."""
        return self._system.signed

    def replace(self, /, **values: float) -> "Model":
        """A copy with other parameters or starting values, as in `model.replace(K=20, N=5)`."""
        present = self._parameters | self._initial
        changes = checks.by_name(values, "values")
        for name in changes:
            checks.require_known(name, present, "a parameter or variable of this model")
        changed = copy(self)
        changed._set_values(present | changes)
        return changed

    def _identity(self) -> tuple[Any, ...]:
        return self._system, *self._parameters.values(), *self._initial.values()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        def numbers(values: Mapping[str, float]) -> str:
            return "{" + ", ".join(f"{name!r}: {x:.12g}" for name, x in values.items()) + "}"

        rates = {name: sp.sstr(rate, full_prec=False) for name, rate in self._equations.items()}
        signed = ", signed=True" if self.signed else ""
        return (
            f"Model({rates}, parameters={numbers(self._parameters)}, "
            f"initial={numbers(self._initial)}{signed})"
        )

    def _repr_latex_(self) -> str:
        return typeset(self._system, self._parameters, self._initial)


_PLAIN = sp.Symbol("x").assumptions0


def rename(expression: sp.Expr, symbols: Mapping[str, sp.Expr]) -> sp.Expr:
    """Replace symbols by name, whatever their assumptions. Names not listed become plain."""
    names = {symbol: normal_name(symbol.name) for symbol in expression.free_symbols}
    return expression.xreplace({s: symbols.get(n, sp.Symbol(n)) for s, n in names.items()})


def system_of(model: Model) -> System:
    """The equations of `model` without its numbers. Refuses anything that is no model."""
    if not isinstance(model, Model):
        raise InputError(
            f"Expected a Model, not {type(model).__name__}. Make one with "
            "Model({'N': 'r*N'}, parameters={'r': 1}, initial={'N': 10})."
        )
    return model._system


def on_arrays(model: Model, expressions: tuple[sp.Expr, ...]) -> Callable[..., Array]:
    """A function of `(t, *state)`, with a row for each expression at the model's parameters."""
    return evaluator(system_of(model), expressions, arrays=True)(*model.parameters.values())


def require_autonomous(model: Model, what: str) -> System:
    """The system of a model whose rates are free of `t`. `what` is the thing that needs it."""
    system = system_of(model)
    for name, rate in zip(system.variables, system.rates, strict=True):
        if rate.has(TIME):
            raise InputError(
                f"The rate of {name} depends on t, so the model has no fixed {what}. "
                "Replace t with a parameter to freeze it, or use simulate."
            )
    return system


def start_name(model: Model, variable: str) -> str:
    """What formulas call the starting value of `variable`: N0 for N, and N1_0 for N1."""
    name = f"{variable}_0" if variable[-1].isdigit() else f"{variable}0"
    while name in model.symbols:
        name += "_0"
    return name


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
