"""Hypothesis strategies for tests of the numerics: ranks, levels, and laws whose hazard never falls.

Tests in tests/bounds, tests/simulations and tests/verify/library draw from these. They import nothing of the product: a
law is drawn as its name, such as "steps(1/2,3/40,2)". Every law meets Assumption 1 by construction.

Many laws of `verify.strategies` are exponential or from the catalogue, and the others have round numbers. These are
never exponential, so each example exercises the general methods.
"""

from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

positive_fractions = st.integers(1, 400).map(lambda count: Fraction(count, 40))
levels = st.integers(1, 99).map(lambda count: Fraction(count, 100))


@st.composite
def ranks(draw, most=300):
    """Draw a sample size n of at most `most`, and a rank k with 1 < k < n."""
    n = draw(st.integers(3, most))
    return n, draw(st.integers(2, n - 1))


@st.composite
def piecewise_hazards(draw):
    """Draw the name of a law whose hazard rises in steps or along straight lines, with one to four knots."""
    knot_count = draw(st.integers(1, 4))
    rises = draw(st.lists(positive_fractions, min_size=knot_count + 1, max_size=knot_count + 1))
    gaps = draw(st.lists(positive_fractions, min_size=knot_count, max_size=knot_count))
    family = draw(st.sampled_from(["steps", "ramps"]))

    first_height, *later_heights = accumulate(rises)
    knots = accumulate(gap / 10 for gap in gaps)
    parameters = [first_height]
    for knot, height in zip(knots, later_heights, strict=True):
        parameters += [knot, height]
    return f"{family}({','.join(map(str, parameters))})"


smooth_hazards = st.one_of(
    st.builds(
        "sigmoid({},{},{},{})".format, positive_fractions, positive_fractions, positive_fractions, positive_fractions
    ),
    st.builds("makeham({},{},{})".format, positive_fractions, positive_fractions, positive_fractions),
    st.builds("power({},{},{})".format, positive_fractions, positive_fractions, st.integers(1, 4)),
    st.builds("truncnormal({},{})".format, st.integers(-3, 3), st.integers(1, 4)),
)
hazards = st.one_of(piecewise_hazards(), smooth_hazards)
