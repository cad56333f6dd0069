"""The budget at which the simulated error crosses a target, against the exact error of two arms."""

import math

from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import two_arm_error
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.budgets import budget_with_interval, needed_budget


def test_the_budget_needed_matches_the_integral():
    environment = Environment.read(["absgauss(3.5,2)", "exponential(1/4)"], 1, "0.5")
    for target in (0.05, 1e-40):
        budget = round(needed_budget(environment, math.log(target), 0))
        assert two_arm_error(environment, int(0.85 * budget)) > target > two_arm_error(environment, int(1.15 * budget))


def test_the_least_budget_is_enough_if_plain_runs_never_err_there():
    """The importance weights collapse at that budget."""
    environment = Environment.read(
        ["2*truncnormal(1,10)", "truncweibull(2,1,0.25)", "gompertz(2,0.1)", "sigmoid(0.5,20,0.5,0.1)"], 2, "0.95"
    )
    assert simulate_policy(environment, Q_SAR, 175, runs=5000, seed=1).errors == 0
    assert needed_budget(environment, math.log(0.05), 0) == 175


def test_the_range_of_budgets_holds_the_exact_crossing():
    environment = Environment.read(["exponential(1)", "exponential(1.2)"], 1, "0.5")
    crossing = budget_with_interval(environment, 0.1, runs=8000, seed=0)
    assert crossing.low <= crossing.budget <= crossing.high < 2 * crossing.low
    assert two_arm_error(environment, crossing.low) > 0.1 >= two_arm_error(environment, crossing.high)
