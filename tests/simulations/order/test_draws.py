"""The samplers of an order statistic, against its exact law."""

import numpy as np
import pytest
from scipy import stats

from bounds.laws import distribution
from simulations.order.draws import draw_exponential, draw_sorted


@pytest.mark.parametrize("draw", [lambda law, *args: law.r_transform(draw_exponential(*args)), draw_sorted])
def test_samplers_have_the_law_of_the_order_statistic(draw):
    values = draw(distribution("absgauss(3.5,2)"), 30, 7, 4000, np.random.default_rng(0))
    assert stats.kstest(stats.foldnorm(1.75, scale=2).sf(values), stats.beta(7, 24).cdf).pvalue > 1e-4
