"""Bounds on the probability that X_(k) lies in an interval, from the law at the interval's two edges (ends) alone.

The two drivers (the adaptive integrators `fast` and `general`) use these to rank intervals, and to account for those
that they never integrate. They need no smoothness.

X_(k) is the k-th largest of n draws from a law with distribution function F and survival function S. In the variable
y = -log S(x) it becomes Y_(k), the order statistic of n standard exponentials, whatever the law is. The density of
Y_(k) is log-concave, so its logarithm lies below any of its tangents. Integrating the exponential of a tangent bounds
all the probability on the side of an edge that faces away from the mode.

No tangent helps on an interval that holds the mode. There are two fallbacks for that: `union_bound` costs almost
nothing, and `rectangle_bound` falls with the width of the interval.
"""

from typing import NamedTuple

from flint import arb

from bounds.order.certified import exponential_tails
from bounds.order.certified.weight import Rank

_ZERO, _ONE = arb(0), arb(1)


class Tails(NamedTuple):
    """The probabilities that one draw lies below an edge, and above it."""

    F: arb
    S: arb


class Tangent(NamedTuple):
    """The tangent to the log density of Y_(k) at an edge y0. The density is at most density·exp(-decay·(y - y0))."""

    density: arb
    decay: arb
    """It is positive to the right of the mode, and negative to the left."""


def tangent_at(n: Rank, k: Rank, F: arb, S: arb) -> Tangent:
    """The tangent at an edge where the law has these tails.

    With S = exp(-y) and C = n!/((k - 1)! (n - k)!), the density of Y_(k) is C F^(n-k) S^k. Minus the slope of its
    logarithm is k - (n - k)·S/F, which never falls as y grows: that is the log-concavity.
    """
    return Tangent(*exponential_tails.density_and_decay(n, k, S, F))


def mass_bound(at_low: Tangent | None, at_high: Tangent | None, fallback: arb) -> arb:
    """A number that is at least P(low < X_(k) < high), and at most 1.

    It is the least of the bounds from the tangents at the two edges, and of `fallback`, which must be a bound too. None
    stands for an edge with no tangent, such as an end of the support.
    """
    bounds = [fallback]
    if at_low is not None and at_low.decay > _ZERO:
        bounds.append(at_low.density / at_low.decay)
    if at_high is not None and at_high.decay < _ZERO:
        bounds.append(at_high.density / at_high.decay)
    least = _ONE
    for bound in bounds:
        size = bound.abs_upper()
        if size < least:  # never true of a bound that is not finite
            least = size
    return least


def union_bound(n: Rank, F_at_high: arb) -> arb:
    """A bound on P(X_(k) < high) for every k: at least one of the n draws must lie below `high`.

    The fast driver uses it, because it splits an interval only until a rule fits, and so needs no bound that shrinks
    with the interval.
    """
    return n * F_at_high


def rectangle_bound(n: int, k: int, low: Tails, high: Tails) -> arb:
    """A bound on P(low < X_(k) < high) that takes each power in the density C F^(n-k) S^(k-1) f at its largest.

    The constant C is `normaliser`, and f integrates to the probability of one draw.

    The general driver needs it, because a narrow interval at a kink or a pole may never get a rule.
    """
    largest_height = exponential_tails.normaliser(n, k) * high.F ** (n - k) * low.S ** (k - 1)
    return largest_height * probability_of_one_draw(low, high)


def probability_of_one_draw(low: Tails, high: Tails) -> arb:
    """The probability that one draw lies between two edges. It uses the smaller tails, which have more digits."""
    return high.F - low.F if high.F < 0.5 else low.S - high.S
