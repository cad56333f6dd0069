"""The worst-case log-MGF to second order. Then Chernoff's method."""

from typing import Any

from bounds.symbols import L, gamma, k, lam
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, LEFT, RIGHT, sub_gamma, sub_gaussian
from verify.library.derivations.general.chernoff import event_in, tail_at_confidence
from verify.library.derivations.general.sample import order_mean
from verify.library.derivations.general.sums import inverse_squares, inverses
from verify.library.ours.sharp_bernstein import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t

_SCALE = 1 / (k * L)


@derives(CLAIM, "right-mgf")
def right_mgf(p: Proof) -> None:
    p.qed(order_mean, sub_gamma(t=lam, v=LEAST_VARIANCE, c=_SCALE))


@derives(CLAIM, "left-mgf")
def left_mgf(p: Proof) -> None:
    p.qed(order_mean, sub_gaussian(t=lam, v=LEAST_VARIANCE))


def _inverted(p: Proof, term: Any, scale: Any, mgf: Any) -> None:
    p.by(order_mean)
    p.defining.append(positive := p.have(inverses(k, 2) > 0, inverse_squares))
    radius = event_in(p.goal).args[0] - scale * gamma
    inverted = tail_at_confidence(U=term, v=LEAST_VARIANCE, c=scale, r=radius, A=event_in(p.goal))
    p.qed(positive, p.by(inverted, mgf(lam=t), positive, over=[t]))


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _inverted(p, RIGHT, _SCALE, right_mgf)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _inverted(p, LEFT, 0, left_mgf)
