"""The proposal of a failure mode: the law from which the scores of its one to four roles are drawn.

A *failure mode* is one way in which a bandit policy's first error can come. Its *roles* are the arms whose *scores*
(signed estimates) decide that error, in rising order (see `arrangements`). The lowest score, x, is that of the
*misjudged* arm, which is wrongly accepted or rejected. The scores are mapped to *coordinates* that range over all of
R^d, and the proposal is a multivariate Student's t there:

0. The misjudged arm's reward, by a log or a logit if the rewards at which an error can come are bounded.
1. The log of the distance from x to the midpoint of the two scores that `Arrangement.middle` names.
2. The log odds of how that distance is shared between the next two roles.
3. The log of the gap up to the fourth role.

Neighbouring phases are alike, so they are grouped into *blocks*, with one t for each. A block's *mass* is the mean of
its draws' weights, which estimates an upper bound on the probability of the mode in those phases.

`Proposal.fitted` is one round of adaptive importance sampling: as in the cross-entropy method, the t takes the weighted
mean and covariance of its own draws. The final estimate uses fresh draws, made once the fit is fixed. A t is positive
everywhere, the coordinates reach all rising scores at which an error can come, and each weight divides by the density
actually used. So a poor fit adds variance but no bias, and the same is true of every constant here.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats
from bounds.order.floats.log_space import log_sum
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import FailureMode, TiltedDraws

_DEGREES_OF_FREEDOM = 4
"""Few, so that the proposal's tails are heavy."""

_ARMS_PER_PHASE_OF_BLOCK = 16
"""A block that starts with A active arms has A // 16 phases, and at least one. The last may be cut short."""

_DRAWS_BY_ROLE_COUNT = {1: 60, 3: 130, 4: 160}
"""How many draws a block gets in one round of fitting."""

_GOOD_EFFECTIVE_SHARE = 0.15
"""A fit is good if the effective sample size of its draws is at least this share of their number."""

_INFLATION = 1.05
"""A fitted scale is widened by this factor, because too narrow a proposal does more harm than too wide a one."""

_WIDENING_AFTER_MISS = 1.5
"""The factor on the scale of a block in which no draw had any weight."""

_OLD_FIT_AS_DRAWS = 2
"""The previous scale matrix is added to the new one with the weight of this many effective draws."""

_RIDGE_BY_VARIANCE, _RIDGE_BY_CENTRE = 1e-9, 1e-26
"""These multiples of a variance and of a squared centre are added to the diagonal, to keep it positive definite."""

_MOST_TEMPERING_STEPS = 60
"""How often `_tempered_weights` may halve its power."""

_LARGEST_SCORE = 1e300
"""Scores are clipped to this, so that a draw far out in the tail gives no infinities."""


@dataclass(frozen=True)
class Proposal:
    """A Student's t for each block of phases of one failure mode."""

    way: FailureMode
    """The failure mode. The property `mode` gives it under its usual name."""
    ends: tuple[float, float]
    """The ends of the interval of rewards in which an error can come. They may be infinite."""
    edges: np.ndarray
    """Block b holds the phases from `edges[b]` up to, but not including, `edges[b + 1]`."""
    centres: Floats
    """By block: the centre of the t."""
    factors: Floats
    """By block: the lower Cholesky factor of its scale matrix."""
    log_masses: Floats
    """By block: the log of its mass, as last estimated."""

    @property
    def mode(self) -> FailureMode:
        return self.way

    @property
    def block_count(self) -> int:
        return len(self.log_masses)

    @classmethod
    def first(cls, way: FailureMode, ends: tuple[float, float]) -> "Proposal":
        """The unfitted proposal of a failure mode, which is wide enough to reach the bulk of any arm."""
        edges = _block_edges(way)
        block_count = len(edges) - 1
        ranges = _typical_coordinates(way, ends)
        centre = [values.min() / 2 + values.max() / 2 for values in ranges]
        # With no finite end, the first coordinate is a reward, whose unit is arbitrary.
        least_scale = 0 if np.isinf(ends).all() else 1
        factor = np.diag([max(np.ptp(values) / 2, least_scale) for values in ranges])
        centres = np.tile(centre, (block_count, 1))
        factors = np.tile(factor, (block_count, 1, 1))
        return cls(way, ends, np.array(edges), centres, factors, log_masses=np.zeros(block_count))

    def draw(self, plan: Plan, blocks: np.ndarray, rng: np.random.Generator) -> tuple[Floats, TiltedDraws]:
        """Make one draw in each of these blocks, in a uniformly random phase of it.

        It returns the coordinates, and the draws after `FailureMode.tilted`. Their `log_mass` has been divided by the
        density of the proposal, so it is an importance weight.
        """
        phase_counts = np.diff(self.edges)[blocks]
        coordinates, log_density_of_t = self._draw_coordinates(blocks, rng)
        log_density = log_density_of_t - np.log(phase_counts)
        phases = self.edges[blocks] + rng.integers(phase_counts)

        reward, log_slope = self._reward(coordinates[:, 0])
        gaps, log_jacobian = self._gaps(coordinates.T[1:])
        # A score is a reward times `direction`, which is 1 or -1. Neither that nor the running sum changes volumes.
        scores = np.cumsum([self.mode.direction * reward, *gaps], axis=0)
        draws = self.mode.tilted(plan, phases, scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE), rng)
        # `tilted` gives as `log_mass` the roles' joint density at these scores, times a bound on the probability that
        # enough other arms lie where the error needs them. The proposal's density at the scores is that of the phase
        # and the coordinates, over the slope and the Jacobian.
        return coordinates, draws._replace(log_mass=draws.log_mass + log_slope + log_jacobian - log_density)

    def _draw_coordinates(self, blocks: np.ndarray, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """A draw from the t of each of these blocks, and the log of its density there."""
        d, nu = self.centres.shape[1], _DEGREES_OF_FREEDOM
        standard = rng.standard_normal((len(blocks), d))
        standard *= np.sqrt(nu / rng.chisquare(nu, (len(blocks), 1)))
        coordinates = self.centres[blocks] + np.einsum("bij,bj->bi", self.factors[blocks], standard)

        log_constant = math.lgamma((nu + d) / 2) - math.lgamma(nu / 2) - d / 2 * math.log(nu * math.pi)
        log_standard_density = log_constant - (nu + d) / 2 * np.log1p(np.sum(standard**2, axis=1) / nu)
        log_determinants = np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)
        return coordinates, log_standard_density - log_determinants[blocks]

    def _reward(self, coordinate: Floats) -> tuple[Floats, Floats]:
        """The misjudged arm's reward at coordinate 0, and the log of its derivative in that coordinate."""
        low, high = self.ends
        has_low, has_high = low > -np.inf, high < np.inf
        if has_low and has_high:
            log_slope = math.log(high - low) + special.log_expit(coordinate) + special.log_expit(-coordinate)
            return low + (high - low) * special.expit(coordinate), log_slope
        if has_low:
            return low + np.exp(coordinate), coordinate
        if has_high:
            return high - np.exp(-coordinate), -coordinate
        return coordinate, np.zeros_like(coordinate)

    def _gaps(self, coordinates: Floats) -> tuple[list[Floats], Floats | float]:
        """The gaps between successive roles' scores, from the coordinates after the first, and the log Jacobian.

        With a the log distance and b the log odds, the first two log gaps are a + log expit(-b) and a + log expit(b),
        up to a constant. Their determinant in (a, b) is expit(-b) + expit(b) = 1, and a last log gap is a coordinate
        itself. So only the exponentials count, and the Jacobian determinant is the product of the gaps.
        """
        middle = self.mode.form.middle
        if middle is None:
            return [], 0.0
        log_distance, share_log_odds, *log_last_gap = coordinates
        # `middle` names two roles, counted from 0. If it is (2, 2), the distance is the sum of the first two gaps.
        # Otherwise it is (1, 2), and the distance ends halfway along the second gap, which is then twice its share.
        second_gap_over_share = 1 if middle == (2, 2) else 2
        log_gaps = [
            log_distance + special.log_expit(-share_log_odds),
            log_distance + special.log_expit(share_log_odds) + math.log(second_gap_over_share),
            *log_last_gap,
        ]
        return list(np.exp(log_gaps)), np.sum(log_gaps, axis=0)

    def fitted(self, plan: Plan, chosen: np.ndarray, rng: np.random.Generator) -> tuple["Proposal", np.ndarray]:
        """Do one round of fitting for the blocks that the mask `chosen` marks.

        It returns the new proposal, and a mask that is false for each chosen block whose fit was not yet good.
        """
        blocks = np.flatnonzero(chosen)
        is_good = ~chosen
        if not blocks.size:
            return self, is_good
        draw_count = _DRAWS_BY_ROLE_COUNT[self.mode.role_count]
        coordinates, draws = self.draw(plan, np.repeat(blocks, draw_count), rng)
        coordinates = coordinates.reshape(len(blocks), draw_count, -1)
        log_weights = draws.log_mass.reshape(len(blocks), draw_count)

        centres, factors, log_masses = self.centres.copy(), self.factors.copy(), self.log_masses.copy()
        log_masses[blocks] = log_sum(log_weights, axis=1) - math.log(draw_count)
        has_weight = np.isfinite(log_masses[blocks])
        factors[blocks[~has_weight]] *= _WIDENING_AFTER_MISS
        blocks, coordinates, log_weights = blocks[has_weight], coordinates[has_weight], log_weights[has_weight]

        weights, is_good[blocks] = _tempered_weights(log_weights, _GOOD_EFFECTIVE_SHARE * draw_count)
        centres[blocks] = np.einsum("bp,bpi->bi", weights, coordinates)
        # A fit that is not yet good takes its spread about its old centre, and so widens in the direction of travel.
        origins = np.where(is_good[blocks, None], centres[blocks], self.centres[blocks])
        factors[blocks] = _fitted_factors(coordinates - origins[:, None], weights, factors[blocks], centres[blocks])
        return replace(self, centres=centres, factors=factors, log_masses=log_masses), is_good

    def with_fits_of(self, sources: np.ndarray) -> "Proposal":
        """A copy in which each block b has the centre and the scale of block `sources[b]`."""
        return replace(self, centres=self.centres[sources], factors=self.factors[sources])


def _block_edges(mode: FailureMode) -> list[int]:
    """The first phase of each block, and then the end of the last."""
    edges = [mode.phases.start]
    while edges[-1] < mode.phases.stop:
        # `kinds` has an entry for each arm, and one arm leaves in each phase. Phases count from 0.
        active_arms = len(mode.kinds) - edges[-1]
        length = max(1, active_arms // _ARMS_PER_PHASE_OF_BLOCK)
        edges.append(min(edges[-1] + length, mode.phases.stop))
    return edges


def _typical_coordinates(mode: FailureMode, ends: tuple[float, float]) -> list[Floats]:
    """For each coordinate, some values that the unfitted proposal should span. They are only a first guess."""
    quantiles = np.array([law.quantile([0.1, 0.5, 0.9]) for law in mode.laws])
    low, high = ends
    rewards = quantiles[(quantiles > low) & (quantiles < high)]
    reward_coordinates = _reward_coordinates(rewards, ends) if rewards.size > 1 else np.array([-2.0, 2])
    # Distances range from a small part of the narrowest arm to the extent of all the arms.
    log_distances = np.log([np.ptp(quantiles, axis=1).min() / 20, np.ptp(quantiles)])
    share_log_odds = np.array([-3.0, 1])
    log_last_gaps = log_distances - 1
    return [reward_coordinates, log_distances, share_log_odds, log_last_gaps][: mode.role_count]


def _reward_coordinates(rewards: Floats, ends: tuple[float, float]) -> Floats:
    """Coordinate 0 at these rewards. It is the inverse of `Proposal._reward`."""
    low, high = ends
    has_low, has_high = low > -np.inf, high < np.inf
    if has_low and has_high:
        return np.log(rewards - low) - np.log(high - rewards)
    if has_low:
        return np.log(rewards - low)
    if has_high:
        return -np.log(high - rewards)
    return rewards


def _tempered_weights(log_weights: Floats, wanted_size: float) -> tuple[Floats, np.ndarray]:
    """Each row's normalised weights, tempered so that a fit does not collapse onto its best few draws.

    The weights are raised to the power 1, 1/2, 1/4, ... until their effective sample size is `wanted_size`, or half the
    number that are positive if that is less. The mask marks the rows that had `wanted_size` with no tempering.
    """
    log_weights = log_weights - log_weights.max(axis=1, keepdims=True)
    target_sizes = np.minimum(wanted_size, np.isfinite(log_weights).sum(axis=1) / 2)
    powers = np.ones(len(log_weights))
    for _ in range(_MOST_TEMPERING_STEPS):
        weights = np.exp(log_weights * powers[:, None])
        weights /= weights.sum(axis=1, keepdims=True)
        is_too_uneven = np.sum(weights**2, axis=1) * target_sizes > 1
        if not is_too_uneven.any():
            break
        powers[is_too_uneven] /= 2
    return weights, (powers == 1) & (target_sizes == wanted_size)


def _fitted_factors(deviations: Floats, weights: Floats, old_factors: Floats, centres: Floats) -> Floats:
    """By block, the Cholesky factor of the weighted second moments of `deviations[block, draw]`, regularised."""
    deviations = deviations * _INFLATION
    weight_of_old = _OLD_FIT_AS_DRAWS * np.sum(weights**2, axis=1)
    from_old_fit = weight_of_old[:, None, None] * old_factors @ old_factors.transpose(0, 2, 1)
    scale_matrices = np.einsum("bp,bpi,bpj->bij", weights, deviations, deviations) + from_old_fit
    variances = np.diagonal(scale_matrices, axis1=1, axis2=2)
    ridge = _RIDGE_BY_VARIANCE * variances[:, :, None] + _RIDGE_BY_CENTRE * centres[:, :, None] ** 2
    return np.linalg.cholesky(scale_matrices + ridge * np.eye(centres.shape[1]))
