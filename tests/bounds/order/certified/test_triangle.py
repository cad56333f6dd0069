"""The rule on a triangle and its error bound, against integrals that are known in closed form."""

import math

import pytest
from flint import arb, arb_mat, fmpq

from bounds.balls import accuracy
from bounds.order.certified import gauss, triangle


def by_triangle(first, second, size, power):
    u, v = (arb_mat(1, size, [f(node) for node, _ in gauss.rule(size)]) for f in (first, second))
    return (u * triangle.matrix(size, power) * v.transpose())[0, 0]


def on_triangle(i, j, power):
    """The integral of (1 + u)^i (1 + v)^j (v - u)^power over -1 < u < v < 1, by the beta integral."""
    degree = i + j + power + 2
    return fmpq(math.factorial(i) * math.factorial(power) * 2**degree, math.factorial(i + power + 1) * degree)


@pytest.mark.parametrize("power", [0, 1, 2])
def test_the_triangle_rule_is_exact_up_to_its_degree_and_no_further(power):
    def is_exact(i, j):
        computed = by_triangle(lambda u: (1 + u) ** i, lambda v: (1 + v) ** j, 6, power)
        return abs(computed - on_triangle(i, j, power)) < 1e-25

    with accuracy():
        assert all(is_exact(i, j) for i in range(11) for j in range(11 - power - i))
        assert not all(is_exact(i, 11 - power - i) for i in range(12 - power))


@pytest.mark.parametrize("size", [4, 6, 12])
@pytest.mark.parametrize("a, b", [(1, 2), (-3, 1), (4, 4)])
def test_the_triangle_rule_keeps_within_its_bound(size, a, b):
    with accuracy():
        expected = 2 * (arb(a + b).sinh() / (a + b) - arb(-a).exp() * arb(b).sinh() / b) / a
        missed = abs(by_triangle(lambda u: (a * u).exp(), lambda v: (b * v).exp(), size, 0) - expected)
        peaks = arb((abs(a) + abs(b)) * gauss.semi_axes(4)[0]).exp()
        assert 0 < missed < peaks * triangle.error_bound(4, size, 0)
