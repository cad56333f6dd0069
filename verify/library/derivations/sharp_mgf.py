"""Our exact bound on the log-MGF of an order statistic: the exponential law of rate L is the worst case.

U is X(k) − E[X(k)], for the k-th largest X(k) of n draws, and its log-MGF is log E[exp(tU)]. Assumption 1 is that the
support is [0, ∞), and that the hazard rate never falls and is at least L > 0.

Under Assumption 1, X(k) is less dispersed than for the exponential law of rate L, so no convex function of U has a
larger mean than for that law. There X(k) is a sum of independent exponentials with the rates iL, for i from k to n. So
for t < kL,

    log E[exp(tU)] ≤ Σ (−log(1 − t/(iL)) − t/(iL)).

`order_mgf` is that bound, which the right part takes at t = λ. `left_mgf` is the same bound at −λ.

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
