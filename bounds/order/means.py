"""The mean and the variance of any formula in one order statistic or in two neighbours, in balls or in floats.

If a `Formula` has one draw, that is u = X_(rank), the rank-th largest of n. If it has two, they are v = X_(rank) and
u = X_(rank+1), and s is v - u. `bounds.order.probabilities` does the same job for events.

This module chooses the method, taking the first that applies:

| Formula | In balls (`certified.general`) | In floats (`floats.general`) |
|---|---|---|
| The draw itself, with a light tail | `order_statistic(...).mean()` | The same |
| Any formula in one draw | `single_mean` | `single_mean` |
| A sum of terms in one draw each | Linearity | Linearity |
| A sum of products of such terms | `pair_mean` | `pair_mean` |
| Anything else in two draws | `boxes` | `pair_mean` |

A result is a ball: a midpoint and a radius. Throughout, `certified` asks for a rigorous enclosure. Without it, or if
the law is not `certifiable` (given by formulas that balls can enclose), the radius is an estimate. The choice of method
does not affect an enclosure's truth.
"""

from collections.abc import Sequence
from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, accuracy, up_to, wanted_bits
from bounds.errors import NotShown, UndefinedTerm
from bounds.formulas.arithmetic.running_error import EPSILON, UNDERFLOW
from bounds.formulas.asymptotics import Diverges
from bounds.formulas.infinities import is_infinite
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.signs import nonnegative
from bounds.laws import Law
from bounds.laws.certified.standardised import StandardisedLaw
from bounds.order import order_statistic
from bounds.order.certified.general import boxes, pair_mean, single_mean
from bounds.order.certified.general.support import Support, support_of
from bounds.order.floats.any_formula import estimate_mean
from bounds.order.floats.general.far_tails import has_light_tail
from bounds.order.floats.general.integral import infinite_mean
from bounds.order.floats.law_values import HUGE
from bounds.order.floats.resolution import bulk_of, error_from_law, is_resolved_by_doubles
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, replaced, s, u, v
from bounds.order.integrand.reduction import simplest_term
from bounds.order.integrand.separable import centre_symbol, separated
from bounds.order.probabilities import (
    has_finite_constants,
    is_defined,
)
from bounds.runtime.work import remembered

_PLAIN_MEAN_ERROR = 1e-10
"""The error of `FloatOrderStatistic.mean` as a share of about two standard deviations of the statistic. An estimated
radius rests on it."""

# The other constants choose a method or a precision. They bear on speed and tightness, and not on truth.

MAX_SHARP_PAIR = 10**5
"""Past this n, a product of two neighbours needs too many cells, and is enclosed only coarsely."""

_MAX_N_FOR_LINEARITY_IN_FLOATS = 10**6
"""The means of two neighbours differ by about 1/n, so past this n their difference has too few digits in floats."""

_EXTRA_BITS_PAST_N = 1000
_EXTRA_BITS = 32
"""Balls make up for that cancellation with more bits."""

_CENTRE_PRODUCTS_PAST_N = 20
"""Past this n, products are expanded about the centre of the draws, so that they cancel less."""

_Products = Sequence[tuple[sp.Expr, sp.Expr]]
"""A formula as a sum of products. Each is a factor in the lower draw and one in the upper, both written in u."""

_centre = sp.Symbol("c0", real=True)


def mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb:
    """Return the mean of a formula. It may be infinite, and is NaN if it was not found.

    Raises `UndefinedTerm` if the mean is ∞ − ∞, or if the formula has no value with a positive probability.
    """
    if not has_finite_constants(formula) or not is_defined(law, n, rank, formula, certified):
        return arb.nan()
    # `simplest_term` gives a law, n, rank and formula that have the same mean.
    value = _remembered_mean(*simplest_term(law, n, rank, formula), certified and law.certifiable)
    if value is None:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return value


def variance(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb:
    """Return the variance of a formula. Raises `UndefinedTerm` if its mean is infinite or undefined.

    For any c, Var Z = E(Z - c)² - (E Z - c)². With c at the centre of the mean's ball, nothing cancels, and the last
    term is at most the square of that ball's radius.
    """
    expected = mean(law, n, rank, formula, certified)
    if not expected.is_finite():
        is_infinity = expected.is_exact() and not expected.is_nan()
        if is_infinity:
            raise UndefinedTerm("a variance is taken about an infinite mean")
        return expected
    mean_square = mean(law, n, rank, squared_distance_from(formula, expected.mid()), certified)
    return mean_square - up_to(expected.rad() ** 2) if mean_square.is_finite() else mean_square


def squared_distance_from(formula: Formula, centre: arb) -> Formula:
    """Return (formula - centre)², with the centre as one more constant."""
    return formula.of(_squared_distance(formula.expr, len(formula.constants)), centre)


@lru_cache(maxsize=256)
def _squared_distance(expr: sp.Expr, index_of_centre: int) -> sp.Expr:
    return (expr - sp.Symbol(f"c{index_of_centre}", real=True)) ** 2


def _remembered_mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb | None:
    """Return the mean, through a cache. None stands for ∞ − ∞, so that this answer is cached too."""
    key = "mean", law, n, rank, formula, certified, ctx.prec
    return remembered(key, lambda: _computed_mean(law, n, rank, formula, certified))


def _computed_mean(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> arb | None:
    costs.for_term()
    try:
        if not formula.expr.has(u, v, s):
            return arb(evaluate(formula.expr, formula.constant))
        if formula.expr == u:
            return _mean_of_draw(law, n, rank, certified)
        if not certified:
            estimate = _mean_in_floats(law, n, rank, formula)
            # Zero at every point that floats reach is not zero: max(X - 1e100, 0) has a positive mean.
            return arb(0, UNDERFLOW) if estimate.is_zero() else estimate
        if formula.is_pair:
            return _pair_mean_in_balls(support_of(law), n, rank, formula)
        return single_mean.mean(support_of(law), n, rank, formula)
    except UndefinedTerm:
        return None
    except NotShown:
        return arb.nan()


def _mean_of_draw(law: Law, n: int, k: int, certified: bool) -> arb:
    """Return E X_(k), by the fast method for a light tail if that applies, and else by the one for any formula."""
    centre, width = bulk_of(law, n, k)
    # `looks_light` says that the support is [0, ∞), and guesses that the tail is light. A wrong guess cannot spoil an
    # enclosure: the fast method bounds the far tail itself, and where it cannot, its result is not finite.
    is_light = law.looks_light and law.certifiable and (certified or has_light_tail(law))
    if is_light:
        fast_mean = order_statistic(law, n, k, certified).mean()
        if fast_mean.is_finite() and certified:
            return fast_mean
        if fast_mean.is_finite():
            error = (_PLAIN_MEAN_ERROR + error_from_law(law, n, k)) * width + EPSILON * abs(centre)
            return fast_mean + arb(0, error)
    if not abs(centre) < HUGE:
        return arb.nan()

    # Integrating the distance from the centre keeps the error small beside the spread.
    offset = Formula(u - _centre, (arb(centre),))
    mean_offset = single_mean.mean(support_of(law), n, k, offset) if certified else estimate_mean(law, n, k, offset)
    if not mean_offset.is_finite():
        return mean_offset
    # A draw is loc + scale·Z, where Z has the law `base`. If Z is symmetric about `middle`, so is the median of an odd
    # number of copies of Z.
    base, loc, scale = law.placement
    is_sample_median = 2 * k == n + 1
    if is_sample_median and isinstance(base, StandardisedLaw) and base.shape.symmetric:
        return arb(loc + scale * evaluate(base.shape.middle))  # now that the mean is known to exist, symmetry gives it
    return mean_offset + centre


def _mean_in_floats(law: Law, n: int, rank: int, formula: Formula) -> arb:
    if not is_resolved_by_doubles(law, n, rank):
        return arb.nan()
    if formula.is_pair:
        products = separated(formula.expr, law.ends[0] >= 0)
        by_linearity = _by_linearity(law, n, rank, formula, products, certified=False) if products else None
        if by_linearity is not None:
            return by_linearity
    return estimate_mean(law, n, rank, formula)


def _by_linearity(law: Law, n: int, j: int, formula: Formula, products: _Products, certified: bool) -> arb | None:
    """Return the mean as a sum of means in one draw each.

    Return None if that does not apply: if a product has both draws, if a part has no mean, or if two parts are opposite
    infinities. The whole may still have a mean then.
    """
    if any(in_lower.has(u) and in_upper.has(u) for in_lower, in_upper in products):
        return None
    if not certified and n > _MAX_N_FOR_LINEARITY_IN_FLOATS:
        return None
    extra_bits = _EXTRA_BITS if certified and n > _EXTRA_BITS_PAST_N else 0
    constants = (*formula.constants, fmpq(0))  # `centre_symbol`, the point about which sums are expanded, is 0 here
    total = arb(0)
    infinite_signs: set[int] = set()
    with accuracy(wanted_bits() + extra_bits):
        for in_lower, in_upper in products:
            rank = j if in_upper.has(u) else j + 1
            for term in sp.Add.make_args((in_lower * in_upper).xreplace({centre_symbol: sp.S.Zero})):
                coefficient, in_draw = term.as_independent(u, as_Add=False)
                part = _remembered_mean(law, n, rank, Formula(in_draw, constants), certified)
                weight = evaluate(coefficient, formula.constant)
                if part is None:
                    return None
                if part.is_finite():
                    total += weight * part
                elif is_infinite(part) and _known_sign(weight):
                    infinite_signs.add(_known_sign(weight) * _known_sign(part))
                else:
                    return None
    if len(infinite_signs) > 1:
        return None
    return infinite_mean(infinite_signs) if infinite_signs else total


def _pair_mean_in_balls(support: Support, n: int, j: int, formula: Formula) -> arb:
    law = support.law
    # The second argument says that the draws are positive, so that a logarithm or a power of a product may be split.
    products = separated(formula.expr, law.ends[0] >= 0)
    by_linearity = _by_linearity(law, n, j, formula, products, certified=True) if products else None
    if by_linearity is not None:
        return by_linearity

    infinite_sign = boxes.sign_of_infinite_part(support, n, j, formula)
    if infinite_sign:
        return _infinite_pair_mean(support, formula, infinite_sign)
    if products and n <= MAX_SHARP_PAIR:
        try:
            enclosure = _sum_of_products(support, n, j, formula, products)
        except Diverges as divergence:
            # Some part of the integral is infinite. The sign is that of this part, or 0 if that is not known.
            if divergence.sign:
                return _infinite_pair_mean(support, formula, divergence.sign)
        else:
            if enclosure.is_finite():
                return enclosure
    return boxes.mean_of_pair(support, n, j, formula)


def _sum_of_products(support: Support, n: int, j: int, formula: Formula, products: _Products) -> arb:
    """Enclose the mean of the products. Their sum is the same for any value of their last constant, `centre_symbol`."""
    centre = bulk_of(support.law, n, j).centre
    is_worth_centring = n > _CENTRE_PRODUCTS_PAST_N and abs(centre) < HUGE
    constants = (*formula.constants, arb(centre if is_worth_centring else 0))
    factors = [(Formula(in_lower, constants), Formula(in_upper, constants)) for in_lower, in_upper in products]
    return pair_mean.mean(support, n, j, factors)


def _infinite_pair_mean(support: Support, formula: Formula, sign: int) -> arb:
    """Return the mean, given a part that is infinite with this sign. It is NaN unless the other sign is ruled out."""
    # The first test shows the formula to be bounded on the other side, so that no opposite infinity can arise.
    if boxes.cannot_offset_infinity(support, formula, sign) or _always_has_sign(formula, sign):
        return infinite_mean([sign])
    return arb.nan()


def _known_sign(value: Real) -> int:
    """Return the sign of a value, or 0 if its ball holds 0."""
    if value > 0:
        return 1
    return -1 if value < 0 else 0


def _always_has_sign(formula: Formula, sign: int) -> bool:
    """Say whether sign·formula is shown symbolically to be at least 0, from the signs of its constants alone."""
    return _is_nonnegative(sign * formula.expr, tuple(map(_known_sign, formula.constants)))


@lru_cache(maxsize=256)
def _is_nonnegative(expr: sp.Expr, signs_of_constants: tuple[int, ...]) -> bool:
    with_signs = {}
    for constant in expr.free_symbols - {u, v, s}:
        sign = signs_of_constants[int(constant.name.removeprefix("c"))]
        if sign:
            with_signs[constant] = sign * sp.Dummy(positive=True)
    return nonnegative(replaced(expr, with_signs))
