"""Scores a few points of a claim at each of many values of its constant, to see how the claim depends on it.

A point is what is sampled, with a value for each other parameter. The result is a table of *trials* (scored points),
with a row for each point and a column for each value. It is all in floats, and nothing is certified. So the constants
bear only on how well `direction` can choose where the real searches begin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from bounds.runtime.work import OutOfWork
from verify.checking.populations import Population
from verify.searching.hill_climbing import Climber
from verify.searching.scoring.trial import Trial
from verify.searching.shards import Shard
from verify.searching.spaces.base import Space
from verify.searching.tightening.bisection import last_true
from verify.searching.tightening.scan_values import nearest_first

_MOST_VALUES_DRAWN_AT, _SHARE_OF_EACH = 9, 0.04
"""Points are drawn at up to 9 values nearest to the one that the claim states, each with 4% of a search run's work."""

_ENOUGH_POINTS, _MOST_POINTS = 25, 30
"""No more points are drawn once there are `_ENOUGH_POINTS`, and at most `_MOST_POINTS` get a row."""

_MOST_VIOLATIONS = 3
"""How many violations at one value are handed on, as starts for the first real search."""


@dataclass
class Scan:
    """The table of scores."""

    space: Space[Population]
    """The space from which the points were drawn."""
    rows: list[dict[Fraction, Trial]] = field(default_factory=list)
    """For each point, its trial at each value. Every row has the same values."""
    was_stopped: bool = False
    """Whether the limit of work ended the scan early."""

    def allowed_values(self) -> list[Fraction]:
        """Return the values at which some point meets the claim's conditions, in increasing order."""
        return sorted({value for row in self.rows for value, trial in row.items() if not trial.is_outside})

    def violations(self, value: Fraction) -> list[Trial]:
        """Return the apparent violations at this value."""
        return [row[value] for row in self.rows if row[value].is_apparent_violation]

    def clearest_violations(self, value: Fraction) -> list[Trial]:
        """Return a few of the violations at this value, with exact laws, so that any run of a search can use them."""
        clearest = sorted(self.violations(value), key=lambda trial: -trial.excess)[:_MOST_VIOLATIONS]
        return [replace(trial, population=self.space.for_judge(trial.population)) for trial in clearest]


class _Sampler(Climber):
    """Draws a search's random starts, and treats a violation as it does any other point."""

    def follow_up(self, trial: Trial) -> Trial:
        return trial


def scan_constant(shard: Shard, name: str, stated: Fraction, values: Sequence[Fraction]) -> Scan:
    """Draw some points, and score each at all these values of the constant, which are in increasing order.

    Where a condition such as c >= 5*mean allows one value and not its neighbour, a column is added just inside that
    edge, since the claim may fail only between the edge and the allowed value.
    """
    sampler = _Sampler(shard, held={name: stated})
    scan = Scan(sampler.space)
    points: list[Trial] = []

    def scored_at(point: Trial, value: Fraction) -> Trial:
        return sampler.scorer.trial(point.population, point.params | {name: value})

    def is_allowed(value: Fraction) -> bool:
        return any(not scored_at(point, value).is_outside for point in points)

    try:
        with sampler.scorer.meter:
            for value in nearest_first(values, stated)[:_MOST_VALUES_DRAWN_AT]:
                if len(points) >= _ENOUGH_POINTS:
                    break
                sampler.held[name] = value
                points += sampler.random_starts(_SHARE_OF_EACH)
            points = points[:_MOST_POINTS]

            # Each row, and then each further column, is added whole, in case the work runs out in the middle of one.
            for point in points:
                scan.rows.append({value: scored_at(point, value) for value in values})
            for inside, outside in _neighbours_across_an_edge(values, scan.allowed_values()):
                edge = last_true(is_allowed, true_at=inside, false_at=outside)
                column = [scored_at(point, edge) for point in points]
                for row, trial in zip(scan.rows, column, strict=True):
                    row[edge] = trial
    except OutOfWork:
        scan.was_stopped = True
    return scan


def _neighbours_across_an_edge(
    values: Sequence[Fraction], allowed: Sequence[Fraction]
) -> list[tuple[Fraction, Fraction]]:
    """Return the pairs of neighbouring values of which only the first is allowed. A pair with 0 is left out.

    The neighbours of 0 are tiny, so an edge between them needs no bisection.
    """
    pairs = []
    for first, second in [*pairwise(values), *pairwise(reversed(values))]:
        have_one_sign = first * second > 0
        if have_one_sign and first in allowed and second not in allowed:
            pairs.append((first, second))
    return pairs
