"""The budgets that `plan` gives."""

import math
from fractions import Fraction

import numpy as np
import pytest

import verify
from bounds.balls import accuracy
from bounds.bias.estimate import largest_bias
from tests.support.reference import REFERENCE


@pytest.mark.slow
def test_the_four_budgets_of_environment_one():
    result = verify.plan(REFERENCE["complexity"]["arms"], m=5, tau=0.5, delta=0.05, all_arguments=True)
    budgets, weaker = result["budgets"], {(a["argument"], a["standard"]): a["budget"] for a in result["arguments"]}
    assert budgets["paper"] == pytest.approx(6.55e7, rel=0.01) and budgets["simulated"] == pytest.approx(4200, rel=0.1)
    assert budgets["simulated"] < budgets["exact"] <= 1.5 * 4200 < budgets["sharp"] < 1.08e6
    assert [weaker["union", "sharp"], weaker["union", "exact"]] == pytest.approx([1.08e6, 1.29e5], rel=0.02)
    assert budgets["exact"] == weaker["decision", "exact"] < weaker["midpoint", "exact"] <= 8830
    assert weaker["crossing", "exact"] == pytest.approx(3.97e4, rel=0.05)
    assert [name for name, basis in result["basis"].items() if basis["guarantee"]] == ["paper", "sharp", "exact"]


@pytest.mark.slow
def test_a_plan_from_data_says_what_it_rests_on(cli, tmp_path):
    path = tmp_path / "rewards.npy"
    np.save(path, np.random.default_rng(0).exponential([[1], [2], [3]], size=(3, 101)))
    result = cli("plan", "--data", path, "--m", 1, "--tau", 0.5, "--delta", 0.1, "--json", "--jobs", 1).json
    assert result["budgets"]["paper"] is result["budgets"]["sharp"] is None
    assert (
        "empirical" in result["basis"]["exact"]["rests_on"]
        and result["budgets"]["exact"] >= result["basis"]["simulated"]["low"]
    )


def test_laws_far_from_zero_have_a_plan_and_a_complexity():
    """Their b is that of a normal law: three times the mean of the largest of three, which is 3/(2 sqrt(pi))."""
    arms = ["absgauss(25,1)", "absgauss(24,1)"]
    assert verify.bandit(arms, m=1, tau=0.5, budget=100).H is not None
    assert verify.plan(arms, m=1, tau=0.5, delta=0.05).budgets["paper"] > 10**200
    with accuracy():
        assert float(largest_bias(verify.distribution(arms[0]), Fraction(1, 2))[0]) == pytest.approx(4.5 / math.pi**0.5)
