"""Our exact bound on the log-MGF of an order statistic: the exponential law of rate L is the worst case.

Under Assumption 1 an order statistic is less dispersed than the exponential law's, so no convex function of its
deviation has a larger mean. `general/sample.py` shows that, and computes the worst case.

The log-MGF of U is log E[exp(λU)]. Here U is the deviation of the k-th largest of n draws from its mean, to either
side. Assumption 1 is that the support is [0, ∞), and that the hazard rate never falls and is at least L > 0.

`ours/sharp_mgf.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import lam
from verify.library.derivations.general.bernstein import left_mgf
from verify.library.derivations.general.sample import order_mgf
from verify.library.ours.sharp_mgf import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(order_mgf(t=lam))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(left_mgf(t=lam))
