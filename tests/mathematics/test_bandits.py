"""Schedules, complexities and the engines, against closed forms and the plain policies."""

import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import verify
from bounds.balls import accuracy
from bounds.bandit import diagnostics
from bounds.bandit.environment import Environment, Sample
from bounds.bandit.error import error_floor, two_arm_error, union_bound
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import POLICIES, Q_SAR
from bounds.laws import CATALOGUE
from simulations.bandit import simulate_policy
from simulations.engine.samplers import quantile
from simulations.engine.tables import tables_for
from simulations.policies import estimate, q_sar
from tests.mathematics.strategies import REFERENCE, levels

VACCINE = Path(__file__).parents[3] / "shared" / "data" / "vaccine_rewards.npy"
FEW = ["2*exponential(1)", "absgauss(0,1.3)", "gompertz(0.5,1)", "2*linear(0.7,0.3)", "exponential(0.6)"]


def test_complexity_matches_the_reference():
    row = REFERENCE["complexity"]
    found = verify.bandit(row["arms"], m=row["m"], tau=row["tau"], budget=4000, runs=1)
    assert found["H"] == pytest.approx(float(row["H"]), rel=1e-11)
    assert found["results"][0]["bound"] == pytest.approx(float(row["bound_at_4000"]), rel=1e-11)
    assert (found["attained"]["H"]["name"], found["attained"]["H"]["j"]) == ("absgauss(3.5,2)", 10)
    log_bar = 0.5 + sum(1 / i for i in range(2, 26))
    assert found["bites_at"]["theorem4"] == math.ceil(25 + log_bar * float(row["H"]) * math.log(1250))


def test_the_variant_complexity_for_two_exponentials():
    found = verify.bandit(["exponential(1)", "exponential(2)"], m=1, tau=0.5, budget=100, runs=1)
    gap, b = math.log(2) / 2, 3 * (11 / 6 - math.log(2))
    assert found["H_tilde"] == pytest.approx(32 * (40 / gap**2 + (2 + b / 2) / gap))
    assert found["C"] == pytest.approx(4 * gap**2 / (8 * (40 + (4 + b) * gap)))


def test_phase_lengths_are_exact():
    """With K = 3, log-bar is 4/3 and the quotients are whole numbers, which floats would round up past."""
    for budget in range(11, 4000, 8):
        assert Q_SAR.schedule(3, 1, budget) == [(budget - 3) // 4, 3 * (budget - 3) // 8]


@given(st.lists(st.floats(0, 100), min_size=100, max_size=130), levels)
def test_estimators_match_numpy(values, tau):
    assert estimate(values, tau, "linear") == pytest.approx(np.quantile(values, float(tau)), abs=1e-9)
    ordered = sorted(values)
    assert estimate(values, tau, "inverse-cdf") == next(v for i, v in enumerate(ordered, 1) if i >= tau * len(values))


@pytest.mark.parametrize("name", CATALOGUE[::3])
def test_tables_reproduce_the_quantile_function(name):
    law = verify.distribution(name)
    tables, levels = tables_for([law]), np.concatenate([np.linspace(0, 0.999, 400), 1 - np.geomspace(1e-9, 1e-3, 40)])
    found = [quantile.py_func(tables.cells, tables.guide, 0, u) for u in levels]
    np.testing.assert_allclose(found, law.quantile(levels), rtol=1e-8, atol=1e-8 * law.quantile(0.75))


def test_the_two_arm_error_against_scipy():
    environment = Environment.read(["exponential(1)", "exponential(1.5)"], 1, 0.8)
    budget = 100  # n = 49 and k = 9
    expected = integrate.quad(lambda u: stats.beta.pdf(u, 9, 41) * stats.beta.sf(u ** (1 / 1.5), 9, 41), 0, 1)[0]
    assert two_arm_error(environment, budget) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    "engine, rate, budget",
    [("buckets", 1.3, 100), ("tree", 1.3, 100), ("buckets", 1.03, 9000), ("tree", 1.0001, 10**9)],
)
@pytest.mark.parametrize("estimator", ["paper", "inverse-cdf"])
def test_engines_match_the_exact_two_arm_error(engine, rate, budget, estimator):
    environment = Environment.read([f"exponential({rate})", "exponential(1)"], 1, 0.8)
    found = simulate_policy(environment, Q_SAR, budget, runs=100_000, estimator=estimator, engine=engine)
    assert stats.binomtest(found.errors, found.runs, two_arm_error(environment, budget, estimator)).pvalue > 1e-5


def plain_choices(environment, policy, budget, estimator, runs):
    rng = np.random.default_rng(1)
    pools = [arm.values if isinstance(arm, Sample) else arm.quantile(rng.random(200_000)) for arm in environment.arms]

    def pull(arm, count):
        return pools[arm][rng.integers(len(pools[arm]), size=count)]

    options = {"estimator": estimator, "policy": policy, "minimize": environment.minimize, "rng": rng}
    return [q_sar(pull, environment.K, environment.m, environment.tau, budget, **options).chosen for _ in range(runs)]


def assert_engines_match_plain(environment, policy, budget, estimator):
    plain = plain_choices(environment, policy, budget, estimator, 1200)
    counts = [sum(chosen != environment.best for chosen in plain)]
    counts += [sum(arm in chosen for chosen in plain) for arm in range(environment.K)]
    for engine in ("buckets", "tree"):
        fast = simulate_policy(environment, POLICIES[policy], budget, runs=50_000, estimator=estimator, engine=engine)
        for count, other in zip(counts, [fast.errors, *fast.chosen], strict=True):
            assert stats.fisher_exact([[count, 1200 - count], [other, 50_000 - other]]).pvalue > 1e-5


@pytest.mark.parametrize(
    "policy, estimator", [("q-sar", "paper"), ("q-sar", "inverse-cdf"), *((name, "linear") for name in POLICIES)]
)
def test_engines_match_the_plain_policies(policy, estimator):
    assert_engines_match_plain(Environment.read(FEW, 2, 0.7), policy, 200, estimator)


def test_engines_match_the_plain_policy_on_tied_costs():
    arms = [
        Sample(str(i), values)
        for i, values in enumerate([[0, 1, 1, 2, 3], [1, 2, 2, 2, 3], [0, 0, 1, 2, 2], [1, 1, 2, 3, 3]])
    ]
    assert_engines_match_plain(Environment.read(arms, 2, 0.5, minimize=True), "q-sar", 40, "paper")


def test_the_engines_agree_over_many_phases():
    found = [
        simulate_policy(paper_environment("env1", 5), Q_SAR, 6000, runs=60_000, engine=e).errors
        for e in ("buckets", "tree")
    ]
    assert stats.binomtest(found[0], sum(found)).pvalue > 1e-5


def test_ties_favour_no_index():
    arms = [Sample(str(i), [0, 0, 1]) for i in range(4)] + [Sample("best", [0, 1, 1])]
    chosen = simulate_policy(Environment.read(arms, 1, 0.5), Q_SAR, 30, runs=40_000).chosen
    assert stats.chisquare(chosen[:4]).pvalue > 1e-5
    plain = [min(q_sar(lambda arm, count: [1] * count, 3, 1, 0.5, 30, rng=seed).chosen) for seed in range(600)]
    assert stats.chisquare(np.bincount(plain)).pvalue > 1e-5


@pytest.mark.parametrize("budget", [100, 2000, 20_000])
def test_the_enclosure_of_the_error_holds_the_exact_value(budget):
    environment = Environment.read(["exponential(1)", "exponential(2)"], 1, Fraction(1, 2))
    with accuracy():
        assert error_floor(environment, budget).log() < math.log(two_arm_error(environment, budget))
        assert union_bound(environment, budget) > two_arm_error(environment, budget)


@pytest.mark.parametrize("name", ["theorem4", "theorem8"])
def test_the_theorems_bite_and_can_fail(name):
    arms = REFERENCE["complexity"]["arms"]
    result = verify.check(name, arms=arms, m=5, tau=0.5, budget=[4000, 10**8], trials=200)
    assert [(case.outcome, case.evidence) for case in result.cases] == [
        ("vacuous", "certified"),
        ("holds", "certified"),
    ]
    claim = verify.get_claim(name)
    wrong = replace(claim, parts=(replace(claim.parts[0], right=claim.parts[0].right / 1000),))
    assert verify.check(wrong, arms=["exponential(1)", "exponential(1.1)"], m=1, budget=50).verdict == "refuted"


def test_the_quantile_interval_covers():
    rng = np.random.default_rng(0)
    intervals = [diagnostics.quantile_interval(Sample("", rng.random(60)), Fraction(4, 5)) for _ in range(2000)]
    assert 0.94 < np.mean([low <= 0.8 <= high for low, high in intervals]) < 0.99
    assert diagnostics.quantile_interval(Sample("", [1, 2, 3]), Fraction(1, 2)) == (None, None)


def test_hazard_diagnostics():
    rng = np.random.default_rng(0)
    assert diagnostics.hazard_shape(Sample("", rng.pareto(2, 500))) == "falls"
    assert diagnostics.hazard_shape(Sample("", np.abs(rng.normal(size=500)))) == "looks non-decreasing"
    assert diagnostics.estimate_floor(Sample("", rng.exponential(4, 250_000))) == pytest.approx(0.25, rel=0.2)


def test_figure_4_is_reproduced_without_the_vaccine_file():
    found = verify.reproduce(runs=500)
    assert found["agreeing"] == len(found["points"]) == 176 and "Mengyanz/QSAR" in found["notes"][0]
    median = next(
        r for r in found["tables"] if (r["table"], r["arm"], r["statistic"]) == ("Table 2", "C", "0.5-quantile")
    )
    assert median["exact"] == pytest.approx(4 * math.log(2), abs=1e-5)


@pytest.mark.skipif(not VACCINE.exists(), reason="the authors' vaccine rewards are not beside the checkout")
def test_all_248_points_are_reproduced():
    with verify.Runner(2) as runner:
        found = verify.reproduce(VACCINE, runner=runner)
    assert len(found["points"]) == 248
    for point in found["points"]:
        variance = sum(p * (1 - p) / 5000 for p in (point["error"], point["published"]))
        assert abs(point["error"] - point["published"]) <= 4 * math.sqrt(variance)
