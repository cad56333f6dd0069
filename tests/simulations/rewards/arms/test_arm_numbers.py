"""A column that may number the arms is not silently read as an arm."""

import pytest

from bounds.errors import InputError
from tests.simulations.rewards.tables import SEEDS, A, B, table


@pytest.mark.parametrize(
    "content, message",
    [
        ("dose,y\n" + "1,0.5\n2,0.7\n" * 4, "--arm-column"),
    ],
)
def test_the_option_is_named(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "content, question",
    [
        (table("lr,seed,acc", [0.1] * 9 + [0.01] * 9, SEEDS * 2, A + B), "'lr' may hold arm numbers"),
        (table("dose,age,y", [5, 10] * 9, A + B, B + A), "'dose' may hold arm numbers"),
    ],
    ids=lambda value: value[:30],
)
def test_the_column_is_named(read, content, question):
    with pytest.raises(InputError, match=question):
        read(content)
