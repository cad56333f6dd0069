"""Numbers in the first row are names, rewards, or a question for the user."""

import io

import numpy as np
import pytest

from bounds.errors import InputError
from tests.simulations.rewards.tables import (
    SEEDS,
    A,
    B,
    table,
    values,
)


@pytest.mark.parametrize(
    "content, options, arms",
    [
        (table("seed,0.001,0.01", SEEDS, A, B), {}, ["0.001", "0.01"]),
        (table(",0.001,0.01", range(9), A, B), {}, ["0.001", "0.01"]),
        (table("baseline,0.1", A, B), {}, ["baseline", "0.1"]),
    ],
)
def test_numbers_may_be_names(read, content, options, arms):
    assert list(values(read(content, **options))) == arms


@pytest.mark.parametrize(
    "content, message",
    [
        ("10,20\n3,4\n5,6\n", "--no-header"),
    ],
)
def test_whole_numbers_raise_a_question(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "content, question",
    [
        (table("0.9,0.99", A, B), "--header"),
        (table("0.25,0.5,0.75", [0.5, 0.1, 0.3], [0.2, 0.7, 0.1], [0.4, 0.4, 0.8]), "--header"),
        (table("0.5,1.5", SEEDS, SEEDS[::-1]), "--header"),
    ],
    ids=lambda value: value[:30],
)
def test_numbers_unlike_those_below_raise_a_question(read, content, question):
    with pytest.raises(InputError, match=question):
        read(content)


@pytest.mark.parametrize("spelling", ["%.18e", "%.3f", "%g", "%.2g"])
def test_plain_numbers_are_seldom_questioned(read, spelling):
    rng, asked = np.random.default_rng(0), 0
    for _ in range(100):
        array, text = rng.exponential(size=(rng.integers(5, 60), rng.integers(2, 6))), io.StringIO()
        np.savetxt(text, array, spelling, rng.choice([" ", ",", "\t"]))
        try:
            assert [len(arm.values) for arm in read(text.getvalue()).arms] == [len(array)] * array.shape[1]
        except InputError:
            asked += 1
    assert asked <= 3
