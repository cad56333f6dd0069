"""Confidence intervals for a simulated probability."""

import pytest
from scipy import stats

from bounds.errors import InputError
from simulations.intervals import clopper_pearson


@pytest.mark.parametrize("hits", [0, 5, 100])
def test_the_exact_interval_is_scipys(hits):
    expected = stats.binomtest(hits, 100).proportion_ci(0.95, method="exact")
    assert clopper_pearson(hits, 100, 0.05) == pytest.approx((expected.low, expected.high))


@pytest.mark.parametrize("hits, alpha, cause", [(120, 0.05, "hits"), (-1, 0.05, "hits"), (5, 95, "alpha")])
def test_impossible_counts_and_levels_are_refused(hits, alpha, cause):
    with pytest.raises(InputError, match=cause):
        clopper_pearson(hits, 100, alpha)
