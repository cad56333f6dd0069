"""What the rival bounds that count draws share: making a claim about a quantile from a bound on a binomial tail.

The empirical τ-quantile Q_hat is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. It is at least x exactly when at
least k draws are, and it is at most x exactly when at least n - k + 1 are. So for Q_hat to miss the true quantile Q by
epsilon, some share of the draws must lie beyond a point, where each lies with a probability p. For p below that share,
a bound on the binomial tail bounds the miss.

`QuantileRight(ε)` is P(Q_hat − Q ≥ ε), `QuantileLeft(ε)` is P(Q − Q_hat ≥ ε), and `SurvivalPast(d)` is the probability
that one draw exceeds Q + d. The bounds do not need the paper's Assumption 1 (a hazard rate that never falls and starts
above 0), but their proofs in `derivations/` use it, so the claims assume it.
"""

from collections.abc import Callable

import sympy as sp

from bounds.symbols import epsilon, k, n
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import QuantileLeft, QuantileRight, SurvivalPast, spread

SWEEP = {epsilon: (spread / 2, 2 * spread, 5 * spread, 12 * spread)}
"""By default, epsilon is tried at these multiples of `spread`, which is roughly the estimate's standard deviation."""


def counting_claim(name: str, title: str, bound: Callable[[sp.Expr, sp.Expr], sp.Expr], note: str) -> Claim:
    """Return the claim that `bound(share, p)` bounds each tail of the empirical quantile, wherever p < share."""
    share_above, p_above = k / n, SurvivalPast(epsilon)
    right = Part("right", QuantileRight(epsilon), bound(share_above, p_above), where=p_above < share_above, sweep=SWEEP)

    share_below, p_below = (n - k + 1) / n, 1 - SurvivalPast(-epsilon)
    # At k = 1 the share is 1, which the derivation in `derivations/general/counting.py` does not cover.
    left_applies = (p_below < share_below) & (k > 1)
    left = Part("left", QuantileLeft(epsilon), bound(share_below, p_below), where=left_applies, sweep=SWEEP)

    note += " It holds for any continuous law, and needs the survival function S to give a radius."
    return Claim(name, title, Levels(sizes=(1000,)), (right, left), assumes=(ASSUMPTION_1,), note=note)
