"""A rule for the integral of p(u) q(v) (v - u)^power over the triangle -1 < u < v < 1, with its error bound.

The joint density of two neighbouring order statistics has this form where both lie in the same panel (subinterval of
the quadrature). The rule interpolates p and q at the N Gauss nodes, and integrates the product of the interpolants
exactly. The factor (v - u)^power is taken at the nodes.

It is exact for polynomials with deg p + deg q + power <= 2N - 2. Each term u^a v^b of (v - u)^power can be moved into p
and q, so take power = 0. If both degrees are below N, interpolation loses nothing. If deg q >= N, then deg p <= N - 2,
so p is its own interpolant, and its integral P from -1 has degree below N. Both P·q and P times q's interpolant then
have degree below 2N, where the Gauss sum is exact, and they agree at the nodes. So their integrals are equal. The same
goes with p and q exchanged.

A function of size at most 1 on the Bernstein ellipse rho (see `gauss`) has Chebyshev coefficients of at most 2/rho^m,
by Theorem 8.1 of Trefethen, Approximation Theory and Approximation Practice. The error bound sums these over all pairs
of degrees on which the rule is not exact.
"""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from bounds.balls import plus_or_minus
from bounds.order.certified import gauss

RHO = 4
"""The ellipse on which callers bound p and q. Any power of two above 1 would give an enclosure."""

_LEAST_DEPTH = 7
"""However little a panel matters, its rule aims at a relative error of exp(-7). Only tightness depends on it."""


class _Rule(NamedTuple):
    matrix: arb_mat
    absolute_sum: arb
    """The sum of the sizes of the matrix's entries. It bounds the rule's value for any p and q of size at most 1."""


def enclosure(row_u: arb_mat, row_v: arb_mat, bound_u: arb, bound_v: arb, power: int = 0) -> arb:
    """A ball that holds the integral over the triangle.

    The rows hold the values of p and of q at the Gauss nodes. The bounds are on their sizes over the ellipse `RHO`.
    """
    size = row_u.ncols()
    rule_sum = (row_u * matrix(size, power) * row_v.transpose())[0, 0]
    return rule_sum + plus_or_minus(bound_u * bound_v * error_bound(RHO, size, power))


def rule_size(log_growth: float, depth_needed: float, full_depth: float, margin: float) -> int | None:
    """A size of rule for one panel of a pair's mean. None means that the panel should be split instead.

    A depth is minus the log of a relative error. A panel far out in the tails needs fewer digits of its own, so the aim
    is its `depth_needed`, but no more than the `full_depth` that is asked of the whole mean. `log_growth` is the log of
    how much larger the integrand is on the ellipse than at the centre. `margin` stands for the log of the constant in
    `error_bound`. All this bears only on tightness, because `enclosure` bounds the error of any size.
    """
    depth = min(max(depth_needed, _LEAST_DEPTH), full_depth)
    return gauss.shared_size_above((log_growth + depth + margin) / (2 * math.log(RHO)))


def matrix(size: int, power: int = 0) -> arb_mat:
    """The matrix T for which the rule's sum is a·T·b, where a and b hold the values of p and q at the Gauss nodes."""
    return _rule(size, power, ctx.prec).matrix


@lru_cache(maxsize=256)
def error_bound(rho: int, size: int, power: int) -> arb:
    """The most that the rule can miss, for two functions of size at most 1 on the ellipse."""
    first_inexact_degree = 2 * size - 1 - power
    # A Chebyshev polynomial has size at most 1 on [-1, 1], the triangle has area 2, and v - u <= 2. So for two of them
    # the integral is at most 2^(power + 1), and the rule's sum at most `absolute_sum`.
    error_per_pair = 2 ** (power + 1) + _rule(size, power, ctx.prec).absolute_sum
    # The m + 1 pairs of total degree m each have coefficients whose product is at most 4/rho^m. Sum over m = d + i,
    # from the first inexact degree d. As m + 1 <= (d + 1)(i + 1), and the sum of (i + 1)/rho^i is rho^2/(rho - 1)^2,
    # the sum of (m + 1)/rho^m is at most (d + 1) rho^2/((rho - 1)^2 rho^d).
    numerator = 4 * error_per_pair * (first_inexact_degree + 1) * rho**2
    return numerator / ((rho - 1) ** 2 * arb(rho) ** first_inexact_degree)


@lru_cache(maxsize=64)
def _rule(size: int, power: int, _precision: int) -> _Rule:
    if power == 0:
        entries = _integrals_of_lagrange_pairs(size).entries()
    else:
        nodes = [node for node, _ in gauss.rule(size)]
        entries = [
            math.prod([v - u] * power, start=entry)
            for entry, (u, v) in zip(matrix(size).entries(), product(nodes, repeat=2), strict=True)
        ]
    return _Rule(arb_mat(size, size, entries), sum(map(abs, entries)))


def _integrals_of_lagrange_pairs(size: int) -> arb_mat:
    """Entry (i, j) is the integral over the triangle of l_i(u) l_j(v), for the Lagrange polynomials of the nodes.

    In Legendre polynomials, l_i = w_i Σ (m + 1/2) P_m(x_i) P_m. Integrating P_m from -1 to v gives
    (P_(m+1)(v) - P_(m-1)(v))/(2m + 1) for m >= 1, and P_1(v) + P_0(v) for m = 0. Integrate that against l_j, and
    collect the terms in each P_m(x_j). What is left is

        w_i w_j Σ (P_(m-1)(x_i) - P_(m+1)(x_i)) P_m(x_j)/2, over m below the size.

    At m = 0, P_(-1) is read as +P_0: that term comes from the P_0(v) in the integral of P_0. Here x_i and w_i are the
    Gauss nodes and weights.
    """
    weights = [weight for _, weight in gauss.rule(size)]
    rows_u, rows_v = [], []
    with ctx.workprec(ctx.prec + 2 * size):  # the recurrence widens balls, so it starts from sharper nodes
        sharper_nodes = [node for node, _ in gauss.rule(size)]
        for node, weight in zip(sharper_nodes, weights, strict=True):
            P = _legendre_values(size, node)
            rows_u.append([weight * (P[max(m - 1, 0)] - P[m + 1]) / 2 for m in range(size)])
            rows_v.append([weight * P[m] for m in range(size)])
    return arb_mat(rows_u) * arb_mat(rows_v).transpose()


def _legendre_values(degree: int, x: arb) -> list[arb]:
    """P_0(x) to P_degree(x), by Bonnet's recurrence."""
    values = [arb(1), x]
    for m in range(1, degree):
        values.append(((2 * m + 1) * x * values[m] - m * values[m - 1]) / (m + 1))
    return values
