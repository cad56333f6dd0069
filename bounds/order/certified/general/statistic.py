"""X_(k), the k-th largest of n draws, in balls, for a certifiable law whose support is not [0, ∞).

A law is *certifiable* if it is given by formulas that balls can enclose, tails included. Here it is that of
loc + scale·Z, for a standard Z. This class only delegates: tails come from the law's `Support`, and means from
`single_mean`, which encloses the mean of any formula in the symbol u = X_(k). Both give enclosures.
"""

import sympy as sp
from flint import arb

from bounds.errors import UndefinedTerm
from bounds.order.certified.general import single_mean
from bounds.order.certified.general.support import support_of
from bounds.order.integrand.formula import Formula, constant_symbol, u
from bounds.order.statistic import OrderStatistic


class PlacedOrderStatistic(OrderStatistic):
    """An order statistic of a law with a location and a scale. Every value is a ball that contains the truth."""

    def expectation(self, power: int, tilt: arb) -> arb:
        # The formula is u^power·exp(tilt·u). The tilt is a ball, so it goes in as the formula's constant number 0.
        # `mean` gives an enclosure, an infinity that it has shown, or NaN, and raises `UndefinedTerm` for ∞ - ∞.
        exponential = 1 if tilt.is_zero() else sp.exp(constant_symbol(0) * u)
        formula = Formula(u**power * exponential, (tilt,))
        try:
            return single_mean.mean(support_of(self.law), self.n, self.k, formula)
        except UndefinedTerm:
            return arb.nan()

    def diverges(self, tilt: arb) -> bool:
        return bool(self.expectation(0, tilt) == arb.pos_inf())

    def cumulative_hazard(self, x: arb) -> arb:
        return support_of(self.law).H(x)

    def above(self, x: arb) -> arb:
        return support_of(self.law).tail(self.n, self.k, x, upper=True)

    def below(self, x: arb) -> arb:
        return support_of(self.law).tail(self.n, self.k, x, upper=False)

    def r_transform(self, y: arb) -> arb:
        return support_of(self.law).inverse(y)

    def quantile(self, tau: arb) -> arb:
        return arb(support_of(self.law).quantile(tau))

    def hazard(self, x: arb) -> arb:
        return support_of(self.law).h(x)
