"""Curves and their experiments, against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

import verify
from verify.checking.curves.tracing import curves_of
from verify.checking.request import Request


def above(n, k, x):
    return stats.beta.cdf(math.exp(-x), k, n - k + 1) if x > 0 else 1.0


def mean(n, k):
    return sum(1 / i for i in range(k, n + 1))


def test_curves_are_smooth_and_true_and_have_an_experiment():
    claim = verify.get_claim("lemma1")
    tail, mgf = curves_of(claim, verify.check(claim, dist="exponential(1)", n=100, k=50).cases, Request())
    for curve in (tail, mgf):
        assert len(curve.x) >= 60 and len(curve.experiment) >= 6
    assert tail.bound == pytest.approx([-gamma / math.log(10) for gamma in tail.x], rel=1e-5)
    expected = [above(100, 50, mean(100, 50) + radius) for radius in tail.radius[:50]]
    assert tail.value[:50] == pytest.approx(np.log10(expected), rel=1e-4)

    def log_mgf(tilt):
        return math.log10(sum(-math.log1p(-tilt / i) - tilt / i for i in range(50, 101)))

    assert mgf.value == pytest.approx(list(map(log_mgf, mgf.x)), abs=1e-5)
    assert all(low - 1e-3 <= log_mgf(x) <= high + 1e-3 and high - low < 0.1 for x, _, low, high in mgf.experiment)


def test_the_experiment_sees_the_counterexample_to_theorem3():
    claim = verify.get_claim("theorem3")
    cases = verify.check(claim, part="left", dist="absgauss(5,1)", n=100, k=100, lam=6).cases
    (curve,) = curves_of(claim, cases, Request())
    bounds = dict(zip(curve.x, curve.bound, strict=True))
    assert curve.role == "counterexample" and any(low > bounds[x] for x, _, low, _ in curve.experiment)


def test_a_simulated_entropy_agrees_with_its_closed_form():
    claim = verify.get_claim("proposition1")
    cases = verify.check(claim, part="right", dist="exponential(1)", n=10, k=5).cases
    (curve,) = curves_of(claim, cases, Request())
    assert len(curve.experiment) >= 6
    for tilt, _, low, high in curve.experiment:
        mgf, slope = math.prod(i / (i - tilt) for i in range(5, 11)), sum(1 / (i - tilt) for i in range(5, 11))
        assert low - 2e-3 <= math.log10(mgf * (tilt * slope - math.log(mgf))) <= high + 2e-3 and high - low < 0.1
