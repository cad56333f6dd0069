"""Gauss-Legendre rules in balls, with their error bounds.

Arb's own integrator bounds F^a S^b on a complex ball term by term, which needs about sqrt(n) panels,
and it cannot nest. The bounds here see that the two powers cancel, so the cost does not grow with n.
The error terms are Theorems 8.2 and 19.3 of Trefethen, Approximation Theory and Approximation Practice.
"""

import math
from functools import lru_cache
from typing import TypeAlias

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from bounds.balls import wanted_bits

Rank: TypeAlias = int | fmpq
"""A rank or a sample size. The law of an order statistic is a beta law, so they need not be whole."""


@lru_cache(maxsize=256)
def _rule(size: int, _precision: int) -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(size, index, weight=True) for index in range(size)]


def rule(size: int) -> list[tuple[arb, arb]]:
    """(node, weight) on [-1, 1]."""
    return _rule(size, ctx.prec)


def semi_axes(rho: int) -> tuple[float, float]:
    """The semi-axes of the Bernstein ellipse. `rho` is a power of two, so the floats are exact."""
    return (rho + 1 / rho) / 2, (rho - 1 / rho) / 2


def error(peak: arb, rho: int, size: int) -> arb:
    """The most that a rule can miss on [-1, 1], for a function of size at most `peak` on the ellipse."""
    return 64 * peak / (15 * (rho * rho - 1) * arb(rho) ** (2 * size - 2))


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


@lru_cache(maxsize=16)
def _triangle(size: int, precision: int) -> arb_mat:
    with ctx.workprec(precision + 4 * size):
        nodes = rule(size)
        rows = []
        for j, (own, _) in enumerate(nodes):
            basis = arb_poly.from_roots([node for i, (node, _) in enumerate(nodes) if i != j])
            area = (basis * (1 / basis(own))).integral()
            rows.append([weight * (area(arb(1)) - area(node)) for node, weight in nodes])
        return arb_mat(rows).transpose()


def triangle(size: int) -> arb_mat:
    """T with a·T·b = the integral of p(u) q(v) over -1 < u < v < 1, for p and q through the values a and b."""
    return _triangle(size, ctx.prec)


def power_peak(s: arb, a: Rank, b: Rank, reach: arb) -> arb:
    """A bound on |1 - z|^a |z|^b for complex z within `reach` of the real `s`.

    From log|1 + w| <= Re w + |w|²/2, which holds for every complex w. Powers that are not whole need the
    disc to stay clear of their branch points, and give NaN otherwise.
    """
    f = 1 - s
    if not (isinstance(a + b, int) or (reach < f and reach < s)):
        return arb.nan()
    crude = ((f.abs_upper() + reach) ** a * (s.abs_upper() + reach) ** b).abs_upper()
    p, q = reach / f, reach / s
    fine = (f**a * s**b * (abs(b * q - a * p) + (a * p * p + b * q * q) / 2).exp()).abs_upper()
    return fine if fine < crude else crude
