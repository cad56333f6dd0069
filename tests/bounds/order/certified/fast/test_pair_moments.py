"""Enclosures of means in two neighbours, against SciPy and against single means."""

import math

import pytest
from flint import arb
from scipy import integrate

import verify
from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order import order_statistic
from bounds.order.certified.fast import pair_moments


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
    monkeypatch.setattr(pair_moments, "_MOST_STEPS", 100)
    with accuracy():
        lower, upper = (order_statistic(distribution(name), n, rank) for rank in (k + 1, k))
        computed = pair_moments.pair_mean(lower, upper, arb(0), arb(0), 1)
        assert computed.overlaps(upper.mean() - lower.mean()) and computed.rel_accuracy_bits() > 50


def test_a_spacing_integral_against_scipy():
    def integrand(v, u):
        density = [(1 + 2 * z) * math.exp(-z - z * z) for z in (u, v)]
        joint = 24 * (1 - math.exp(-u - u * u)) * density[0] * density[1] * math.exp(-v - v * v)
        return joint * math.exp(u / 2) * (1 + ((v - u) / 2 - 1) * math.exp((v - u) / 2))

    (case,) = verify.check("proposition1", part="right", dist="linear(1,2)", n=4, k=2, lam=0.5).cases
    assert case.bound == pytest.approx(
        2 * integrate.dblquad(integrand, 0, 6, lambda u: u, 7, epsabs=1e-13)[0], rel=1e-9
    )
