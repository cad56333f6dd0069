"""What the paper's symbols mean, as far as the witness of a printed step must respect it.

A step is established with every symbol free, which can only lose a proof. To refute it takes a point that can occur.
"""

from fractions import Fraction

import sympy as sp

from bounds.bandit import schedule
from bounds.symbols import K, j, k, log_bar, m, n, tau

Point = dict[str, Fraction]

_MOST_ARMS = 1000
"""A point with more arms is not tried, because log-bar is summed exactly. That can only lose a witness."""

_RANGES = (tau < 1, k <= n, K >= 2, m < K, j <= K, sp.Eq(sp.floor(j), j, evaluate=False))
"""What holds wherever the paper uses these symbols: a level, a rank, and numbers of arms."""


def independent(symbols: set[sp.Symbol]) -> set[sp.Symbol]:
    """The symbols whose values may be chosen, and fix those of all the given ones."""
    return symbols - {log_bar} | {K} if log_bar in symbols else symbols


def ranges_of(symbols: set[sp.Symbol]) -> list[sp.Basic]:
    """The conditions that these symbols meet by their meaning, whether or not a step repeats them."""
    return [condition for condition in _RANGES if condition.free_symbols <= symbols]


def completed(point: Point, symbols: set[sp.Symbol]) -> Point | None:
    """The point with a value for each of the symbols that the others define, or None if that was not computed."""
    if log_bar not in symbols:
        return point
    arms = point[K.name]
    return {**point, log_bar.name: schedule.log_bar(int(arms))} if arms <= _MOST_ARMS else None
