"""Proposition 1: the log-Sobolev inequality, with one draw left out."""

from sympy import exp

from bounds.constants import zeta
from bounds.symbols import k, lam
from verify.library.derivations.general.elementary import exp_tangent
from verify.library.derivations.general.entropy import (
    entropy_exists,
    entropy_left,
    entropy_right,
    left_term,
    right_term,
    where_finite,
)
from verify.library.derivations.general.finite import left_derivative
from verify.library.derivations.general.means import bounded, linear
from verify.library.derivations.general.sample import order
from verify.library.paper.proposition1 import CLAIM
from verify.proofs.formulas import Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import Integrable, S, X


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    growth = p.have(zeta(lam * S(k)) >= 0, exp_tangent(x=lam * S(k), y=0))
    with p.suppose(Integrable(right_term(lam))):
        beaten = p.have(
            exp(lam * S(k)) <= right_term(lam) + exp(1), growth, order(k=k + 1), exp_tangent(x=lam * S(k), y=1)
        )
        p.by(bounded(exp(lam * S(k)), (1, right_term(lam)), plus=exp(1)), beaten)
        p.by(entropy_exists)
        finite = p.by(entropy_right(t=lam))
        bound = p.have(where_finite(p.goal), finite)
    p.qed(growth, bound)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    term = Fn(k, left_term(lam))(k - 1)
    p.by(left_derivative(t=lam))
    p.by(linear(-lam * X(k) * exp(-lam * X(k)), (lam, -X(k) * exp(-lam * X(k)))))
    with p.suppose(Integrable(term)):
        bound = p.have(where_finite(p.goal), entropy_left(t=lam, k=k - 1))
    p.qed(bound)
