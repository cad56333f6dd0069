"""The mean of any formula in one order statistic or in two neighbours. `bounds.order.probabilities` has events.

This picks among the methods of `bounds.order.general`. `rank` is that of v if a formula has two draws, and else of u.
"""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import accuracy, up_to, wanted_bits
from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.running_error import EPSILON, UNDERFLOW
from bounds.formulas.asymptotics import Diverges
from bounds.formulas.infinities import is_infinite
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.signs import nonnegative
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws import Law
from bounds.laws.certified.standardised import StandardLaw
from bounds.order import order_statistic
from bounds.order.certified.general import boxes, pair_mean, single_mean
from bounds.order.certified.general.support import Support, support_of
from bounds.order.floats import any_formula
from bounds.order.floats.far_tails import has_light_tail
from bounds.order.floats.law_values import centre_and_width, law_error
from bounds.order.floats.single_mean import infinity
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, replaced, s, u, v
from bounds.order.integrand.reduction import reduced, simplest
from bounds.order.integrand.separable import middle, separated
from bounds.order.probabilities import chance, is_defined, pointwise, possible
from bounds.runtime.work import remembered

__all__ = ["MAX_SHARP_PAIR", "chance", "mean", "pointwise", "possible", "reduced", "squared", "variance"]

MAX_SHARP_PAIR = 10**5
"""Past this n, a product of two neighbours needs too many cells, and is enclosed only coarsely."""

_PLAIN_MEAN_ERROR = 1e-10
"""The error of `FloatOrderStatistic.mean` as a share of the spread."""

_centre = sp.Symbol("c0", real=True)


def mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb:
    """It may be infinite, and is NaN where it was not found. Raises `UndefinedTerm` for ∞ − ∞."""
    if not all(arb(constant).is_finite() for constant in formula.constants):
        return arb.nan()
    if not is_defined(law, n, rank, formula, certified):
        return arb.nan()
    value = _mean(*simplest(law, n, rank, formula), certified and law.certifiable)
    if value is None:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return value


def variance(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb:
    """It is taken about a point close to the mean, so nothing cancels."""
    centre = mean(law, n, rank, formula, certified)
    if not centre.is_finite():
        if centre.is_exact() and not centre.is_nan():
            raise UndefinedTerm("a variance is taken about an infinite mean")
        return centre
    found = mean(law, n, rank, squared(formula, centre.mid()), certified)
    return found - up_to(centre.rad() ** 2) if found.is_finite() else found


def squared(formula: Formula, centre: arb) -> Formula:
    """(formula - centre)²."""
    return formula.of(_squared(formula.expr, len(formula.constants)), centre)


@lru_cache(maxsize=256)
def _squared(expr: sp.Expr, index: int) -> sp.Expr:
    return (expr - sp.Symbol(f"c{index}", real=True)) ** 2


def _mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb | None:
    """None for ∞ − ∞."""
    term = law, n, rank, formula, certified
    return remembered(("mean", *term, ctx.prec), lambda: _computed_mean(*term))


def _computed_mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb | None:
    costs.for_term()
    try:
        if not formula.expr.has(u, v, s):
            return arb(evaluate(formula.expr, formula.constant))
        if formula.expr == u:
            return _plain_mean(law, n, rank, certified)
        if certified:
            support = support_of(law)
            return (
                _of_pair(support, n, rank, formula) if formula.is_pair else single_mean.mean(support, n, rank, formula)
            )
        estimate = _in_floats(law, n, rank, formula)
        # Zero at every point that floats reach is not zero: max(X - 1e100, 0) has a positive mean.
        return arb(0, UNDERFLOW) if estimate.is_zero() else estimate
    except UndefinedTerm:
        return None
    except NotShown:
        return arb.nan()


def _in_floats(law: Law, n: int, rank: int, formula: Formula) -> arb:
    if not any_formula.resolved(law, n, rank):
        return arb.nan()
    if not formula.is_pair:
        return any_formula.mean(any_formula.rough(law), n, rank, formula)
    products = separated(formula.expr, law.ends[0] >= 0)
    if products and (found := _by_parts(law, n, rank, formula, products, False)) is not None:
        return found
    return any_formula.mean_of_pair(any_formula.rough(law), n, rank, formula)


def _plain_mean(law: Law, n: int, k: int, certified: bool) -> arb:
    """About the centre, so that the error is small beside the spread."""
    centre, width = centre_and_width(law, n, k)
    is_light = law.looks_light and law.certifiable and (certified or has_light_tail(law))
    if is_light and (found := order_statistic(law, n, k, certified).mean()).is_finite():
        share = _PLAIN_MEAN_ERROR + law_error(law, n, k)
        return found if certified else found + arb(0, share * width + EPSILON * abs(centre))
    if not abs(centre) < 1e300:
        return arb.nan()
    offset = Formula(u - _centre, (arb(centre),))
    found = (
        single_mean.mean(support_of(law), n, k, offset)
        if certified
        else any_formula.mean(any_formula.rough(law), n, k, offset)
    )
    base, loc, scale = law.placement
    if found.is_finite() and isinstance(base, StandardLaw) and base.shape.symmetric and 2 * k == n + 1:
        return arb(loc + scale * evaluate(base.shape.middle))
    return found + centre if found.is_finite() else found


def _by_parts(
    law: Law, n: int, j: int, formula: Formula, products: tuple[tuple[sp.Expr, sp.Expr], ...], certified: bool
) -> arb | None:
    """The mean, if each product has only one draw in it and no two of their means are opposite infinities."""
    if any(a.has(u) and b.has(u) for a, b in products) or (not certified and n > 10**6):
        return None
    total, constants = arb(0), (*formula.constants, fmpq(0))
    infinite: set[int] = set()
    with accuracy(wanted_bits() + 32 * (certified and n > 1000)):
        for a, b in products:
            for term in sp.Add.make_args((a * b).xreplace({middle: sp.S.Zero})):
                factor, rest = term.as_independent(u, as_Add=False)
                part = _mean(law, n, j + (not b.has(u)), Formula(rest, constants), certified)
                weight = evaluate(factor, formula.constant)
                if part is not None and part.is_finite():
                    total += weight * part
                elif part is not None and is_infinite(part) and (weight > 0 or weight < 0):
                    infinite.add(1 if (weight > 0) == (part > 0) else -1)
                else:
                    return None
    return None if len(infinite) > 1 else infinity(infinite) if infinite else total


def _of_pair(support: Support, n: int, j: int, formula: Formula) -> arb:
    law = support.law
    products = separated(formula.expr, law.ends[0] >= 0)
    if products and (found := _by_parts(law, n, j, formula, products, True)) is not None:
        return found
    sign, found = boxes.infinite_sign(support, n, j, formula), arb.nan()
    if products and not sign and n <= MAX_SHARP_PAIR:
        centre = any_formula.location(law, n, j)
        constants = (*formula.constants, arb(centre[0] if n > 20 and abs(centre[0]) < 1e300 else 0))
        try:
            found = pair_mean.mean(support, n, j, [(Formula(a, constants), Formula(b, constants)) for a, b in products])
        except Diverges as infinite:
            sign = infinite.sign
    if sign:
        definite = boxes.one_signed(support, formula, sign) or _has_sign(formula, sign)
        return arb(sign * float("inf")) if definite else arb.nan()
    return found if found.is_finite() else boxes.mean_of_pair(support, n, j, formula)


def _has_sign(formula: Formula, sign: int) -> bool:
    signs = tuple(bool(c > 0) - bool(c < 0) for c in formula.constants)
    return _is_nonnegative(sign * formula.expr, signs)


@lru_cache(maxsize=256)
def _is_nonnegative(expr: sp.Expr, signs: tuple[int, ...]) -> bool:
    signed = {c: sp.Dummy(positive=True) * signs[int(c.name[1:])] for c in expr.free_symbols - {u, v, s}}
    return nonnegative(replaced(expr, {c: value for c, value in signed.items() if value != 0}))
