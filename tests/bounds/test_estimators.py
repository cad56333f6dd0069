"""The rank floor(n(1 - tau)) of the empirical quantile is computed exactly, and is refused if it is 0."""

import pytest

import bounds
import simulations
import verify
from bounds.errors import InputError
from bounds.estimators import rank


def test_ranks_do_not_pass_through_floats():
    """In floats, 100·(1 - 0.8) is just below 20, and 10·(1 - 0.9) just below 1."""
    assert (rank(100, 0.8), rank(10, 0.9)) == (20, 1)


def test_rank_zero_names_the_least_n():
    with pytest.raises(verify.InputError, match="at least 5"):
        rank(4, 0.8)


@pytest.mark.parametrize("k", [0, 7, 2.5])
def test_a_rank_that_the_sample_lacks_is_refused(k):
    law = bounds.distribution("exponential(1)")
    with pytest.raises(InputError, match="from 1 to n = 5"):
        bounds.order_statistic(law, 5, k)
    with pytest.raises(InputError, match="from 1 to n = 5"):
        simulations.simulate_tail(law, 5, k, above=1.0, trials=10, rng=simulations.stream(0), alpha=0.05)
