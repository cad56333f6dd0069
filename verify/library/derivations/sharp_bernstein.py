"""Our sharper form of Lemmas 1 and 2: the tails of the k-th largest draw X(k), with the least variance factor.

That factor is v = Σ 1/(iL)² over i from k to n, on both sides. The scale is c = 1/(kL) on the right, and 0 on the left.
`general/bernstein.py` has the bounds on the log-MGF, and Chernoff's method turns them into tails.

The log-MGF of U is log E[exp(λU)]. It is at most λ²v/(2(1 − cλ)) for the deviation of X(k) from its mean to either
side. L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1).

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
