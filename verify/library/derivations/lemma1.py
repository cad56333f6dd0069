"""Lemma 1: Theorem 3, with the spacing at most an exponential. Then Chernoff's method."""

from sympy import exp, sqrt

from bounds.constants import expanded
from bounds.symbols import L, c_r, gamma, k, lam, v_r
from verify.library.derivations import theorem3
from verify.library.derivations.general.bernstein import RIGHT
from verify.library.derivations.general.chernoff import event_in, tail_at_confidence
from verify.library.derivations.general.means import bounded, exponential_moments
from verify.library.derivations.general.sample import has_mean, order_mean, renyi, spacing
from verify.library.paper.lemma1 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS
from verify.proofs.theory.terms import E, S, Z, between, t

VARIANCE, SCALE = expanded(v_r), expanded(c_r)


@derives(CLAIM, "mgf")
def mgf(p: Proof) -> None:
    term, tilt = S(k) * (exp(lam * S(k)) - 1), lam / (k * L)
    p.by(renyi(k))
    gap = p.have(between(0, S(k), Z(k) / (k * L)), spacing)
    first = p.by(exponential_moments(U=Z(k)))
    second = p.have(has_mean(Z(k) * exp(tilt * Z(k)), 1 / (1 - tilt) ** 2), GAMMA_INTEGRALS(U=Z(k), t=tilt))
    worst = p.by(bounded(term, (1 / (k * L), Z(k) * exp(tilt * Z(k))), (-1 / (k * L), Z(k))), gap)
    mean = p.have(E(term) <= (1 / (1 - tilt) ** 2 - 1) / (k * L), worst, first, second)
    bound = p.have(lam * k / 2 * E(term) <= lam**2 * VARIANCE / (2 * (1 - SCALE * lam)), mean)
    p.qed(worst, theorem3.right, bound)


@derives(CLAIM, "tail")
def tail(p: Proof) -> None:
    p.by(order_mean)
    inverted = tail_at_confidence(U=RIGHT, v=VARIANCE, c=SCALE, r=sqrt(2 * VARIANCE * gamma), A=event_in(p.goal))
    p.qed(p.by(inverted, mgf(lam=t), over=[t]))
