"""Proposition 1: the entropy of exp(±λ·X(k)) is bounded in terms of the spacing next to the k-th largest draw X(k).

The entropy of a positive V is E[V·log V] − E[V]·log E[V]. S(k) is the spacing X(k) − X(k + 1), and an MGF is a moment
generating function. With ζ(x) = 1 + (x − 1)·exp(x) and φ(x) = exp(x) − x − 1, the entropy is at most

    k·E[exp(λ·X(k + 1))·ζ(λ·S(k))]                for exp(λ·X(k)). The integrand is `right_term`.
    (n − k + 1)·E[exp(−λ·X(k))·φ(−λ·S(k − 1))]    for exp(−λ·X(k)). The integrand is `left_term`, at k − 1.

The inequalities come from the modified log-Sobolev inequality, in `general/entropy.py`. What is left for this file is
to show that the means in the entropy are finite. The mean in a bound may be infinite, and then the bound says nothing.
So each part supposes that it is finite, and also shows that its integrand is not negative.

`paper/proposition1.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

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
)
from verify.library.derivations.general.finite import left_derivative
from verify.library.derivations.general.goals import where_finite
from verify.library.derivations.general.means import dominated_by, linear
from verify.library.derivations.general.sample import order_representation
from verify.library.paper.proposition1 import CLAIM
from verify.proofs.formulas import Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import Integrable, S, X


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    """The bound's integrand is at least ζ(λ·S(k)), and exp(x) ≤ ζ(x) + e.

    So if its mean is finite, then the spacing S(k) has a finite MGF at λ, and that makes the entropy finite.
    """
    # `exp_tangent` is exp(x)·(1 + y − x) ≤ exp(y), and `order_representation` includes that a draw is not negative.
    zeta_sign = p.have(zeta(lam * S(k)) >= 0, exp_tangent(x=lam * S(k), y=0))
    with p.suppose(Integrable(right_term(lam))):
        domination = p.have(
            exp(lam * S(k)) <= right_term(lam) + exp(1),
            zeta_sign,
            order_representation(k=k + 1),
            exp_tangent(x=lam * S(k), y=1),
        )
        p.by(dominated_by(exp(lam * S(k)), (1, right_term(lam)), plus=exp(1)), domination)
        p.by(entropy_exists)
        entropy_bound = p.by(entropy_right(t=lam))
        finite_case = p.have(where_finite(p.goal), entropy_bound)
    p.qed(zeta_sign, finite_case)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    """The entropy is always finite on the left. `entropy_left` is about X(k + 1), so it is used at k − 1."""
    integrand = Fn(k, left_term(lam))(k - 1)
    # The MGF of −X(k) and its derivative E[−X(k)·exp(−λ·X(k))] are finite. The entropy needs λ times the second.
    p.by(left_derivative(t=lam))
    p.by(linear(-lam * X(k) * exp(-lam * X(k)), (lam, -X(k) * exp(-lam * X(k)))))
    with p.suppose(Integrable(integrand)):
        finite_case = p.have(where_finite(p.goal), entropy_left(t=lam, k=k - 1))
    p.qed(finite_case)
