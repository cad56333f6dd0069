"""The importance-sampling estimate of an error, against integrals and against plain runs."""

import math

import pytest
from scipy import integrate, stats

import verify
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import two_arm_error
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import POLICIES, Q_SAR
from simulations.bandit import simulate_policy
from simulations.rare import ErrorEstimate, rare_error
from verify.results.figures import log_of_figure

SPREAD = [f"absgauss({mu},{sigma})" for mu, sigma in ((3, 2), (2.8, 0.4), (2.6, 1), (2, 2), (2, 0.5), (1.5, 1), (0, 2))]
TWO = ["--arms", "exponential(1)", "--arms", "exponential(2)", "--m", 1, "--tau", 0.5]


def covers(estimate, log_truth):
    low, high = estimate.log_interval(1e-4)
    return low <= log_truth <= high and not estimate.collapsed


@pytest.mark.parametrize(
    "arms, tau, budget, minimize",
    [
        (["exponential(1)", "exponential(2)"], "0.5", 8000, False),
        (["absgauss(3.5,2)", "exponential(1/4)"], "0.8", 5000, True),
        (["absgauss(0,1)", "absgauss(12,1)"], "0.5", 30, False),
        (["uniform(0,1)", "uniform(0.9,2)"], "0.1", 100, False),
    ],
)
def test_two_arms_agree_with_the_integral(arms, tau, budget, minimize):
    environment = Environment.read(arms, 1, tau, minimize)
    estimate, truth = rare_error(environment, Q_SAR, budget, runs=2000), math.log(two_arm_error(environment, budget))
    assert truth < -15 and estimate.spread < 0.03
    assert covers(estimate, truth) and not covers(estimate, truth + 0.2)


def test_three_arms_with_one_phase_agree_with_scipy():
    """Q-Uniform keeps the good arm just if its estimate tops both others."""
    environment, n, k = Environment.read(["exponential(1)", "exponential(2)", "exponential(2.1)"], 1, "0.5"), 1000, 500

    def density(x):
        above = [stats.beta.cdf(math.exp(-rate * x), k, n - k + 1) for rate in (2, 2.1)]
        return stats.beta.pdf(math.exp(-x), k, n - k + 1) * math.exp(-x) * (sum(above) - math.prod(above))

    truth = integrate.quad(density, 0.3, 0.7, epsabs=0, points=[0.48])[0]
    assert truth < 1e-25 and covers(rare_error(environment, POLICIES["q-uniform"], 3 * n, runs=2000), math.log(truth))


@pytest.mark.slow
@pytest.mark.parametrize(
    "arms, m, policy, estimator, minimize, budget",
    [
        (SPREAD, 3, "q-sar", "paper", False, 800),
        (SPREAD, 4, "q-sar", "linear", True, 800),
        (SPREAD, 6, "q-sar", "inverse-cdf", False, 6000),
        (SPREAD, 3, "q-sr", "paper", False, 1500),
        (["4*normal(1,0.1)", "normal(0.9,1)", "4*normal(0,2)"], 5, "q-sar", "paper", False, 800),
        (["3*exponential(1)", "4*exponential(2)"], 3, "q-sar", "paper", False, 60),
    ],
)
def test_many_arms_agree_with_plain_runs(arms, m, policy, estimator, minimize, budget):
    setting = Environment.read(arms, m, "0.5", minimize), POLICIES[policy], budget
    estimate = rare_error(*setting, runs=6000, estimator=estimator, pilot=False)
    errors = simulate_policy(*setting, runs=200_000, estimator=estimator).errors
    noise = math.hypot(estimate.spread, errors**-0.5)
    assert noise < 0.07 and abs(estimate.log_error - math.log(errors / 200_000)) < 4 * noise


def test_the_command_lies_between_the_floor_and_the_ceiling_at_any_depth(cli):
    rows = cli("bandit", *TWO, "--budget", 10, "--budget", 1e4, "--budget", 1e12, "--rare", "--json").json["results"]
    assert [row["method"] for row in rows] == ["plain", "importance", "importance"]
    for row in rows:
        assert row["approximate"] and not row["collapsed"]
        assert (
            log_of_figure(row["floor"])
            < log_of_figure(row["low"])
            < log_of_figure(row["error"])
            < log_of_figure(row["high"])
        )
        assert log_of_figure(row["high"]) <= log_of_figure(row["ceiling"])
    assert "(approximate)" in cli("bandit", *TWO, "--budget", 1e4, "--rare").out


def test_environment_one_at_the_budget_that_the_theorem_asks_for():
    environment = paper_environment("env1", 5)
    shallow, deep = (rare_error(environment, Q_SAR, budget, runs=300) for budget in (10**6, 65 * 10**6))
    assert deep.spread < 0.1 and deep.log_error / shallow.log_error == pytest.approx(65, rel=0.02)


def test_collapsed_weights_are_owned_up_to(cli):
    outcome = cli("bandit", *TWO, "--budget", 1e4, "--rare", "--runs", 5)
    assert "have collapsed" in outcome.out and "raise --runs" in outcome.out
    (row,) = cli("bandit", *TWO, "--budget", 1e4, "--rare", "--runs", 5, "--json").json["results"]
    assert row["collapsed"] and log_of_figure(row["low"]) == pytest.approx(log_of_figure(row["floor"]))
    assert ErrorEstimate(1000, 900, -50, 0.9, 1.2).collapsed


def test_arms_that_cannot_meet_never_err():
    (row,) = verify.bandit(["uniform(0,1)", "uniform(2,3)"], m=1, tau=0.5, budget=50, rare=True).results
    assert (row.error, row.high, row.collapsed) == (0, 0, False)


def test_what_it_does_not_cover_is_refused(refused):
    assert "mean" in refused("bandit", *TWO, "--budget", 100, "--rare", "--policy", "sar")
    assert "densities" in refused("bandit", "--data", "examples/rewards.csv", *TWO[4:], "--budget", 500, "--rare")


def test_the_result_does_not_depend_on_the_cores():
    setting = Environment.read(SPREAD, 3, "0.5"), Q_SAR, 20_000
    with verify.Runner(2) as runner:
        assert rare_error(*setting, runs=2500, runner=runner) == rare_error(*setting, runs=2500)


def test_a_sweep_turns_to_it_and_counts_the_samples_wasted():
    arms = ["exponential(1)", "exponential(2)"]
    cases = [case for case in verify.check("theorem4", arms=arms, m=1, tau=0.5).cases if case.outcome == "holds"]
    environment = Environment.read(arms, 1, "0.5")
    assert len(cases) == 3
    for case in cases:
        assert case.simulated.approximate and case.simulated.agrees and case.simulated.collapsed is False
        needed = next(N for N in range(6, 2000) if two_arm_error(environment, N) <= case.bound)
        assert case.sample_factor == pytest.approx(case.params["budget"] / needed, rel=0.25)
