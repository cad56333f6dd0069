"""Runs that start from a way's draws. One counts only if its first error is the very one that it was drawn for."""

import numpy as np

from bounds.laws.law import Floats
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import LAWS, Start, Way

_MOST_VALUES = 2_000_000


def first_errors(way: Way, plan: Plan, start: Start, rng: np.random.Generator) -> np.ndarray:
    """Whether each run counts."""
    size = max(1, _MOST_VALUES // (len(plan.best) * len(plan.sizes)))
    parts = (Start(*(field[at : at + size] for field in start)) for at in range(0, len(start.phases), size))
    return np.concatenate([_played(way, plan, part, _estimates(way, plan, part, rng)) for part in parts])


def _estimates(way: Way, plan: Plan, start: Start, rng: np.random.Generator) -> Floats:
    """By run, arm and phase, as scores in which the good arms are the highest."""
    from simulations.engine.pinned import draw_paths

    phases, mixes = int(start.phases.max()) + 1, plan.weights > 0
    ranks = np.column_stack([plan.ranks, plan.ranks + mixes][: 1 + mixes.any()])
    paths, nodes = np.zeros((*start.pins.shape, phases, ranks.shape[1])), 4 * phases + 2
    trees = np.zeros((2, nodes, 2), np.int64), np.zeros((2, nodes))
    draw_paths(plan.sizes, ranks, *map(np.ascontiguousarray, start[:3]), *trees, paths, rng)
    for kind, law in enumerate(way.laws):
        with LAWS:
            paths[:, way.kinds == kind] = law.r_transform(paths[:, way.kinds == kind])
    estimates = paths[..., 0] + (plan.weights[:phases] * (paths[..., -1] - paths[..., 0]) if mixes.any() else 0)
    return estimates * way.direction * (1 if way.rejects else -1)


def _played(way: Way, plan: Plan, start: Start, scores: Floats) -> np.ndarray:
    """`simulations.policies.eliminate` for all the runs at once. Continuous laws leave no ties to break."""
    runs, K = start.pins.shape
    rows, active = np.arange(runs), np.ones((runs, K), bool)
    right, counts = np.ones(runs, bool), np.zeros(runs, bool)
    for phase in range(scores.shape[2]):
        wanted, alive = np.sum(active & plan.best, axis=1), K - phase
        right &= wanted < alive
        order = np.argsort(np.where(active, -scores[:, :, phase], np.nan), axis=1)
        ranked, wanted = np.take_along_axis(scores[:, :, phase], order, axis=1), wanted.clip(1, alive - 1)
        above, below = ranked[:, 0] - ranked[rows, wanted], ranked[rows, wanted - 1] - ranked[:, alive - 1]
        accepted = (above > below) & plan.accepts
        leaving = np.where(accepted, order[:, 0], order[:, alive - 1])
        wrong = plan.best[leaving] != accepted
        if (now := right & wrong & (start.phases == phase) & (leaving == start.roles[:, 0])).any():
            counts |= now & _is_this_way(way, plan, start, active)
        right &= ~wrong
        active[rows, leaving] = False
    return counts


def _is_this_way(way: Way, plan: Plan, start: Start, active: np.ndarray) -> np.ndarray:
    fellows = way.fellows[way.kinds]
    placed = np.all(start.inside | ~active | (fellows & (not plan.accepts)), axis=1)
    placed &= np.take_along_axis(active, start.roles, axis=1).all(axis=1)
    return placed & (np.sum(active & fellows, axis=1) > way.lacks_company)
