"""Theorem 3, the exponential Efron-Stein inequality. Its right-tail half is derived here, and its left is false.

The right-tail half bounds the log-MGF of X(k) − E[X(k)] by (λk/2)·E[S(k)·(exp(λ·S(k)) − 1)], where X(k) is the k-th
largest draw, and S(k) the spacing below it. The proof is the entropy method, with M for the MGF of X(k):

1. Propositions 1 and 4 bound the entropy of exp(t·X(k)) by k·M(t)·E[ζ(t·S(k))].
2. Herbst's argument integrates that into log M(λ) ≤ λ·E[X(k)] + k·E[φ(λ·S(k))].
3. φ(x) ≤ x·(exp(x) − 1)/2 gives the stated form.

Here φ(x) = exp(x) − x − 1, and ζ(x) = 1 + (x − 1)·exp(x). `theorem3_repaired.py` has a true bound for the left tail.

An MGF is a moment generating function E[exp(t·U)], and t is its tilt. The entropy of a positive V is
E[V·log V] − E[V]·log E[V]. Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that the hazard rate never
falls and is at least L > 0. `is_steep_for(t)` says that t < k·h(x) at a point x, for the hazard rate h. Beyond x the
tail of X(k) then falls at a rate of at least k·h(x), which makes M finite around t.

`paper/theorem3.py` has the statement. Each function under `@lemma` or `@derives` writes a proof into `p`. The kernel
(the proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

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
from verify.library.derivations.general.entropy import centring, entropy, herbst, herbst_left
from verify.library.derivations.general.finite import is_steep_for, right_derivative, steep_somewhere
from verify.library.derivations.general.goals import where_finite
from verify.library.derivations.general.law import RISING_HAZARD
from verify.library.derivations.general.means import dominated_by, linear
from verify.library.derivations.general.sample import order_representation, renyi, spacing_representation
from verify.library.paper.theorem3 import CLAIM
from verify.proofs.formulas import Both, Equal, Fn
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof, derivative
from verify.proofs.theory.rules import GAMMA_INTEGRALS
from verify.proofs.theory.terms import E, Integrable, S, Slope, Smooth, X, Z, between, t, u, v, x, z

_spacing_mgf = Fn(z, E(exp(z * S(k))))
_order_mgf = Fn(z, E(exp(z * X(k))))

_excess = Fn(z, log(_order_mgf(z)) - k * (_spacing_mgf(z) - 1 - z * E(S(k))))
"""g(z) = log M(z) − k·E[φ(z·S(k))]. Herbst's argument gives g(λ) ≤ λ·g'(0), provided that t·g'(t) ≤ g(t) up to λ.

That condition is step 1. The entropy of exp(t·X(k)) is t·M'(t) − M(t)·log M(t), and x·φ'(x) − φ(x) = ζ(x). So
t·g'(t) − g(t) is the entropy over M(t), less k·E[ζ(t·S(k))].
"""


@lemma(
    "the entropy of an order statistic against its MGF",
    RISING_HAZARD,
    k < n,
    is_steep_for(t),
    t >= 0,
    shows=Smooth(_excess, t) & (t * Slope(_excess, t) <= _excess(t)),
)
def differential_inequality(p: Proof) -> None:
    """This is step 1, at a tilt t where the MGFs can be differentiated.

    Proposition 1 bounds the entropy by k·E[exp(t·X(k + 1))·ζ(t·S(k))]. Both factors rise, and X(k + 1) and S(k) are
    negatively associated, so that mean is at most the product of the means. The first of those is at most M(t).
    """
    of_statistic = exp(t * X(k + 1))
    of_spacing = zeta(t * S(k))
    tilted_X = t * X(k) * exp(t * X(k))

    # `right_derivative` differentiates the MGF of any U between 0 and X(k). Both X(k) and S(k) are such a U.
    signs = p.have(
        Both(X(k + 1) >= 0, S(k) >= 0, Equal(S(k), X(k) - X(k + 1))),
        order_representation(k=k + 1),
        spacing_representation,
    )
    slope_for_X = p.by(right_derivative(U=X(k)), signs)
    slope_for_S = p.by(right_derivative(U=S(k)), signs)
    tilted_mean = p.by(linear(tilted_X, (t, X(k) * exp(t * X(k)))))

    # Each of the two factors has a finite mean. So has their product: ζ(y) ≤ y·exp(y) for y ≥ 0, so the product is at
    # most t·S(k)·exp(t·X(k)), which is at most `tilted_X`.
    first_mean = p.by(dominated_by(of_statistic, (1, exp(t * X(k)))), signs)
    second_mean = p.by(linear(of_spacing, (t, S(k) * exp(t * S(k))), (-1, exp(t * S(k))), plus=1))
    zeta_sign = p.have(of_spacing >= 0, exp_tangent(x=t * S(k), y=0))
    factorised = p.by(exp_of_sum(w=t * X(k), x=t * X(k + 1), y=t * S(k)), signs)
    product_bound = p.have(of_statistic * of_spacing <= tilted_X, factorised, signs)
    product_mean = p.by(dominated_by(of_statistic * of_spacing, (1, tilted_X)), zeta_sign, product_bound)

    # Separate the factors (a = −1 says that both rise), and restate the result in terms of `_excess`.
    separated = p.by(
        association(a=-1, f=Fn(x, exp(t * x)), g=Fn(x, zeta(t * x))), zeta_rises(x=t * u, y=t * v), over=[u, v]
    )
    entropy_bound = p.have(
        entropy(t, X(k)) <= k * _order_mgf(t) * E(of_spacing),
        proposition1.right(lam=t),
        product_mean,
        separated,
        first_mean,
    )
    slope_of_excess = p.by(derivative(_excess, t))
    p.qed(slope_for_X, slope_for_S, tilted_mean, second_mean, entropy_bound, slope_of_excess)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    """These are steps 2 and 3. The bound says nothing unless its mean is finite, so suppose that it is."""
    tilted_S = lam * S(k)
    integrand = S(k) * (exp(lam * S(k)) - 1)
    spacing_is_positive = p.have(S(k) > 0, spacing_representation)
    with p.suppose(Integrable(integrand)):
        # For y ≥ 0, exp(y) ≤ 2 + 2y·(exp(y) − 1). Up to y = 1/2 that is because exp(y) ≤ 1/(1 − y) ≤ 2, and beyond it
        # because 2y ≥ 1. So S(k) has a finite MGF at λ, and by `steep_somewhere`, λ < k·h(x) at some x.
        domination = p.have(exp(tilted_S) <= 2 + 2 * lam * integrand, spacing_is_positive, exp_tangent(x=tilted_S, y=0))
        p.by(dominated_by(exp(tilted_S), (2 * lam, integrand), plus=2), domination)
        has_steep_point = p.by(steep_somewhere)
        with p.suppose(is_steep_for(lam)):
            # Herbst's argument. The slope of `_excess` at 0 is E[X(k)].
            signs = p.have(between(0, S(k), X(k)), order_representation(k=k + 1), spacing_representation)
            slope_for_X = p.by(right_derivative(U=X(k), t=0), signs)
            slope_for_S = p.by(right_derivative(U=S(k), t=0), signs)
            slope_at_0 = p.have(Equal(Slope(_excess, 0), E(X(k))), slope_for_X, slope_for_S, derivative(_excess, 0))
            p.by(right_derivative(U=X(k), t=lam), signs)
            integrated = p.by(herbst(g=_excess), differential_inequality, over=[t])

            # Bound φ by the trapezoid rule, and centre X(k).
            mean_of_phi = p.by(linear(phi(tilted_S), (1, exp(tilted_S)), (-lam, S(k)), plus=-1))
            trapezoid = p.by(
                dominated_by(phi(tilted_S), (lam / 2, integrand)), spacing_is_positive, phi_trapezoid(x=tilted_S)
            )
            p.by(centring(U=X(k), t=lam, v=lam * k / 2 * E(integrand)), integrated, slope_at_0, mean_of_phi, trapezoid)
            given_steep_point = p.have(where_finite(p.goal))
        finite_case = p.have(where_finite(p.goal), has_steep_point, given_steep_point.for_some(x))
    p.qed(spacing_is_positive, finite_case)


@derives(CLAIM, "left")
def as_printed(p: Proof) -> None:
    """This follows the paper's proof of the left side. The kernel refuses it, and `steps theorem3` shows where.

    The proof bounds φ(−t·S(k − 1)) by t²·S(k − 1)²/2, and then separates that from exp(−t·X(k)) by negative
    association. That needs both functions to fall, but the square rises.
    """
    of_statistic = exp(-t * X(k))
    square = S(k - 1) ** 2

    # The squared spacing has a finite mean.
    p.by(renyi(k - 1))
    spacing_bound = p.by(spacing_representation(k=k - 1))
    p.have(Integrable(Z(k - 1) ** 2), GAMMA_INTEGRALS(U=Z(k - 1), t=0))
    p.by(dominated_by(square, (1 / ((k - 1) * L) ** 2, Z(k - 1) ** 2)), spacing_bound)

    with p.suppose(t >= 0):
        p.by(dominated_by(of_statistic, plus=1), order_representation)
        p.by(dominated_by(of_statistic * square, (1, square)), order_representation)
        phi_bound = p.by(
            dominated_by(of_statistic * phi(-t * S(k - 1)), (t**2 / 2, of_statistic * square)),
            spacing_bound,
            phi_at_most(x=t * S(k - 1)),
        )
        # The kernel stops here. The lines after it are how the proof would go on.
        separated = p.by(association(k=k - 1, a=1, f=Fn(x, exp(-t * x)), g=Fn(x, x**2)))
        bound = t**2 * (n - k + 1) * E(square) / 2 * E(of_statistic)
        entropy_bound = p.have(entropy(-t, X(k)) <= bound, proposition1.left(lam=t), phi_bound, separated)
    p.qed(p.by(herbst_left(v=(n - k + 1) * E(square)), entropy_bound, over=[t]))
