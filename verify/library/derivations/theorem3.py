"""Theorem 3. Its right side follows from Propositions 1 and 4 by Herbst's argument. Its left side is false."""

from sympy import exp, log

from bounds.constants import phi, zeta
from bounds.symbols import L, k, lam, n
from verify.library.derivations import proposition1
from verify.library.derivations.general.association import association
from verify.library.derivations.general.elementary import (
    exp_of_sum,
    exp_tangent,
    phi_at_most,
    phi_trapezoid,
    zeta_rises,
)
from verify.library.derivations.general.entropy import centring, entropy, herbst, herbst_left, where_finite
from verify.library.derivations.general.finite import is_steep_for, right_derivative, steep_somewhere
from verify.library.derivations.general.law import RISING
from verify.library.derivations.general.means import bounded, linear
from verify.library.derivations.general.sample import order, renyi, spacing
from verify.library.paper.theorem3 import CLAIM
from verify.proofs.formulas import Both, Equal, Fn
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof, derivative
from verify.proofs.theory.rules import GAMMA_INTEGRALS
from verify.proofs.theory.terms import E, Integrable, S, Slope, Smooth, X, Z, between, t, u, v, x, z

_spacing_mgf, _order_mgf = (Fn(z, E(exp(z * term))) for term in (S(k), X(k)))
_curve = Fn(z, log(_order_mgf(z)) - k * (_spacing_mgf(z) - 1 - z * E(S(k))))


@lemma(
    "the entropy of an order statistic against its MGF",
    RISING,
    k < n,
    is_steep_for(t),
    t >= 0,
    shows=Smooth(_curve, t) & (t * Slope(_curve, t) <= _curve(t)),
)
def flat(p: Proof) -> None:
    lower, upper = exp(t * X(k + 1)), zeta(t * S(k))
    ordered = p.have(Both(X(k + 1) >= 0, S(k) >= 0, Equal(S(k), X(k) - X(k + 1))), order(k=k + 1), spacing)
    own, gap = (p.by(right_derivative(U=term), ordered) for term in (X(k), S(k)))
    tilted = p.by(linear(t * X(k) * exp(t * X(k)), (t, X(k) * exp(t * X(k)))))
    smaller = p.by(bounded(lower, (1, exp(t * X(k)))), ordered)
    parts = p.by(linear(upper, (t, S(k) * exp(t * S(k))), (-1, exp(t * S(k))), plus=1))
    growth = p.have(upper >= 0, exp_tangent(x=t * S(k), y=0))
    split = p.by(exp_of_sum(w=t * X(k), x=t * X(k + 1), y=t * S(k)), ordered)
    product = p.have(lower * upper <= t * X(k) * exp(t * X(k)), split, ordered)
    finite = p.by(bounded(lower * upper, (1, t * X(k) * exp(t * X(k)))), growth, product)
    apart = p.by(
        association(a=-1, f=Fn(x, exp(t * x)), g=Fn(x, zeta(t * x))), zeta_rises(x=t * u, y=t * v), over=[u, v]
    )
    bound = p.have(entropy(t, X(k)) <= k * _order_mgf(t) * E(upper), proposition1.right(lam=t), finite, apart, smaller)
    change = p.by(derivative(_curve, t))
    p.qed(own, gap, tilted, parts, bound, change)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    gap, term = lam * S(k), S(k) * (exp(lam * S(k)) - 1)
    wide = p.have(S(k) > 0, spacing)
    with p.suppose(Integrable(term)):
        beaten = p.have(exp(gap) <= 2 + 2 * lam * term, wide, exp_tangent(x=gap, y=0))
        p.by(bounded(exp(gap), (2 * lam, term), plus=2), beaten)
        some = p.by(steep_somewhere)
        with p.suppose(is_steep_for(lam)):
            ordered = p.have(between(0, S(k), X(k)), order(k=k + 1), spacing)
            own, other = (p.by(right_derivative(U=one, t=0), ordered) for one in (X(k), S(k)))
            start = p.have(Equal(Slope(_curve, 0), E(X(k))), own, other, derivative(_curve, 0))
            p.by(right_derivative(U=X(k), t=lam), ordered)
            integrated = p.by(herbst(g=_curve), flat, over=[t])
            mean = p.by(linear(phi(gap), (1, exp(gap)), (-lam, S(k)), plus=-1))
            rounded = p.by(bounded(phi(gap), (lam / 2, term)), wide, phi_trapezoid(x=gap))
            p.by(centring(U=X(k), t=lam, v=lam * k / 2 * E(term)), integrated, start, mean, rounded)
            bound = p.have(where_finite(p.goal))
        always = p.have(where_finite(p.goal), some, bound.for_some(x))
    p.qed(wide, always)


@derives(CLAIM, "left")
def as_printed(p: Proof) -> None:
    """The paper's proof of the left side, line for line. The kernel does not accept it."""
    lower, square = exp(-t * X(k)), S(k - 1) ** 2
    p.by(renyi(k - 1))
    gap = p.by(spacing(k=k - 1))
    p.have(Integrable(Z(k - 1) ** 2), GAMMA_INTEGRALS(U=Z(k - 1), t=0))
    p.by(bounded(square, (1 / ((k - 1) * L) ** 2, Z(k - 1) ** 2)), gap)
    with p.suppose(t >= 0):
        p.by(bounded(lower, plus=1), order)
        p.by(bounded(lower * square, (1, square)), order)
        rounded = p.by(
            bounded(lower * phi(-t * S(k - 1)), (t**2 / 2, lower * square)), gap, phi_at_most(x=t * S(k - 1))
        )
        apart = p.by(association(k=k - 1, a=1, f=Fn(x, exp(-t * x)), g=Fn(x, x**2)))
        limit = t**2 * (n - k + 1) * E(square) / 2 * E(lower)
        bound = p.have(entropy(-t, X(k)) <= limit, proposition1.left(lam=t), rounded, apart)
    p.qed(p.by(herbst_left(v=(n - k + 1) * E(square)), bound, over=[t]))
