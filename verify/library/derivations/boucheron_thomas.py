"""Boucheron and Thomas' bound is weaker than the worst case of a rising hazard."""

from dataclasses import replace

from sympy import sqrt

from bounds.symbols import L, gamma, k
from verify.claims import ASSUMPTION_1
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, RIGHT, sub_gamma
from verify.library.derivations.general.chernoff import event_in, tail_at_confidence
from verify.library.derivations.general.sample import order_mean
from verify.library.derivations.general.sums import inverse_squares, inverses
from verify.library.rivals.boucheron_thomas import CLAIM, v
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t


@derives(replace(CLAIM, assumes=(ASSUMPTION_1,)), "right", missing="that an absolute Gaussian meets Assumption 1")
def right(p: Proof) -> None:
    p.by(order_mean)
    scale = 1 / (k * L)
    least = p.have(v >= LEAST_VARIANCE, p.have(inverses(k, 2) <= 2 / k, inverse_squares))
    inverted = tail_at_confidence(U=RIGHT, v=v, c=scale, r=sqrt(2 * v * gamma), A=event_in(p.goal))
    p.qed(p.by(inverted, p.by(sub_gamma(v=v, c=scale), least), over=[t]))
