"""Every equilibrium of a model whose rates are ratios of polynomials, by exact algebra."""

from collections.abc import Sequence
from itertools import product

import mpmath
import sympy as sp

from popdyn_lib.core.formula.calculus import magnitude

_DIGITS = 60


def exact_roots(
    rates: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], signed: bool
) -> list[tuple[float, ...]] | None:
    """Where all `rates` are zero and, unless `signed`, all `unknowns` are positive.

    None if the rates are not rational, or their complex zeros are not isolated.
    """
    fractions = [sp.fraction(sp.together(rate)) for rate in rates]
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
