"""Paths conditioned on an order statistic, against samples that are kept and sorted."""

import numpy as np
from scipy import stats

from simulations.engine.pinned import draw_paths


def test_paths_through_a_pin_have_the_law_of_a_growing_sample():
    """With the pin drawn from its own law, the paths are unconditioned. Sorting real samples is the check."""
    rng, sizes, ranks, runs = np.random.default_rng(0), np.array([3, 20, 90]), np.array([[1], [9], [44]]), 20_000
    samples = rng.standard_exponential((runs, 90))
    sorted_ = np.column_stack([np.sort(samples[:, :n])[:, r] for n, r in zip(sizes, ranks[:, 0], strict=True)])
    pins, paths = -np.log1p(-rng.beta(45, 46, (runs, 1))), np.zeros((runs, 1, 3, 1))
    trees = np.zeros((2, 14, 2), np.int64), np.zeros((2, 14))
    draw_paths(sizes, ranks, np.full(runs, 2), np.full((runs, 1), 44), pins, *trees, paths, rng)
    for weights in ([1, 0, 0], [0, 1, 0], [1, -1, 0], [0, 1, -1]):
        assert stats.ks_2samp(paths[:, 0, :, 0] @ weights, sorted_ @ weights).pvalue > 1e-3
    assert stats.ks_2samp(paths[:, 0, 1, 0] - pins[::-1, 0], sorted_ @ [0, 1, -1]).pvalue < 1e-9
