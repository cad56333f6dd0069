"""A formula as typed is enclosed in balls, whatever the width of its argument."""

import math

import pytest
from flint import arb

from bounds.formulas.reference.tree import ball, from_text


@pytest.mark.parametrize(
    "text, function",
    [
        ("min(1, sin(x))", lambda x: min(1, math.sin(x))),
        ("min(sin(x), 1)", lambda x: min(math.sin(x), 1)),
        ("max(-1, sin(x))", lambda x: max(-1, math.sin(x))),
        ("max(sin(x), -1)", lambda x: max(math.sin(x), -1)),
    ],
)
def test_min_and_max_of_balls_that_touch_at_an_end(text, function):
    enclosure = arb(ball(from_text(text), {"x": arb(0, 1e6)}))
    assert all(enclosure.contains(function(x)) for x in (0, 1, 4))
