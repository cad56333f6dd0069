"""The bias of the paper's quantile estimator, and a lower estimate of the bias constant b.

Q is the law's tau-quantile, and X_(k) is the k-th largest of n draws, for k = floor(n·(1 - tau)). The bias is
E X_(k) - Q, and b is the supremum over n of n·|bias|. The paper (Zhang and Ong, ICML 2021) uses b in its Theorem 2, and
gives no value for it.

`largest_bias` computes n·|bias| at the few n that `bounds.bias.scan` proposes. That value is attained, so it is at most
b however well the scan did. `bounds.bias.upper_bound` proves a value that is at least b.

Values are balls: a midpoint and a radius. They are rigorous enclosures if the law is *certifiable*, that is, given by
formulas whose tail can be bounded. For any other law they come from floats.
"""

from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import accuracy, exact, wanted_bits
from bounds.bias.scan import (
    far_scan,
    largest_usable_n,
    near_scan,
)
from bounds.estimators import rank
from bounds.formulas.program import evaluate
from bounds.laws import Law, SymbolicLaw
from bounds.laws.certified.hazard_proofs import jumps_at
from bounds.laws.law import HALF_LINE
from bounds.order import order_statistic
from bounds.order.estimates import best_statistic

_BITS_STEP = 12
"""Extra bits are rounded down to a multiple of this. A larger step lets more n share one precision, and so the values
that are cached for it. A smaller one gives tighter balls."""

_EXTRA_BITS_ON_RETRY = 96
"""A mean that was not found is tried once more, with twice the bits plus this number. More bits rescue more means, and
take longer."""

_BITS_TO_FIND_JUMP = 256
"""A jump of the hazard is taken to be at the quantile if balls of this accuracy cannot tell the two apart."""


class ScaledBias(NamedTuple):
    """A value of n·|bias|, and its n."""

    size: arb
    n: int


def bias(law: Law, n: int, tau: Fraction, certified: bool = True) -> arb:
    """Return E X_(k) - Q.

    With `certified`, it is an enclosure if the law is certifiable, and else has an estimated radius. Without
    `certified`, it is a bare value from floats.
    """
    statistic = best_statistic if certified else partial(order_statistic, certified=False)
    # The largest of one draw has the law itself, so its `at_level(tau)` is Q.
    return statistic(law, n, rank(n, tau)).mean() - statistic(law, 1, 1).at_level(tau)


def largest_bias(law: Law, tau: Fraction, also: int | None = None, certified: bool = True) -> ScaledBias:
    """Return the largest n·|bias| that is met in a scan over all scales of n, and the n that has it.

    `also` is one more n to try: the one at which the caller is checking a claim, so that the result is at least
    n·|bias| there. It is left out if it is too large for floats and they are in use, or if its value is not finite. The
    result is not finite if the value at the smallest n tried is not.
    """
    in_balls = certified and law.certifiable
    candidates = {near_scan(law, tau).n}
    far_n = far_scan(law, tau) if in_balls else None
    if far_n:
        candidates.add(far_n)
    if also and (in_balls or also <= largest_usable_n(law, tau)):
        candidates.add(also)

    biases = [_scaled_bias(law, n, tau, certified, is_own_n=n == also) for n in sorted(candidates)]
    at_smallest_n = biases[0]
    if not at_smallest_n.size.is_finite():  # the mean may not exist. At a larger n, only its digits have been lost.
        return at_smallest_n
    finite = [scaled for scaled in biases if scaled.size.is_finite()]
    largest = max(finite, key=lambda scaled: scaled.size.mid())
    return ScaledBias(reduce(arb.max, (scaled.size for scaled in finite)), largest.n)


def _scaled_bias(law: Law, n: int, tau: Fraction, certified: bool, is_own_n: bool) -> ScaledBias:
    """Compute n·|bias|. The bias cancels to about 1/n, so it gets about log₂ n more bits.

    The caller's own n (`also` in `largest_bias`) gets no extra bits, so the mean that the caller has cached is reused.
    """
    extra_bits = 0 if is_own_n else n.bit_length() // _BITS_STEP * _BITS_STEP
    with accuracy(wanted_bits() + extra_bits):
        size = n * abs(bias(law, n, tau, certified))
    if not size.is_finite():  # a law far from 0 can lose its mean at one precision and keep it at another
        with accuracy(2 * wanted_bits() + _EXTRA_BITS_ON_RETRY):
            size = n * abs(bias(law, n, tau, certified))
    return ScaledBias(size, n)


@lru_cache(maxsize=1024)
def why_no_b(law: Law, tau: Fraction) -> str | None:
    """Return the reason why b is not defined or not finite for this law and tau, or None if no reason is known.

    If the hazard jumps at the quantile, the quantile function has a corner there. X_(k) strays to either side of it by
    about 1/√n, and the two sides no longer cancel.
    """
    if law.ends != HALF_LINE:
        return "b is defined only for a law on [0, ∞)"
    if not isinstance(law, SymbolicLaw):
        return None
    for jump in jumps_at(law):
        with accuracy(_BITS_TO_FIND_JUMP):
            H_at_quantile = -arb(exact(1 - tau)).log()
            if law.ball_H(arb(evaluate(jump))).overlaps(H_at_quantile):
                return f"no b exists: the hazard jumps at the quantile, x = {sp.sstr(jump)}, so n·bias grows like √n"
    return None
