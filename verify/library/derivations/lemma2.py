"""Lemma 2: the repaired Theorem 3, with the least draw at most an exponential. Then Chernoff's method."""

from sympy import sqrt

from bounds.constants import expanded
from bounds.symbols import gamma, k, v_l
from verify.library.derivations import theorem3_repaired
from verify.library.derivations.general.bernstein import LEFT
from verify.library.derivations.general.chernoff import event_in, tail_at_confidence
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.lemma2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t

VARIANCE = expanded(v_l)


@derives(CLAIM, "mgf")
def mgf(p: Proof) -> None:
    p.qed(theorem3_repaired.left, theorem3_repaired.least_draw(k=k - 1))


@derives(CLAIM, "tail")
def tail(p: Proof) -> None:
    p.by(order_mean)
    inverted = tail_at_confidence(U=LEFT, v=VARIANCE, c=0, r=sqrt(2 * VARIANCE * gamma), A=event_in(p.goal))
    p.qed(p.by(inverted, mgf(lam=t), over=[t]))
