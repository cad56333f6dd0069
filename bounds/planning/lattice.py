"""Estimates rounded to a lattice, each in the direction that does harm.

An order statistic's tail depends on the arm only through y = -log S(x). So a phase needs one table of tails, and an
arm one list of levels y. With `certified`, both are ends of balls, rounded outward to doubles.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from flint import arb
from scipy import special

from bounds.beta import beta_quantile
from bounds.laws.law import Floats
from bounds.order.certified import exponential_tails
from bounds.planning.arithmetic import rounded_up
from bounds.planning.envelope import Envelope
from bounds.planning.events import Side
from bounds.planning.profiles import Profile

Shape = tuple[int, int]
"""A sample size n and a rank k."""

_OFFSETS = np.geomspace(1e-7, 60, 500)
_BULK = 1e-4


class Arms:
    """The good or the bad arms, as scores: estimates, negated if `sign` is -1. The `upper` tail is the harmful one.

    With an `envelope`, each shape is one of its references, and the bounds hold for all that it stands for.
    """

    def __init__(
        self, profiles: Mapping[Profile, int], tau: float, sign: int, upper: bool, envelope: Envelope | None = None
    ) -> None:
        self.profiles, self.copies = list(profiles), np.array(list(profiles.values()))
        self.sign, self.upper, self._envelope = sign, upper, envelope
        self._logits = special.logit(tau) + np.concatenate([-_OFFSETS[::-1], _OFFSETS])

    @cached_property
    def _places(self) -> Floats:
        return np.array([arm.places(np.logaddexp(0, self._logits), self.upper) for arm in self.profiles])

    def reach(self, shapes: Iterable[Shape], chance: float) -> Floats:
        """For each arm, about the score past which it lies with this chance."""
        return self._scores(np.array([self._logit(shapes, chance)]))[:, 0]

    def spread(self, shapes: list[Shape], chance: float, count: int) -> Floats:
        """For each arm, scores from the harmless end of its bulk out to its `reach`."""
        return self._scores(np.linspace(self._logit(shapes, 1 - _BULK), self._logit(shapes, chance), count))

    def _logit(self, shapes: Iterable[Shape], chance: float) -> float:
        return (max if self.upper else min)(_logit(n, k, chance, self.upper) for n, k in shapes)

    def _scores(self, logits: Floats) -> Floats:
        nodes = np.searchsorted(self._logits, logits) - (not self.upper)
        return self.sign * self._places[:, nodes.clip(0, len(self._logits) - 1)]

    def on(self, scores: Floats, shapes: Iterable[Shape], rows: int, least: float, certified: bool) -> Side:
        """Bounds that hold for each of `shapes`, from a table with this many `rows` that goes down to `least`."""
        grid, table = _table(list(dict.fromkeys(shapes)), self.upper, rows, least, certified, self._envelope)
        points = (self.sign * scores)[:: self.sign]
        levels = np.array([arm.levels(points, self.upper, (grid[0], grid[-1]), certified) for arm in self.profiles])
        if self.upper:
            found = np.append(1, table)[np.searchsorted(grid, levels, side="right")]
        else:
            found = np.append(table, 1)[np.searchsorted(grid, levels, side="left")]
        ones = np.ones((len(found), 1))
        found = np.hstack([ones, found] if self.upper else [found, ones])
        return Side(found[:, :: self.sign], self.copies, certified)


def points(low: float, high: float, about: int) -> Floats:
    """Equally spaced doubles that reach past both ends. Steps are few, so that phases share the arms' levels."""
    wanted = max((high - low) / about, 64 * math.ulp(max(abs(low), abs(high))), 1e-300)
    base = 2.0 ** math.floor(math.log2(wanted))
    step = min((base, 1.5 * base, 2 * base), key=lambda step: abs(math.log(step / wanted)))
    return np.arange(math.floor(low / step) - 1, math.ceil(high / step) + 2).astype(np.float64) * step


@lru_cache(maxsize=4096)
def _logit(n: int, k: int, chance: float, upper: bool) -> float:
    """log(F/S) at the point past which X_(k) lies with this chance."""
    small = float(beta_quantile(k, n - k + 1, chance) if upper else beta_quantile(n - k + 1, k, chance))
    return float(special.logit(min(max(small, 1e-100), 1 - 1e-16))) * (-1 if upper else 1)


def _table(
    shapes: list[Shape], upper: bool, rows: int, least: float, certified: bool, envelope: Envelope | None
) -> tuple[Floats, Floats]:
    """Rising levels y, and bounds on P(Y_(k) >= y) if `upper`, else on P(Y_(k) <= y)."""
    outer = (shapes[0], shapes[-1])
    ends = [_logit(n, k, *tail) for n, k in outer for tail in ((least, upper), (_BULK, not upper))]
    grid = np.unique(np.logaddexp(0, np.linspace(min(ends), max(ends), rows)))
    if certified:
        found = [np.array(_summed(n, k, grid, upper)) for n, k in shapes]
    elif upper:
        found = [special.betainc(k, n - k + 1, np.exp(-grid)) for n, k in shapes]
    else:
        found = [special.betainc(n - k + 1, k, -np.expm1(-grid)) for n, k in shapes]
    if envelope:
        found = [envelope.widened(n, k, grid, tail) for (n, k), tail in zip(shapes, found, strict=True)]
    table, inward = np.minimum(np.max(found, axis=0), 1), -1 if upper else 1
    return grid, np.maximum.accumulate(table[::inward])[::inward]


def _summed(n: int, k: int, grid: Floats, upper: bool) -> list[float]:
    """The tail, cell by cell from its far end. The density is log-concave, so below each tangent exponential."""
    inward = -1 if upper else 1
    nodes = [arb(y) for y in grid[::inward].tolist()]
    total = (exponential_tails.above if upper else exponential_tails.below)(n, k, nodes[0])
    found = [rounded_up(total)]
    for start, end in pairwise(nodes):
        middle, width = (start + end) / 2, abs(end - start)
        density, decay = exponential_tails.density_and_decay(n, k, (-middle).exp(), -(-middle).expm1())
        bend = decay * width
        total += density * width * (bend * bend / 24).exp()  # sinh(u)/u is at most exp(u²/6)
        found.append(rounded_up(total))
    return found[::inward]
