"""Hypothesis strategies for tests of the numerics: ranks, levels and randomly built non-decreasing hazards.

Many laws of `verify.strategies` are exponential or from the catalogue, and the others have round numbers. These are
never exponential, so each example exercises the general methods.
"""

from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

sizes = st.integers(1, 400).map(lambda count: Fraction(count, 40))
levels = st.integers(1, 99).map(lambda count: Fraction(count, 100))


@st.composite
def ranks(draw, most=300):
    n = draw(st.integers(3, most))
    return n, draw(st.integers(2, n - 1))


@st.composite
def piecewise_hazards(draw):
    count = draw(st.integers(1, 4))
    heights = list(accumulate(draw(st.lists(sizes, min_size=count + 1, max_size=count + 1))))
    knots = accumulate(size / 10 for size in draw(st.lists(sizes, min_size=count, max_size=count)))
    values = [heights[0], *(value for pair in zip(knots, heights[1:], strict=True) for value in pair)]
    return f"{draw(st.sampled_from(['steps', 'ramps']))}({','.join(map(str, values))})"


smooth_hazards = st.one_of(
    st.builds("sigmoid({},{},{},{})".format, sizes, sizes, sizes, sizes),
    st.builds("makeham({},{},{})".format, sizes, sizes, sizes),
    st.builds("power({},{},{})".format, sizes, sizes, st.integers(1, 4)),
    st.builds("truncnormal({},{})".format, st.integers(-3, 3), st.integers(1, 4)),
)
hazards = st.one_of(piecewise_hazards(), smooth_hazards)
