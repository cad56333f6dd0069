"""Gauss-Legendre rules on [-1, 1] in balls: their nodes, their error bound, and how many nodes to take.

The Bernstein ellipse with parameter rho > 1 has its foci at ±1, and semi-axes that add up to rho. If a function is
analytic inside it and at most M in size there, then the rule with N nodes misses its integral by at most

    64 M / (15 (rho² - 1) rho^(2N - 2)).

That is Theorem 19.3 of Trefethen, Approximation Theory and Approximation Practice. M is called `peak` in this file, and
N is the rule's `size`. An enclosure's truth rests on `error_bound`. The functions that choose a size work in floats.
They bear only on speed and tightness, provided that the shared sizes are even.

Arb's own integrator bounds F^a S^b (the powers of the distribution and survival functions in the density of an order
statistic of n draws) on a complex ball term by term, which needs about sqrt(n) panels, and it cannot nest. The bounds
in `weight` see that the two powers cancel, so the cost of a mean in one order statistic does not grow with n.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat, ctx

from bounds.balls import log_size, plus_or_minus, wanted_bits


class Midpoints(NamedTuple):
    """Asks for the midpoint rule with this many nodes, wherever a Gauss rule's size is expected."""

    size: int


Size: TypeAlias = int | Midpoints
"""Names a rule: the number of nodes of a Gauss rule, or `Midpoints`."""

_SIZE_STEP, _BITS_PER_STEP = 6, 48
"""The shared sizes are multiples of a step, which grows by 6 for each 48 bits of accuracy. `_SIZE_STEP` must be even,
because `fast.tilt` computes half of a rule's nodes and mirrors them. Otherwise only speed depends on these."""

_SHARED_SIZE_LIMIT, _SHARED_NODES_PER_BIT = 13, 0.6
_UNSHARED_SIZE_LIMIT, _UNSHARED_NODES_PER_BIT = 8, 0.45
"""Past a limit plus this many nodes for each bit of accuracy, it is cheaper to split the panel. They bear on speed."""


def rule(size: Size) -> list[tuple[arb, arb]]:
    """The pairs (node, weight) of a rule on [-1, 1]. The nodes are in falling order, and symmetric about 0.

    `fast.tilt` relies on that order.
    """
    return _rule(size, ctx.prec)


@lru_cache(maxsize=256)
def _rule(size: Size, _precision: int) -> list[tuple[arb, arb]]:
    if isinstance(size, Midpoints):
        count = size.size
        return [(arb(numerator) / count, arb(2) / count) for numerator in range(count - 1, -count, -2)]
    return [arb.legendre_p_root(size, index, weight=True) for index in range(size)]


def weighted_powers(size: Size, power: int, factors: Sequence[arb] | None = None) -> arb_mat:
    """The matrix that takes a function's values at the nodes to its moments, by the rule.

    If `row` holds the values of p, then entry j of row·matrix is the rule's sum for p(u)·u^j, for j up to `power`.
    `factors` are the values at the nodes of one more function, by which p is to be multiplied.
    """
    nodes_and_weights = rule(size)
    column = [weight for _, weight in nodes_and_weights]
    if factors is not None:
        column = list(map(mul, column, factors))
    if power == 0:
        return arb_mat(len(column), 1, column)
    entries = list(column)
    for _ in range(power):
        column = [value * node for value, (node, _) in zip(column, nodes_and_weights, strict=True)]
        entries += column
    return arb_mat(power + 1, len(column), entries).transpose()


def plain_powers(size: Size, power: int) -> arb_mat:
    """`weighted_powers` with no factors, computed once for each precision."""
    return _plain_powers(size, power, ctx.prec)


@lru_cache(maxsize=256)
def _plain_powers(size: Size, power: int, _precision: int) -> arb_mat:
    return weighted_powers(size, power)


def semi_axes(rho: int) -> tuple[float, float]:
    """The major and minor semi-axes of the Bernstein ellipse. `rho` must be a power of two, so the floats are exact."""
    return (rho + 1 / rho) / 2, (rho - 1 / rho) / 2


def error_bound(peak: arb, rho: int, size: int) -> arb:
    """The most that a Gauss rule can miss on [-1, 1], for a function of size at most `peak` on the ellipse."""
    return peak * _unit_error_bound(rho, size)


@lru_cache(maxsize=256)
def _unit_error_bound(rho: int, size: int) -> arb:
    return (64 / (15 * (rho * rho - 1) * arb(rho) ** (2 * size - 2))).abs_upper()


def enclosure(rule_sum: arb, peak: arb, rho: int, size: int) -> arb:
    """A ball that holds the integral over [-1, 1]: a Gauss rule's sum, widened by its `error_bound`."""
    return rule_sum + plus_or_minus(error_bound(peak, rho, size))


@lru_cache(maxsize=256)
def log_error(rho: int, size: int) -> float:
    """The logarithm of `error_bound` at a peak of 1, as a float."""
    return math.log(64 / (15 * (rho * rho - 1))) - (2 * size - 2) * math.log(rho)


def nodes_needed(log_ratio: float, rho: int) -> float:
    """The size, as a real number, at which `error_bound` meets a target. `log_ratio` is log(peak/target)."""
    return 1 + (log_ratio + log_error(rho, 1)) / (2 * math.log(rho))


def shared_sizes() -> Sequence[int]:
    """The sizes of rule that panels use, in rising order. They are even, and few, so that integrals share nodes."""
    return _shared_sizes(wanted_bits())


@lru_cache(maxsize=64)
def _shared_sizes(bits: int) -> Sequence[int]:
    step = _SIZE_STEP * math.ceil(bits / _BITS_PER_STEP)
    return tuple(range(step, int(_SHARED_SIZE_LIMIT + _SHARED_NODES_PER_BIT * bits), step))


def shared_size_above(needed: float) -> int | None:
    """The least of the `shared_sizes` above `needed`. None means that the panel should be split instead."""
    sizes = shared_sizes()
    return sizes[bisect_right(sizes, needed)] if needed < sizes[-1] else None


def unshared_size(peak: arb, rho: int, target: arb) -> int | None:
    """The least even size whose `error_bound` is within `target`, for a panel whose nodes will not be used again.

    None means that the panel should be split instead.
    """
    needed = max(nodes_needed(log_size(peak / target), rho), 1)
    is_affordable = needed <= _UNSHARED_SIZE_LIMIT + _UNSHARED_NODES_PER_BIT * wanted_bits()
    return 2 * math.ceil(needed / 2) if is_affordable else None
