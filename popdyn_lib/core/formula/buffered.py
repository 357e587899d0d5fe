"""Formulas on short arrays, worked out again and again in the same buffers.

On a few hundred numbers numpy spends most of its time in making arrays. So each sum and product
is given its array once, and what depends on the parameters alone is worked out beforehand.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from popdyn_lib.core.system import TIME, Array, System

# Each step is a call, function(first, second, out).
Step = tuple[Callable[..., Any], Any, Any, Array]


def buffered(
    system: System, formulas: Sequence[sp.Expr], parameters: Array, state: Array, out: Array
) -> Callable[[float], None]:
    """A function of time that reads `state` and fills `out`. Each array has a row for each name."""
    steps: list[Step] = []
    known, now = dict(zip(system.state, state, strict=True)), np.zeros(())

    def step(function: Callable[..., Any], first: Any, second: Any) -> Array:
        steps.append((function, first, second, np.empty(state.shape[1])))
        return steps[-1][-1]

    def folded(join: Any, part: Any, joined: list[sp.Expr], parted: list[sp.Expr]) -> Array:
        result = visit(joined[0])
        for function, operands in ((join, joined[1:]), (part, parted)):
            for operand in operands:
                result = step(function, result, visit(operand))
        return result

    def visit(part: sp.Expr) -> Array:
        if part not in known:
            known[part] = planned(part)
        return known[part]

    def planned(part: sp.Expr) -> Array:
        if not part.has(TIME, *system.state):
            _compiled(system, part)(*parameters)(now, state, fixed := np.empty(state.shape[1]))
            return fixed
        if part.is_Add:
            lost = [term for term in part.args if term.as_coeff_Mul()[0].is_negative]
            gained = [term for term in part.args if term not in lost] or [sp.S.Zero]
            return folded(np.add, np.subtract, gained, [-term for term in lost])
        if part.is_Mul:
            below = [factor for factor in part.args if factor.is_Pow and factor.exp == -1]
            above = [factor for factor in part.args if factor not in below] or [sp.S.One]
            return folded(np.multiply, np.divide, above, [factor.base for factor in below])
        if part.is_Pow and part.exp == 2:
            return step(np.multiply, visit(part.base), visit(part.base))
        return step(_compiled(system, part)(*parameters), now, tuple(state))

    for formula, row in zip(formulas, out, strict=True):
        written, result = len(steps), visit(formula)
        if len(steps) > written:
            steps[-1], known[formula] = (*steps[-1][:3], row), row  # which spares a copy
        else:
            steps.append((np.multiply, result, visit(sp.S.One), row))

    def evaluate(t: float) -> None:
        now[()] = t
        for function, first, second, result in steps:
            function(first, second, result)

    return evaluate


@lru_cache(maxsize=1024)
def _compiled(system: System, part: sp.Expr) -> Callable[..., Callable[..., None]]:
    body = [f"{system.arguments}, = state", f"out[:] = {system.source(part, arrays=True)}"]
    return system.bind("t, state, out", body)
