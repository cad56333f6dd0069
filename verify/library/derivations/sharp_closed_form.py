"""Our closed forms for the tails of the empirical quantile, which are free of the bias constant b.

The empirical τ-quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. ε is its distance from the true quantile,
and φ(x) = exp(x) − x − 1, which is never negative. L > 0 is a lower bound on the law's hazard rate, which never falls
(the paper's Assumption 1).

Both bounds follow from lemmas of `general/quantiles.py`. On the right, `closed_above` gives exp(−k·φ(−Lε)), which is
stronger than the claim's exp(−(2k/3)·φ(−Lε)). On the left, `tail_below` gives the claim's own exp(−n(1 − τ)L²ε²/(2τ)),
and `conclude_by_rate` has arithmetic compare the two exponents.

`ours/sharp_closed_form.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import closed_above, conclude_by_rate, tail_below
from verify.library.ours.sharp_closed_form import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(closed_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)
