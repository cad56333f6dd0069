"""The last stage of importance sampling: whole runs, built backward from the phase in which they are meant to err.

A bandit *policy* accepts or rejects one arm in each phase. A *failure mode* is one way in which its first error can
come: a few arms have *roles*, of which the first is the *misjudged* arm that wrongly leaves, and every other active arm
lies *inside* an interval.

Imagine that every arm is pulled in every phase, active or not. The arms' estimates are then independent of each other,
and fix the run. `failure_modes` has drawn each arm's order statistic in the phase of the error, and weighted the draw
by its likelihood ratio. Here each arm's earlier phases are drawn from their exact law given its value
(`simulations.engine.pinned`), so the weight does not change. The policy is then played from its first phase.

A run counts only if its first error has the phase, the failure mode and the arms in each role that were drawn. Every
erring run has exactly one such description, so no error is counted twice.
"""

import numpy as np

from bounds.laws.arrays import Floats
from bounds.runtime.threads import exclusive
from simulations.engine.batch import tree_nodes
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import ErrorPhase, FailureMode

_MOST_ESTIMATES = 2_000_000
"""Runs are made in chunks that hold at most this many estimates. It only limits memory."""


def errs_as_drawn(mode: FailureMode, plan: Plan, error_phase: ErrorPhase, rng: np.random.Generator) -> np.ndarray:
    """For each run, whether its first error is the one that it was drawn for."""
    chunk_size = max(1, _MOST_ESTIMATES // (len(plan.best) * len(plan.sizes)))
    outcomes = []
    for first in range(0, len(error_phase.phases), chunk_size):
        chunk = error_phase.rows(slice(first, first + chunk_size))
        outcomes.append(_play(mode, plan, chunk, _draw_estimates(mode, plan, chunk, rng)))
    return np.concatenate(outcomes)


def _draw_estimates(mode: FailureMode, plan: Plan, error_phase: ErrorPhase, rng: np.random.Generator) -> Floats:
    """The estimates by run, arm and phase, with the sign that makes higher better.

    Those after a run's own phase of error mean nothing.
    """
    from simulations.engine.pinned import draw_paths  # it loads Numba

    phase_count = int(error_phase.phases.max()) + 1
    is_interpolated = plan.weights > 0
    rank_columns = [plan.ranks]
    if is_interpolated.any():
        rank_columns.append(np.where(is_interpolated, plan.ranks + 1, plan.ranks))

    # `pins[run, arm]` is the order statistic that was drawn for the phase of the error, and `ranks` has its rank. It is
    # held as y = -log S(reward), for the arm's survival function S. `draw_paths` fills `paths` with values of y that
    # agree with it.
    paths = np.zeros((*error_phase.pins.shape, phase_count, len(rank_columns)))
    nodes = tree_nodes(phase_count)
    draw_paths(
        plan.sizes,
        np.column_stack(rank_columns),
        np.ascontiguousarray(error_phase.phases),
        np.ascontiguousarray(error_phase.ranks),
        np.ascontiguousarray(error_phase.pins),
        np.zeros((2, nodes, 2), np.int64),  # the tree sampler's memory
        np.zeros((2, nodes)),
        paths,
        rng,
    )
    # Arms of one *kind* share a law, and `mode.kinds` has each arm's kind.
    for kind, law in enumerate(mode.laws):  # from y = -log S back to rewards
        with exclusive:  # batches run in threads, and some laws compute with Arb, whose precision is shared
            paths[:, mode.kinds == kind] = law.r_transform(paths[:, mode.kinds == kind])

    estimates = paths[..., 0]
    if is_interpolated.any():
        estimates = estimates + plan.weights[:phase_count] * (paths[..., 1] - estimates)
    # Rewards times `direction` (1 or -1) put the misjudged arm lowest. If it is rejected, it looks worst, so higher is
    # better on that scale. If it is accepted, it looks best, so the sign is turned.
    sign_of_better = mode.direction if mode.rejects else -mode.direction
    return estimates * sign_of_better


def _play(mode: FailureMode, plan: Plan, error_phase: ErrorPhase, estimates: Floats) -> np.ndarray:
    """Play the policy on these estimates, and return whether each run errs as it was drawn to.

    This is `simulations.policies.eliminate` for all the runs at once. Continuous laws leave no ties to break.
    """
    runs, K, phase_count = estimates.shape
    rows = np.arange(runs)
    misjudged_arm = error_phase.roles[:, 0]
    active = np.ones((runs, K), bool)
    is_running = np.ones(runs, bool)  # it has neither erred nor finished
    is_counted = np.zeros(runs, bool)
    for phase in range(phase_count):
        alive = K - phase
        # `plan.best` marks the good arms. Until a run errs, the number of arms that it has yet to accept is the number
        # of active good arms, and later phases do not matter. A run has finished once all its active arms are wanted.
        wanted = np.sum(active & plan.best, axis=1)
        is_running &= wanted < alive
        leaving, is_accepted = _leaving_arms(estimates[:, :, phase], active, alive, wanted, plan.accepts)
        is_error = plan.best[leaving] != is_accepted  # a good arm is rejected, or a bad one accepted
        is_drawn_error = is_running & is_error & (error_phase.phases == phase) & (leaving == misjudged_arm)
        if is_drawn_error.any():
            is_counted |= is_drawn_error & _fits_mode(mode, plan, error_phase, active)
        is_running &= ~is_error
        active[rows, leaving] = False
    return is_counted


def _leaving_arms(
    estimates: Floats, active: np.ndarray, alive: int, wanted: np.ndarray, accepts: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Q-SAR's rule (`policies.accepts_best`) for each run: the arm that leaves, and whether it is accepted."""
    rows = np.arange(len(estimates))
    best_first = np.argsort(np.where(active, -estimates, np.nan), axis=1)  # NaN sorts last
    ranked = np.take_along_axis(estimates, best_first, axis=1)
    boundary = wanted.clip(1, alive - 1)  # this changes it only in runs that are over
    gap_of_best = ranked[:, 0] - ranked[rows, boundary]
    gap_of_worst = ranked[rows, boundary - 1] - ranked[:, alive - 1]
    is_accepted = (gap_of_best > gap_of_worst) & accepts
    return np.where(is_accepted, best_first[:, 0], best_first[:, alive - 1]), is_accepted


def _fits_mode(mode: FailureMode, plan: Plan, error_phase: ErrorPhase, active: np.ndarray) -> np.ndarray:
    """For each run, whether the arms that are active at its error are arranged as the failure mode says."""
    # The misjudged arm's *own side* is the good arms if it is good, and else the bad ones. `fellows` marks the kinds of
    # arm on that side.
    is_own_side = mode.fellows[mode.kinds]
    # `inside` marks the arms that have a role too. `_play` checks who the misjudged arm is. The other roles go by the
    # order of the active scores, and the intervals are such that no arm inside one could take them.
    is_in_place = error_phase.inside | ~active
    if not plan.accepts:  # such a policy rejects the lowest arm wherever the other good arms lie
        is_in_place |= is_own_side
    roles_are_active = np.take_along_axis(active, error_phase.roles, axis=1).all(axis=1)
    # A mode `lacks_company` if it needs a second active arm on that side, and no role provides one.
    fewest_on_own_side = 2 if mode.lacks_company else 1
    has_enough_on_own_side = np.sum(active & is_own_side, axis=1) >= fewest_on_own_side
    return is_in_place.all(axis=1) & roles_are_active & has_enough_on_own_side
