"""The engine's binomial sampler, against SciPy's law."""

import numba
import numpy as np
import pytest
from scipy import stats

from simulations.engine import binomial

pytestmark = pytest.mark.xdist_group("binomial")
_draw = binomial.binomial


@numba.njit
def draws(n, p, rng, values):
    for index in range(len(values)):
        values[index] = _draw(n, p, rng)


def fit(values, n, p):
    levels = np.concatenate([[1e-4, 1e-3], np.linspace(0.01, 0.99, 30), [0.999, 0.9999]])
    edges = np.unique(stats.binom.ppf(levels, n, p))
    expected = np.diff([0, *stats.binom.cdf(edges[edges < n], n, p), 1]) * len(values)
    seen = np.bincount(np.searchsorted(edges[edges < n], values), minlength=len(expected))
    return stats.chisquare(seen, expected).pvalue


@pytest.mark.parametrize(
    "n, p", [(1, 0.3), (19, 0.5), (20, 0.5), (45, 0.77), (1000, 0.011), (10**12, 0.4), (10**12, 3e-12)]
)
def test_draws_have_the_binomial_law(n, p):
    draws(n, p, np.random.default_rng(0), values := np.empty(10**6, np.int64))
    assert fit(values, n, p) > 1e-5 > fit(values, n, p + 0.02 * (p * (1 - p) / n) ** 0.5)


@pytest.mark.parametrize("n", [20, 33, 200, 10**5])
def test_a_point_is_accepted_only_under_the_mass_function(n, monkeypatch):
    for name in ("_log_mass_ratio", "_stirling_remainder"):
        monkeypatch.setattr(binomial, name, getattr(binomial, name).py_func)
    for p in np.linspace(10 / n, 0.5, 12):
        mode, spread = int((n + 1) * p), (n * p * (1 - p)) ** 0.5
        counts = np.unique(np.clip(mode + np.linspace(-9, 9, 60) * spread, 0, n).astype(int))
        heights = stats.binom.logpmf(counts, n, p) - stats.binom.logpmf(mode, n, p)
        for count, height in zip(counts.tolist(), heights, strict=True):
            assert [binomial._is_under_mass_function.py_func(n, p, count, height + step) for step in (-1e-7, 1e-7)] == [
                True,
                False,
            ]
