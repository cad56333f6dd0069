"""Empty arms, unnamed arms and rows of totals are refused."""

import pytest

from bounds.errors import InputError
from tests.simulations.rewards.tables import SEEDS, A, B, table


@pytest.mark.parametrize(
    "content, message",
    [
        ("a,b,c\n1.5,,2\n", "arm 'b' is empty"),
        ("a,a\n1.5,2\n", "two columns are named"),
        ("arm,reward\na,1.5\nb,\n", "arm 'b' is empty"),
        ("arm,reward\na,1.5\n,2\nb,3\n", "row 3, column 'arm' is empty"),
        (",a,b\n0,1.5,2\n1,2.5,3\n2,1,1\nTotal,5,6\n", "row 5 has no index"),
        ("arm,reward\na,1.5\nb,2\nTotal,3.5\n", "row 4, 'Total'"),
    ],
)
def test_the_fault_is_named(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "content, question",
    [
        (table("seed,a,b", [*SEEDS[:8], "mean"], A, B), "row 10 has no index"),
    ],
    ids=lambda value: value[:30],
)
def test_a_row_of_means_is_refused(read, content, question):
    with pytest.raises(InputError, match=question):
        read(content)
