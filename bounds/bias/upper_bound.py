"""`b_upper`: a bound on n·|E X_(k) - Q| that is proved for every n, and is within 1% of b wherever it can be.

Small n are enclosed one run at a time, and large n by `bounds.bias.limit`. Between them, a range of n is bounded from
three order statistics of fractional rank, and is halved until that bound is close enough to b.
docs/mathematics.md has the details.
"""

import math
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, pairwise

from flint import arb, fmpq

from bounds.balls import accuracy, exact, fraction
from bounds.bias.estimate import bias, blocks, largest_bias, why_no_b
from bounds.bias.limit import Expansion
from bounds.bias.rank_rounding import extreme, remainder
from bounds.laws import Law, SymbolicLaw
from bounds.numbers import rounded
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast.moments import Moments

CLOSE = Fraction(101, 100)
"""b counts as the supremum if `b_upper` is at most this many times larger."""

_AIM, _ROUGH_AIM = 1.009, 1.25
_EXACT_BLOCKS = 8
_MOST_INTEGRALS = 500
_FARTHEST = 10**24


@lru_cache(maxsize=1024)
def b_upper(law: Law, tau: Fraction, rough: bool = False) -> Fraction | None:
    """The bound, rounded up to 7 digits; `rough` gives a looser one sooner.

    None without a proved non-decreasing hazard, or where no b exists.
    """
    if not isinstance(law, SymbolicLaw) or law.tail_kind != "light" or why_no_b(law, tau):
        return None
    with accuracy():
        bound = _Cover(law, tau, _ROUGH_AIM if rough else _AIM).bound()
        return rounded(fraction(bound), 7, ROUND_CEILING) if bound.is_finite() else None


@lru_cache(maxsize=1024)
def is_lower_estimate(law: Law, tau: Fraction) -> bool:
    """Whether b, the largest value met, was not shown to be within 1% of the supremum."""
    most = b_upper(law, tau)
    with accuracy():
        return most is None or not largest_bias(law, tau)[0] * exact(CLOSE) >= exact(most)


class _Cover:
    """Bounds over ranges that together hold every n. `side` is 1 for the bias, and -1 for minus the bias."""

    def __init__(self, law: SymbolicLaw, tau: Fraction, aim: float) -> None:
        self.law, self.tau, self.expansion = law, tau, Expansion(law, tau)
        self.most = largest_bias(law, tau)[0].abs_upper()
        self.aim = self.most * aim
        self._integrals = 0
        self._bend = cache(self._bend_at)

    def bound(self) -> arb:
        runs = list(islice(blocks(self.tau), _EXACT_BLOCKS))
        start = runs[-1][1] + 1
        for side in (1, -1):
            self._accept(self.expansion.beyond(_FARTHEST, side) * 1.001)
        for first, last in runs:
            self._run(first, last)
        for side in (1, -1):
            first = start
            while self.most.is_finite() and not self.expansion.beyond(first, side) <= self.aim and first < _FARTHEST:
                self._range(Fraction(first), Fraction(2 * first), side)
                first *= 2
            self._accept(self.expansion.beyond(first, side))
        return self.most.upper()

    def _accept(self, bound: arb) -> None:
        self.most = self.most.max(bound.upper())
        self.aim = self.aim.max(self.most)

    def _run(self, first: int, last: int) -> None:
        """The bias is monotone over a run, so its size peaks at an end of any stretch."""
        sizes = [abs(bias(self.law, n, self.tau)) for n in (first, last)]
        bound = (first * sizes[0]).max(last * sizes[1]) if last - first <= 1 else last * sizes[0].max(sizes[1])
        if bound > self.aim and last - first > max(1, first / 1000):
            for half in pairwise((first, (first + last) // 2, last)):
                self._run(*half)
        else:
            self._accept(bound)

    def _range(self, low: Fraction, high: Fraction, side: int) -> None:
        """At one n, the bias grows with the remainder. So the range's extreme remainder stands in for all of them."""
        first, last = math.ceil(low), math.floor(high)
        if last - first <= 2:
            for n in range(first, last + 1):
                self._run(n, n)
            return
        lost = exact(remainder(extreme(first, last, self.tau, largest=side > 0), self.tau))
        sizes = [exact(n) for n in (low, (low + high) / 2, high)]
        drift = self.expansion.slope * self.expansion.drift(sizes[0], lost, side)
        bound = drift if side > 0 and drift <= self.aim else side * (drift - self._bend_over(sizes, lost, side))
        if bound <= self.aim or high - low < low / 1000 or self._integrals > _MOST_INTEGRALS:
            self._accept(bound)
        else:
            for start, end in pairwise((low, (low + high) / 2, high)):
                self._range(start, end, side)

    def _bend_over(self, sizes: list[fmpq], lost: fmpq, side: int) -> arb:
        """A bound on n·E g(D) between three equally spaced n: from below if `side` is 1, else from above.

        Its logarithm is a convex function of n plus a concave one, and each strays from its chord by no more
        than its second difference.
        """
        bends = [self._bend(n, lost) for n in sizes]
        factors = [(n * exponential_tails.normaliser(n, n * exact(1 - self.tau) - lost)).log() for n in sizes]
        concavity = (2 * factors[1] - factors[0] - factors[2]).exp()
        if side < 0:
            return bends[0].max(bends[1]).max(bends[2]).upper() * concavity
        least = bends[0].min(bends[1]).min(bends[2])
        bound = least * bends[1] ** 2 / (bends[0] * bends[2] * concavity)
        return bound.lower() if least > 0 and bound > 0 else arb(0)

    def _bend_at(self, n: fmpq, lost: fmpq) -> arb:
        """n·E g(D) at the rank n(1 - tau) - lost, which need not be whole."""
        self._integrals += 1
        k, expansion = n * exact(1 - self.tau) - lost, self.expansion
        scale = float(n * expansion.quantile / self.aim)
        with accuracy(24 + 8 * max(math.ceil(math.log2(scale) / 8), 0)):
            mean = Moments(self.law, n, k).expectation(1, arb(0))
        return n * (expansion.slope * (exponential_tails.mean(n, k) - expansion.t) - (mean - expansion.quantile))
