"""The tree sampler, against a sample that is kept and sorted."""

import numpy as np
import pytest
from scipy import stats

from simulations.engine.tree import tree_order_statistic

pytestmark = pytest.mark.xdist_group("tree")


def revealed(questions, rng):
    """The answer to each (n, rank), from one growing sample."""
    tree, points = np.zeros((1, 2 * len(questions) + 2, 2), np.int64), np.zeros((1, 2 * len(questions) + 2))
    tree[0, 0, 0] = 2
    return [tree_order_statistic(tree, points, 0, n, rank, rng) for n, rank in questions]


def test_points_stay_in_order_and_in_the_sample():
    rng, earlier = np.random.default_rng(0), set()
    questions = [(n, int(rank)) for n in (1, 2, 7, 40, 41) for rank in rng.permutation([*range(n)] * 2)]
    answers = sorted(set(zip(questions, revealed(questions, rng), strict=True)))
    for n in (1, 2, 7, 40, 41):
        sample = [point for (size, _), point in answers if size == n]
        assert sample == sorted(set(sample)) and len(sample) == n and earlier < set(sample)
        earlier = set(sample)


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [range(3, 27, 2), range(100, 400, 25)])
def test_medians_move_as_those_of_a_sorted_sample(sizes):
    rng, questions = np.random.default_rng(0), [(n, n // 2) for n in sizes]
    ours = np.array([revealed(questions, rng) for _ in range(20_000)])
    samples = rng.random((20_000, sizes[-1]))
    plain = np.column_stack([np.sort(samples[:, :n])[:, rank] for n, rank in questions])
    for lag in (1, 3, 11):
        moves = [paths[:, -1] - paths[:, -1 - lag] for paths in (ours, plain)]
        assert stats.ks_2samp(*moves).pvalue > 1e-5 > stats.ks_2samp(moves[0] * 1.5, moves[1]).pvalue
