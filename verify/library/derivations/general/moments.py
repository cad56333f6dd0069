"""Bounds on moments, in the forms that the automatic prover offers for users' claims.

X(k) is the k-th largest of n draws, and S(k) = X(k) − X(k + 1). Most of these follow from two facts of `sample.py`, for
a law whose hazard rate rises and is at least L. The spacing S(k) lies between 0 and Z(k)/(kL), where Z(k) is a standard
exponential. And the variance of X(k) is at most `LEAST_VARIANCE`, the sum of 1/(iL)² over i from k to n.

Q is the true τ-quantile, and b bounds n times the bias of its estimate. H is the cumulative hazard, and R is its
inverse. `RISING_HAZARD` is the premise about the hazard rate, and `Integrable` says that a mean is finite. So do
`has_mean` and `mean_at_most`, which also give its value or a bound. `RIGHT_DEVIATION` is X(k) − E[X(k)].

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Abs, exp

from bounds.symbols import L, b, k, n, tau
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, RIGHT_DEVIATION
from verify.library.derivations.general.law import RISING_HAZARD, H_above_tangent, increments_of_R, support_starts_at_0
from verify.library.derivations.general.means import dominated_by, exponential_moments, linear
from verify.library.derivations.general.sample import (
    centred,
    has_mean,
    mean_at_most,
    order_mean,
    order_variance,
    renyi,
    spacing_representation,
)
from verify.library.derivations.general.sums import reciprocal_sum
from verify.proofs.formulas import Both, Equal
from verify.proofs.statements import rank_condition
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body
from verify.proofs.theory.rules import GAMMA_INTEGRALS, MONOTONE_MEAN
from verify.proofs.theory.terms import Bounds, E, H, Integrable, Q, R, S, X, Z, between, law, r, t, x


@lemma(
    "the second moment of a spacing",
    RISING_HAZARD,
    k < n,
    shows=Integrable(S(k) ** 2) & between(0, E(S(k) ** 2), 2 / (k * L) ** 2),
)
def spacing_square(p: Proof) -> None:
    """Square S(k) ≤ Z(k)/(kL), and use E[Z(k)²] = 2."""
    p.by(renyi(k))
    # Here and below, `renyi(k)` says that Z(k) is a standard exponential, and `spacing_representation` gives the bounds
    # on S(k). `GAMMA_INTEGRALS` gives E[U^r·exp(tU)] = r!/(1 − t)^(r + 1) for such a U, with r ≤ 2 and t < 1.
    moment_of_Z = p.have(has_mean(Z(k) ** 2, 2), GAMMA_INTEGRALS(U=Z(k), t=0))
    p.qed(moment_of_Z, p.by(dominated_by(S(k) ** 2, (1 / (k * L) ** 2, Z(k) ** 2)), spacing_representation))


@lemma(
    "the MGF of a spacing",
    RISING_HAZARD,
    k < n,
    Both(t >= 0, t < k * L),
    shows=mean_at_most(exp(t * S(k)), 1 / (1 - t / (k * L))),
)
def spacing_mgf(p: Proof) -> None:
    """As S(k) ≤ Z(k)/(kL), its MGF is at most that of an exponential of rate kL."""
    upper_bound = exp(t / (k * L) * Z(k))
    p.by(renyi(k))
    mgf_of_Z = p.have(has_mean(upper_bound, 1 / (1 - t / (k * L))), GAMMA_INTEGRALS(U=Z(k), t=t / (k * L)))
    p.qed(mgf_of_Z, p.by(dominated_by(exp(t * S(k)), (1, upper_bound)), spacing_representation))


@lemma(
    "the second moment of an order statistic",
    RISING_HAZARD,
    k <= n,
    shows=mean_at_most(X(k) ** 2, LEAST_VARIANCE + (reciprocal_sum(k) / L) ** 2),
)
def order_square(p: Proof) -> None:
    """The second moment is the variance plus the square of the mean, and each has its bound."""
    # `order_mean` puts E[X(k)] between 0 and `reciprocal_sum(k)`/L, where the sum is of 1/i over i from k to n.
    variance_bound = p.by(order_variance)
    decomposition = linear(X(k) ** 2, (1, RIGHT_DEVIATION**2), (2 * E(X(k)), X(k)), plus=-(E(X(k)) ** 2))
    p.qed(variance_bound, order_mean, decomposition)


@lemma("the hazard's floor bounds H and R", RISING_HAZARD, x >= 0, shows=Both(H(x) >= L * x, between(0, R(x), x / L)))
def linear_bounds_on_H_and_R(p: Proof) -> None:
    """The cumulative hazard H and its inverse R start at 0, with slopes of at least L and at most 1/L."""
    p.qed(H_above_tangent(x=0, y=x), support_starts_at_0(x=0), increments_of_R(t=0, u=x))


@lemma(
    "the bias, by the definition of b",
    Bounds(law, tau, b),
    Both(tau < 1, rank_condition("paper")),
    shows=Abs(E(X(k)) - Q) <= b / n,
)
def bias_by_definition(p: Proof) -> None:
    """The premise says that b bounds n times the bias at every sample size. Unfold it, and take the size n."""
    b_is_a_bound, _ = p.given
    at_every_size = p.have(definition_body(Bounds(law, tau, b)), b_is_a_bound, definition(Bounds(law, tau, b)))
    p.qed(at_every_size.at(n, k))


@lemma("the mean spacing is not negative", RISING_HAZARD, k < n, shows=Integrable(S(k)) & (E(S(k)) >= 0))
def mean_spacing_not_negative(p: Proof) -> None:
    """Take means in 0 ≤ S(k) ≤ Z(k)/(kL)."""
    p.by(renyi(k))
    p.by(exponential_moments(U=Z(k)))
    p.qed(p.by(dominated_by(S(k), (1 / (k * L), Z(k))), spacing_representation))


@lemma(
    "a variance is not negative",
    RISING_HAZARD,
    k <= n,
    shows=between(0, E(RIGHT_DEVIATION**2), LEAST_VARIANCE) & Integrable(RIGHT_DEVIATION**2),
)
def variance_bounds(p: Proof) -> None:
    """This is `order_variance`, with the lower bound that the mean of a square has."""
    p.qed(p.by(order_variance), MONOTONE_MEAN(U=0, V=RIGHT_DEVIATION**2, W=RIGHT_DEVIATION**2))


@lemma(
    "the mean deviation is at most the standard one",
    RISING_HAZARD,
    k <= n,
    Both(r > 0, r**2 >= LEAST_VARIANCE),
    shows=mean_at_most(Abs(RIGHT_DEVIATION), r),
)
def mean_deviation(p: Proof) -> None:
    """For the deviation D from the mean, take means in |D| ≤ D²/(2r) + r/2, where E[D²] ≤ r²."""
    p.qed(p.by(order_variance), dominated_by(Abs(RIGHT_DEVIATION), (1 / (2 * r), RIGHT_DEVIATION**2), plus=r / 2))


_difference = X(k) - X(k + 1)
"""The spacing S(k), for a claim that writes it out."""


@lemma(
    "the mean spacing is a difference of means",
    RISING_HAZARD,
    k < n,
    shows=Both(
        Integrable(_difference), Equal(E(_difference), E(X(k)) - E(X(k + 1))), between(0, E(_difference), 1 / (k * L))
    ),
)
def mean_difference(p: Proof) -> None:
    """This is the bound on the mean spacing, together with linearity."""
    p.by(renyi(k))
    moments_of_Z = p.by(exponential_moments(U=Z(k)))
    mean_bound = p.by(dominated_by(_difference, (1 / (k * L), Z(k))), spacing_representation)
    p.qed(moments_of_Z, mean_bound, order_mean, order_mean(k=k + 1), linear(_difference, (1, X(k)), (-1, X(k + 1))))


@lemma(
    "the variance of a spacing",
    RISING_HAZARD,
    k < n,
    shows=Integrable(S(k)) & mean_at_most(centred(S(k)) ** 2, 2 / (k * L) ** 2),
)
def spacing_variance(p: Proof) -> None:
    """The variance is the second moment less the square of the mean, so it is at most the second moment."""
    second_moment = p.by(spacing_square)
    p.by(mean_spacing_not_negative)
    p.qed(second_moment, linear(centred(S(k)) ** 2, (1, S(k) ** 2), (-2 * E(S(k)), S(k)), plus=E(S(k)) ** 2))
