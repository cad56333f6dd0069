"""The best bound on the probability that Q-SAR's first error can come in one block of neighbouring phases.

In each phase the bandit algorithm Q-SAR accepts or rejects one arm, by its estimated quantile. It errs if it rejects a
*good* arm (one that should be chosen) or accepts a *bad* one. A first error needs each of three `events`: the
*crossing* (a bad estimate reaches a good one), and the smaller *midpoint* and *decision* events, which also compare
sums of estimates. The estimates are independent, and each event only grows as a bad one rises or a good one falls. So
its probability is bounded by rounding them in those directions to a *lattice* of points, and by taking upper bounds on
their tails there. A sum of rounded estimates is read from the points' indices, which needs equal spacing.

So each event gives a true bound, on any lattice for the crossing, and on any equally spaced one for the others. Floats
try several and keep the least. Balls (rigorous intervals) need then evaluate only that one, and nothing that the floats
did has to be trusted. The constants and the `Resolution` affect only tightness and speed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from flint import arb

from bounds.laws.arrays import Floats
from bounds.planning import events
from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.events import Side
from bounds.planning.lattice_points import Estimates, even_lattice, uneven_lattice

_TABLE_DEPTH = 100
"""A table of tails goes down to the tail that is negligible for one arm, divided by this."""

_NEGLIGIBLE_SLACKS = 4
"""If the crossing bound is below this many times the slack, nothing else is tried."""

_UNEVEN_GAIN = 2
"""An uneven lattice serves only the crossing. It is tried if the crossing's bound on the even lattice is within this
factor of the best there."""

_Event = Callable[[Side, Side], FloatOrBall]
"""A bound on the probability of an event, from the bad arms and the good ones."""


@dataclass(frozen=True)
class Block:
    """Neighbouring phases that share one bound.

    The events only grow as arms leave. So the event for the fewest active arms, with the worst of the phases' tails,
    bounds each of them.
    """

    active: int
    """The fewest active arms in any of the phases."""
    good: Estimates
    bad: Estimates

    @property
    def phases(self) -> int:
        # `shapes` has the estimates' sample size and rank in each phase.
        return len(self.good.shapes)


class Resolution(NamedTuple):
    """How finely to work."""

    points: int
    """About how many points a lattice has."""
    rows: int
    """How many rows a table of tails has."""
    bins: int
    """About how many bins the decision event cuts the second lowest good estimate into."""


class _RoundedBlock:
    """A block's estimates on one lattice. Their tails in floats are computed once, for all the events."""

    def __init__(self, block: Block, lattice: Floats, rows: int, least_tail: float) -> None:
        self.block = block
        self._lattice = lattice
        self._rows = rows
        self._least_tail = least_tail
        self.float_sides = self.sides(certified=False)

    def sides(self, *, certified: bool) -> tuple[Side, Side]:
        """Return the bad arms and the good ones."""
        bad, good = (
            arms.on(self._lattice, shapes, self._rows, self._least_tail, certified)
            for arms, shapes in (self.block.bad, self.block.good)
        )
        return bad, good


class BlockBound:
    """A bound for all the phases of a block together, by one event on one lattice."""

    def __init__(self, event: _Event, rounded: _RoundedBlock) -> None:
        self._event = event
        self._rounded = rounded
        # The event's probability bounds each phase's, so this is the union bound over the block's phases.
        self.in_floats = rounded.block.phases * float(event(*rounded.float_sides))

    def in_balls(self) -> arb:
        return self._rounded.block.phases * self._event(*self._rounded.sides(certified=True))


def least_bound(*candidates: BlockBound) -> BlockBound:
    """Return the bound that is least in floats, and of equals the first."""
    return min(candidates, key=lambda candidate: candidate.in_floats)


def best_bound(block: Block, K: int, m: int, argument: str, slack: float, resolution: Resolution) -> BlockBound:
    """Return the least of the bounds by the event that `argument` names and by the larger events.

    m of the K arms are good. `slack` is about how much may be added to a phase's bound in order to save work.
    """
    negligible_tail = slack / K

    def rounded_to(lattice: Floats) -> _RoundedBlock:
        return _RoundedBlock(block, lattice, resolution.rows, negligible_tail / _TABLE_DEPTH)

    # With two arms active, every event is just the crossing.
    lattice = even_lattice(block.good, block.bad, negligible_tail, resolution.points, for_sums=block.active != 2)
    evenly_rounded = rounded_to(lattice)
    crossing = BlockBound(events.crossing, evenly_rounded)
    # The lattice is a single point between the sides if they meet only through tails that are negligible.
    sides_are_far_apart = len(lattice) == 1
    if sides_are_far_apart or crossing.in_floats < _NEGLIGIBLE_SLACKS * slack:
        return crossing

    candidates = [crossing]
    # With B_1 >= B_2 >= ... the bad estimates and G_1 the lowest good one, the midpoint event is B_1 + B_r >= 2·G_1. At
    # r = 1 it is the crossing again.
    r = events.midpoint_rank(block.active, m)
    if argument != "crossing" and r > 1:
        candidates.append(BlockBound(partial(events.midpoint, r=r, slack=slack), evenly_rounded))
    if argument == "decision" and block.active > 2:
        decision = partial(events.decision, active=block.active, slack=slack, bins=resolution.bins)
        candidates.append(BlockBound(decision, evenly_rounded))
    if crossing.in_floats < _UNEVEN_GAIN * least_bound(*candidates).in_floats:
        unevenly_rounded = rounded_to(uneven_lattice(block.good, block.bad, negligible_tail, resolution.points))
        candidates.append(BlockBound(events.crossing, unevenly_rounded))
    return least_bound(*candidates)
