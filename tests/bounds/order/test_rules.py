"""The error bounds of the quadrature rules, against integrals that are known in closed form."""

import math

import pytest
from flint import acb, arb, arb_mat, fmpq

from bounds.balls import accuracy, log_size
from bounds.laws import distribution
from bounds.order import order_statistic
from bounds.order.certified import gauss
from bounds.order.certified.fast import midpoint_rule, pair_moments
from bounds.order.certified.fast.moments import Moments
from bounds.order.certified.fast.panels import Cell, panel
from bounds.order.certified.fast.tilt import Tilt


def by_triangle(first, second, size, power):
    u, v = (arb_mat(1, size, [f(node) for node, _ in gauss.rule(size)]) for f in (first, second))
    return (u * gauss.triangle(size, power) * v.transpose())[0, 0]


def on_triangle(i, j, power):
    """The integral of (1 + u)^i (1 + v)^j (v - u)^power over -1 < u < v < 1, by the beta integral."""
    degree = i + j + power + 2
    return fmpq(math.factorial(i) * math.factorial(power) * 2**degree, math.factorial(i + power + 1) * degree)


@pytest.mark.parametrize("power", [0, 1, 2])
def test_the_triangle_rule_is_exact_up_to_its_degree_and_no_further(power):
    def is_exact(i, j):
        found = by_triangle(lambda u: (1 + u) ** i, lambda v: (1 + v) ** j, 6, power)
        return abs(found - on_triangle(i, j, power)) < 1e-25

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
        assert 0 < missed < peaks * gauss.triangle_error(4, size, 0)


def renyi(n, k, power, tilt):
    """E[Y^power exp(tilt Y)] for the k-th largest of n standard exponentials, a sum of independent ones."""
    rates = [arb(i) - tilt for i in range(k, n + 1)]
    mean, variance = sum(1 / rate for rate in rates), sum(1 / rate**2 for rate in rates)
    return math.prod((rate + tilt) / rate for rate in rates) * (1, mean, mean**2 + variance)[power]


@pytest.mark.parametrize("n, k", [(40, 20), (100, 20), (100, 85), (1000, 15), (3000, 1500), (10, 3)])
@pytest.mark.parametrize("power, share", [(0, 0.3), (1, 0), (2, 0), (1, -2), (0, 0.95), (0, -40)])
def test_moments_enclose_those_of_the_exponential_law(n, k, power, share):
    with accuracy():
        tilt = arb(share * k)
        found = Moments(distribution("exponential(1)"), n, k).expectation(power, tilt)
    with accuracy(300):
        assert found.contains(renyi(n, k, power, tilt)) and found.rel_accuracy_bits() > 50


@pytest.mark.parametrize("log_target", [-20, -35, -60])
def test_the_midpoint_rule_keeps_within_its_bound(log_target):
    """At a loose target the rule really errs, so the ball holds the answer only if the bound is right."""
    law, n, k, ends = distribution("exponential(1)"), 400, 200, [step / 8 for step in range(1, 14)]
    with accuracy():
        cells = [Cell(panel(law, low, low + 1 / 8), n - k, k - 1) for low in ends[:-1]]
        scale = arb(k * math.comb(n, k))
        found = midpoint_rule.integral(law, cells, ends, Tilt(arb(0), 1), log_target - log_size(scale)) * scale
        assert found.contains(renyi(n, k, 1, 0)) and log_size(found.rad()) < log_target + 1


@pytest.mark.parametrize("name", ["gompertz(1,1)", "absgauss(3.5,2)", "sigmoid(1,4,1,0.25)", "power(1,1,0.5)"])
def test_the_two_rules_agree(name):
    with accuracy():
        moments = Moments(distribution(name), 1000, 300)
        for power, tilt in ((1, arb(0)), (2, arb(0)), (0, arb(9)), (1, arb(-20))):
            found = moments._by_midpoints(power, tilt)
            assert found.overlaps(moments._by_gauss(power, tilt)) and found.rel_accuracy_bits() > 50


@pytest.mark.parametrize("a, b, tilt", [(80, 19, 0), (80, 19, 12), (3, 0, -40), (500, 499, -300)])
@pytest.mark.parametrize("low", [0.25, 0.5, 1.5])
def test_a_peak_bounds_the_integrand_on_its_ellipse(a, b, tilt, low):
    with accuracy():
        cell = Cell(panel(distribution("gompertz(1,1)"), low, low + 1 / 16), a, b)
        peak = cell.tilted_peak(4, arb(tilt)) if tilt else cell.peak(4)[0]
        for turn in range(48):
            w = 4 * acb(turn / 24).exp_pi_i()
            z = cell.panel.centre + (offset := cell.panel.half * (w + 1 / w) / 2)
            s = (1 - z.exp()).exp()
            assert abs((1 - s) ** a * s ** (b + 1) * (z + tilt * offset).exp()) < peak


@pytest.mark.parametrize(
    "name, n, k",
    [
        ("ramps(0.14,0.086,2.3)", 246, 10),
        ("ramps(0.61,1.4,311)", 6747, 954),
        ("ramps(2,1,2,1.5,40)", 10, 9),
        ("absgauss(4,1)", 5, 3),  # the mean is 1e-11 above an edge
    ],
)
def test_no_knot_or_edge_upsets_the_window_of_a_spacing(name, n, k, monkeypatch):
    monkeypatch.setattr(pair_moments, "_MOST_PANELS", 100)
    with accuracy():
        lower, upper = (order_statistic(distribution(name), n, rank) for rank in (k + 1, k))
        found = pair_moments.pair_mean(lower, upper, arb(0), arb(0), 1)
        assert found.overlaps(upper.mean() - lower.mean()) and found.rel_accuracy_bits() > 50
