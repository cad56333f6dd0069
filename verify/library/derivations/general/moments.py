"""Moments of spacings and of the law, for users' claims."""

from sympy import Abs, exp

from bounds.symbols import L, b, k, n, tau
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, RIGHT
from verify.library.derivations.general.law import RISING, increments, origin, tangent
from verify.library.derivations.general.means import bounded, exponential_moments, linear
from verify.library.derivations.general.sample import (
    centred,
    has_mean,
    mean_at_most,
    order_mean,
    order_variance,
    renyi,
    spacing,
)
from verify.library.derivations.general.sums import inverses
from verify.proofs.formulas import Both, Equal
from verify.proofs.statements import rank_condition
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body
from verify.proofs.theory.rules import GAMMA_INTEGRALS, MONOTONE_MEAN
from verify.proofs.theory.terms import Bounds, E, H, Integrable, Q, R, S, X, Z, between, law, r, t, x


@lemma(
    "the second moment of a spacing",
    RISING,
    k < n,
    shows=Integrable(S(k) ** 2) & between(0, E(S(k) ** 2), 2 / (k * L) ** 2),
)
def spacing_square(p: Proof) -> None:
    p.by(renyi(k))
    moment = p.have(has_mean(Z(k) ** 2, 2), GAMMA_INTEGRALS(U=Z(k), t=0))
    p.qed(moment, p.by(bounded(S(k) ** 2, (1 / (k * L) ** 2, Z(k) ** 2)), spacing))


@lemma(
    "the MGF of a spacing",
    RISING,
    k < n,
    Both(t >= 0, t < k * L),
    shows=mean_at_most(exp(t * S(k)), 1 / (1 - t / (k * L))),
)
def spacing_mgf(p: Proof) -> None:
    twin = exp(t / (k * L) * Z(k))
    p.by(renyi(k))
    moment = p.have(has_mean(twin, 1 / (1 - t / (k * L))), GAMMA_INTEGRALS(U=Z(k), t=t / (k * L)))
    p.qed(moment, p.by(bounded(exp(t * S(k)), (1, twin)), spacing))


@lemma(
    "the second moment of an order statistic",
    RISING,
    k <= n,
    shows=mean_at_most(X(k) ** 2, LEAST_VARIANCE + (inverses(k) / L) ** 2),
)
def order_square(p: Proof) -> None:
    finite = p.by(order_variance)
    p.qed(finite, order_mean, linear(X(k) ** 2, (1, RIGHT**2), (2 * E(X(k)), X(k)), plus=-(E(X(k)) ** 2)))


@lemma("the hazard's floor bounds H and R", RISING, x >= 0, shows=Both(H(x) >= L * x, between(0, R(x), x / L)))
def floor_bounds(p: Proof) -> None:
    p.qed(tangent(x=0, y=x), origin(x=0), increments(t=0, u=x))


@lemma(
    "the bias, by the definition of b",
    Bounds(law, tau, b),
    Both(tau < 1, rank_condition("paper")),
    shows=Abs(E(X(k)) - Q) <= b / n,
)
def by_definition(p: Proof) -> None:
    p.qed(p.have(definition_body(Bounds(law, tau, b)), p.given[0], definition(Bounds(law, tau, b))).at(n, k))


@lemma("the mean spacing is not negative", RISING, k < n, shows=Integrable(S(k)) & (E(S(k)) >= 0))
def spacing_is_positive(p: Proof) -> None:
    p.by(renyi(k))
    p.by(exponential_moments(U=Z(k)))
    p.qed(p.by(bounded(S(k), (1 / (k * L), Z(k))), spacing))


@lemma(
    "a variance is not negative", RISING, k <= n, shows=between(0, E(RIGHT**2), LEAST_VARIANCE) & Integrable(RIGHT**2)
)
def variance(p: Proof) -> None:
    p.qed(p.by(order_variance), MONOTONE_MEAN(U=0, V=RIGHT**2, W=RIGHT**2))


@lemma(
    "the mean deviation is at most the standard one",
    RISING,
    k <= n,
    Both(r > 0, r**2 >= LEAST_VARIANCE),
    shows=mean_at_most(Abs(RIGHT), r),
)
def mean_deviation(p: Proof) -> None:
    p.qed(p.by(order_variance), bounded(Abs(RIGHT), (1 / (2 * r), RIGHT**2), plus=r / 2))


_difference = X(k) - X(k + 1)


@lemma(
    "the mean spacing is a difference of means",
    RISING,
    k < n,
    shows=Both(
        Integrable(_difference), Equal(E(_difference), E(X(k)) - E(X(k + 1))), between(0, E(_difference), 1 / (k * L))
    ),
)
def mean_difference(p: Proof) -> None:
    p.by(renyi(k))
    moments = p.by(exponential_moments(U=Z(k)))
    small = p.by(bounded(_difference, (1 / (k * L), Z(k))), spacing)
    p.qed(moments, small, order_mean, order_mean(k=k + 1), linear(_difference, (1, X(k)), (-1, X(k + 1))))


@lemma(
    "the variance of a spacing",
    RISING,
    k < n,
    shows=Integrable(S(k)) & mean_at_most(centred(S(k)) ** 2, 2 / (k * L) ** 2),
)
def spacing_variance(p: Proof) -> None:
    square = p.by(spacing_square)
    p.by(spacing_is_positive)
    p.qed(square, linear(centred(S(k)) ** 2, (1, S(k) ** 2), (-2 * E(S(k)), S(k)), plus=E(S(k)) ** 2))
