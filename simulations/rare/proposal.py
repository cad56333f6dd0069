"""Where to draw a way's levels: Student's laws, fitted to weighted draws.

No fit can bias the estimate. Each law covers every level at which an error can come, and every phase keeps a share.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bounds.laws.law import Floats
from bounds.order.floats.statistic import log_sum
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import Tilted, Way

_FREEDOM, _CAUTION = 4, 1.05
_DRAWS = {1: 60, 3: 130, 4: 160}
"""For each block of phases in a round of fitting, by the number of roles."""

_ENOUGH = 0.15
"""The effective share of the draws at which a fit is good."""

_BLOCK = 16
"""Phases whose active arms differ by less than one part in so many are fitted together."""


@dataclass(frozen=True)
class Proposal:
    """For each block of a way's phases: a centre, a Cholesky factor, and the log of the way's mass as last seen.

    The coordinates are the culprit's level, spread over the line from between its `ends`, and those of `_gaps`.
    """

    way: Way
    ends: tuple[float, float]
    edges: np.ndarray
    centres: Floats
    factors: Floats
    log_masses: Floats

    @classmethod
    def first(cls, way: Way, ends: tuple[float, float]) -> "Proposal":
        """One that is wide enough to find any arm's bulk."""
        edges = [way.phases.start]
        while edges[-1] < way.phases.stop:
            edges.append(min(edges[-1] + max(1, (len(way.kinds) - edges[-1]) // _BLOCK), way.phases.stop))
        marks = np.array([law.quantile([0.1, 0.5, 0.9]) for law in way.laws])
        low, high = ends
        within = marks[(marks > low) & (marks < high)]
        places = np.log(within - low if low > -np.inf else 1) - np.log(high - within if high < np.inf else 1)
        places = within if np.isinf(ends).all() else places
        gaps = np.log([np.ptp(marks, axis=1).min() / 20, np.ptp(marks)])
        spans = [places if within.size > 1 else np.array([-2.0, 2]), gaps, np.array([-3.0, 1]), gaps - 1]
        spans, blocks = spans[: len(way.form.sides)], len(edges) - 1
        centres = np.tile([span.min() / 2 + span.max() / 2 for span in spans], (blocks, 1))
        widths = [max(np.ptp(span) / 2, 0 if np.isinf(ends).all() else 1) for span in spans]
        return cls(way, ends, np.array(edges), centres, np.tile(np.diag(widths), (blocks, 1, 1)), np.zeros(blocks))

    def draw(self, plan: Plan, blocks: np.ndarray, rng: np.random.Generator) -> tuple[Floats, Tilted]:
        """A point in each of these blocks. Its `log_mass` is over the density at which it was drawn."""
        size, widths = self.centres.shape[1], np.diff(self.edges)[blocks]
        steps = rng.standard_normal((len(blocks), size))
        steps *= np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (len(blocks), 1)))
        points = self.centres[blocks] + np.einsum("bij,bj->bi", self.factors[blocks], steps)
        log_density = (
            math.lgamma((_FREEDOM + size) / 2)
            - math.lgamma(_FREEDOM / 2)
            - size / 2 * math.log(_FREEDOM * math.pi)
            - (_FREEDOM + size) / 2 * np.log1p(np.sum(steps**2, axis=1) / _FREEDOM)
            - np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)[blocks]
            - np.log(widths)
        )
        level, log_slope = self._level(points[:, 0])
        gaps, log_volume = self._gaps(points.T[1:])
        scores = np.cumsum([self.way.direction * level, *gaps], axis=0)
        found = self.way.tilted(plan, self.edges[blocks] + rng.integers(widths), scores.clip(-1e300, 1e300), rng)
        return points, found._replace(log_mass=found.log_mass + log_slope + log_volume - log_density)

    def _gaps(self, places: Floats) -> tuple[list[Floats], Floats | float]:
        """Those between the roles' scores, with the log of the Jacobian.

        The places are the log of the distance from x to the middle, which the fellows hold tight, the log odds of how
        the next two roles share it, and the log of any further gap.
        """
        if (middle := self.way.form.middle) is None:
            return [], 0.0
        times, shares = len(set(middle)), special.log_expit([-places[1], places[1]])
        logs = [places[0] + shares[0], places[0] + shares[1] + math.log(times), *places[2:]]
        return list(np.exp(logs)), np.sum(logs, axis=0)

    def _level(self, place: Floats) -> tuple[Floats, Floats]:
        """With the log of its slope."""
        low, high = self.ends
        if low > -np.inf and high < np.inf:
            slope = math.log(high - low) + special.log_expit(place) + special.log_expit(-place)
            return low + (high - low) * special.expit(place), slope
        if low > -np.inf or high < np.inf:
            return (low + np.exp(place), place) if low > -np.inf else (high - np.exp(-place), -place)
        return place, np.zeros_like(place)

    def fitted(self, plan: Plan, chosen: np.ndarray, rng: np.random.Generator) -> tuple["Proposal", np.ndarray]:
        """After one round for the `chosen` blocks, and which of them were already good."""
        blocks, count = np.flatnonzero(chosen), _DRAWS[len(self.way.form.sides)]
        good = ~chosen
        if not blocks.size:
            return self, good
        points, found = self.draw(plan, np.repeat(blocks, count), rng)
        points, logs = points.reshape(len(blocks), count, -1), found.log_mass.reshape(len(blocks), count)
        centres, factors, log_masses = self.centres.copy(), self.factors.copy(), self.log_masses.copy()
        log_masses[blocks] = log_sum(logs, axis=1) - math.log(count)
        seen = np.isfinite(log_masses[blocks])
        factors[blocks[~seen]] *= 1.5
        blocks, points, logs = blocks[seen], points[seen], logs[seen]
        weights, good[blocks] = _tempered(logs, _ENOUGH * count)
        centres[blocks] = np.einsum("bp,bpi->bi", weights, points)
        # A fit that is still on its way measures from where it was, so that it widens in the direction of travel.
        moves = points - np.where(good[blocks, None], centres[blocks], self.centres[blocks])[:, None]
        moves *= _CAUTION
        kept = (2 * np.sum(weights**2, axis=1))[:, None, None] * factors[blocks] @ factors[blocks].transpose(0, 2, 1)
        squares = np.einsum("bp,bpi,bpj->bij", weights, moves, moves) + kept
        floor = 1e-9 * np.diagonal(squares, axis1=1, axis2=2)[:, :, None] + 1e-26 * centres[blocks, :, None] ** 2
        factors[blocks] = np.linalg.cholesky(squares + floor * np.eye(points.shape[2]))
        return replace(self, centres=centres, factors=factors, log_masses=log_masses), good

    def with_fits_of(self, sources: np.ndarray) -> "Proposal":
        """Each block takes the centre and the factor of its source."""
        return replace(self, centres=self.centres[sources], factors=self.factors[sources])


def _tempered(logs: Floats, enough: float) -> tuple[Floats, np.ndarray]:
    """Each row's weights, raised to a power that leaves them worth `enough` draws, and whether that power is 1."""
    logs, powers = logs - logs.max(axis=1, keepdims=True), np.ones(len(logs))
    wanted = np.minimum(enough, np.isfinite(logs).sum(axis=1) / 2)
    for _ in range(60):
        weights = np.exp(logs * powers[:, None])
        weights /= weights.sum(axis=1, keepdims=True)
        if not (few := np.sum(weights**2, axis=1) * wanted > 1).any():
            break
        powers[few] /= 2
    return weights, (powers == 1) & (wanted == enough)
