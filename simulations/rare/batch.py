"""One batch of weighted runs, by sampling, importance resampling, and then completing the draws that are kept.

The aim is the probability that a bandit policy errs. A *failure mode* is one way in which its first error can come, and
a *block* is some neighbouring phases, whose *mass* is a rough estimate of the mode's probability there.

1. Many cheap *draws* are made. Each picks a failure mode and a block of phases, then the decisive estimates from that
   block's `proposal`, and then how many other arms lie where the mode needs them. Its weight is a likelihood ratio.
2. The draws are resampled in proportion to their weights. Each one kept stands for the mean weight of all of them.
3. Each draw kept is completed to a whole *run*, which is costly. Its weight is 0 unless its first error is the one
   that was drawn (see `runs`).

Resampling keeps every expectation, and the failure modes are disjoint and cover every error. So the mean weight of the
runs is an unbiased estimate of the probability of error. Weights are logarithms throughout.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats
from bounds.order.floats.log_space import log_sum
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import FailureMode, TiltedDraws
from simulations.rare.proposal import Proposal
from simulations.rare.runs import errs_as_drawn
from simulations.streams import stream

_DRAWS_PER_RUN, _ARMS_PER_DRAW, _FEWEST_DRAWS = 8, 4, 800
"""There are 8 draws for each run, or K/4 if that is more, and at least 800 in all. This affects only the variance."""

_DEFENSIVE_SHARE = 0.05
"""The share of the draws that ignores the fitted masses (a defensive mixture). The estimate is unbiased only if this is
positive, as it is what gives every mode and phase some probability. Its size affects only the variance."""

_MASS_EXPONENT = 0.75
"""The other draws go to the blocks in proportion to this power of their masses, as those are known only roughly."""


class WeightSums(NamedTuple):
    """How many runs of a batch counted, and the logarithms of three sums over them."""

    errors: int
    log_total: float
    """The sum of the runs' weights."""
    log_run_squares: float
    """The sum of their squares."""
    log_draw_squares: float
    """The sum of their squares, each times the expected number of runs made from the same draw. This estimates the sum
    of the squared contributions of the draws."""


class _ModeDraws(NamedTuple):
    """The draws of one failure mode, with a row for each."""

    mode: FailureMode
    tilted: TiltedDraws
    inside_counts: np.ndarray
    log_weights: Floats


@np.errstate(all="ignore")
def run_weighted_batch(
    proposals: list[Proposal], plan: Plan, seed: int, key: str, batch: tuple[int, int]
) -> WeightSums:
    """Make one batch of runs. `batch` is its index and its size. `seed`, `key` and the index fix its draws."""
    index, runs = batch
    rng = stream(seed, key, index)
    # `plan.best` has an entry for each of the K arms.
    draws_per_run = max(_DRAWS_PER_RUN, len(plan.best) // _ARMS_PER_DRAW)
    draws_by_mode = _draw(proposals, plan, max(draws_per_run * runs, _FEWEST_DRAWS), rng)

    draw_log_weights = np.concatenate([draws.log_weights for draws in draws_by_mode])
    log_total = float(log_sum(draw_log_weights))
    if log_total == -np.inf:
        return WeightSums(0, -np.inf, -np.inf, -np.inf)
    kept = _systematic_sample(np.exp(draw_log_weights - log_total), runs, rng)

    # A draw of weight w is kept runs·w/total times on average, and each copy gets the mean weight, total/draws. So it
    # adds w/draws to the expected mean over the runs, just as it does to the mean over the draws.
    log_weights = _complete(draws_by_mode, kept, plan, rng) + log_total - math.log(len(draw_log_weights))
    log_squares = 2 * log_weights
    # If a draw makes c runs of weight W, its squared contribution (c·W)² is the sum of c·W² over those runs.
    log_draw_squares = log_squares + draw_log_weights[kept] - log_total + math.log(runs)
    log_sums = log_sum(np.array([log_weights, log_squares, log_draw_squares]), axis=1)
    return WeightSums(int(np.isfinite(log_weights).sum()), *log_sums.tolist())


def _draw(proposals: Sequence[Proposal], plan: Plan, count: int, rng: np.random.Generator) -> list[_ModeDraws]:
    """Make `count` weighted draws in all. A mode that gets none is left out."""
    blocks, block_probabilities = _choose_blocks(proposals, count, rng)
    draws_by_mode = []
    first_block = 0
    for proposal in proposals:
        own_blocks = _within(blocks, first_block, proposal.block_count)
        if own_blocks.size:
            _, tilted = proposal.draw(plan, own_blocks, rng)
            # `counted` draws how many other arms lie inside the intervals that the mode needs, and updates the weights.
            # Those are for a given block, so they are then divided by the probability of choosing that block.
            inside_counts, log_weights = proposal.mode.counted(plan, tilted, rng)
            log_weights = log_weights - np.log(block_probabilities[first_block + own_blocks])
            draws_by_mode.append(_ModeDraws(proposal.mode, tilted, inside_counts, log_weights))
        first_block += proposal.block_count
    return draws_by_mode


def _complete(draws_by_mode: Sequence[_ModeDraws], kept: np.ndarray, plan: Plan, rng: np.random.Generator) -> Floats:
    """Complete each kept draw to a run, and return the log of the factor by which that changes its weight.

    `kept` numbers the draws of all the modes in one sequence. The log is -inf for a run that does not count.
    """
    log_factors = []
    first_draw = 0
    for mode, tilted, inside_counts, _ in draws_by_mode:
        rows = _within(kept, first_draw, len(inside_counts))
        if rows.size:
            # `start` draws every arm's estimate in the phase of the error. Those without a decisive estimate come from
            # a normal approximation, and its `log_weights` are the log of their true density over that one.
            error_phase = mode.start(plan, tilted.rows(rows), inside_counts[rows], rng)
            is_counted = errs_as_drawn(mode, plan, error_phase, rng)
            log_factors.append(np.where(is_counted, error_phase.log_weights, -np.inf))
        first_draw += len(inside_counts)
    return np.concatenate(log_factors)


def _within(indices: np.ndarray, first: int, length: int) -> np.ndarray:
    """Those indices that fall among the `length` from `first` on, counted from there."""
    return indices[(indices >= first) & (indices < first + length)] - first


def _choose_blocks(proposals: Sequence[Proposal], count: int, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
    """The block of each of `count` draws, and each block's expected share of them. Blocks are numbered across modes.

    Each mode that is drawn from has a fixed cost, so a batch gives its whole defensive share to one mode, chosen at
    random. The shares returned are averaged over that choice, which keeps the weights unbiased.
    """
    log_masses = np.concatenate([proposal.log_masses for proposal in proposals])
    block_counts = [proposal.block_count for proposal in proposals]
    mode_count = len(proposals)
    mode_of_block = np.repeat(range(mode_count), block_counts)
    even_within_mode = 1 / np.repeat(block_counts, block_counts)

    if np.isfinite(log_masses).any():
        fitted_shares = (1 - _DEFENSIVE_SHARE) * special.softmax(_MASS_EXPONENT * log_masses)
    else:
        fitted_shares = (1 - _DEFENSIVE_SHARE) * (even_within_mode / mode_count)
    defensive_shares = _DEFENSIVE_SHARE * even_within_mode
    is_defended = mode_of_block == rng.integers(mode_count)
    blocks = _systematic_sample(fitted_shares + np.where(is_defended, defensive_shares, 0), count, rng)
    return blocks, fitted_shares + defensive_shares / mode_count


def _systematic_sample(shares: Floats, count: int, rng: np.random.Generator) -> np.ndarray:
    """`count` indices in rising order, by systematic resampling.

    Each index is expected as often as its share says, and its count differs from that by less than 1.
    """
    cumulative = np.cumsum(shares)
    positions = (np.arange(count) + rng.random()) / count * cumulative[-1]
    return np.searchsorted(cumulative, positions, side="right")
