"""What the tests of the strategies and of `verify.testing` share."""

import time

import pytest
from hypothesis import Phase, find, given, settings

import verify
from verify import strategies, testing

DEFAULTS = settings(settings.get_profile("default"), derandomize=True, database=None)
"""Hypothesis' own deadline, health checks and 100 examples, which the profile of these tests replaces."""


FEW = settings(DEFAULTS, max_examples=12)


HALF_THE_VARIANCE = verify.claim_from("Var(X(k)) <= 1/(k*L**2)", id="half")


def failure_of(claim):
    """Run a property test of a false claim, and return the shrunk case and the error."""
    seen = []

    @DEFAULTS
    @given(strategies.cases(claim))
    def test(case):
        seen.append(case)
        testing.assert_case(case)

    with pytest.raises(AssertionError) as raised:
        test()
    return seen[-1], raised.value


def slowed(function, seconds):
    def slow(*args, **keywords):
        time.sleep(seconds)
        return function(*args, **keywords)

    return slow


def drawn(strategy, count):
    """Return so many examples of a strategy."""
    examples = []
    settings(max_examples=count, phases=[Phase.generate])(given(strategy)(lambda value: examples.append(value)))()
    return examples


def simplest(strategy, condition=lambda _: True):
    """Return the example to which a strategy shrinks, among those that meet the condition."""
    return find(strategy, condition, settings=settings(max_examples=500))
