"""The left-tail half of Theorem 3, repaired: the log-MGF of E[X(k)] − X(k) is at most λ²(n − k + 1)·E[M²]/2.

X(k) is the k-th largest of n draws, and M is the least of k − 1 draws. The paper has the spacing above X(k) in the
place of M, but that spacing cannot be separated from X(k) in the direction needed. The repair first bounds it by a term
that is independent of X(k), and has the law of M. The rest is the entropy method, as in the paper.

The lemmas are stated for X(k + 1), its spacing S(k) and the least of k draws, and are used at k − 1. In Rényi's
representation the independent term is R(Z(k)/k), where R inverts the cumulative hazard, and Z(k) is a standard
exponential.

The log-MGF of U is log E[exp(λU)]. The entropy of a positive V is E[V·log V] − E[V]·log E[V]. Y(k) is the k-th largest
of n standard exponentials, and φ(x) = exp(x) − x − 1. Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and
that the hazard rate never falls and is at least L > 0.

`ours/repairs/theorem3_repaired.py` has the statement. Each function under `@lemma` or `@derives` writes a proof into
`p`. The kernel (the proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot
make one. `derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import exp

from bounds.constants import phi
from bounds.symbols import L, k, n
from verify.library.derivations import proposition1
from verify.library.derivations.general.elementary import phi_at_most
from verify.library.derivations.general.entropy import entropy, herbst_left, left_term
from verify.library.derivations.general.finite import left_derivative
from verify.library.derivations.general.law import RISING_HAZARD, increments_fall, support_starts_at_0
from verify.library.derivations.general.means import dominated_by, linear
from verify.library.derivations.general.sample import (
    has_mean,
    mean_at_most,
    order_representation,
    renyi,
    spacing_representation,
)
from verify.library.ours.repairs.theorem3_repaired import CLAIM
from verify.proofs.formulas import Equal, Fn
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS, PRODUCT, RENYI, SAME_LAW
from verify.proofs.theory.terms import E, Order, R, S, Step, X, Y, Z, between, law, t, x

_step_squared = R(Z(k) / k) ** 2
_least_squared = Order(law, k, k) ** 2


@lemma(
    "the least of k draws has a finite second moment",
    RISING_HAZARD,
    shows=mean_at_most(_least_squared, 2 / (k * L) ** 2),
)
def least_draw(p: Proof) -> None:
    """The least of k draws is at most a standard exponential over kL, and the exponential's second moment is 2."""
    exponential = Step(law, k, k)
    representation = p.by(RENYI(size=k, j=k))
    second_moment = p.have(has_mean(exponential**2, 2), GAMMA_INTEGRALS(U=exponential, t=0))
    comparison = p.by(
        dominated_by(_least_squared, (1 / (k * L) ** 2, exponential**2)), representation, order_representation(n=k)
    )
    p.qed(second_moment, comparison)


@lemma(
    "a step of Rényi's sum is like the least of k draws",
    RISING_HAZARD,
    k <= n,
    shows=has_mean(_step_squared, E(_least_squared)),
)
def step_is_like_least_draw(p: Proof) -> None:
    """The least of k draws is R(U/k) for a standard exponential U, and Z(k) has the same law as U."""
    exponential = Step(law, k, k)
    p.by(renyi(k))
    p.by(least_draw)
    as_transform = p.by(linear(R(exponential / k) ** 2, (1, _least_squared)), RENYI(size=k, j=k))
    p.qed(as_transform, SAME_LAW(U=exponential, V=Z(k), g=Fn(x, R(x / k) ** 2)))


@lemma(
    "the entropy on the left, by the least of k draws",
    RISING_HAZARD,
    k < n,
    t >= 0,
    shows=entropy(-t, X(k + 1)) <= t**2 * (n - k) * E(_least_squared) / 2 * E(exp(-t * X(k + 1))),
)
def left_entropy(p: Proof) -> None:
    """Proposition 1 bounds the entropy by (n − k)·E[exp(−t·X(k + 1))·φ(−t·S(k))], and φ(−x) ≤ x²/2.

    S(k) is the rise of the concave R across a length Z(k)/k, so it is at most the rise from 0, which is R(Z(k)/k). That
    is independent of X(k + 1), so the mean factorises.
    """
    of_statistic = exp(-t * X(k + 1))
    in_terms_of_Y = exp(-t * R(Y(k + 1)))

    # Bound the factor that has the spacing.
    representation = p.by(renyi(k))
    spacing_as_rise = p.by(spacing_representation)
    spacing_bound = p.have(
        between(0, S(k), R(Z(k) / k)),
        representation,
        spacing_as_rise,
        support_starts_at_0(x=0),
        increments_fall(t=0, u=Y(k + 1), z=Z(k) / k),
    )
    phi_bound = p.have(between(0, phi(-t * S(k)), t**2 / 2 * _step_squared), spacing_bound, phi_at_most(x=t * S(k)))

    # The other factor is a function of Y(k + 1), which is independent of Z(k). Both have finite means.
    same_value = p.have(Equal(in_terms_of_Y, of_statistic), order_representation(k=k + 1))
    p.by(left_derivative(k=k + 1))
    first_mean = p.by(linear(in_terms_of_Y, (1, of_statistic)), same_value)
    second_mean = p.by(step_is_like_least_draw)
    means_multiply = p.by(PRODUCT(U=Y(k + 1), V=Z(k), f=Fn(x, exp(-t * R(x))), g=Fn(x, R(x / k) ** 2)))

    mean_bound = p.by(dominated_by(left_term(t), (t**2 / 2, in_terms_of_Y * _step_squared)), phi_bound, same_value)
    p.qed(first_mean, second_mean, means_multiply, mean_bound, proposition1.left(lam=t, k=k + 1))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    """Herbst's argument integrates `left_entropy` into the bound on the log-MGF."""
    p.by(least_draw(k=k - 1))
    variance_factor = (n - k + 1) * E(Order(law, k - 1, k - 1) ** 2)
    p.qed(p.by(herbst_left(v=variance_factor), left_entropy(k=k - 1), over=[t]))
