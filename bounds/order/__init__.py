"""The laws of order statistics. X_(k) is the k-th *largest* of n independent draws.

There are two independent routes to a value. `certified` encloses it in a ball (a midpoint and a rigorous radius), but
only for a *certifiable* law: one given by formulas whose tails can be bounded. `floats` estimates it for any law.

| Module | Its job |
|---|---|
| `statistic` | The interface of one order statistic. `order_statistic`, here, picks its route. |
| `estimates` | The float route's values, widened by their errors so that a claim can be checked with them |
| `spacings` | Moments of the spacing X_(k) - X_(k+1), as Zhang and Ong's inequalities use them |
| `means`, `probabilities` | The mean of any formula and the probability of any event, by either route |
| `integrand/` | The symbolic work on a formula that both routes need |
| `location` | Roughly where an order statistic lies |
"""

from functools import lru_cache

from bounds.estimators import check_rank
from bounds.laws import Law, SymbolicLaw
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.certified.general.statistic import PlacedOrderStatistic
from bounds.order.floats.statistic import FloatOrderStatistic
from bounds.order.statistic import OrderStatistic

__all__ = ["OrderStatistic", "order_statistic"]


def order_statistic(law: Law, n: int, k: int, certified: bool = True) -> OrderStatistic:
    """Return the k-th largest of n independent draws from a law, as an object that gives its moments and tails.

    Args:
        law: The law of one draw, from `bounds.distribution`.
        n: The number of draws.
        k: The rank, from 1 for the maximum to n for the minimum.
        certified: Whether to enclose values in balls, if the law allows that. Otherwise they are estimated in floats,
            and their radii are not bounds on their errors. Floats may even give a finite value for an infinite moment.
            `verify.check` tests for that, and this function does not.

    Returns:
        An `OrderStatistic`. Its methods take and return Arb balls (`flint.arb`), at the accuracy in force when they
        are called.

    Raises:
        InputError: If k is not a whole number from 1 to n.

    The larger of two standard exponentials has mean 3/2, and is below log 2 with probability 1/4:

    >>> import bounds
    >>> from flint import arb
    >>> maximum = bounds.order_statistic(bounds.distribution("exponential(1)"), n=2, k=1)
    >>> with bounds.accuracy():
    ...     round(float(maximum.mean()), 6), round(float(maximum.below(arb(2).log())), 6)
    (1.5, 0.25)
    """
    return _cached_statistic(law, n, k, certified and law.certifiable)


@lru_cache(maxsize=512)
def _cached_statistic(law: Law, n: int, k: int, certified: bool) -> OrderStatistic:
    """Share one object among all the claims about an order statistic, so that each integral is computed once."""
    check_rank(n, k)
    if not certified:
        return FloatOrderStatistic(law, n, k)
    if isinstance(law, SymbolicLaw):
        return ExactOrderStatistic(law, n, k)
    return PlacedOrderStatistic(law, n, k)
