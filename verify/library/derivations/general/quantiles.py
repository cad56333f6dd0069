"""The tails of an order statistic about a quantile. They hold at both estimators' ranks."""

from typing import Any

from sympy import Abs, exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.library.derivations.general.binomial import above, below, left_tail, right_tail
from verify.library.derivations.general.elementary import phi_at_least
from verify.library.derivations.general.law import RISING, gap_needed
from verify.library.derivations.general.means import within
from verify.library.derivations.general.sample import order
from verify.proofs.formulas import AtMost, Both
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import UNION
from verify.proofs.theory.terms import H_at_Q, P, Q, X, Y, r

HIGH, LOW, FAR = (AtMost(epsilon, term) for term in (X(k) - Q, Q - X(k), Abs(X(k) - Q)))
LEVEL = Both(tau < 1, k <= n)
RIGHT_RATE = k * L**2 * epsilon**2 / (2 + L * epsilon)
LEFT_RATE = n * (1 - tau) * L**2 * epsilon**2 / (2 * tau)


@lemma(
    "the exponential is the worst case, above a quantile", RISING, LEVEL, shows=P(HIGH) <= above(H_at_Q + L * epsilon)
)
def worst_above(p: Proof) -> None:
    p.qed(p.by(within(HIGH, AtMost(H_at_Q + L * epsilon, Y(k))), order, gap_needed(t=H_at_Q, u=Y(k), e=epsilon)))


@lemma(
    "the exponential is the worst case, below a quantile", RISING, LEVEL, shows=P(LOW) <= below(H_at_Q - L * epsilon)
)
def worst_below(p: Proof) -> None:
    p.qed(p.by(within(LOW, AtMost(Y(k), H_at_Q - L * epsilon)), order, gap_needed(u=H_at_Q, t=Y(k), e=epsilon)))


@lemma("the tail above a quantile", RISING, LEVEL, n * (1 - tau) <= k + 1, shows=P(HIGH) <= exp(-k * phi(-L * epsilon)))
def closed_above(p: Proof) -> None:
    p.qed(worst_above, p.by(right_tail(w=H_at_Q, x=L * epsilon)))


@lemma(
    "the tail above a quantile, in Bernstein's form",
    RISING,
    LEVEL,
    n * (1 - tau) <= k + 1,
    r <= RIGHT_RATE,
    shows=P(HIGH) <= exp(-r),
)
def tail_above(p: Proof) -> None:
    p.qed(closed_above, p.have(r <= k * phi(-L * epsilon), phi_at_least(x=L * epsilon)))


@lemma("the tail below a quantile", RISING, LEVEL, k - 1 <= n * (1 - tau), r <= LEFT_RATE, shows=P(LOW) <= exp(-r))
def tail_below(p: Proof) -> None:
    p.qed(worst_below, p.by(left_tail(w=H_at_Q, x=L * epsilon, r=1 - tau)))


@lemma(
    "both tails about a quantile",
    RISING,
    LEVEL,
    Both(k - 1 <= n * (1 - tau), n * (1 - tau) <= k + 1, r <= RIGHT_RATE, r <= LEFT_RATE),
    shows=P(FAR) <= 2 * exp(-r),
)
def both_tails(p: Proof) -> None:
    p.qed(UNION(A=FAR, B=HIGH, C=LOW), tail_above, tail_below)


def rate_in(goal: Any) -> Any:
    """r, for a goal that ends "≤ c·exp(−r)"."""
    return -sum(factor.args[0] for factor in goal.args[1].as_ordered_factors() if isinstance(factor, exp))


def by_rate(p: Proof, tail: Any, *cites: Any) -> None:
    """The goal's rate is no more than the lemma's."""
    p.qed(p.by(tail(r=rate_in(p.goal)), *cites))
