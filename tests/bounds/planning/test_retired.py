"""The released names that the planner does not use still work, by their released paths."""

from importlib import import_module

import pytest

from bounds.bandit.environment import Environment
from bounds.planning import budgets
from bounds.planning.first_error import FirstError
from bounds.planning.profiles import Exact


@pytest.mark.parametrize("crossing_only, argument", [(False, "midpoint"), (True, "crossing")])
def test_the_midpoint_bound_is_that_of_its_argument(crossing_only, argument):
    midpoint = import_module("bounds.planning.midpoint")
    environment = Environment.read(["exponential(1)", "3*exponential(2)"], 1, 0.5)
    profiles = {arm: Exact(arm) for arm in environment.kinds}
    bound = midpoint.midpoint_bound(environment, 300, profiles, 0.05, crossing_only=crossing_only, certified=False)
    assert bound == FirstError(environment, profiles).bound(300, 0.05, argument, certified=False)
    assert midpoint.witness_rank(4, 1) == 3


@pytest.mark.parametrize("guess", [None, 7, 10**13])
def test_the_least_budget_is_the_first_round_one_that_meets(guess):
    assert budgets.least_budget(5, lambda budget: budget >= 12_345, guess) == 12_400
    assert budgets.least_budget(5, lambda budget: False, guess) is None
