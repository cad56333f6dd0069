"""Our tail bounds for the `inverse-cdf` estimator of a quantile, whose rank is k = ⌊n(1 − τ)⌋ + 1.

The estimate is the k-th largest of n draws, and ε is its distance from the true τ-quantile. L > 0 is a lower bound on
the law's hazard rate, which never falls (the paper's Assumption 1). The *rate* of a bound c·exp(−r) is r. With
u = L²ε², the rates are

            in `general/quantiles.py`   in the claim
    right   k·u/(2 + Lε)                n(1 − τ)·u/(2 + Lε)
    left    n(1 − τ)·u/(2τ)             the same
    both    the lesser of those two     n(1 − τ)·u/(2 + Lε)

The first column needs only that k is within 1 of n(1 − τ), as this rank is. The factor c is 1 for one tail and 2 for
both, in either column. As k ≥ n(1 − τ) and τ < 1, the claim's rate is no larger in any row. `conclude_by_rate` reads
the goal's rate, and has arithmetic show that it is at most the rate of the lemma that is passed in.

`ours/sharp_inverse_cdf.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import both_tails, conclude_by_rate, tail_above, tail_below
from verify.library.ours.sharp_inverse_cdf import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    conclude_by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)


@derives(CLAIM, "two-sided")
def both(p: Proof) -> None:
    conclude_by_rate(p, both_tails)
