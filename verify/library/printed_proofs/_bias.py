"""Two arguments that the bias of the empirical quantile is of the order 1/n: the paper's, and ours.

The empirical quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. The paper expands its mean in a series. Our
argument, on which the computed bound `b_upper` rests, is the delta method. It writes the estimate as R(Y_(k)), where R
inverts the cumulative hazard and Y_(k) is the k-th largest of n standard exponentials, and expands R about
t = −log(1 − τ). With D = Y_(k) − t, and g(d) = R(t) + R′(t)·d − R(t + d) for the gap between R and its tangent,

    bias = R′(t)·E D − E g(D).

A bound of the form g(d) ≤ C·d² gives the order 1/n. A number needs more: `b_upper` bounds g on both sides, as
c·d² − (c/w²)·d⁴ ≤ g(d) ≤ c′·d² + K·d⁴, takes means, and puts in bounds on n·E D, n·E D² and n·E D⁴. The step
"quartic-squeeze" is the lower of those two, divided by d². `bounds.bias.limit` computes all this in ball arithmetic.

In a step, `Holds` is a formula that the audit decides by machine, `Sampled` is only tried at some points, `Uses` cites
another statement, and `Classical` cites a textbook fact that nothing checks. The steps only record the argument for a
reader: their outcomes change no verdict (see `printed_proofs/__init__.py`). `MONOTONE` is the monotonicity of the mean,
and the symbols c, u, v and w are never negative.
"""

import math

from scipy import special
from sympy import Rational, log

from bounds.symbols import k, n, tau
from verify.library.printed_proofs._common import MONOTONE, RANK_IS_FLOOR, c, u, v, w
from verify.proofs.audit.steps import Classical, Holds, Sampled, Uses, at_most

_SIZES_TRIED = (10, 31, 100, 1001, 10_000)
_MAX_SCALED_ERROR = 2
"""The expansion passes if n² times its error is below this at each of those sizes. No verdict depends on these two."""


def _error_of_expansion(size: int) -> float:
    """Return the true mean of the median of standard exponential draws, less the first two terms of its expansion."""
    rank = size // 2
    q = rank / (size + 1)  # the mean of P(draw > X_(k)), about which the quantile function −log q is expanded
    true_mean = special.digamma(size + 1) - special.digamma(rank)  # the sum of 1/i from the rank to the size
    first_term = -math.log(q)
    second_term = (1 - q) / (2 * (size + 2) * q)
    return true_mean - first_term - second_term


def _expansion_is_close() -> bool:
    """Whether the expansion's error looks to be of the order 1/n², for the median of the exponential law."""
    return all(abs(_error_of_expansion(size)) * size**2 < _MAX_SCALED_ERROR for size in _SIZES_TRIED)


EXPANSION = Sampled(
    "taylor-expansion",
    "The mean is expanded in powers of 1/(n + 2), after David and Nagaraja, with no bound on the remainder.",
    _expansion_is_close,
)
"""The paper's step."""

_half = Rational(1, 2)
_q = 1 - tau

FOR_ALL_N = (
    Uses("theorem6", "transform"),
    Uses("proposition3", "concave"),
    Classical(
        "Taylor's theorem",
        "With D = Y_(k) − t, the bias is R′(t)·E D − E g(D). As R is concave, and twice differentiable near t, "
        "0 ≤ g(d) ≤ C·d² for some C. So it is enough that n·E D and n·Var D are bounded for large n.",
    ),
    Uses("theorem6", "exponential"),
    Classical(
        "the Hermite-Hadamard inequality",
        "As 1/i and 1/i² are convex, E D lies between 0 and log((n + 1/2)(1 − τ)/(k − 1/2)), and Var D ≤ 1/(k − 1/2).",
    ),
    Holds("log-below-line", "The logarithm is below its tangent.", at_most(log(1 + u), u), from_zero=(u, 1)),
    Holds(
        "moments-bounded",
        "So both are at most a constant over n.",
        (n * ((n + _half) * _q / (k - _half) - 1) <= 8 / _q) & (n / (k - _half) <= 4 / _q),
        RANK_IS_FLOOR,
    ),
    Holds(
        "quartic-squeeze",
        "For b_upper, a ratio g(d)/d² = v that is at least c while |d| = u ≤ w is at least c(1 − u²/w²) everywhere.",
        at_most(c * (1 - u**2 / w**2), v),
        ((v >= c) | (u > w),),
    ),
    MONOTONE,
)
"""The steps of our argument."""
