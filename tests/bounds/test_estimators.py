"""The rank floor(n(1 - tau)) of the empirical quantile is computed exactly, and is refused if it is 0."""

import pytest

import verify
from bounds.estimators import rank


def test_ranks_do_not_pass_through_floats():
    """In floats, 100·(1 - 0.8) is just below 20, and 10·(1 - 0.9) just below 1."""
    assert (rank(100, 0.8), rank(10, 0.9)) == (20, 1)


def test_rank_zero_names_the_least_n():
    with pytest.raises(verify.InputError, match="at least 5"):
        rank(4, 0.8)
