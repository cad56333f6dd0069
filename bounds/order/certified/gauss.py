"""Gauss-Legendre rules in balls, with their error bounds.

Arb's own integrator bounds F^a S^b on a complex ball term by term, which needs about sqrt(n) panels,
and it cannot nest. The bounds here see that the two powers cancel, so the cost does not grow with n.
The error terms are Theorems 8.1, 8.2 and 19.3 of Trefethen, Approximation Theory and Approximation Practice.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from operator import mul
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat, ctx, fmpq

from bounds.balls import wanted_bits

Rank: TypeAlias = int | fmpq
"""A rank or a sample size. The law of an order statistic is a beta law, so they need not be whole."""


class Midpoints(NamedTuple):
    """The midpoint rule with this many nodes, in the place of a Gauss rule's size."""

    size: int


Size: TypeAlias = int | Midpoints


@lru_cache(maxsize=256)
def _rule(size: Size, _precision: int) -> list[tuple[arb, arb]]:
    if isinstance(size, Midpoints):
        return [(arb(odd) / size.size, arb(2) / size.size) for odd in range(size.size - 1, -size.size, -2)]
    return [arb.legendre_p_root(size, index, weight=True) for index in range(size)]


def rule(size: Size) -> list[tuple[arb, arb]]:
    """(node, weight) on [-1, 1]."""
    return _rule(size, ctx.prec)


def semi_axes(rho: int) -> tuple[float, float]:
    """The semi-axes of the Bernstein ellipse. `rho` is a power of two, so the floats are exact."""
    return (rho + 1 / rho) / 2, (rho - 1 / rho) / 2


def error(peak: arb, rho: int, size: int) -> arb:
    """The most that a rule can miss on [-1, 1], for a function of size at most `peak` on the ellipse."""
    return peak * _unit_error(rho, size)


@lru_cache(maxsize=256)
def _unit_error(rho: int, size: int) -> arb:
    return (64 / (15 * (rho * rho - 1) * arb(rho) ** (2 * size - 2))).abs_upper()


def size_for(peak: arb, rho: int, target: arb) -> int | None:
    """A rule size whose `error` is within `target`, or None if splitting the panel would be cheaper."""
    excess = float((error(peak, rho, 1) / target).abs_upper().log())
    needed = 1 + max(excess, 0) / (2 * math.log(rho))
    return 2 * math.ceil(needed / 2) if needed <= 8 + 0.45 * wanted_bits() else None


def interpolation_error(peak: arb, rho: int, size: int) -> arb:
    """A bound on the integral over [-1, 1] of |f - p|, for p through the nodes.

    By Erdős and Turán it is at most 4 times the error of the best polynomial of that degree.
    """
    return 8 * peak / ((rho - 1) * arb(rho) ** (size - 1))


@lru_cache(maxsize=256)
def log_error(rho: int, size: int) -> float:
    """log of `error` at a peak of 1, for choosing a rule."""
    return math.log(64 / (15 * (rho * rho - 1))) - (2 * size - 2) * math.log(rho)


def sizes() -> Sequence[int]:
    """The sizes of rule in use. They are few, so that integrals share nodes, and past the last a panel is split."""
    return _sizes(wanted_bits())


@lru_cache(maxsize=64)
def _sizes(bits: int) -> Sequence[int]:
    step = 6 * math.ceil(bits / 48)
    return tuple(range(step, int(13 + 0.6 * bits), step))


def weighted_powers(size: Size, power: int, factors: Sequence[arb] | None = None) -> arb_mat:
    """M such that, for a row of values of p, entry j of row·M is the rule's integral of p(u)·u^j·factor(u)."""
    column, columns = [weight for _, weight in rule(size)], []
    if factors is not None:
        column = list(map(mul, column, factors))
    if power == 0:
        return arb_mat(len(column), 1, column)
    for j in range(power + 1):
        column = [value * node for value, (node, _) in zip(column, rule(size), strict=True)] if j else column
        columns += column
    return arb_mat(power + 1, len(column), columns).transpose()


@lru_cache(maxsize=64)
def _triangle(size: int, power: int, _precision: int) -> tuple[arb_mat, arb]:
    """The matrix and the sum of its entries' sizes. Each Lagrange polynomial is integrated as a Legendre series."""
    nodes = rule(size)
    if power:
        plain = zip(triangle(size).entries(), product(nodes, repeat=2), strict=True)
        entries = [math.prod([v - u] * power, start=entry) for entry, ((u, _), (v, _)) in plain]
    else:
        with ctx.workprec(ctx.prec + 2 * size):  # the recurrence widens balls
            table = [_legendre(size, node) for node, _ in rule(size)]
            areas = [
                [w * (p[max(m - 1, 0)] - p[m + 1]) / 2 for m in range(size)]
                for p, (_, w) in zip(table, nodes, strict=True)
            ]
            terms = [[w * p[m] for m in range(size)] for p, (_, w) in zip(table, nodes, strict=True)]
        entries = (arb_mat(areas) * arb_mat(terms).transpose()).entries()
    return arb_mat(size, size, entries), sum(map(abs, entries))


def _legendre(degree: int, x: arb) -> list[arb]:
    values = [arb(1), x]
    for m in range(1, degree):
        values.append(((2 * m + 1) * x * values[m] - m * values[m - 1]) / (m + 1))
    return values


def triangle(size: int, power: int = 0) -> arb_mat:
    """T with a·T·b = the integral of p(u) q(v) over -1 < u < v < 1, for p and q through the values a and b.

    With `power`, each entry has the factor (v - u)^power.
    """
    return _triangle(size, power, ctx.prec)[0]


@lru_cache(maxsize=256)
def triangle_error(rho: int, size: int, power: int) -> arb:
    """The most that `triangle` can miss, for two functions of size at most 1 on the ellipse.

    It is exact on two polynomials whose degrees and `power` add up to at most 2·size - 2, and a function's
    Chebyshev coefficient of degree m is at most 2/rho^m. docs/mathematics.md has the details.
    """
    first = 2 * size - 1 - power
    missed = 2 ** (power + 1) + _triangle(size, power, ctx.prec)[1]
    return 4 * missed * (first + 1) * rho**2 / ((rho - 1) ** 2 * arb(rho) ** first)


def power_peak(s: arb, a: Rank, b: Rank, reach: arb) -> arb:
    """A bound on |1 - z|^a |z|^b for complex z within `reach` of the real `s`.

    From log|1 + w| <= Re w + |w|²/2, which holds for every complex w. Powers that are not whole need the
    disc to stay clear of their branch points, and give NaN otherwise.
    """
    f = 1 - s
    if not (isinstance(a + b, int) or (reach < f and reach < s)):
        return arb.nan()
    p, q = reach / f, reach / s
    ap, bq = a * p, b * q
    fine = (f**a * s**b * (abs(bq - ap) + (ap * p + bq * q) / 2).exp()).abs_upper()
    if 0 < p < 0.25 and 0 < q < 0.25:
        return fine
    crude = ((f.abs_upper() + reach) ** a * (s.abs_upper() + reach) ** b).abs_upper()
    return fine if fine < crude else crude
