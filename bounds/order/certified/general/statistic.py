"""X_(k) of a law whose support is not [0, ∞), in balls."""

import sympy as sp
from flint import arb

from bounds.errors import UndefinedTerm
from bounds.order.certified.general import single_mean
from bounds.order.certified.general.support import support_of
from bounds.order.integrand.formula import Formula, u
from bounds.order.statistic import OrderStatistic

_tilt = sp.Symbol("c0", real=True)


class PlacedOrderStatistic(OrderStatistic):
    """Every value is a ball that contains the truth."""

    def expectation(self, power: int, tilt: arb) -> arb:
        formula = Formula(u**power * (1 if tilt.is_zero() else sp.exp(_tilt * u)), (tilt,))
        try:
            return single_mean.mean(support_of(self.law), self.n, self.k, formula)
        except UndefinedTerm:
            return arb.nan()

    def diverges(self, tilt: arb) -> bool:
        return bool(self.expectation(0, tilt) == arb.pos_inf())

    def cumulative_hazard(self, x: arb) -> arb:
        return support_of(self.law).H(x)

    def above(self, x: arb) -> arb:
        return support_of(self.law).tail(self.n, self.k, x, True)

    def below(self, x: arb) -> arb:
        return support_of(self.law).tail(self.n, self.k, x, False)

    def r_transform(self, y: arb) -> arb:
        return support_of(self.law).inverse(y)

    def quantile(self, tau: arb) -> arb:
        return arb(support_of(self.law).quantile(tau))

    def hazard(self, x: arb) -> arb:
        return support_of(self.law).h(x)
