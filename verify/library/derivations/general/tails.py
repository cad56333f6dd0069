"""Tail bounds in the one form that the automatic prover tries on users' claims.

Nearly every lemma says: if an event A implies that some statistic deviates by at least r, and w meets a condition, then
P(A) ≤ exp(−w). The prover puts a claim's event, radius and exponent for A, r and w, and leaves the condition to
arithmetic. Each such lemma also holds for every w ≤ 0, so a claim whose bound can exceed 1 needs no separate case.

The mathematics is in the files that these lemmas cite. X(k) is the k-th largest of n draws, S(k) = X(k) − X(k + 1), Q
is the quantile at the level τ, and the hazard rate rises and is at least L.

Y(k) is the k-th largest of n standard exponentials, and each Z(k) is a standard exponential. A *tilt* is the argument t
of E[exp(tU)] in Chernoff's method. `LEAST_VARIANCE` is the sum of 1/(iL)² over i from k to n. The rule `RANGE` says
that a probability lies between 0 and 1.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from collections.abc import Sequence

from sympy import Abs, Expr, Symbol, exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.library.derivations.general.bernstein import (
    LEAST_VARIANCE,
    LEFT_DEVIATION,
    RIGHT_DEVIATION,
    sub_gamma,
    sub_gaussian,
)
from verify.library.derivations.general.binomial import hoeffding_left, hoeffding_right, markov_above, upper_tail
from verify.library.derivations.general.chernoff import chernoff, tail_at_confidence
from verify.library.derivations.general.law import RISING_HAZARD
from verify.library.derivations.general.means import implies_event
from verify.library.derivations.general.quantiles import (
    TOO_HIGH,
    TOO_LOW,
    VALID_LEVEL_AND_RANK,
    closed_above,
    tail_above,
    tail_below,
    worst_above,
    worst_below,
)
from verify.library.derivations.general.sample import (
    order_representation,
    order_variance,
    renyi,
    spacing_representation,
)
from verify.library.derivations.general.sums import HALF, inverse_squares, reciprocal_sum, terms_of
from verify.proofs.formulas import AtMost, Both, Equal, Fn, Formula, FormulaLike, If, Surely, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Citation, Proof
from verify.proofs.theory.rules import MARKOV, RANGE, SURVIVAL, A, g
from verify.proofs.theory.terms import E, H_at_Q, Integrable, P, Q, S, X, Y, Z, i, j, r, sum_over, t, v, w
from verify.proofs.theory.theorem import Instance

_IN_RANGE = (RISING_HAZARD, k <= n)
_TAIL_BOUND = P(A) <= exp(-w)

_SCALE = 1 / (k * L)
"""The least scale with which `bernstein.py` shows X(k) to be sub-gamma on the right."""

RATIONAL_VARIANCE_FACTOR = (k**-2 + 1 / (k + HALF) - 1 / (n + HALF)) / L**2
"""A plain fraction less than 2% above `LEAST_VARIANCE`. `variance_factor_bound` proves that it is an upper bound."""


def _unless_trivial(*conditions: FormulaLike) -> Formula:
    """Return the premise that the conditions hold, or else that w ≤ 0, where the bound exp(−w) is at least 1."""
    return (w <= 0) | Both(*conditions)


def _by_tail_bound(p: Proof, bound: Instance, *cites: Citation, over: Sequence[Symbol] = ()) -> None:
    """Prove P(A) ≤ exp(−w): for w > 0 by `bound`, whose premises follow from `cites`, and otherwise as P(A) ≤ 1."""
    with p.suppose(w > 0):
        nontrivial_case = p.by(bound, *cites, over=over)
    p.qed(nontrivial_case, RANGE)


# Two facts about sums, by which the prover brings a claim's variance factor or mean into the forms used here


@lemma(
    "the least variance factor, from above",
    k <= n,
    shows=Both(LEAST_VARIANCE > 0, LEAST_VARIANCE <= RATIONAL_VARIANCE_FACTOR),
)
def variance_factor_bound(p: Proof) -> None:
    """Split off the first term of the sum of 1/i², and bound the rest by `inverse_squares`."""
    p.qed(terms_of(reciprocal_sum(k, 2)), inverse_squares(k=k + 1))


def _split_at(index: TermLike) -> Expr:
    """Return the sum of g(i) from this index to n, plus the sum of those before it."""
    return sum_over(i, g(i), index, n) + sum_over(i, g(i), 1, index - 1)


@lemma("a sum in two pieces", k <= n + 1, shows=Equal(_split_at(k), sum_over(i, g(i), 1, n)))
def sum_splits(p: Proof) -> None:
    """The proof is by induction on the index j of the split. Each step moves one term from one sum to the other."""

    def holds_at(j: TermLike) -> Formula:
        return If(j <= n + 1, Equal(_split_at(j), sum_over(i, g(i), 1, n)))

    base_case = p.have(holds_at(1), terms_of(sum_over(i, g(i), 1, 0)))
    with p.suppose(j >= 2, holds_at(j - 1)):
        step = p.have(holds_at(j), terms_of(sum_over(i, g(i), j - 1, n)), terms_of(sum_over(i, g(i), 1, j - 1)))
    for_every_j = p.induct(holds_at(j), j, 1, 1, base_case, step)
    p.qed(for_every_j(j=k))


# Tails about the mean. `RIGHT_DEVIATION` is X(k) − E[X(k)], and `LEFT_DEVIATION` is its negative.


@lemma(
    "the sharp right tail about the mean",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(r >= _SCALE * w, 2 * v * w <= (r - _SCALE * w) ** 2),
    Surely(If(A, r <= RIGHT_DEVIATION)),
    shows=_TAIL_BOUND,
)
def above_mean(p: Proof) -> None:
    """This is Bernstein's bound for a sub-gamma variable. The condition says that r ≥ √(2vw) + w/(kL)."""
    *_, implies_deviation = p.given
    # That lemma bounds the probability of U ≥ r + cγ by exp(−γ) if 2vγ ≤ r², so its r is ours less cγ.
    bernstein = tail_at_confidence(U=RIGHT_DEVIATION, c=_SCALE, gamma=w, r=r - _SCALE * w)
    _by_tail_bound(p, bernstein, sub_gamma(c=_SCALE), variance_factor_bound, implies_deviation, over=[t])


@lemma(
    "the sharp left tail about the mean",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(r >= 0, 2 * v * w <= r**2),
    Surely(If(A, r <= LEFT_DEVIATION)),
    shows=_TAIL_BOUND,
)
def below_mean(p: Proof) -> None:
    """This is the tail of a sub-Gaussian variable. The condition says that r ≥ √(2vw)."""
    *_, implies_deviation = p.given
    gaussian = tail_at_confidence(U=LEFT_DEVIATION, c=0, gamma=w)
    _by_tail_bound(p, gaussian, sub_gaussian, variance_factor_bound, implies_deviation, over=[t])


@lemma(
    "Chernoff's method at a given tilt, on the right",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(t >= 0, t < k * L, w <= t * r - t**2 * v / (2 * (1 - _SCALE * t))),
    Surely(If(A, r <= RIGHT_DEVIATION)),
    shows=_TAIL_BOUND,
)
def tilted_above(p: Proof) -> None:
    """The condition says that w is at most tr less the sub-gamma bound on the log-MGF at the tilt t."""
    *_, implies_deviation = p.given
    # The w of `chernoff` is its bound on the log-MGF, and it concludes exp(w − tr). With tr − w put in, that is
    # exp(−w).
    _by_tail_bound(p, chernoff(U=RIGHT_DEVIATION, w=t * r - w), sub_gamma(c=_SCALE), implies_deviation)


@lemma(
    "Chernoff's method at a given tilt, on the left",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(t >= 0, w <= t * r - t**2 * v / 2),
    Surely(If(A, r <= LEFT_DEVIATION)),
    shows=_TAIL_BOUND,
)
def tilted_below(p: Proof) -> None:
    """The condition says that w is at most tr less the sub-Gaussian bound on the log-MGF at the tilt t."""
    *_, implies_deviation = p.given
    _by_tail_bound(p, chernoff(U=LEFT_DEVIATION, w=t * r - w), sub_gaussian, implies_deviation)


# Tails about a quantile


def _by_quantile_tail(p: Proof, event: Formula, *tail_bounds: Citation) -> None:
    """Prove P(A) ≤ exp(−w) from bounds on `event`. The last premise must say that A implies that event at ε = r."""
    *_, implies_deviation = p.given
    event_at_r = Fn(epsilon, event)(r)
    with p.suppose(w > 0):
        is_less_likely = p.by(implies_event(A, event_at_r), implies_deviation)
        nontrivial_case = p.have(_TAIL_BOUND, is_less_likely, *tail_bounds)
    p.qed(nontrivial_case, RANGE)


_IMPLIES_TOO_HIGH = Surely(If(A, X(k) - Q >= r))
_IMPLIES_TOO_LOW = Surely(If(A, Q - X(k) >= r))
_RANK_LARGE_ENOUGH = n * (1 - tau) <= k + 1
_RANK_SMALL_ENOUGH = k - 1 <= n * (1 - tau)


@lemma(
    "the sharp tail above a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    _RANK_LARGE_ENOUGH,
    _unless_trivial(r > 0, w * (2 + L * r) <= k * (L * r) ** 2),
    _IMPLIES_TOO_HIGH,
    shows=_TAIL_BOUND,
)
def above_quantile(p: Proof) -> None:
    """This is `tail_above`, with the fraction in its rate cleared."""
    _by_quantile_tail(p, TOO_HIGH, tail_above(epsilon=r, r=w))


@lemma(
    "the sharp tail above a quantile, with φ",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    _RANK_LARGE_ENOUGH,
    _unless_trivial(r > 0, w <= k * phi(-L * r)),
    _IMPLIES_TOO_HIGH,
    shows=_TAIL_BOUND,
)
def far_above_quantile(p: Proof) -> None:
    """This is `closed_above`, which is stronger than `tail_above` but has φ(x) = exp(x) − x − 1 in its rate."""
    _by_quantile_tail(p, TOO_HIGH, closed_above(epsilon=r))


@lemma(
    "the sharp tail below a quantile",
    RISING_HAZARD,
    VALID_LEVEL_AND_RANK,
    _RANK_SMALL_ENOUGH,
    _unless_trivial(r > 0, 2 * tau * w <= n * (1 - tau) * (L * r) ** 2),
    _IMPLIES_TOO_LOW,
    shows=_TAIL_BOUND,
)
def below_quantile(p: Proof) -> None:
    """This is `tail_below`, with the fraction in its rate cleared."""
    _by_quantile_tail(p, TOO_LOW, tail_below(epsilon=r, r=w))


# Tails above a fixed point


@lemma(
    "the exponential is the worst case, above a point",
    *_IN_RANGE,
    Surely(If(A, X(k) >= r)),
    shows=P(A) <= upper_tail(L * r),
)
def above_point(p: Proof) -> None:
    """As X(k) ≤ Y(k)/L, the event implies Y(k) ≥ Lr, whose probability is `upper_tail(L * r)`."""
    *_, implies_deviation = p.given
    p.qed(p.by(implies_event(A, AtMost(L * r, Y(k))), implies_deviation, order_representation))


@lemma(
    "the count of draws above a point",
    *_IN_RANGE,
    _unless_trivial(r >= 0, n * exp(-L * r) / k <= exp(-w)),
    Surely(If(A, X(k) >= r)),
    shows=_TAIL_BOUND,
)
def counted_above(p: Proof) -> None:
    """At most n·exp(−Lr) draws are expected to reach r, and k must. Markov's inequality bounds that."""
    p.qed(above_point, markov_above(y=L * r), RANGE)


@lemma(
    "the least draw is below an exponential",
    RISING_HAZARD,
    Equal(k, n),
    _unless_trivial(w <= n * L * r),
    Surely(If(A, X(n) >= r)),
    shows=_TAIL_BOUND,
)
def least_above(p: Proof) -> None:
    """The least draw X(n) is at most Z(n)/(nL), where Z(n) is a standard exponential."""
    *_, implies_deviation = p.given
    representation = p.by(renyi(n))
    is_less_likely = p.by(
        implies_event(A, AtMost(n * L * r, Z(n))), implies_deviation, representation, order_representation(k=n)
    )
    p.qed(is_less_likely, SURVIVAL(U=Z(n), x=n * L * r), RANGE)


@lemma(
    "the tail of a spacing",
    RISING_HAZARD,
    k < n,
    _unless_trivial(w <= k * L * r),
    Surely(If(A, S(k) >= r)),
    shows=_TAIL_BOUND,
)
def spacing_above(p: Proof) -> None:
    """The spacing S(k) is at most Z(k)/(kL), where Z(k) is a standard exponential."""
    *_, implies_deviation = p.given
    p.by(renyi(k))
    is_less_likely = p.by(implies_event(A, AtMost(k * L * r, Z(k))), implies_deviation, spacing_representation)
    p.qed(is_less_likely, SURVIVAL(U=Z(k), x=k * L * r), RANGE)


# Hoeffding's and Chebyshev's bounds

_WORST_ABOVE = (1 - tau) * exp(-L * r)
"""The probability that a draw exceeds Q + r, for the exponential law of rate L."""

_WORST_BELOW = (1 - tau) * exp(L * r)
"""The probability that a draw exceeds Q − r, for the exponential law of rate L and r ≤ Q."""


@lemma(
    "Hoeffding's bound above a quantile, in the worst case",
    RISING_HAZARD,
    Both(tau < 1, k < n),
    _unless_trivial(r > 0, k / n >= _WORST_ABOVE, w <= 2 * n * (k / n - _WORST_ABOVE) ** 2),
    _IMPLIES_TOO_HIGH,
    shows=_TAIL_BOUND,
)
def hoeffding_above(p: Proof) -> None:
    """Pass to the exponential law, and apply Hoeffding's bound to the number of draws above Q + r."""
    _by_quantile_tail(p, TOO_HIGH, worst_above(epsilon=r), hoeffding_right(y=H_at_Q + L * r, a=_WORST_ABOVE))


@lemma(
    "Hoeffding's bound below a quantile, in the worst case",
    RISING_HAZARD,
    Both(tau < 1, k > 1, k <= n),
    _unless_trivial(r > 0, (k - 1) / n <= _WORST_BELOW, w <= 2 * n * (_WORST_BELOW - (k - 1) / n) ** 2),
    _IMPLIES_TOO_LOW,
    shows=_TAIL_BOUND,
)
def hoeffding_below(p: Proof) -> None:
    """Pass to the exponential law, and apply Hoeffding's bound to the number of draws above Q − r."""
    _by_quantile_tail(p, TOO_LOW, worst_below(epsilon=r), hoeffding_left(y=H_at_Q - L * r, a=_WORST_BELOW))


@lemma(
    "Chebyshev's inequality for an order statistic",
    *_IN_RANGE,
    r > 0,
    Surely(If(A, Abs(RIGHT_DEVIATION) >= r)),
    shows=Both(
        Integrable(RIGHT_DEVIATION**2), P(A) <= E(RIGHT_DEVIATION**2) / r**2, E(RIGHT_DEVIATION**2) <= LEAST_VARIANCE
    ),
)
def chebyshev(p: Proof) -> None:
    """Apply Markov's inequality to the squared deviation from the mean."""
    *_, implies_deviation = p.given
    variance_bound = p.by(order_variance)
    markov = p.by(MARKOV(U=RIGHT_DEVIATION**2, c=r**2), implies_deviation)
    p.qed(variance_bound, markov)
