"""Budgets, and the radii that `compare` solves for."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import verify
from bounds.balls import accuracy
from bounds.bias.estimate import largest_bias
from tests.support.reference import REFERENCE


@pytest.mark.slow
def test_the_four_budgets_of_environment_one():
    found = verify.plan(REFERENCE["complexity"]["arms"], m=5, tau=0.5, delta=0.05, all_arguments=True)
    budgets, weaker = found["budgets"], {(a["argument"], a["standard"]): a["budget"] for a in found["arguments"]}
    assert budgets["paper"] == pytest.approx(6.55e7, rel=0.01) and budgets["simulated"] == pytest.approx(4200, rel=0.1)
    assert budgets["simulated"] < budgets["exact"] <= 1.5 * 4200 < budgets["sharp"] < 1.08e6
    assert [weaker["union", "sharp"], weaker["union", "exact"]] == pytest.approx([1.08e6, 1.29e5], rel=0.02)
    assert budgets["exact"] == weaker["decision", "exact"] < weaker["midpoint", "exact"] <= 8830
    assert weaker["crossing", "exact"] == pytest.approx(3.97e4, rel=0.05)
    assert [name for name, basis in found["basis"].items() if basis["guarantee"]] == ["paper", "sharp", "exact"]


@pytest.mark.slow
def test_a_plan_from_data_says_what_it_rests_on(cli, tmp_path):
    path = tmp_path / "rewards.npy"
    np.save(path, np.random.default_rng(0).exponential([[1], [2], [3]], size=(3, 101)))
    found = cli("plan", "--data", path, "--m", 1, "--tau", 0.5, "--delta", 0.1, "--json", "--jobs", 1).json
    assert found["budgets"]["paper"] is found["budgets"]["sharp"] is None
    assert (
        "empirical" in found["basis"]["exact"]["rests_on"]
        and found["budgets"]["exact"] >= found["basis"]["simulated"]["low"]
    )


def test_the_comparison_against_closed_forms():
    (table,) = verify.compare("exponential(1)", n=1000, tau=0.5, delta=0.05)
    right = {row["bound"]: row["right"] for row in table["rows"]}
    exact = -math.log(stats.beta.ppf(0.05, 500, 501)) - math.log(2)
    assert [right["exact"], right["ours, worst case"]] == pytest.approx([exact, exact], rel=1e-6)
    assert right["DKW-Massart"] == pytest.approx(-math.log(1 - 2 * math.sqrt(math.log(20) / 2000)), rel=1e-6)
    share = math.sqrt(math.log(math.pi**2 * 1e6 / 0.3) / 2000)
    assert right["Szörényi et al."] == pytest.approx(-math.log(1 - 2 * share), rel=1e-6)
    p = math.exp(-right["Howard and Ramdas"]) / 2
    depth = 1.4 * math.log(math.log(2040)) + math.log(3.105547278 / math.log(2.04) ** 1.4 / 0.05)
    linear = (math.sqrt(2.04) + 1) / 2 * (1 - 2 * p) / 3 * depth
    boundary = math.sqrt((2.04**0.25 + 2.04**-0.25) ** 2 / 2 * 1000 * p * (1 - p) * depth + linear**2) + linear
    assert boundary == pytest.approx(500 - 1000 * p, rel=1e-6) and right["Boucheron and Thomas"] is None


@pytest.mark.slow
def test_no_bound_beats_the_truth():
    for table in verify.compare(
        ["absgauss(0,2)", "steps(1,0.5,3)", "lomax(3,1)"], n=[20, 10**5], tau=[0.5, 0.9], gamma=5
    ):
        ratios = [row[f"{side}_over_exact"] for row in table["rows"] for side in ("right", "left")]
        assert min(ratio for ratio in ratios if ratio) > 1 - 1e-6


def test_laws_far_from_zero_have_a_plan_and_a_complexity():
    """Their b is that of a normal law: three times the mean of the largest of three, which is 3/(2 sqrt(pi))."""
    arms = ["absgauss(25,1)", "absgauss(24,1)"]
    assert verify.bandit(arms, m=1, tau=0.5, budget=100).H is not None
    assert verify.plan(arms, m=1, tau=0.5, delta=0.05).budgets["paper"] > 10**200
    with accuracy():
        assert float(largest_bias(verify.distribution(arms[0]), Fraction(1, 2))[0]) == pytest.approx(4.5 / math.pi**0.5)
