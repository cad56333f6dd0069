"""A filter keeps the rows that match."""

import pytest

from tests.simulations.rewards.tables import A, B, table, values


@pytest.mark.parametrize(
    "content, options, arms",
    [
        (table("n,a,b", [1.0, 2.5] * 9, A + B, B + A), {"filter": "n=1"}, ["a", "b"]),
        (table("arm,x=y,ms", "abc" * 6, "uv" * 9, A + B), {"filter": ["arm=a", "arm=c", "x=y=u"]}, ["a", "c"]),
    ],
)
def test_only_matching_rows_are_read(read, content, options, arms):
    assert list(values(read(content, **options))) == arms
