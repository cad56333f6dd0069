"""A formula as typed is enclosed in balls, whatever the width of its argument."""

import math
from fractions import Fraction

import pytest
from flint import arb

from bounds.formulas.reference.tree import ball

SINE = ("sin", ("symbol", "x"))


@pytest.mark.parametrize("sine_comes_first", [True, False])
@pytest.mark.parametrize("function, level", [(min, 1), (max, -1)])
def test_min_and_max_of_balls_that_touch_at_an_end(function, level, sine_comes_first):
    """On a wide ball the sine is enclosed by [-1, 1], which touches the level."""
    operands = (SINE, ("number", Fraction(level)))
    tree = (function.__name__, *(operands if sine_comes_first else reversed(operands)))
    enclosure = arb(ball(tree, {"x": arb(0, 1e6)}))
    assert all(enclosure.contains(function(level, math.sin(x))) for x in (0, 1, 4))
