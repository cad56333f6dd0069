"""The interface of one order statistic, which two routes each implement in full.

`bounds.order.certified` gives rigorous enclosures, as balls (a midpoint and a radius), and `bounds.order.floats` gives
estimates. Only the identities that reduce one quantity to others are written here, so the two routes remain independent
checks on each other.
"""

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import arb, ctx

from bounds.balls import exact
from bounds.laws.law import Law


class OrderStatistic(ABC):
    """X_(k), the k-th largest of n independent draws from a law. Get one from `bounds.order_statistic`.

    S is the law's survival function, H = -log S its cumulative hazard, h the hazard and R the inverse of H. A *tilt*
    is the t of exp(t·X_(k)). Values are Arb balls on either route, because tails run far below the smallest double.

    The least of four standard exponentials is exponential with rate 4:

    >>> import bounds
    >>> from flint import arb
    >>> minimum = bounds.order_statistic(bounds.distribution("exponential(1)"), n=4, k=4)
    >>> with bounds.accuracy():
    ...     round(float(minimum.mean()), 6), round(float(minimum.variance()), 6), minimum.diverges(arb(5))
    (0.25, 0.0625, True)
    """

    def __init__(self, law: Law, n: int, k: int) -> None:
        self.law = law
        self.n = n
        self.k = k
        self._known_quantiles: dict[tuple[int, int, int], arb] = {}

    @abstractmethod
    def expectation(self, power: int, tilt: arb) -> arb:
        """Return E[X_(k)^power·exp(tilt·X_(k))], for power 0, 1 or 2. It is NaN if it could not be computed."""

    @abstractmethod
    def diverges(self, tilt: arb) -> bool:
        """Say whether E exp(tilt·X_(k)) is known to be infinite, because the tilt outgrows the tail S^k."""

    @abstractmethod
    def cumulative_hazard(self, x: arb) -> arb:
        """Return the law's H(x)."""

    @abstractmethod
    def above(self, x: arb) -> arb:
        """Return P(X_(k) >= x)."""

    @abstractmethod
    def below(self, x: arb) -> arb:
        """Return P(X_(k) <= x)."""

    @abstractmethod
    def r_transform(self, y: arb) -> arb:
        """Return the law's R(y), the x at which H is y."""

    @abstractmethod
    def hazard(self, x: arb) -> arb:
        """Return the law's h(x)."""

    def mean(self) -> arb:
        """Return E X_(k)."""
        return self.expectation(1, arb(0))

    def variance(self) -> arb:
        """Return Var X_(k)."""
        return self.expectation(2, arb(0)) - self.mean() ** 2

    def quantile(self, tau: arb) -> arb:
        """Return the tau-quantile of the law itself, and not of X_(k). It is R(-log(1 - tau))."""
        return self.r_transform(-(-tau).log1p())

    def at_level(self, tau: Fraction) -> arb:
        """Return `quantile` at an exact tau. It is computed once for each precision."""
        key = tau.numerator, tau.denominator, ctx.prec
        if key not in self._known_quantiles:
            self._known_quantiles[key] = self.quantile(arb(exact(tau)))
        return self._known_quantiles[key]

    def entropy(self, tilt: arb) -> arb:
        """Return Ent Z = E[Z·log Z] - E Z·log E Z, for Z = exp(tilt·X_(k))."""
        if tilt.is_zero():
            return arb(0)
        if self.diverges(tilt):
            return arb.pos_inf()
        mgf = self.expectation(0, tilt)
        return tilt * self.expectation(1, tilt) - mgf * mgf.log()

    def log_mgf(self, tilt: arb) -> arb:
        """Return the centred log-MGF, log E exp(tilt·(X_(k) - E X_(k))), for a tilt of either sign."""
        if tilt.is_zero():
            return arb(0)
        mgf = self.expectation(0, tilt)
        if mgf == arb.pos_inf():
            return mgf
        return mgf.log() - tilt * self.mean()
