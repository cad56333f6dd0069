"""Lemma 2: the k-th largest draw X(k) is sub-Gaussian on the left, with v = 2(n − k + 1)/((k − 1)L)².

Sub-Gaussian means that the log-MGF, log E[exp(λ·(E[X(k)] − X(k)))], is at most λ²v/2 for λ ≥ 0. There are n draws, and
L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1).

The paper derives this from the left-tail half of its Theorem 3, which is false. The repaired theorem bounds the log-MGF
by λ²(n − k + 1)/2 times the mean square of the least of k − 1 draws, and gives the same constant. Chernoff's method
then gives the tail.

`paper/lemma2.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import sqrt

from bounds.constants import expanded
from bounds.symbols import gamma, k, v_l
from verify.library.derivations import theorem3_repaired
from verify.library.derivations.general.bernstein import LEFT_DEVIATION
from verify.library.derivations.general.chernoff import tail_at_confidence
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.lemma2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t

VARIANCE = expanded(v_l)


@derives(CLAIM, "mgf")
def mgf(p: Proof) -> None:
    """The least of k − 1 draws has a mean square of at most 2/((k − 1)L)²."""
    p.qed(theorem3_repaired.left, theorem3_repaired.least_draw(k=k - 1))


@derives(CLAIM, "tail")
def tail(p: Proof) -> None:
    """A sub-Gaussian variable reaches √(2vγ) with a probability of at most exp(−γ)."""
    p.by(order_mean)
    gaussian = tail_at_confidence(U=LEFT_DEVIATION, v=VARIANCE, c=0, r=sqrt(2 * VARIANCE * gamma), A=event_in(p.goal))
    p.qed(p.by(gaussian, mgf(lam=t), over=[t]))
