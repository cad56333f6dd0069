"""Tail bounds in one form, for users' claims: an event A that implies a deviation of r has a chance of at most exp(−w).

Each holds for every w ≤ 0, so it needs no case of its own for a bound above 1.
"""

from typing import Any

from sympy import Abs, exp

from bounds.constants import phi
from bounds.symbols import L, epsilon, k, n, tau
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, LEFT, RIGHT, sub_gamma, sub_gaussian
from verify.library.derivations.general.binomial import (
    above,
    few_above,
    hoeffding_left,
    hoeffding_right,
)
from verify.library.derivations.general.chernoff import chernoff, tail_at_confidence
from verify.library.derivations.general.law import RISING
from verify.library.derivations.general.means import within
from verify.library.derivations.general.quantiles import (
    HIGH,
    LEVEL,
    LOW,
    closed_above,
    tail_above,
    tail_below,
    worst_above,
    worst_below,
)
from verify.library.derivations.general.sample import order, order_variance, renyi, spacing
from verify.library.derivations.general.sums import HALF, inverse_squares, inverses, terms_of
from verify.proofs.formulas import AtMost, Both, Equal, Fn, If, Surely
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import MARKOV, RANGE, SURVIVAL, A, g
from verify.proofs.theory.terms import E, H_at_Q, Integrable, P, Q, S, X, Y, Z, i, j, r, sum_over, t, v, w

_IN_RANGE = (RISING, k <= n)
_SMALL = P(A) <= exp(-w)
_SCALE = 1 / (k * L)
ROUND_VARIANCE = (k**-2 + 1 / (k + HALF) - 1 / (n + HALF)) / L**2
"""Less than 2% above the least variance factor, and a plain fraction."""


def _unless_trivial(*conditions: Any) -> Any:
    return (w <= 0) | Both(*conditions)


def _when_needed(p: Proof, cite: Any, *cites: Any, over: Any = ()) -> None:
    with p.suppose(w > 0):
        bound = p.by(cite, *cites, over=over)
    p.qed(bound, RANGE)


@lemma(
    "the least variance factor, from above", k <= n, shows=Both(LEAST_VARIANCE > 0, LEAST_VARIANCE <= ROUND_VARIANCE)
)
def round_variance(p: Proof) -> None:
    p.qed(terms_of(inverses(k, 2)), inverse_squares(k=k + 1))


def _whole(index: Any) -> Any:
    return sum_over(i, g(i), index, n) + sum_over(i, g(i), 1, index - 1)


@lemma("a sum in two pieces", k <= n + 1, shows=Equal(_whole(k), sum_over(i, g(i), 1, n)))
def two_pieces(p: Proof) -> None:
    def so_far(j: Any) -> Any:
        return If(j <= n + 1, Equal(_whole(j), sum_over(i, g(i), 1, n)))

    start = p.have(so_far(1), terms_of(sum_over(i, g(i), 1, 0)))
    with p.suppose(j >= 2, so_far(j - 1)):
        step = p.have(so_far(j), terms_of(sum_over(i, g(i), j - 1, n)), terms_of(sum_over(i, g(i), 1, j - 1)))
    p.qed(p.induct(so_far(j), j, 1, 1, start, step)(j=k))


@lemma(
    "the sharp right tail about the mean",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(r >= _SCALE * w, 2 * v * w <= (r - _SCALE * w) ** 2),
    Surely(If(A, r <= RIGHT)),
    shows=_SMALL,
)
def above_mean(p: Proof) -> None:
    inverted = tail_at_confidence(U=RIGHT, c=_SCALE, gamma=w, r=r - _SCALE * w)
    _when_needed(p, inverted, sub_gamma(c=_SCALE), round_variance, p.given[4], over=[t])


@lemma(
    "the sharp left tail about the mean",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(r >= 0, 2 * v * w <= r**2),
    Surely(If(A, r <= LEFT)),
    shows=_SMALL,
)
def below_mean(p: Proof) -> None:
    _when_needed(p, tail_at_confidence(U=LEFT, c=0, gamma=w), sub_gaussian, round_variance, p.given[4], over=[t])


@lemma(
    "Chernoff's method at a given tilt, on the right",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(t >= 0, t < k * L, w <= t * r - t**2 * v / (2 * (1 - _SCALE * t))),
    Surely(If(A, r <= RIGHT)),
    shows=_SMALL,
)
def tilted_above(p: Proof) -> None:
    _when_needed(p, chernoff(U=RIGHT, w=t * r - w), sub_gamma(c=_SCALE), p.given[4])


@lemma(
    "Chernoff's method at a given tilt, on the left",
    *_IN_RANGE,
    v >= LEAST_VARIANCE,
    _unless_trivial(t >= 0, w <= t * r - t**2 * v / 2),
    Surely(If(A, r <= LEFT)),
    shows=_SMALL,
)
def tilted_below(p: Proof) -> None:
    _when_needed(p, chernoff(U=LEFT, w=t * r - w), sub_gaussian, p.given[4])


def _past_quantile(p: Proof, event: Any, *tail: Any) -> None:
    with p.suppose(w > 0):
        wider = p.by(within(A, Fn(epsilon, event)(r)), p.given[-1])
        bound = p.have(_SMALL, wider, *tail)
    p.qed(bound, RANGE)


_ABOVE, _BELOW = Surely(If(A, X(k) - Q >= r)), Surely(If(A, Q - X(k) >= r))
_NOT_LOW, _NOT_HIGH = n * (1 - tau) <= k + 1, k - 1 <= n * (1 - tau)


@lemma(
    "the sharp tail above a quantile",
    RISING,
    LEVEL,
    _NOT_LOW,
    _unless_trivial(r > 0, w * (2 + L * r) <= k * (L * r) ** 2),
    _ABOVE,
    shows=_SMALL,
)
def above_quantile(p: Proof) -> None:
    _past_quantile(p, HIGH, tail_above(epsilon=r, r=w))


@lemma(
    "the sharp tail above a quantile, with φ",
    RISING,
    LEVEL,
    _NOT_LOW,
    _unless_trivial(r > 0, w <= k * phi(-L * r)),
    _ABOVE,
    shows=_SMALL,
)
def far_above_quantile(p: Proof) -> None:
    _past_quantile(p, HIGH, closed_above(epsilon=r))


@lemma(
    "the sharp tail below a quantile",
    RISING,
    LEVEL,
    _NOT_HIGH,
    _unless_trivial(r > 0, 2 * tau * w <= n * (1 - tau) * (L * r) ** 2),
    _BELOW,
    shows=_SMALL,
)
def below_quantile(p: Proof) -> None:
    _past_quantile(p, LOW, tail_below(epsilon=r, r=w))


@lemma(
    "the exponential is the worst case, above a point", *_IN_RANGE, Surely(If(A, X(k) >= r)), shows=P(A) <= above(L * r)
)
def above_point(p: Proof) -> None:
    p.qed(p.by(within(A, AtMost(L * r, Y(k))), p.given[2], order))


@lemma(
    "the count of draws above a point",
    *_IN_RANGE,
    _unless_trivial(r >= 0, n * exp(-L * r) / k <= exp(-w)),
    Surely(If(A, X(k) >= r)),
    shows=_SMALL,
)
def counted_above(p: Proof) -> None:
    p.qed(above_point, few_above(y=L * r), RANGE)


@lemma(
    "the least draw is below an exponential",
    RISING,
    Equal(k, n),
    _unless_trivial(w <= n * L * r),
    Surely(If(A, X(n) >= r)),
    shows=_SMALL,
)
def least_above(p: Proof) -> None:
    parts = p.by(renyi(n))
    wider = p.by(within(A, AtMost(n * L * r, Z(n))), p.given[3], parts, order(k=n))
    p.qed(wider, SURVIVAL(U=Z(n), x=n * L * r), RANGE)


@lemma("the tail of a spacing", RISING, k < n, _unless_trivial(w <= k * L * r), Surely(If(A, S(k) >= r)), shows=_SMALL)
def spacing_above(p: Proof) -> None:
    p.by(renyi(k))
    wider = p.by(within(A, AtMost(k * L * r, Z(k))), p.given[3], spacing)
    p.qed(wider, SURVIVAL(U=Z(k), x=k * L * r), RANGE)


_HIGH_CHANCE, _LOW_CHANCE = (1 - tau) * exp(-L * r), (1 - tau) * exp(L * r)


@lemma(
    "Hoeffding's bound above a quantile, in the worst case",
    RISING,
    Both(tau < 1, k < n),
    _unless_trivial(r > 0, k / n >= _HIGH_CHANCE, w <= 2 * n * (k / n - _HIGH_CHANCE) ** 2),
    _ABOVE,
    shows=_SMALL,
)
def hoeffding_above(p: Proof) -> None:
    _past_quantile(p, HIGH, worst_above(epsilon=r), hoeffding_right(y=H_at_Q + L * r, a=_HIGH_CHANCE))


@lemma(
    "Hoeffding's bound below a quantile, in the worst case",
    RISING,
    Both(tau < 1, k > 1, k <= n),
    _unless_trivial(r > 0, (k - 1) / n <= _LOW_CHANCE, w <= 2 * n * (_LOW_CHANCE - (k - 1) / n) ** 2),
    _BELOW,
    shows=_SMALL,
)
def hoeffding_below(p: Proof) -> None:
    _past_quantile(p, LOW, worst_below(epsilon=r), hoeffding_left(y=H_at_Q - L * r, a=_LOW_CHANCE))


@lemma(
    "Chebyshev's inequality for an order statistic",
    *_IN_RANGE,
    r > 0,
    Surely(If(A, Abs(RIGHT) >= r)),
    shows=Both(Integrable(RIGHT**2), P(A) <= E(RIGHT**2) / r**2, E(RIGHT**2) <= LEAST_VARIANCE),
)
def by_variance(p: Proof) -> None:
    p.qed(p.by(order_variance), p.by(MARKOV(U=RIGHT**2, c=r**2), p.given[3]))
