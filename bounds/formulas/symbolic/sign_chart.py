"""The sign chart of a formula in x: the intervals on which it is negative, zero or positive, with exact ends.

The formula must be analytic on the open interval that is asked about, whose ends are SymPy constants, or ∞ on the
right. Three arguments are tried in turn:

1. A rational function with rational coefficients changes sign only at the real roots of its numerator, since
   it has no pole in the interval.
2. `bounds.formulas.symbolic.signs` may prove one sign for the whole interval.
3. The chart of the derivative cuts the interval into monotone parts, each of which has at most one root.

A sample decides a sign only on an interval that is shown to have no sign change. `sp.solve` only suggests roots, which
are then checked. SymPy is trusted to isolate the real roots of a polynomial, and to evaluate them to 50 digits.
Whatever cannot be shown raises `NotShown`.
"""

from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.errors import NotShown
from bounds.formulas.reference.tree import Undefined, ball, from_sympy
from bounds.formulas.symbolic.signs import positive, vanishes
from bounds.symbols import x

SIGN_BITS = 512
"""The accuracy at which a constant is enclosed. It decides only whether a sign is found."""

_ROOT_DIGITS = 60
_TRUSTED_ROOT_DIGITS = 50
"""SymPy is asked for 60 digits of a root that has no closed form. A chart relies on 50 of them being correct."""


class SignedInterval(NamedTuple):
    """An open interval, and the sign (-1, 0 or 1) that a formula has on it."""

    start: sp.Expr
    end: sp.Expr
    sign: int


def reparametrised(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Reparametrise `expr`, so that x > 0 covers the open interval from `start` to `end`.

    The symbol x assumes only that it is positive, so a sign that is proved for the result holds on the interval.
    """
    offset = x if end is sp.oo else (end - start) * x / (1 + x)
    return expr.xreplace({x: start + offset})


def value_at(expr: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The value and limit of `expr` at x = point. Raises `NotShown` if a power or logarithm may be singular there."""
    if not expr.has(x) or expr == x:
        return expr.xreplace({x: point})
    operands = [value_at(argument, point) for argument in expr.args]
    if expr.is_Pow and may_be_singular(expr):
        base, exponent = operands
        base_sign = sign_of_constant(base)
        if base_sign > 0 or (base_sign < 0 and expr.exp.is_Integer):
            return sp.Pow(base, exponent)
        if base_sign == 0 and sign_of_constant(exponent) > 0:
            return sp.S.Zero
        raise NotShown(f"{expr} is singular at {point}")
    if isinstance(expr, sp.log):
        argument, *_ = operands
        if sign_of_constant(argument) <= 0:
            raise NotShown(f"{expr} is singular at {point}")
    return expr.func(*operands)


def may_be_singular(power: sp.Pow) -> bool:
    """Whether a power may fail to be analytic where its base is 0. Only a positive whole exponent is safe."""
    return not (power.exp.is_Integer and power.exp > 0)


def sign_of_constant(number: sp.Expr) -> int:
    """The sign of a constant as -1, 0 or 1. It comes from an enclosure in Arb, or for 0 from an identity."""
    try:
        with accuracy(SIGN_BITS):
            value = ball(from_sympy(number), {})
    except (Undefined, KeyError, AttributeError):  # the last two are for a symbol or a function that has no ball
        raise NotShown(f"{number} is not a real number") from None
    if value > 0:
        return 1
    if value < 0:
        return -1
    if value == 0 or (arb(value).is_finite() and vanishes(number)):
        return 0
    raise NotShown(f"the sign of {number} is not known")


def sign_chart(expr: sp.Expr, start: sp.Expr, end: sp.Expr, depth: int = 2) -> list[SignedInterval]:
    """The sign chart of `expr` between `start` and `end`, from left to right. It may take `depth` derivatives.

    Neighbours in the chart may have the same sign. If `expr` has other symbols than x, only one sign for the whole
    interval can be shown.

    >>> [tuple(interval) for interval in sign_chart(sp.exp(x) - 2, sp.S.Zero, sp.oo)]
    [(0, log(2), -1), (log(2), oo, 1)]
    """
    if not expr.free_symbols:
        return [SignedInterval(start, end, sign_of_constant(expr))]
    is_in_x_alone = expr.free_symbols == {x}
    if is_in_x_alone and (numerator := _rational_numerator(expr)) is not None:
        return _chart_between_roots(expr, start, end, _roots_inside(numerator, start, end))
    for candidate in (1, -1):
        if positive(reparametrised(candidate * expr, start, end)):
            return [SignedInterval(start, end, candidate)]
    if vanishes(expr):
        return [SignedInterval(start, end, 0)]
    if not is_in_x_alone or depth == 0:
        raise NotShown(f"the sign of {expr} is not known")
    chart = []
    for low, high, slope in sign_chart(expr.diff(x), start, end, depth - 1):
        chart += _chart_of_monotone(expr, low, high, slope)
    return chart


def _rational_numerator(expr: sp.Expr) -> sp.Poly | None:
    """The numerator of a rational function of x with rational coefficients, or None for any other formula."""
    if not (expr.is_rational_function(x) and all(atom.is_Rational for atom in expr.atoms() - {x})):
        return None
    numerator = sp.Poly(sp.numer(sp.together(expr)), x)
    return numerator if numerator.domain.is_ZZ or numerator.domain.is_QQ else None


def _roots_inside(polynomial: sp.Poly, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
    """The distinct real roots strictly between `start` and `end`, in rising order. Each must have a closed form."""
    roots = []
    _, factors = polynomial.factor_list()
    for factor, _multiplicity in factors:
        for root in factor.real_roots():
            _, unscaled_root = root.as_coeff_Mul()
            if isinstance(unscaled_root, sp.CRootOf):
                _require_outside(root, start, end)
            elif _is_less(start, root) and _is_less(root, end):
                roots.append(root)
    return sorted(roots, key=cmp_to_key(lambda a, b: 1 if _is_less(b, a) else -1))


def _require_outside(root: sp.Expr, start: sp.Expr, end: sp.Expr) -> None:
    """A root with no closed form cannot be the end of an interval, so it must lie clear of this one."""
    approximation = sp.Rational(root.evalf(_ROOT_DIGITS))
    margin = abs(approximation) / 10**_TRUSTED_ROOT_DIGITS
    if not (_is_less(approximation + margin, start) or _is_less(end, approximation - margin)):
        raise NotShown(f"{root} has no closed form")


def _chart_of_monotone(expr: sp.Expr, start: sp.Expr, end: sp.Expr, slope: int) -> list[SignedInterval]:
    """The chart of a formula whose derivative has the sign `slope` throughout."""
    if slope == 0:
        return _chart_between_roots(expr, start, end, [])
    # A rising formula is positive if it starts at 0 or above, and negative if it ends at 0 or below.
    for edge, sign_inside in ((start, slope), (end, -slope)):
        with suppress(NotShown):
            if edge is not sp.oo and sign_of_constant(value_at(expr, edge)) in (0, sign_inside):
                return [SignedInterval(start, end, sign_inside)]
    # It has at most one root, so any root that checks out is the only one.
    for root in sp.solve(expr, x, simplify=False, check=False):
        with suppress(NotShown):
            is_inside = _is_less(start, root) and _is_less(root, end)
            if is_inside and sign_of_constant(value_at(expr, root)) == 0:
                return [SignedInterval(start, root, -slope), SignedInterval(root, end, slope)]
    raise NotShown(f"the root of {expr} is not known")


def _chart_between_roots(expr: sp.Expr, start: sp.Expr, end: sp.Expr, roots: list[sp.Expr]) -> list[SignedInterval]:
    """The chart of a formula that changes sign only at these roots. One point decides each interval between them."""
    chart = []
    for low, high in pairwise([start, *roots, end]):
        inner_point = low + 1 if high is sp.oo else (low + high) / 2
        chart.append(SignedInterval(low, high, sign_of_constant(value_at(expr, inner_point))))
    return chart


def _is_less(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether a < b, where either may be ∞."""
    if a is sp.oo:
        return False
    return b is sp.oo or sign_of_constant(b - a) > 0
