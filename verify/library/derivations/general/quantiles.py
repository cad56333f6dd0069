"""The tails of an order statistic about a quantile, under Assumption 1.

Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that the hazard rate never falls and is at least
L > 0. So R, the inverse of the law's cumulative hazard, has a slope of at most 1/L.

X(k) is the k-th largest of n draws, Y(k) is the k-th largest of n standard exponentials, and H_at_Q is −log(1 − τ).
Then X(k) = R(Y(k)) (`order_representation`), and the quantile Q at the level τ is R(H_at_Q). So X(k) misses Q by ε only
if Y(k) misses H_at_Q by Lε (`gap_needed`). `binomial.py` bounds the probability of that: `upper_tail(y)` is
P(Y(k) ≥ y), `lower_tail(y)` is P(Y(k) ≤ y), and its closed forms use φ(x) = exp(x) − x − 1.

The closed forms need only that k is within 1 of n(1 − τ), so they hold at the paper's rank ⌊n(1 − τ)⌋ and at the next.
They do not go through the mean of X(k), and so do not involve the paper's bound b/n on its bias.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Abs, exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.library.derivations.general.binomial import left_tail, lower_tail, right_tail, upper_tail
from verify.library.derivations.general.elementary import phi_at_least
from verify.library.derivations.general.goals import rate_in
from verify.library.derivations.general.law import RISING_HAZARD, gap_needed
from verify.library.derivations.general.means import implies_event
from verify.library.derivations.general.sample import order_representation
from verify.proofs.formulas import AtMost, Both
from verify.proofs.tactics.lemmas import Lemma, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import UNION
from verify.proofs.theory.terms import H_at_Q, P, Q, X, Y, r

TOO_HIGH = AtMost(epsilon, X(k) - Q)
TOO_LOW = AtMost(epsilon, Q - X(k))
TOO_FAR = AtMost(epsilon, Abs(X(k) - Q))

VALID_LEVEL_AND_RANK = Both(tau < 1, k <= n)
"""That τ > 0 and k ≥ 1 need not be said, as those symbols are positive."""

RIGHT_RATE = k * L**2 * epsilon**2 / (2 + L * epsilon)
LEFT_RATE = n * (1 - tau) * L**2 * epsilon**2 / (2 * tau)


@lemma(
    "the exponential is the worst case, above a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    shows=P(TOO_HIGH) <= upper_tail(H_at_Q + L * epsilon),
)
def worst_above(p: Proof) -> None:
    """X(k) ≥ Q + ε implies Y(k) ≥ H_at_Q + Lε."""
    wider_event = AtMost(H_at_Q + L * epsilon, Y(k))
    p.qed(p.by(implies_event(TOO_HIGH, wider_event), order_representation, gap_needed(t=H_at_Q, u=Y(k), e=epsilon)))


@lemma(
    "the exponential is the worst case, below a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    shows=P(TOO_LOW) <= lower_tail(H_at_Q - L * epsilon),
)
def worst_below(p: Proof) -> None:
    """X(k) ≤ Q − ε implies Y(k) ≤ H_at_Q − Lε."""
    wider_event = AtMost(Y(k), H_at_Q - L * epsilon)
    p.qed(p.by(implies_event(TOO_LOW, wider_event), order_representation, gap_needed(u=H_at_Q, t=Y(k), e=epsilon)))


@lemma(
    "the tail above a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    n * (1 - tau) <= k + 1,
    shows=P(TOO_HIGH) <= exp(-k * phi(-L * epsilon)),
)
def closed_above(p: Proof) -> None:
    """Bound the worst case by `right_tail`: P(Y(k) ≥ w + x) ≤ exp(−k·φ(−x)), if n·exp(−w) ≤ k + 1.

    At w = H_at_Q, exp(−w) is 1 − τ.
    """
    p.qed(worst_above, p.by(right_tail(w=H_at_Q, x=L * epsilon)))


@lemma(
    "the tail above a quantile, in Bernstein's form",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    n * (1 - tau) <= k + 1,
    r <= RIGHT_RATE,
    shows=P(TOO_HIGH) <= exp(-r),
)
def tail_above(p: Proof) -> None:
    """Weaken `closed_above` by φ(−x) ≥ x²/(2 + x), at x = Lε."""
    p.qed(closed_above, p.have(r <= k * phi(-L * epsilon), phi_at_least(x=L * epsilon)))


@lemma(
    "the tail below a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    k - 1 <= n * (1 - tau),
    r <= LEFT_RATE,
    shows=P(TOO_LOW) <= exp(-r),
)
def tail_below(p: Proof) -> None:
    """Bound the worst case by `left_tail`: P(Y(k) ≤ w − x) ≤ exp(−n·q·x²/(2(1 − q))), if k − 1 ≤ n·q.

    Here q = exp(−w), which is 1 − τ at w = H_at_Q. That lemma calls it r, which is not the rate r of this one.
    """
    p.qed(worst_below, p.by(left_tail(w=H_at_Q, x=L * epsilon, r=1 - tau)))


@lemma(
    "both tails about a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    Both(k - 1 <= n * (1 - tau), n * (1 - tau) <= k + 1, r <= RIGHT_RATE, r <= LEFT_RATE),
    shows=P(TOO_FAR) <= 2 * exp(-r),
)
def both_tails(p: Proof) -> None:
    """Add the two tails, by the union bound."""
    p.qed(UNION(A=TOO_FAR, B=TOO_HIGH, C=TOO_LOW), tail_above, tail_below)


def conclude_by_rate(p: Proof, tail: Lemma) -> None:
    """Prove a goal P(…) ≤ c·exp(−r) by one of the last three lemmas. Arithmetic shows that r is at most its rate."""
    p.qed(p.by(tail(r=rate_in(p.goal))))
