"""Laws of order statistics, in balls (`exact`) and in log-space floats (`floats`)."""

from functools import lru_cache

from bounds.laws import Law, SymbolicLaw
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.certified.general.statistic import PlacedOrderStatistic
from bounds.order.floats.statistic import FloatOrderStatistic
from bounds.order.statistic import OrderStatistic

__all__ = ["OrderStatistic", "order_statistic"]


def order_statistic(law: Law, n: int, k: int, certified: bool = True) -> OrderStatistic:
    """X_(k) of n draws: in balls if `certified` and the law allows it, else in floats."""
    return _shared(law, n, k, certified and law.certifiable)


@lru_cache(maxsize=512)
def _shared(law: Law, n: int, k: int, certified: bool) -> OrderStatistic:
    if certified and isinstance(law, SymbolicLaw):
        return ExactOrderStatistic(law, n, k)
    return (PlacedOrderStatistic if certified else FloatOrderStatistic)(law, n, k)
