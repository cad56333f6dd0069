"""The strategies' own time is kept from Hypothesis' health check."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import FailedHealthCheck

from tests.verify.strategies.helpers import DEFAULTS, slowed
from verify import strategies
from verify.strategies import distributions


@pytest.mark.slow
def test_the_toolkits_time_trips_no_health_check_and_the_users_does(monkeypatch):
    few = settings(DEFAULTS, max_examples=5, phases=[Phase.generate])
    with pytest.raises(FailedHealthCheck, match="slow"):
        few(given(strategies.laws().map(slowed(repr, 0.4)))(lambda _: None))()
    monkeypatch.setattr(distributions, "distribution", slowed(distributions.distribution, 0.4))
    few(given(strategies.laws())(lambda _: None))()
    few(given(st.data())(lambda data: data.draw(strategies.laws()) and None))()
