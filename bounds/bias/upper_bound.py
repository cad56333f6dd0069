"""`b_upper`: a bound on n·|E X_(k) - Q| that is proved for every n, and is within 1% of the constant b where it can be.

Q is the tau-quantile of a law whose hazard never falls, and X_(k) is the k-th largest of n draws, for
k = floor(n·(1 - tau)). b is the supremum over n of n·|E X_(k) - Q|. Let R be the inverse of the cumulative hazard,
t = -log(1 - tau), and X_(k) = R(t + D). Let g(d) >= 0 be the gap by which R(t + d) lies below the tangent to R at t.
Then the bias E X_(k) - Q is R'(t)·E D - E g(D), as in `bounds.bias.limit`. The first term is called the drift, and the
second the mean gap. The proof covers all n in three parts:

1. Small n, one run at a time. A run is a range of n on which the rank is constant, counted from the top if tau >= 1/2
   and else from the bottom. One more draw cannot lower the j-th largest, or raise the j-th smallest. So the bias is
   monotone on a run, and the ends of the run bound it.
2. Ranges of n that double in length. The remainder n·(1 - tau) - k is fixed at its extreme over the range, and k is
   allowed to be fractional. The mean gap on the whole range is then bounded from three equally spaced n.
3. All larger n, by `Expansion.beyond`.

It is a branch and bound: a run or a range is halved until its bound is close enough to the largest value that is known
to be attained. Every bound that is accepted is true, whether or not it is close. So, apart from `CLOSE_TO_SUPREMUM`,
the constants here bear only on speed and tightness. docs/mathematics.md has the derivation.
"""

import math
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice

from flint import arb, fmpq

from bounds.balls import accuracy, exact, fraction
from bounds.bias.estimate import bias, largest_bias, why_no_b
from bounds.bias.limit import Expansion
from bounds.bias.rank_rounding import constant_rank_runs, n_with_extreme_remainder, remainder
from bounds.laws import Law, SymbolicLaw
from bounds.numbers import rounded
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast.moments import Moments

CLOSE_TO_SUPREMUM = Fraction(101, 100)
"""b counts as the supremum if `b_upper` is at most this many times larger. Otherwise it is marked as a lower estimate.

For a law that has no `b_upper`, this times b stands in for `b_upper`, so unproved (`numeric`) results depend on it too.
"""

_SLACK = 1.009
_ROUGH_SLACK = 1.25
"""A bound is accepted if it is at most this many times the attained value. The result is the largest accepted bound, so
the slack raises it too. `_SLACK` must be below `CLOSE_TO_SUPREMUM` for b to count as the supremum."""

_DIGITS = 7
"""The result is rounded up to this many digits."""

_EXACT_RUNS = 8
"""How many runs the first part covers."""

_SHORTEST_RANGE = 1000
_MOST_INTEGRALS = 500
"""Halving stops at a range that is shorter than one part in `_SHORTEST_RANGE` of its n, or after `_MOST_INTEGRALS`."""

_FARTHEST = 10**24
"""The third part takes over at this n at the latest."""

_MARGIN_ON_LIMIT = 1.001
"""The bound for large n falls toward a limit. The target, and with it the result, is raised to this many times that
limit, so that a finite n reaches the target."""

_BITS_OF_MEAN_GAP = 24
_BITS_STEP = 8
"""The mean gap is computed to about this many bits, plus those that cancel, which are rounded up to a multiple of 8."""

_SIDES = (1, -1)
"""The bias and minus the bias are bounded from above separately. A `side` is the factor in front of it."""


@lru_cache(maxsize=1024)
def b_upper(law: Law, tau: Fraction, rough: bool = False) -> Fraction | None:
    """Return a proved upper bound on b. With `rough`, it is looser and comes sooner.

    Return None if the hazard is not proved never to fall, if no b exists, or if no finite bound was found.
    """
    if not isinstance(law, SymbolicLaw) or law.tail_kind != "light" or why_no_b(law, tau):
        return None
    with accuracy():
        bound = _BranchAndBound(law, tau, _ROUGH_SLACK if rough else _SLACK).cover_every_n()
        return rounded(fraction(bound), _DIGITS, ROUND_CEILING) if bound.is_finite() else None


@lru_cache(maxsize=1024)
def is_lower_estimate(law: Law, tau: Fraction) -> bool:
    """Say whether the reported b, which is the largest value met, was not shown to be within 1% of the supremum."""
    bound = b_upper(law, tau)
    if bound is None:
        return True
    with accuracy():
        return not largest_bias(law, tau).size * exact(CLOSE_TO_SUPREMUM) >= exact(bound)


class _BranchAndBound:
    """Covers every n with intervals, and keeps the largest of their bounds on n·|bias|."""

    def __init__(self, law: SymbolicLaw, tau: Fraction, slack: float) -> None:
        self._law = law
        self._tau = tau
        self._expansion = Expansion(law, tau)
        self._bound = largest_bias(law, tau).size.abs_upper()
        """At least n·|bias| for every n that has been covered."""
        self._target = self._bound * slack
        """An interval whose bound is at most this is not split."""
        self._integrals = 0
        self._mean_gap = cache(self._compute_mean_gap)

    def cover_every_n(self) -> arb:
        """Return the bound. It is not finite if some interval had none."""
        runs = list(islice(constant_rank_runs(self._tau), _EXACT_RUNS))
        for side in _SIDES:  # the result cannot be below these, so nothing need be split for the sake of less
            self._accept(self._expansion.beyond(_FARTHEST, side) * _MARGIN_ON_LIMIT)
        for run in runs:
            self._cover_run(run.first, run.last)
        for side in _SIDES:
            self._cover_from(runs[-1].last + 1, side)
        return self._bound.upper()

    def _accept(self, bound: arb) -> None:
        self._bound = self._bound.max(bound.upper())
        self._target = self._target.max(self._bound)

    def _cover_from(self, n: int, side: int) -> None:
        """Cover ranges that double in length, until the bound for all larger n meets the target."""
        while self._bound.is_finite() and n < _FARTHEST:
            if self._expansion.beyond(n, side) <= self._target:
                break
            self._cover_range(Fraction(n), Fraction(2 * n), side)
            n *= 2
        self._accept(self._expansion.beyond(n, side))

    def _cover_run(self, first: int, last: int) -> None:
        """Cover part of a run of constant rank. The bias is monotone there, so its size is largest at an end."""
        at_first, at_last = (abs(bias(self._law, n, self._tau)) for n in (first, last))
        has_only_its_ends = last - first <= 1
        bound = (first * at_first).max(last * at_last) if has_only_its_ends else last * at_first.max(at_last)
        can_split = last - first > max(1, first / _SHORTEST_RANGE)
        if bound > self._target and can_split:
            middle = (first + last) // 2
            self._cover_run(first, middle)
            self._cover_run(middle, last)
        else:
            self._accept(bound)

    def _cover_range(self, low: Fraction, high: Fraction, side: int) -> None:
        """Cover side·n·bias for the integers n from `low` to `high`."""
        first, last = math.ceil(low), math.floor(high)
        if last - first <= 2:  # three exact means cost no more than the bound
            for n in range(first, last + 1):
                self._cover_run(n, n)
            return
        # At any one n, a larger remainder means a smaller k, a higher order statistic, and so a larger bias. So the
        # range's largest remainder stands in for all of them if `side` is 1, and else its smallest does.
        worst_n = n_with_extreme_remainder(first, last, self._tau, largest=side > 0)
        bound = self._bound_on_range(low, high, exact(remainder(worst_n, self._tau)), side)
        cannot_split = high - low < low / _SHORTEST_RANGE or self._integrals > _MOST_INTEGRALS
        if bound <= self._target or cannot_split:
            self._accept(bound)
        else:
            middle = (low + high) / 2
            self._cover_range(low, middle, side)
            self._cover_range(middle, high, side)

    def _bound_on_range(self, low: Fraction, high: Fraction, fixed_remainder: fmpq, side: int) -> arb:
        """Bound side·n·bias from above, for every real n from `low` to `high` at one remainder."""
        # `slope` is R'(t), and `drift` bounds n·E D for all n >= low: from above if `side` is 1, and else from below.
        # The mean gap is subtracted, so it is bounded from the opposite direction.
        bound_on_n_drift = self._expansion.slope * self._expansion.drift(exact(low), fixed_remainder, side)
        if side > 0 and bound_on_n_drift <= self._target:  # the mean gap is never negative, so it can only help
            return bound_on_n_drift
        three_sizes = [exact(n) for n in (low, (low + high) / 2, high)]
        return side * (bound_on_n_drift - self._bound_on_mean_gap(three_sizes, fixed_remainder, side))

    def _bound_on_mean_gap(self, three_sizes: list[fmpq], fixed_remainder: fmpq, side: int) -> arb:
        """Bound n·E g(D) across three equally spaced n: from below if `side` is 1, and else from above.

        At y = t + D the density is (1 - exp(-y))^(n-k)·exp(-k·y), over its integral Z(n). This defines D for a
        fractional k too. At a fixed remainder, both k and n - k are linear in n. So by Hölder's inequality, and as
        g >= 0, Z and Z·E g(D) are both log-convex in n. Then log(n·E g(D)) is a convex function plus the concave one
        log(n/Z).

        On each half of the range, a convex or concave function lies between its chord there and the extension of its
        chord on the other half. Those two lines differ by at most the size of its second difference. So

            least - (second difference of the convex part) <= log(n·E g(D)) <= greatest + (that of the concave part),

        where the least and the greatest are of its values at the three n, and both differences are taken positive.
        """
        at_low, at_middle, at_high = (self._mean_gap(n, fixed_remainder) for n in three_sizes)
        # The normaliser is n!/((k - 1)!·(n - k)!), which is 1/Z.
        concave_low, concave_middle, concave_high = (
            (n * exponential_tails.normaliser(n, self._rank(n, fixed_remainder))).log() for n in three_sizes
        )
        concave_factor = (2 * concave_middle - concave_low - concave_high).exp()
        if side < 0:
            return at_low.max(at_middle).max(at_high).upper() * concave_factor
        # The convex part's second difference is that of the whole, less that of the concave part.
        least = at_low.min(at_middle).min(at_high)
        bound = least * at_middle**2 / (at_low * at_high * concave_factor)
        return bound.lower() if least > 0 and bound > 0 else arb(0)

    def _rank(self, n: fmpq, fixed_remainder: fmpq) -> fmpq:
        """Return the rank that has this remainder. It need not be whole."""
        return n * exact(1 - self._tau) - fixed_remainder

    def _compute_mean_gap(self, n: fmpq, fixed_remainder: fmpq) -> arb:
        """Enclose n·E g(D), as n·(drift - bias)."""
        self._integrals += 1
        expansion = self._expansion
        k = self._rank(n, fixed_remainder)
        cancelled_bits = math.log2(float(n * expansion.quantile / self._target))
        # `expectation` at the power 1 and the tilt 0 encloses E X_(k), which is E R(t + D).
        with accuracy(_BITS_OF_MEAN_GAP + _BITS_STEP * max(math.ceil(cancelled_bits / _BITS_STEP), 0)):
            mean = Moments(self._law, n, k).expectation(1, arb(0))
        # `exponential_tails.mean` is the mean of t + D, the k-th largest of n standard exponentials.
        drift = expansion.slope * (exponential_tails.mean(n, k) - expansion.t)
        return n * (drift - (mean - expansion.quantile))
