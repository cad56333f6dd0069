"""The midpoint argument: its deterministic step, and its arithmetic."""

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import two_arm_error
from bounds.bandit.schedule import Q_SAR
from bounds.planning.events import midpoint_rank
from bounds.planning.first_error import FirstError
from bounds.planning.profiles import Exact
from tests.simulations.test_policies import run, tables


def escapes(case, shift):
    """Whether a first error happens outside the event, with its rank moved by `shift`. Arms 0 to m - 1 are good."""
    m, _order, rows = case
    for phase in run(*case)[1]:
        if phase.accepted != (phase.arm < m):
            row = rows[phase.number - 1]
            bad = sorted(row[m:], reverse=True)
            r = min(midpoint_rank(len(phase.estimates), m) + shift, len(bad))
            return bad[0] + bad[r - 1] < 2 * min(row[:m])
    return False


@pytest.mark.slow
@settings(max_examples=3000)
@given(tables())
def test_every_first_error_lies_in_the_midpoint_event(case):
    assert not escapes(case, 0)


def test_the_rank_cannot_be_raised():
    assert escapes(
        find(tables(), lambda case: escapes(case, 1), settings=settings(max_examples=20_000, phases=[Phase.generate])),
        1,
    )


def exact_bound(environment, budget, **options):
    profiles = {arm: Exact(arm) for arm in environment.kinds}
    return FirstError(environment, profiles).bound(budget, 0.05, "midpoint", **options)


@pytest.mark.parametrize("minimize", [False, True])
def test_with_two_arms_the_bound_is_the_error_itself(minimize):
    environment = Environment.read(["exponential(1)", "absgauss(0,1.5)"], 1, 0.5, minimize)
    with accuracy():
        assert 1 < float(exact_bound(environment, 200)) / two_arm_error(environment, 200) < 1.2


@pytest.mark.slow
def test_the_bound_is_the_probability_of_the_event():
    """Summed over phases, against plain draws of every arm's order statistic."""
    rates, rng, expected = np.array([1, 1.05, 1.5, 1.6, 2, 3, 3]), np.random.default_rng(0), 0
    environment = Environment.read([f"exponential({rate})" for rate in rates], 2, 0.5)
    for phase, n in enumerate(Q_SAR.schedule(7, 2, 700)):
        draws = -np.log(rng.beta(n // 2, n - n // 2 + 1, size=(400_000, 7))) / rates
        bad = -np.sort(-draws[:, 2:], axis=1)
        expected += np.mean(bad[:, 0] + bad[:, max(1, 5 - phase) - 1] >= 2 * draws[:, :2].min(axis=1))
    with accuracy():
        ball = exact_bound(environment, 700)
    assert expected < float(ball) < 1.4 * expected and ball.rad() < 1e-9
    assert exact_bound(environment, 700, certified=False) == pytest.approx(float(ball), rel=1e-4)
