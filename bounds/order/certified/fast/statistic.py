"""X_(k), the k-th largest of n draws from a certifiable law on [0, ∞), enclosed in balls at the working precision.

A law is *certifiable* if it is given by formulas and its far tail can be bounded. With H the law's cumulative hazard,
H(X_(k)) is an order statistic of standard exponentials. So tails come from `exponential_tails`, and so do the mean and
the log-MGF of an exponential law. All other means come from `moments`.
"""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx

from bounds.balls import up_to
from bounds.formulas.program import evaluate
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast.moments import Moments
from bounds.order.statistic import OrderStatistic

_NEAR_DIVERGENCE = 0.999
"""The hazard's exact limit is costly, so it is sought only for a tilt above this share of k times its float estimate.
If the estimate is wrong, a divergence may go unproved, and the integral is then left without a finite bound."""

_WIDE_H = 1e-3
"""Past the law's horizon, where its tail is below 1e-999999999, a ball for H that is wider than this is not used. The
tail of X_(k) is then only bounded from above, which is still an enclosure."""


class ExactOrderStatistic(OrderStatistic):
    """An order statistic of a law on [0, ∞). Every value is a ball that contains the truth.

    >>> from bounds.balls import accuracy
    >>> from bounds.laws import distribution
    >>> with accuracy():
    ...     ExactOrderStatistic(distribution("absgauss(0,2)"), 100, 50).mean().str(15, radius=False)
    '1.36884538131247'
    """

    law: SymbolicLaw

    def __init__(self, law: SymbolicLaw, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._mean_by_precision: dict[int, arb] = {}

    @property
    def moments(self) -> Moments:
        """The integrator for this law and rank."""
        return _moments(self)

    def diverges(self, tilt: arb) -> bool:
        """Whether E exp(tilt X_(k)) is shown to be infinite.

        The tail of X_(k) falls like exp(-k H(x)), so the threshold is k times the limit of the hazard. If the hazard
        is proved never to fall (the `tail_kind` "light"), it stays at or below its limit, and the mean is infinite at
        the threshold too. `far_hazard` is a float estimate of the limit, and `hazard_limit` is exact, or None.
        """
        if not tilt > 0 or tilt < _NEAR_DIVERGENCE * self.k * self.law.far_hazard:
            return False
        limit = self.law.hazard_limit
        if limit is None or limit is sp.oo:
            return False
        threshold = arb(self.k * evaluate(limit))
        return bool(tilt >= threshold if self.law.tail_kind == "light" else tilt > threshold)

    def expectation(self, power: int, tilt: arb) -> arb:
        if self.diverges(tilt):
            return arb.pos_inf()
        return self.moments.expectation(power, tilt)

    def mean(self) -> arb:
        if ctx.prec not in self._mean_by_precision:
            if self.law.is_exponential:  # its hazard is constant, so `hazard_floor` is its rate
                mean = exponential_tails.mean(self.n, self.k) / self.law.hazard_floor()
            else:
                mean = super().mean()
            self._mean_by_precision[ctx.prec] = mean
        return self._mean_by_precision[ctx.prec]

    def log_mgf(self, tilt: arb) -> arb:
        if self.law.is_exponential:
            # X_(k) is the order statistic of standard exponentials over the rate, so the tilt is divided by the rate.
            return exponential_tails.log_mgf(self.n, self.k, tilt / self.law.hazard_floor())
        return super().log_mgf(tilt)

    def above(self, x: arb) -> arb:
        y = self.law.ball_H(x)
        if x > self.law.horizon and not y.rad() < _WIDE_H:
            # The tail at the horizon is too small to print, and bounds this one.
            return up_to(self.above(arb(self.law.horizon)))
        return exponential_tails.above(self.n, self.k, y)

    def below(self, x: arb) -> arb:
        if x > self.law.horizon:
            return 1 - self.above(x)
        return exponential_tails.below(self.n, self.k, self.law.ball_H(x))

    def r_transform(self, y: arb) -> arb:
        return self.law.ball_R(y)

    def cumulative_hazard(self, x: arb) -> arb:
        return self.law.ball_H(x)

    def hazard(self, x: arb) -> arb:
        return self.law.ball_hazard(x)


@lru_cache(maxsize=48)
def _moments(statistic: ExactOrderStatistic) -> Moments:
    """An integrator holds values at hundreds of nodes, so only the latest are kept."""
    return Moments(statistic.law, statistic.n, statistic.k)
