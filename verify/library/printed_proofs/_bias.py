"""Steps about the bias of the empirical quantile: the paper's expansion, and the argument behind `b_upper`."""

import math

from scipy import special
from sympy import Rational, log

from bounds.symbols import k, n, tau
from verify.library.printed_proofs._common import FLOOR, MONOTONE, c, u, v, w
from verify.proofs.audit.steps import Classical, Holds, Sampled, Uses, at_most


def _expansion_is_close() -> bool:
    """For the exponential's median, whether two terms of the expansion come within 1/n² of the mean."""

    def miss(size: int) -> float:
        rank = size // 2
        q = rank / (size + 1)
        return special.digamma(size + 1) - special.digamma(rank) + math.log(q) - (1 - q) / (2 * (size + 2) * q)

    return all(abs(miss(size)) * size**2 < 2 for size in (10, 31, 100, 1001, 10_000))


EXPANSION = Sampled(
    "taylor-expansion",
    "The mean is expanded in powers of 1/(n + 2), after David and Nagaraja, with no bound on the remainder.",
    _expansion_is_close,
)

_half, _q = Rational(1, 2), 1 - tau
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
        FLOOR,
    ),
    Holds(
        "quartic-squeeze",
        "For b_upper, a ratio g(d)/d² = v that is at least c while |d| = u ≤ w is at least c(1 − u²/w²) everywhere.",
        at_most(c * (1 - u**2 / w**2), v),
        ((v >= c) | (u > w),),
    ),
    MONOTONE,
)
