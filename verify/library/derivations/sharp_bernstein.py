"""Our sharper form of Lemmas 1 and 2: the tails of the k-th largest draw X(k), with the least variance factor.

L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1). The least factor is v = Σ
1/(iL)² over i from k to n, which is `LEAST_VARIANCE` = `reciprocal_sum(k, 2)`/L². U is X(k) − E[X(k)] with the scale
c = 1/(kL) on the right, and E[X(k)] − X(k) with c = 0 on the left.

`general/bernstein.py` bounds the log-MGF, log E[exp(λU)], by λ²v/(2(1 − cλ)) for λ ≥ 0 with cλ < 1. Chernoff's method
turns that into P(U ≥ √(2vγ) + cγ) ≤ exp(−γ).

`ours/sharp_bernstein.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import Expr

from bounds.symbols import L, gamma, k, lam
from verify.library.derivations.general.bernstein import (
    LEAST_VARIANCE,
    LEFT_DEVIATION,
    RIGHT_DEVIATION,
    sub_gamma,
    sub_gaussian,
)
from verify.library.derivations.general.chernoff import tail_at_confidence
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.sample import order_mean
from verify.library.derivations.general.sums import inverse_squares, reciprocal_sum
from verify.library.ours.sharp_bernstein import CLAIM
from verify.proofs.formulas import TermLike
from verify.proofs.tactics.lemmas import Lemma, derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t

_SCALE = 1 / (k * L)


@derives(CLAIM, "right-mgf")
def right_mgf(p: Proof) -> None:
    p.qed(order_mean, sub_gamma(t=lam, v=LEAST_VARIANCE, c=_SCALE))


@derives(CLAIM, "left-mgf")
def left_mgf(p: Proof) -> None:
    p.qed(order_mean, sub_gaussian(t=lam, v=LEAST_VARIANCE))


def _by_chernoff(p: Proof, deviation: Expr, scale: TermLike, mgf_bound: Lemma) -> None:
    """Prove that the deviation reaches √(2vγ) + scale·γ with a probability of at most exp(−γ), from its log-MGF."""
    p.by(order_mean)
    variance_is_positive = p.have(reciprocal_sum(k, 2) > 0, inverse_squares)
    p.defining.append(variance_is_positive)  # so that the square root is defined
    event = event_in(p.goal)
    root = event.left - scale * gamma  # the event is "threshold ≤ deviation"
    bernstein = tail_at_confidence(U=deviation, v=LEAST_VARIANCE, c=scale, r=root, A=event)
    p.qed(variance_is_positive, p.by(bernstein, mgf_bound(lam=t), variance_is_positive, over=[t]))


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _by_chernoff(p, RIGHT_DEVIATION, _SCALE, right_mgf)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _by_chernoff(p, LEFT_DEVIATION, 0, left_mgf)
