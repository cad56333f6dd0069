"""The search for a budget, against a scan of them all."""

import math

import pytest

from bounds.planning.budgets import ROUND_BUDGETS, crossing_budgets


@pytest.mark.parametrize("scale", [0.1, 7, 3e4, 2e11, 1e13])
@pytest.mark.parametrize("guess", [1, 5000, 10**13])
@pytest.mark.parametrize("shape", [lambda x: 30 * math.exp(-x), lambda x: 1 / x**2, lambda x: float(x < 1)])
def test_the_crossing_is_found_in_few_calls(scale, guess, shape):
    calls = []
    crossing = crossing_budgets(5, lambda size: calls.append(size) or shape(size / scale), 0.05, guess)
    meeting = [size for size in ROUND_BUDGETS[4:] if shape(size / scale) <= 0.05]
    failing = [size for size in ROUND_BUDGETS[4:] if shape(size / scale) > 0.05]
    assert crossing == (max(failing, default=None), min(meeting, default=None)) and len(calls) <= 30
