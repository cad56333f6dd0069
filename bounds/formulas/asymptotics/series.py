"""Sums of terms that enclose a function of t on the whole half-line t >= 16: adding, multiplying and comparing them.

A term is a ball (an interval of Arb) times a scale. The ball stands for any function of t that stays inside it. A scale
is a positive function t**power · log(t)**logs · exp(the sum of rate·inner), such as t²·exp(-3t). Its exponents are
rational, and its field `exps` maps each inner, which is itself a scale, to its rate. The *start* is t = 16.

All comparisons rest on one fact. If the derivative of a scale is negative on the whole half-line, then the scale lies
between 0 and its value at the start. Applied to the ratio of two scales, that lets a smaller term be absorbed into the
coefficient of a larger one, at every t and not just in the limit. What cannot be shown raises `NotShown`.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from bounds.balls import Real, exact, up_to
from bounds.errors import NotShown
from bounds.formulas.arithmetic.intervals import RANGES, around
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.asymptotics.scales import BY_GROWTH, CONSTANT, LINEAR, LOG, Scale, trend, value_at_start

_MAX_PRODUCT_TERMS = 24
_MAX_FACTOR_TERMS = 3
"""If a product would have over 24 terms, each factor that has over 3 is collapsed to one term."""

_WIDE_BALL_BITS = 8
"""A ball with fewer correct bits counts as wide in `coefficient_product`. These three constants bear on speed and
tightness, and so on what can be shown, but not on whether a bound is true."""


class Term(NamedTuple):
    """A function that stays in the ball `coefficient`, times one that lies between the scales `low` and `high`.

    The two scales are usually the same. They differ for a function such as exp(c·t), where c is known only as a ball.
    """

    coefficient: Real
    low: Scale = CONSTANT
    high: Scale = CONSTANT


class Series(tuple[Term, ...]):
    """A finite sum of terms. The empty sum is 0."""


T = Series([Term(fmpq(1), LINEAR, LINEAR)])
"""The variable t itself."""


def series_of(value: Series | Real) -> Series:
    """Turn a number into a constant series. A series is returned as it is."""
    return value if isinstance(value, Series) else gathered([Term(value)])


def gathered(terms: Iterable[Term]) -> Series:
    """Make a series, adding up the terms that have one and the same scale and leaving out those that are exactly 0."""
    totals: dict[Scale, Real] = {}
    between_two_scales = []
    for term in terms:
        if term.low == term.high:
            totals[term.low] = totals.get(term.low, 0) + term.coefficient
        else:
            between_two_scales.append(term)
    combined = [Term(total, scale, scale) for scale, total in totals.items()] + between_two_scales
    if not all(arb(term.coefficient).is_finite() for term in combined):
        raise NotShown("a coefficient has no bound")
    return Series(term for term in combined if not _is_exactly_zero(term.coefficient))


def _is_exactly_zero(value: Real) -> bool:
    """For a ball that merely contains 0, `== 0` and `!= 0` are both false. So `!= 0` would wrongly drop its term."""
    return value == 0


# Sums and products


def add(a: Series, b: Series) -> Series:
    return gathered([*a, *b])


def multiply(a: Series, b: Series) -> Series:
    """Multiply term by term, after collapsing factors whose product would be too long or too loose to compare."""
    if any(term.low != term.high for term in (*a, *b)):  # the products of such terms could no longer be compared
        a = Series([collapsed(a)])
        b = Series([collapsed(b)])
    elif len(a) * len(b) > _MAX_PRODUCT_TERMS:
        a = _collapsed_if_long(a)
        b = _collapsed_if_long(b)
    return gathered(_product_of_terms(term_of_a, term_of_b) for term_of_a in a for term_of_b in b)


def times(series: Series, factor: Real) -> Series:
    """Multiply a series by a number."""
    return multiply(series, series_of(factor))


def _collapsed_if_long(series: Series) -> Series:
    return Series([collapsed(series)]) if len(series) > _MAX_FACTOR_TERMS else series


def _product_of_terms(a: Term, b: Term) -> Term:
    return Term(coefficient_product(a.coefficient, b.coefficient), a.low * b.low, a.high * b.high)


def coefficient_product(a: Real, b: Real) -> Real:
    """Multiply two coefficients.

    Arb multiplies midpoints and radii, so its product of wide positive balls can contain 0. For wide balls, interval
    arithmetic (`RANGES`) takes the least and the greatest product of their endpoints instead, which keeps the sign.
    """
    are_balls = isinstance(a, arb) and isinstance(b, arb)
    if are_balls and min(a.rel_accuracy_bits(), b.rel_accuracy_bits()) < _WIDE_BALL_BITS:
        return RANGES["mul"](around(a), around(b)).ball
    return a * b


def coefficient_reciprocal(value: Real) -> Real:
    """Invert a coefficient. For a ball, the two endpoints are inverted, so that a wide one keeps its sign."""
    if isinstance(value, arb):
        return RANGES["div"](around(fmpq(1)), around(value)).ball
    return BALL["div"](fmpq(1), value)


# Comparing scales


def log_slope(scale: Scale) -> Series:
    """The derivative of log(scale) in log(t): power + logs/log(t) + the sum of rate·inner·log_slope(inner)."""
    one_over_log = LOG**-1
    terms = [Term(exact(scale.power)), Term(exact(scale.logs), one_over_log, one_over_log)]
    for inner, rate in scale.exps.items():
        terms += multiply(Series([Term(exact(rate), inner, inner)]), log_slope(inner))
    return gathered(terms)


def maximum_if_falling(scale: Scale) -> arb | None:
    """The scale's value at the start, if it is shown never to rise. None means that this was not shown."""
    return _maximum_if_falling(scale, ctx.prec)


@lru_cache(maxsize=4096)
def _maximum_if_falling(scale: Scale, _precision: int) -> arb | None:
    """The working precision is an argument so that it is part of the cache's key."""
    try:
        # `trend` is negative if the scale seems to decay, which is only a quick filter. The proof is that the
        # derivative of log(scale) is negative at every t.
        never_rises = scale == CONSTANT or (trend(scale) < 0 and collapsed(log_slope(scale)).coefficient < 0)
    except NotShown:
        return None
    return value_at_start(scale) if never_rises else None


def ratio(term: Term, scale: Scale) -> Real:
    """A ball that contains term/scale at every t."""
    if term.low == term.high == scale:
        return term.coefficient
    largest_ratio = maximum_if_falling(term.high * scale**-1)
    if largest_ratio is None or not largest_ratio.is_finite():
        raise NotShown("one term was not shown to stay below another")
    # The term's function over `scale` is positive and at most `largest_ratio`. `up_to` gives a ball from 0 to that.
    return coefficient_product(term.coefficient, up_to(largest_ratio))


def collapsed(series: Series) -> Term:
    """Write the sum as one term, by absorbing the others into the coefficient of the one that grows fastest."""
    if not series:
        return Term(fmpq(0))
    if len(series) == 1:
        return series[0]
    *others, leading = sorted(series, key=lambda term: BY_GROWTH(term.high))
    try:
        absorbed = sum(ratio(term, leading.low) for term in others)
        if leading.low != leading.high:
            # The leading term's function f is only known to be at least `low`. As a multiple of f, the others are
            # `absorbed` times low/f, and that factor can be anywhere from 0 to 1.
            absorbed = arb(absorbed).union(arb(0))
        return leading._replace(coefficient=leading.coefficient + absorbed)
    except NotShown:  # the others may still stay below the upper scale of the leading term
        return Term(sum(ratio(term, leading.high) for term in series), leading.high, leading.high)


# What a series shows


def bounded(series: Series) -> arb | None:
    """A ball that contains every value of the series, or None if it was not shown to be bounded."""
    try:
        return arb(sum(ratio(term, CONSTANT) for term in series))
    except NotShown:
        return None


def at_start(series: Series) -> arb:
    """Enclose the value at t = 16."""
    return arb(sum(term.coefficient * value_at_start(term.low).union(value_at_start(term.high)) for term in series))


def sign(series: Series) -> int:
    """Return 1 or -1 if the series is shown to have that sign at every t, and 0 if its enclosure includes 0.

    It raises `NotShown` if the series cannot be collapsed to one term.
    """
    coefficient = collapsed(series).coefficient
    if coefficient > 0:
        return 1
    return -1 if coefficient < 0 else 0
