"""Integrate a series (`bounds.formulas.asymptotics.series`) over log(t), from each t >= 16 to infinity.

A series is a sum of terms. A `Term` is a function of t that stays in a ball (an interval of Arb), its `coefficient`,
times one that lies between two scales, `low` and `high`, which are usually the same. A scale is a positive function

    t^p · log(t)^q · exp(a sum of multiples of scales that grow),   such as t²·exp(-3t).

Its logarithm is a combination of functions that tend to infinity at different rates, and so is 0 or tends to ∞ or −∞.
Hence a scale that falls tends to 0.

Write ' for the derivative in log(t). To integrate a decaying scale g, let N be the scale of the leading term of g'/g,
and take G = g/N as a first guess at the integral. Then -G' = r·g, where r = -(G'/G)/N is enclosed in a ball for all t.
If r is positive then the scale G falls to 0. So G(t) is the integral of r·g from t on, and that of g lies in G(t)/r.
This is the first step of an integration by parts, with a ball in the place of the remainder.

Divergence is shown by comparison with 1 and 1/log(t), whose integrals over log(t) are infinite.
"""

from functools import lru_cache

from flint import arb, ctx

from bounds.balls import Real, up_to
from bounds.errors import NotShown
from bounds.formulas.asymptotics.scales import CONSTANT, LOG, Scale
from bounds.formulas.asymptotics.series import (
    Series,
    Term,
    coefficient_product,
    coefficient_reciprocal,
    collapsed,
    gathered,
    log_slope,
    maximum_if_falling,
    ratio,
    sign,
)

_DIVERGENT_SCALES = (CONSTANT, LOG**-1)


class Diverges(Exception):
    """An integral is infinite. `sign` is 1 for ∞ and -1 for −∞."""

    def __init__(self, sign: int) -> None:
        self.sign = sign


def integral(series: Series) -> Series:
    """The integral over log(t) from each t to infinity, as a series in that t.

    Raises `Diverges` if it is shown to be infinite, and `NotShown` if it is neither shown finite nor shown infinite.
    """
    try:
        return gathered(map(_integral_of_term, series))
    except NotShown:
        # `collapsed` encloses the whole sum in one term, and `sign` is 0 unless that term's ball excludes 0. If it
        # does, the sum keeps one sign, and its size is at least a positive constant times the scale `whole.low`.
        whole = collapsed(series)
        sign_throughout = sign(Series([whole]))
        if sign_throughout and _has_infinite_integral(whole.low):
            raise Diverges(sign_throughout) from None
        raise


def _has_infinite_integral(scale: Scale) -> bool:
    """Whether the scale is shown to stay above a positive multiple of one of the `_DIVERGENT_SCALES`."""
    # `maximum_if_falling` gives the greatest value of a scale that is shown never to rise, and otherwise None.
    return any(maximum_if_falling(scale**-1 * divergent) is not None for divergent in _DIVERGENT_SCALES)


def _integral_of_term(term: Term) -> Term:
    """The integral of a function that lies between two scales lies between the integrals of those scales."""
    # Scales are positive, so the coefficient, which may vary inside its ball, comes out of the integral as that ball.
    high_factor, high = _integral_of_scale(term.high, ctx.prec)
    if term.low == term.high:
        return Term(coefficient_product(term.coefficient, high_factor), high, high)
    low_factor, low = _integral_of_scale(term.low, ctx.prec)
    # The integral lies between low_factor·low and high_factor·high. One term can say so only if low <= high at every t.
    # Otherwise the term says that it lies between 0 and the upper bound.
    largest_ratio = maximum_if_falling(low * high**-1)
    are_still_in_order = largest_ratio is not None and largest_ratio <= 1
    if are_still_in_order:
        return Term(coefficient_product(term.coefficient, arb(high_factor).union(arb(low_factor))), low, high)
    return Term(term.coefficient * up_to(arb(high_factor)), high, high)  # only the upper bound is kept


@lru_cache(maxsize=1024)
def _integral_of_scale(scale: Scale, _precision: int) -> tuple[Real, Scale]:
    """Return 1/r and G of the module's docstring, whose product encloses the integral.

    The working precision is an argument so that it is part of the cache's key.
    """
    # `log_slope(g)` is the series of g'/g, and `slope.high` is N. `ratio` encloses a term over N at every t.
    slope = collapsed(log_slope(scale))
    guess = scale * slope.high**-1
    rate = -sum(ratio(term, slope.high) for term in log_slope(guess))
    if not (slope.coefficient < 0 and rate > 0):
        raise NotShown("the integrand was not shown to decay")
    return coefficient_reciprocal(rate), guess
