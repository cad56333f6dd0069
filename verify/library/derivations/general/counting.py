"""Chernoff's bound for an order statistic, in terms of the law's own tail probabilities. The rival bounds rest on it.

X(k) is the k-th largest of n draws, Q is the quantile at the level τ, and H is the cumulative hazard. X(k) ≥ Q + ε
exactly if at least k draws are, and X(k) ≤ Q − ε exactly if at least n − k + 1 are. So either event needs some share of
the draws to lie beyond a point. If that share is more than the probability for one draw, the event has a probability of
at most exp(−n·KL(share ‖ probability)).

KL, or `divergence`, is the Kullback-Leibler divergence of two coins. One draw exceeds x with the probability
exp(−H(x)), so Y(k) = H(X(k)) is the k-th largest of n standard exponentials. Assumption 1 (`RISING_HAZARD`) is that the
support is [0, ∞), and that the hazard rate never falls and is at least L > 0.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import exp

from bounds.symbols import epsilon, k, n, tau
from verify.library.derivations.general.binomial import kl_above, kl_below, lower_tail, standard_is_positive
from verify.library.derivations.general.law import RISING_HAZARD, H_above_tangent, R_inverts_H, support_starts_at_0
from verify.library.derivations.general.means import implies_event
from verify.library.derivations.general.quantiles import TOO_HIGH, TOO_LOW
from verify.library.derivations.general.sample import order_representation
from verify.proofs.formulas import AtMost, Both, If, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import H, P, Q, X, Y, divergence, x, y

SHARE_ABOVE = k / n
PROBABILITY_ABOVE = exp(-H(Q + epsilon))
SHARE_BELOW = (n - k + 1) / n
PROBABILITY_BELOW = 1 - exp(-H(Q - epsilon))


@lemma("H does not fall", RISING_HAZARD, shows=If(x <= y, H(x) <= H(y)) & (H(x) >= 0))
def cumulative_rises(p: Proof) -> None:
    """H is 0 up to 0, and from there on it lies above its tangents, whose slopes are positive."""
    p.qed(
        H_above_tangent,
        H_above_tangent(x=0, y=x),
        H_above_tangent(x=0),
        support_starts_at_0(x=0),
        support_starts_at_0,
        support_starts_at_0(x=y),
    )


@lemma(
    "the binomial bound above a quantile",
    RISING_HAZARD,
    Both(tau < 1, k < n, PROBABILITY_ABOVE < SHARE_ABOVE),
    shows=P(TOO_HIGH) <= exp(-n * divergence(SHARE_ABOVE, PROBABILITY_ABOVE)),
)
def binomial_above(p: Proof) -> None:
    """Apply H to X(k) ≥ Q + ε. That gives an upper tail of Y(k) = H(X(k)), which `kl_above` bounds."""
    level = H(Q + epsilon)
    # TOO_HIGH is X(k) ≥ Q + ε. The representation is X(k) = R(Y(k)), where R inverts H, so H(X(k)) = Y(k).
    representation = p.by(order_representation)
    as_tail_of_Y = p.by(
        implies_event(TOO_HIGH, AtMost(level, Y(k))),
        representation,
        R_inverts_H(t=Y(k)),
        cumulative_rises(x=Q + epsilon, y=X(k)),
    )
    p.qed(as_tail_of_Y, p.by(kl_above(y=level, r=SHARE_ABOVE)))


@lemma(
    "the binomial bound below a quantile",
    RISING_HAZARD,
    Both(tau < 1, k > 1, k <= n, PROBABILITY_BELOW < SHARE_BELOW),
    shows=(PROBABILITY_BELOW >= 0)
    & (P(TOO_LOW) <= When(PROBABILITY_BELOW > 0, exp(-n * divergence(SHARE_BELOW, PROBABILITY_BELOW)), 0)),
)
def binomial_below(p: Proof) -> None:
    """Apply H to X(k) ≤ Q − ε. That gives a lower tail of Y(k) = H(X(k)), which `kl_below` bounds.

    If no draw can be below Q − ε, then the divergence is infinite, and the bound is 0.
    """
    level = H(Q - epsilon)
    representation = p.by(order_representation)
    as_tail_of_Y = p.by(
        implies_event(TOO_LOW, AtMost(Y(k), level)),
        representation,
        R_inverts_H(t=Y(k)),
        cumulative_rises(x=X(k), y=Q - epsilon),
    )
    with p.suppose(level > 0):
        # `kl_below` counts the draws above the level: a share of at most r = (k − 1)/n, against the probability
        # exp(−level). Those are 1 − SHARE_BELOW and 1 − PROBABILITY_BELOW, and the divergence is the same with heads
        # and tails exchanged.
        chernoff_bound = p.by(kl_below(y=level, r=1 - SHARE_BELOW))
        at_positive_level = p.have(
            lower_tail(level) <= exp(-n * divergence(SHARE_BELOW, PROBABILITY_BELOW)), chernoff_bound
        )
    p.qed(as_tail_of_Y, at_positive_level, standard_is_positive(y=level), cumulative_rises(x=Q - epsilon))
