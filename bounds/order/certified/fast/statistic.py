"""X_(k) of a certifiable law, enclosed in balls at the working precision."""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx

from bounds.balls import up_to
from bounds.formulas.program import evaluate
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast.moments import Moments
from bounds.order.statistic import OrderStatistic


class ExactOrderStatistic(OrderStatistic):
    """Every value is a ball that contains the truth.

    >>> from bounds.balls import accuracy
    >>> from bounds.laws import distribution
    >>> with accuracy():
    ...     ExactOrderStatistic(distribution("absgauss(0,2)"), 100, 50).mean().str(15, radius=False)
    '1.36884538131247'
    """

    law: SymbolicLaw

    def __init__(self, law: SymbolicLaw, n: int, k: int) -> None:
        super().__init__(law, n, k)
        self._means: dict[int, arb] = {}

    @property
    def moments(self) -> Moments:
        return _moments(self)

    def diverges(self, tilt: arb) -> bool:
        if not tilt > 0 or tilt < 0.999 * self.k * self.law.far_hazard:
            return False
        limit = self.law.hazard_limit
        if limit is None or limit is sp.oo:
            return False
        edge = arb(self.k * evaluate(limit))
        return bool(tilt >= edge if self.law.tail_kind == "light" else tilt > edge)

    def expectation(self, power: int, tilt: arb) -> arb:
        if self.diverges(tilt):
            return arb.pos_inf()
        return self.moments.expectation(power, tilt)

    def mean(self) -> arb:
        if ctx.prec not in self._means:
            closed = self.law.is_exponential
            self._means[ctx.prec] = (
                exponential_tails.mean(self.n, self.k) / self.law.hazard_floor() if closed else super().mean()
            )
        return self._means[ctx.prec]

    def log_mgf(self, tilt: arb) -> arb:
        if self.law.is_exponential:
            return exponential_tails.log_mgf(self.n, self.k, tilt / self.law.hazard_floor())
        return super().log_mgf(tilt)

    def above(self, x: arb) -> arb:
        y = self.law.ball_H(x)
        if x > self.law.horizon and not y.rad() < 1e-3:  # any smaller x gives a ceiling
            return up_to(self.above(arb(self.law.horizon)))
        return exponential_tails.above(self.n, self.k, y)

    def below(self, x: arb) -> arb:
        return (
            1 - self.above(x) if x > self.law.horizon else exponential_tails.below(self.n, self.k, self.law.ball_H(x))
        )

    def r_transform(self, y: arb) -> arb:
        return self.law.ball_R(y)

    def cumulative_hazard(self, x: arb) -> arb:
        return self.law.ball_H(x)

    def hazard(self, x: arb) -> arb:
        return self.law.ball_hazard(x)


@lru_cache(maxsize=48)
def _moments(statistic: ExactOrderStatistic) -> Moments:
    """These hold values at hundreds of nodes, so only the latest are kept."""
    return Moments(statistic.law, statistic.n, statistic.k)
