"""Corollary 2: Chernoff's method on Lemmas 1 and 2, at a given radius."""

from bounds.symbols import epsilon
from verify.library.derivations import lemma1, lemma2
from verify.library.derivations.general.bernstein import LEFT, RIGHT
from verify.library.derivations.general.chernoff import event_in, tail_at_radius
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.corollary2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    inverted = tail_at_radius(U=RIGHT, v=lemma1.VARIANCE, c=lemma1.SCALE, r=epsilon, A=event_in(p.goal))
    p.qed(order_mean, p.by(inverted, lemma1.mgf(lam=t), over=[t]))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    inverted = tail_at_radius(U=LEFT, v=lemma2.VARIANCE, c=0, r=epsilon, A=event_in(p.goal))
    p.qed(order_mean, p.by(inverted, lemma2.mgf(lam=t), over=[t]))
