"""The samplers of an order statistic."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from bounds.laws import distribution
from simulations.order.tails import draw_exponential, draw_sorted, simulate_tail


@pytest.mark.parametrize("draw", [lambda law, *args: law.r_transform(draw_exponential(*args)), draw_sorted])
def test_samplers_have_the_law_of_the_order_statistic(draw):
    values = draw(distribution("absgauss(3.5,2)"), 30, 7, 4000, np.random.default_rng(0))
    assert stats.kstest(stats.foldnorm(1.75, scale=2).sf(values), stats.beta(7, 24).cdf).pvalue > 1e-4


@pytest.mark.parametrize("n, k, side, cut", [(10, 1, "above", 232), (100, 50, "above", 5.9), (100, 50, "below", 0.003)])
def test_importance_sampling_confirms_1e_minus_100(n, k, side, cut):
    found = simulate_tail(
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
        assert expected < 1e-95 and found.approximate
        assert found.low < expected / mpmath.exp(found.log_scale) < found.high < 1.1 * found.low
