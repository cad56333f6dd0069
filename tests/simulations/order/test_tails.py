"""Simulated tails of an order statistic, against the binomial sum."""

import math

import mpmath
import numpy as np
import pytest

from bounds.laws import distribution
from simulations.order.tails import simulate_tail


@pytest.mark.parametrize("n, k, side, cut", [(10, 1, "above", 232), (100, 50, "above", 5.9), (100, 50, "below", 0.003)])
def test_importance_sampling_confirms_1e_minus_100(n, k, side, cut):
    estimate = simulate_tail(
        distribution("exponential(1)"),
        n,
        k,
        **{side: cut},
        trials=10_000,
        rng=np.random.default_rng(0),
        alpha=1e-9,
    )
    with mpmath.workdps(150):
        s = mpmath.exp(-cut)
        heads = range(k, n + 1) if side == "above" else range(k)
        expected = sum(math.comb(n, j) * s**j * (1 - s) ** (n - j) for j in heads)
        assert expected < 1e-95 and estimate.approximate
        assert estimate.low < expected / mpmath.exp(estimate.log_scale) < estimate.high < 1.1 * estimate.low
