"""What the paper's symbols mean, as far as a counterexample to a printed step must respect it.

The audit checks each step of the proofs in Zhang and Ong's paper. To establish a step it does not use these meanings,
which can only lose a proof. But to refute a step takes a point that can occur in the paper: the quantile level tau is
below 1, the rank k is at most the sample size n, and `log_bar` is not free but is 1/2 + Σ 1/i over i from 2 to K, where
K is the number of arms of the bandit (see the paper's Algorithm 1).
"""

from fractions import Fraction

import sympy as sp

from bounds.bandit import schedule
from bounds.symbols import K, j, k, log_bar, m, n, tau

Point = dict[str, Fraction]
"""A value for each symbol, by its name."""

_MAX_ARMS = 1000
"""A point with more arms is not tried, because `log_bar` is summed exactly. That can only lose a counterexample."""

_RANGES = (tau < 1, k <= n, K >= 2, m < K, j <= K, sp.Eq(sp.floor(j), j, evaluate=False))
"""What holds wherever the paper uses these symbols. m is the number of arms wanted, and j is the rank of an arm."""


def independent(symbols: set[sp.Symbol]) -> set[sp.Symbol]:
    """Return the symbols that may be chosen freely and that determine all the given ones: K replaces `log_bar`."""
    if log_bar in symbols:
        return (symbols - {log_bar}) | {K}
    return symbols


def ranges_of(symbols: set[sp.Symbol]) -> list[sp.Basic]:
    """Return the conditions that these symbols meet by their meaning, whether or not a step repeats them."""
    return [condition for condition in _RANGES if condition.free_symbols <= symbols]


def completed(point: Point, symbols: set[sp.Symbol]) -> Point | None:
    """Return the point with a value for each symbol that the others define, or None if that would cost too much."""
    if log_bar not in symbols:
        return point
    arms = point[K.name]
    if arms > _MAX_ARMS:
        return None
    return {**point, log_bar.name: schedule.log_bar(int(arms))}
