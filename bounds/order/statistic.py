"""X_(k) of a law: its mean, tails and log-MGF. `exact` gives enclosures and `floats` gives estimates."""

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import arb, ctx

from bounds.balls import exact
from bounds.laws.law import Law


class OrderStatistic(ABC):
    """The k-th largest of n draws. Values are `arb` either way, because tails run far below any double."""

    def __init__(self, law: Law, n: int, k: int) -> None:
        self.law, self.n, self.k = law, n, k
        self._levels: dict[tuple[int, int, int], arb] = {}

    @abstractmethod
    def expectation(self, power: int, tilt: arb) -> arb:
        """E[X_(k)^power exp(tilt X_(k))], for power 0, 1 or 2. NaN where it could not be computed."""

    @abstractmethod
    def diverges(self, tilt: arb) -> bool:
        """Whether E exp(tilt X_(k)) is known to be infinite. The density of X_(k) decays like S^k."""

    @abstractmethod
    def cumulative_hazard(self, x: arb) -> arb:
        """The law's H(x)."""

    @abstractmethod
    def above(self, x: arb) -> arb:
        """P(X_(k) >= x)."""

    @abstractmethod
    def below(self, x: arb) -> arb:
        """P(X_(k) <= x)."""

    @abstractmethod
    def r_transform(self, y: arb) -> arb:
        """The law's R(y)."""

    @abstractmethod
    def hazard(self, x: arb) -> arb:
        """The law's h(x)."""

    def mean(self) -> arb:
        """E X_(k)."""
        return self.expectation(1, arb(0))

    def variance(self) -> arb:
        """Var X_(k)."""
        return self.expectation(2, arb(0)) - self.mean() ** 2

    def quantile(self, tau: arb) -> arb:
        """The law's tau-quantile."""
        return self.r_transform(-(-tau).log1p())

    def at_level(self, tau: Fraction) -> arb:
        """`quantile` at an exact level, computed once for each precision."""
        key = tau.numerator, tau.denominator, ctx.prec
        if key not in self._levels:
            self._levels[key] = self.quantile(arb(exact(tau)))
        return self._levels[key]

    def entropy(self, tilt: arb) -> arb:
        """Ent exp(tilt X_(k))."""
        if tilt.is_zero() or self.diverges(tilt):
            return arb(0) if tilt.is_zero() else arb.pos_inf()
        moment = self.expectation(0, tilt)
        return tilt * self.expectation(1, tilt) - moment * moment.log()

    def log_mgf(self, tilt: arb) -> arb:
        """log E exp(tilt (X_(k) - E X_(k))), for a tilt of either sign."""
        if tilt.is_zero():
            return arb(0)
        moment = self.expectation(0, tilt)
        return moment if moment == arb.pos_inf() else moment.log() - tilt * self.mean()
