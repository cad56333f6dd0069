"""Our exact bound on the tails of the empirical quantile: the exponential law of rate L is the worst case.

Under Assumption 1 a draw is a function of a standard exponential, with a slope of at most 1/L. So the estimate is off
by ε only if the same order statistic of the standard exponentials is off from their quantile by Lε.
`general/quantiles.py` has both sides.

Assumption 1 is that the support is [0, ∞), and that the hazard rate never falls and is at least L > 0.

`ours/sharp_quantile.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import worst_above, worst_below
from verify.library.ours.sharp_quantile import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(worst_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(worst_below)
