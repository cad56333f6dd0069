"""Keeping the time that our strategies take from Hypothesis' health check for slow data."""

from typing import TypeVar

from hypothesis import strategies as st

from verify.api.hypothesis_hooks import off_the_clock

T = TypeVar("T")


@st.composite
def untimed(draw: st.DrawFn, strategy: st.SearchStrategy[T]) -> T:
    """The same examples, drawn off the clock."""
    with off_the_clock(drawing=True):
        return draw(strategy)
