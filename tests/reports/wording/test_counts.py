"""The constants that the pages quote."""

from reports.wording import counts
from simulations import intervals


def test_the_pages_know_how_often_an_interval_may_miss():
    """`reports` may not import it."""
    assert counts.FALSE_ALARM == intervals.FALSE_ALARM
