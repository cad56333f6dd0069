"""Hides the time that our strategies take from Hypothesis' health check for slow data generation.

Building a distribution or running a short search can take seconds, and Hypothesis would fail a user's test for that.
"""

from typing import TypeVar

from hypothesis import strategies as st

from verify.api.hypothesis_hooks import off_the_clock

T = TypeVar("T")


@st.composite
def untimed(draw: st.DrawFn, strategy: st.SearchStrategy[T]) -> T:
    """Draw from a strategy, without Hypothesis counting the time that this takes."""
    with off_the_clock(drawing=True):
        return draw(strategy)
