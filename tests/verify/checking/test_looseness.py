"""Looseness in radius and in samples, against SciPy."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import verify
from bounds.order.floats.density import log_tail
from bounds.order.floats.many_ranks import OrderStatistics
from reports.wording.looseness import looseness_text


def above(n, k, x):
    return stats.beta.cdf(math.exp(-x), k, n - k + 1) if x > 0 else 1.0


def mean(n, k):
    return sum(1 / i for i in range(k, n + 1))


@pytest.mark.parametrize("n, k", [(5, 1), (100, 100), (200, 70), (10**6, 3), (10**9, 10**8)])
def test_tails_in_arrays_agree_with_those_one_at_a_time(n, k):
    ranked = OrderStatistics(n, k)
    z = ranked.at_score(scores := np.array([-30, -3, -1e-6, 0.2, 5, 30]))
    assert ranked.score(z) == pytest.approx(scores, abs=1e-4)
    for upper in (True, False):
        expected = [log_tail(n, k, y, upper) for y in np.logaddexp(0, z)]
        assert ranked.log_tail(np.logaddexp(0, z), upper) == pytest.approx(expected, rel=1e-3, abs=2e-3)


def test_an_order_statistic():
    (case,) = verify.check("lemma1", dist="exponential(1)", n=2000, k=400, gamma=3, trials=0).cases
    radius = math.sqrt(2 * 2 / 400 * 3) + 2 / 400 * 3
    exact = -math.log(stats.beta.ppf(math.exp(-3), 400, 1601)) - mean(2000, 400)
    needed = next(5 * k for k in range(1, 400) if above(5 * k, k, mean(5 * k, k) + radius) <= math.exp(-3))
    assert (case.radius, case.radius_factor) == pytest.approx((radius, radius / exact), rel=5e-3)
    assert case.sample_factor == pytest.approx(2000 / needed, rel=0.03) and not case.sample_factor_is_capped


def test_both_sides_of_a_quantile():
    result = verify.check("lemma3", part="two-sided", dist="exponential(1)", n=10**5, tau=0.5, epsilon=0.05, trials=0)
    (case,) = result.cases

    def chance(n, radius):
        return above(n, n // 2, math.log(2) + radius) + 1 - above(n, n // 2, math.log(2) - radius)

    exact = optimize.brentq(lambda radius: chance(10**5, radius) - case.bound, 1e-4, 0.05)
    needed = next(n for n in range(2, 10**5, 2) if chance(n, 0.05) <= case.bound)
    assert (case.radius_factor, case.sample_factor) == pytest.approx((0.05 / exact, 10**5 / needed), rel=0.01)
    assert result.to_json()["radius_factor"]["median"] == case.radius_factor


@pytest.mark.parametrize(
    "statement",
    ["P(Q_hat - Q > epsilon) <= 1/100", "P(Q_hat - Q <= epsilon) >= 1 - 10/n", "0.99 <= P(Q_hat - Q < epsilon)"],
)
def test_a_users_tail_may_be_too_narrow(statement):
    claim = verify.claim_from(statement, laws="continuous")
    narrow, wide = verify.check(claim, dist="normal(0,1)", n=1000, tau=0.5, epsilon=[0.02, 0.5], trials=0).cases
    exact = stats.norm.isf(stats.beta.ppf(0.01, 500, 501))
    assert (narrow.radius_factor, wide.radius_factor) == pytest.approx((0.02 / exact, 0.5 / exact), rel=5e-3)
    assert narrow.outcome == "violated" and narrow.sample_factor is None


def test_the_terminal_never_gives_a_ratio_of_tiny_probabilities(cli):
    out = cli("lemma1", "--dist", "absgauss(3.5,2)", "--n", 100, "--k", 20, "--gamma", 3).out
    assert "radius 26.1×, samples ≥ 20×" in out
    stored = {"outcome": "holds", "bound": 1e-10, "looseness": 1560}
    assert looseness_text(stored, {"probability": True}) == "exponent 157×"
