"""Titles and comments are dropped, and a comment may hold the names."""

import pytest

from bounds.errors import InputError
from tests.simulations.rewards.tables import CLEAN, CLEAN_ARMS, SEEDS, A, B, table, values


@pytest.mark.parametrize(
    "content",
    [
        "Results of 2026,,\n\n" + CLEAN,
        "Exported,2026\n\n" + CLEAN,
    ],
)
def test_a_title_is_dropped(read, content):
    assert values(read(content)) == CLEAN_ARMS


@pytest.mark.parametrize(
    "content",
    [
        table('# made on 3 May, by "me\n# a,b', A, B),
        table("#a,b", A, B),
        table("# a b", A, B, sep="\t"),
        table("#\ta\tb", A, B, sep="\t"),
        table("# seed a b\n# units: ms", SEEDS, A, B, sep=" "),
    ],
)
def test_a_comment_gives_the_names(read, content):
    assert values(read(content)) == {"a": sorted(A), "b": sorted(B)}


@pytest.mark.parametrize(
    "content, options, arms",
    [
        (table("# 0.001 0.01", A, B, sep=" "), {}, ["0.001", "0.01"]),
    ],
)
def test_a_comment_gives_numbers_as_names(read, content, options, arms):
    assert list(values(read(content, **options))) == arms


@pytest.mark.parametrize(
    "content, message",
    [
        ("a,b\n1,5,2,5\n", "row 2 has more cells"),
        ("", "no rewards"),
    ],
)
def test_a_table_that_cannot_be_split_is_named(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)
