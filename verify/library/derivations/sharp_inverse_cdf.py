"""Our tail bounds for the `inverse-cdf` estimator of a quantile, whose rank is k = ⌊n(1 − τ)⌋ + 1.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left, at this rank too. The claim's right bound weakens the first by k ≥ n(1 − τ). That bound is also weaker than the
second, so twice it bounds both tails together.

The estimate is the k-th largest of n draws, and ε is its distance from the true τ-quantile. L > 0 is a lower bound on
the law's hazard rate, which never falls (the paper's Assumption 1). `conclude_by_rate` reads the rate r from a goal
P(…) ≤ c·exp(−r), and has arithmetic show that r is at most the rate of the lemma that it is given.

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
