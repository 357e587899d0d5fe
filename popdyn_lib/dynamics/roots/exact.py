"""Every equilibrium on a face, where the equations are linear or are ratios of polynomials.

Unknowns are eliminated with Gröbner bases (Cox, Little and O'Shea, Ideals, Varieties, and
Algorithms, 4th edition, Springer, 2015). Each function returns the states that it found, and the
faces that it could not settle.
"""

from collections.abc import Sequence
from itertools import product
from math import prod

import mpmath
import numpy as np
import sympy as sp

from popdyn_lib.core.formula.calculus import ROUND_OFF, degree, magnitude
from popdyn_lib.core.formula.exact import exact
from popdyn_lib.core.formula.faces import Faces
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.roots.equations import RestEquations

_DIGITS = 60
# Elimination takes about a second at these limits, and minutes not far beyond. The product of
# the degrees is Bezout's bound on the number of roots.
_MOST_UNKNOWNS, _MOST_ROOTS, _HIGHEST_DEGREE = 4, 16, 40
_MOST_COMBINATIONS = 2000
# Linear equations count as singular when a singular value is below this share of the largest.
_SINGULAR = 1e-9


def linear_roots(equations: RestEquations, faces: Faces) -> tuple[Array, Faces]:
    """Solve linear equations, such as Lotka and Volterra's per capita, on every face at once."""
    everyone = np.ones((1, faces.shape[1]), bool)
    constants = equations.measure(0.0 * everyone, everyone)[0]
    matrix = equations.measure(1.0 * everyone, everyone)[2][0]
    matrix = matrix / (np.hypot(1, equations.unit) if equations.model.signed else 1)
    needed = faces | ~equations.divided
    matrices, sides = matrix * needed[:, :, None] * faces[:, None, :], -constants * needed
    # Each species may have its own units and its own pace.
    units = np.ones(faces.shape)
    for _ in range(4):
        rows, columns = (np.sqrt(abs(matrices).max(axis=axis)) for axis in (2, 1))
        rows, columns = np.where(rows > 0, rows, 1), np.where(columns > 0, columns, 1)
        matrices = matrices / rows[:, :, None] / columns[:, None, :]
        sides, units = sides / rows, units / columns
    inverses = np.linalg.pinv(matrices, _SINGULAR)
    regular = np.einsum("kij,kji->k", inverses, matrices).round() == faces.sum(axis=1)
    solutions = np.einsum("kij,kj->ki", inverses, sides)
    for _ in range(2):
        gaps = sides - np.einsum("kij,kj->ki", matrices, solutions)
        solutions += np.einsum("kij,kj->ki", inverses, gaps)
    # A size that round-off could explain is zero, and belongs to a smaller face.
    terms = abs(sides) + np.einsum("kij,kj->ki", abs(matrices), abs(solutions))
    solutions[abs(solutions) <= ROUND_OFF / 100 * np.einsum("kij,kj->ki", abs(inverses), terms)] = 0
    feasible = ((solutions > 0) | ~faces).all(axis=1) | equations.model.signed
    consistent = abs(gaps).max(axis=1) <= np.sqrt(_SINGULAR) * abs(sides).max(axis=1)
    return (solutions * units * faces)[regular & feasible], faces[~regular & consistent]


def exact_roots(equations: RestEquations, faces: Faces) -> tuple[Array, Faces]:
    """Solve, in fractions, each face whose equations are rational and of low enough degree."""
    model, state = equations.model, equations.system.state
    rates = [exact(formula, model.parameters) for formula in equations.formulas]
    states, settled = [], np.zeros(len(faces), bool)
    for i, face in enumerate(faces):
        absent = {x: sp.S.Zero for x, present in zip(state, face, strict=True) if not present}
        needed = [rates[j] for j in np.flatnonzero(face | ~equations.divided)]
        if all(rate.is_rational_function(*state) for rate in needed):
            unknowns = [x for x in state if x not in absent]
            roots = _eliminate([rate.xreplace(absent) for rate in needed], unknowns, model.signed)
            settled[i] = roots is not None
            for root in roots or []:
                states.append(np.zeros(len(state)))
                states[-1][face] = root
    return np.reshape(states, (-1, len(state))), faces[~settled]


def _eliminate(
    rates: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], signed: bool
) -> list[tuple[float, ...]] | None:
    """Where all `rates` are zero and, unless `signed`, all `unknowns` are positive.

    None if that is too dear to find, or if their complex zeros are not isolated.
    """
    if len(unknowns) > _MOST_UNKNOWNS or any(rate.has(sp.nan) for rate in rates):
        return None
    if any(rate.has(sp.zoo) for rate in rates):
        return []
    fractions = [sp.fraction(sp.together(rate)) for rate in rates]
    degrees = [max(degree(top, unknowns), 1) for top, _ in fractions]
    if prod(degrees) > (_MOST_ROOTS if len(unknowns) > 1 else _HIGHEST_DEGREE) or any(
        degree(bottom, unknowns) > _HIGHEST_DEGREE for _, bottom in fractions
    ):
        return None
    try:
        pairs = [[sp.Poly(part, *unknowns, domain="QQ") for part in pair] for pair in fractions]
    except sp.polys.polyerrors.BasePolynomialError:
        return None
    tops = [_essential(top, signed) for top, _ in pairs if not top.is_zero]
    if not tops:
        return None
    # The equation w * bottoms = 1 rules out the zeros of the denominators.
    helper = sp.Dummy()
    bottoms = _essential(sp.prod(bottom for _, bottom in pairs), signed)
    equations = [*tops, helper * bottoms - 1]

    candidates = []
    for unknown in unknowns:
        order = [helper, *(other for other in unknowns if other != unknown), unknown]
        basis = sp.groebner(equations, *order, order="grevlex", domain="QQ")
        if basis.exprs == [1]:
            return []
        if not basis.is_zero_dimensional:
            return None
        alone = sp.Poly(basis.fglm("lex").exprs[-1], unknown)
        candidates.append([root for root in _real_roots(alone) if signed or root > 0])

    # Each equilibrium takes one candidate from each list. Substitution shows which go together.
    if prod(map(len, candidates)) > _MOST_COMBINATIONS:
        return None
    checks = [*tops, bottoms]
    measure = sp.lambdify(unknowns, [(f, magnitude(f)) for f in checks], "mpmath", dummify=True)
    roots = []
    with mpmath.workdps(_DIGITS):
        for point in product(*candidates):
            *solved, pole = (abs(value) <= 1e-40 * size for value, size in measure(*point))
            if all(solved) and not pole:
                roots.append(tuple(map(float, point)))
    return roots


def _essential(polynomial: sp.Poly, signed: bool) -> sp.Expr:
    """The polynomial without repeated factors, or those that positive values cannot zero."""
    factors = [factor for factor, _ in polynomial.factor_list()[1]]
    mixed = (f for f in factors if signed or len({bool(c > 0) for c in f.coeffs()}) > 1)
    return sp.Mul(*(factor.as_expr() for factor in mixed))


def _real_roots(polynomial: sp.Poly) -> list[mpmath.mpf]:
    roots = []
    with mpmath.workdps(_DIGITS):
        for factor, _ in polynomial.factor_list()[1]:
            coefficients = [mpmath.mpf(c.p) / c.q for c in factor.all_coeffs()]
            if factor.degree() == 1:
                roots.append(-coefficients[1] / coefficients[0])
                continue
            for ends, _ in factor.intervals(fast=True):
                low, high = (mpmath.mpf(end.p) / end.q for end in ends)
                rising = mpmath.polyval(coefficients, high) > 0
                while high - low > 1e-55 * abs(high + low):
                    middle = (low + high) / 2
                    above = (mpmath.polyval(coefficients, middle) > 0) == rising
                    low, high = (low, middle) if above else (middle, high)
                roots.append(low)
    return roots
