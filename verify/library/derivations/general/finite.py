"""Where the moment generating function (MGF) of an order statistic is finite, and so can be differentiated.

The entropy method differentiates E[exp(t·X(k))] in the tilt t, where X(k) is the k-th largest of n draws. That needs
the MGF to be finite on both sides of t. Under Assumption 1 it is finite if t < k·h(x) at some point x, where h is the
hazard rate: beyond x, the law's tail is no heavier than an exponential's of rate h(x). The inequality is strict, so it
also holds a little beyond t.

Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that the hazard rate never falls and is at least
L > 0. H is the cumulative hazard, and R is its inverse. In Rényi's representation, X(k) = R(Y(k)) and
Y(k) = Y(k + 1) + Z(k)/k, for independent standard exponentials Z(k). S(k) is the spacing X(k) − X(k + 1).

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr, exp

from bounds.symbols import L, k, lam, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.law import (
    RISING_HAZARD,
    H_above_tangent,
    R_below_tangent,
    R_inverts_H,
    hazard_is_slope,
    support_starts_at_0,
)
from verify.library.derivations.general.means import dominated_by
from verify.library.derivations.general.sample import (
    centred,
    order_representation,
    renyi,
    spacing_representation,
    standard_mgf,
)
from verify.proofs.formulas import Both, Fn, Formula, Surely
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS, MGF, U
from verify.proofs.theory.terms import E, H, Integrable, R, S, X, Y, Z, between, exists, h, has_slope, t, x, z


def is_steep_for(tilt: Expr) -> Formula:
    """Return the formula that says the hazard rate at x is high enough for this tilt."""
    return Both(x >= 0, tilt < k * h(x))


def has_derivative(term: Expr, tilt: Expr) -> Formula:
    """Return the formula that says the term's MGF is finite at this tilt, and is differentiable under the mean."""
    tilted = exp(tilt * term)
    mgf = Fn(z, E(exp(z * term)))
    return Both(Integrable(tilted), Integrable(term * tilted), has_slope(mgf, tilt, E(term * tilted)))


@lemma(
    "a steep hazard makes the MGF finite",
    RISING_HAZARD,
    k <= n,
    is_steep_for(t),
    t >= 0,
    shows=Integrable(exp(t * X(k))),
)
def finite_mgf(p: Proof) -> None:
    """H lies above its tangent at x, so X(k) ≤ x + Y(k)/h(x). The MGF of Y(k) is finite at t/h(x), which is below k."""
    representation = p.by(order_representation)
    H_is_not_negative = p.have(H(x) >= 0, H_above_tangent(x=0, y=x), support_starts_at_0(x=0))
    below_line = p.have(
        X(k) <= x + Y(k) / h(x), representation, H_is_not_negative, R_inverts_H(t=Y(k)), H_above_tangent(y=X(k))
    )

    # The MGF of Y(k) is known in its centred form, so the mean goes with the constant.
    random_part = t / h(x) * centred(Y(k))
    constant_part = t * x + t / h(x) * E(Y(k))
    exponent_bound = p.have(t * X(k) <= random_part + constant_part, below_line)
    p.by(standard_mgf(t=t / h(x)))
    factorised = exp_of_sum(w=random_part + constant_part, x=random_part, y=constant_part)
    p.qed(p.by(dominated_by(exp(t * X(k)), (exp(constant_part), exp(random_part))), exponent_bound, factorised))


@lemma(
    "a finite MGF of the spacing needs a steep hazard",
    RISING_HAZARD,
    k < n,
    Integrable(exp(lam * S(k))),
    shows=exists(x, is_steep_for(lam)),
)
def steep_somewhere(p: Proof) -> None:
    """If the spacing S(k) has a finite MGF at λ, then λ < k·h(x) for some x.

    Suppose not. Then R has a slope of at least k/λ everywhere, so λ·S(k) ≥ Z(k). But a standard exponential Z(k) has an
    infinite MGF at 1.
    """
    representation = p.by(renyi(k))
    top = Y(k + 1) + Z(k) / k
    with p.suppose(p.goal.operand) as nowhere_steep:  # "for some" is stored as "not for all", so this denies the goal
        top_is_in_support = p.by(R_inverts_H(t=top), representation)
        hazard_is_low = p.have(k * h(R(top)) <= lam, nowhere_steep.at(R(top)), top_is_in_support)
        tangent_at_top = p.by(R_below_tangent(t=top, u=Y(k + 1)), representation)
        spacing_is_wide = p.have(Z(k) <= lam * S(k), hazard_is_low, spacing_representation, tangent_at_top)
        finite_at_1 = p.by(dominated_by(exp(Z(k)), (1, exp(lam * S(k)))), spacing_is_wide)
        contradiction = p.have(False, finite_at_1, GAMMA_INTEGRALS(U=Z(k), t=1))
    p.qed(contradiction)


@lemma(
    "the MGF of a term below an order statistic has a derivative",
    RISING_HAZARD,
    k <= n,
    is_steep_for(t),
    t >= 0,
    Surely(between(0, U, X(k))),
    shows=has_derivative(U, t),
)
def right_derivative(p: Proof) -> None:
    """As 0 ≤ U ≤ X(k), its MGF is finite at the tilt −1, and halfway from t to k·h(x). Those lie on both sides of t."""
    *_, is_below_statistic = p.given
    larger_tilt = (t + k * h(x)) / 2
    p.by(finite_mgf(t=larger_tilt))
    p.by(dominated_by(exp(larger_tilt * U), (1, exp(larger_tilt * X(k)))), is_below_statistic)
    p.by(dominated_by(exp(-U), plus=1), is_below_statistic)
    p.qed(p.by(MGF(u=-1, v=larger_tilt)))


@lemma("the MGF has a derivative on the left", RISING_HAZARD, k <= n, t >= 0, shows=has_derivative(-X(k), t))
def left_derivative(p: Proof) -> None:
    """The MGF of −X(k) is finite on both sides of t: at −L/2 because h(0) ≥ L, and at t + 1 because X(k) ≥ 0."""
    p.by(finite_mgf(t=L / 2, x=0), hazard_is_slope(x=0))
    p.by(dominated_by(exp((t + 1) * -X(k)), plus=1), order_representation)
    p.qed(p.by(MGF(U=-X(k), u=-L / 2, v=t + 1)))
