"""Bounds on Q-SAR's probability of error, by a union bound over the phase in which its first error comes.

Q-SAR, the algorithm of Zhang and Ong's paper, spends a *budget* of draws to find the m *good* arms among K: those with
the highest quantiles. The others are *bad*. In phase p it estimates the quantiles of the A = K + 1 - p active arms from
n_p samples each, and then accepts the best arm or rejects the worst.

Imagine that every arm has n_p samples, whether or not it is still active. Let G_1 be the lowest good estimate, and
B_1 >= B_2 >= ... the bad ones. A first error in that phase needs each of three events, as `events` shows:

    crossing   B_1 >= G_1
    midpoint   B_1 + B_r >= 2·G_1, where r = max(1, A - m)
    decision   the estimates allow Q-SAR's own rule to accept a bad arm, or to reject a good one

Each involves only A and those K independent estimates, and not the earlier decisions. So, for any of the three,

    P(error) <= the sum over p of P(the event for A arms and n_p samples).

The event grows as A falls: with fewer arms active, its sums use estimates nearer the top, as B_r is for a smaller r.
Phases with the same n_p see the same estimates, so their events are nested, and they count once, at their least A.

Each event also grows as a bad estimate rises or a good one falls. As the estimates are independent, it is therefore
enough to have upper bounds on each bad arm's upper tail and each good arm's lower tail.

This file lists the phases, groups neighbours in *blocks* that share a bound, and decides how finely to bound each.
`phase_bounds` bounds a block. Every such choice gives a true bound, so the `target` and the constants here affect only
tightness and speed.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flint import arb

from bounds.bandit.environment import Arm, Environment
from bounds.bandit.error_bounds import bracketing_ranks
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.budgets import crossing_budgets
from bounds.planning.envelope import Envelope
from bounds.planning.lattice import ArmGroup
from bounds.planning.lattice_points import Estimates
from bounds.planning.phase_bounds import Block, BlockBound, Resolution, best_bound, least_bound
from bounds.planning.profiles import Profile
from bounds.planning.tail_tables import Shape

ARGUMENTS = ("decision", "midpoint", "crossing")
"""The events by which a phase can be bounded. Each lies inside the next, so the first usually gives the least bound."""

_MANY_ARMS, _BLOCK_DIVISOR = 64, 24
"""With more than 64 arms, phases whose numbers of active arms differ by up to one part in 24 share a bound."""

_TARGET_OVER_SLACK = 400
"""To save work, very unlikely outcomes are bounded crudely. The *slack* is about how much that may add to a phase's
bound. Over all phases it is about the target divided by this."""

_COARSEST = Resolution(points=32, rows=64, bins=1)
_COARSE = Resolution(points=96, rows=256, bins=4)
"""Estimates are rounded to a lattice of about that many `points`, tails come from a table with that many `rows`, and
the decision event is split into about that many `bins` by the second lowest good estimate."""


class _Refinement(NamedTuple):
    """One more pass over the blocks, at a finer resolution."""

    resolution: Resolution
    share_left_alone: float
    """A block is skipped if its bound is at most this share of the target, divided by the number of blocks."""
    hopeless: float
    """No further pass is made if this one leaves the sum above this multiple of the target."""


_REFINEMENTS = (
    _Refinement(_COARSE, share_left_alone=0.01, hopeless=30),
    _Refinement(Resolution(points=256, rows=1024, bins=8), share_left_alone=0.1, hopeless=1.5),
    _Refinement(Resolution(points=512, rows=2048, bins=16), share_left_alone=1, hopeless=0),
)

_GUESS_PHASES, _GUESS_START, _GUESS_ACCURACY = 4, 100, 0.2
"""`guess` takes the error to be 4 times the last phase's. Its search starts at 100 times the least budget, and stops
once it knows the budget to within 20%."""


class FirstError:
    """The bounds for one environment (the arms, m and the quantile's level).

    Each arm has a *profile*: bounds on its distribution function, from whatever is taken as known about it.
    """

    def __init__(self, environment: Environment, profiles: Mapping[Arm, Profile], estimator: str = "paper") -> None:
        self.environment = environment
        self.estimator = estimator
        good = Counter(profiles[arm] for index, arm in enumerate(environment.arms) if index in environment.best)
        bad = Counter(profiles[arm] for index, arm in enumerate(environment.arms) if index not in environment.best)
        # When the highest quantiles are sought, harm comes from a good arm's lower tail and a bad arm's upper tail.
        self._good = self._arm_group(good, upper=bool(environment.minimize))
        self._bad = self._arm_group(bad, upper=not environment.minimize)

    def bound(self, budget: int, target: float, argument: str = "decision", *, certified: bool = True) -> FloatOrBall:
        """Return an upper bound on Q-SAR's error at this budget: a ball if `certified`, and otherwise a float.

        `target` is the error that the bound will be compared with. It only sets how finely to work.
        """
        block_bounds = self._refined_bounds(list(self._blocks(budget)), target, argument)
        if certified:
            return sum((bound.in_balls() for bound in block_bounds), arb(0))
        return sum(bound.in_floats for bound in block_bounds)

    def rough_bound(self, budget: int, target: float, argument: str = "decision") -> float:
        """Return `bound` in floats at one coarse resolution. It is a few times larger, and much quicker."""
        slack = self._slack(target)
        resolution = _COARSE if argument == "decision" else _COARSEST
        return sum(self._best_bound(block, argument, slack, resolution).in_floats for block in self._blocks(budget))

    def guess(self, least: int, target: float) -> int:
        """Return a rough budget for this error, of at least `least`, from the last phase alone. It starts a search."""

        def last_phase_bound(budget: int) -> float:
            last_block = next(self._blocks(budget))
            return self._best_bound(last_block, "crossing", target / _TARGET_OVER_SLACK, _COARSE).in_floats

        bracket = crossing_budgets(
            least, last_phase_bound, target / _GUESS_PHASES, _GUESS_START * least, within=_GUESS_ACCURACY
        )
        return bracket.meeting or MAX_BUDGET

    def _refined_bounds(self, blocks: list[Block], target: float, argument: str) -> list[BlockBound]:
        """Bound every block coarsely, and then those that matter more and more finely."""
        slack = self._slack(target)
        bounds = [self._best_bound(block, argument, slack, _COARSEST) for block in blocks]
        for refinement in _REFINEMENTS:
            for index, block in enumerate(blocks):
                if bounds[index].in_floats > refinement.share_left_alone * target / len(blocks):
                    finer = self._best_bound(block, argument, slack, refinement.resolution)
                    bounds[index] = least_bound(bounds[index], finer)
            if sum(bound.in_floats for bound in bounds) > refinement.hopeless * target:
                break
        return bounds

    def _slack(self, target: float) -> float:
        return target / (_TARGET_OVER_SLACK * self.environment.K)

    def _best_bound(self, block: Block, argument: str, slack: float, resolution: Resolution) -> BlockBound:
        return best_bound(block, self.environment.K, self.environment.m, argument, slack, resolution)

    def _blocks(self, budget: int) -> Iterator[Block]:
        """Yield the phases that count, in blocks, from the last phase to the first."""
        remaining = self._phases_that_count(budget)
        while remaining:
            fewest_active = min(remaining)
            most_active = fewest_active
            if self.environment.K > _MANY_ARMS:
                most_active += fewest_active // _BLOCK_DIVISOR
            sizes = [n for active, n in remaining.items() if active <= most_active]
            # The event is largest at the fewest active arms. So its bound there, with the worst of the tails at these
            # sizes, holds for each phase of the block. `phase_bounds` multiplies it by the number of phases.
            yield Block(fewest_active, self._estimates(self._good, sizes), self._estimates(self._bad, sizes))
            remaining = {active: n for active, n in remaining.items() if active > most_active}

    def _estimates(self, arms: ArmGroup, sizes: list[int]) -> Estimates:
        return Estimates(arms, [self._shape(n, arms.upper) for n in sizes])

    def _every_phase(self, budget: int) -> dict[int, int]:
        """Return the sample size of each phase, by its number of active arms."""
        K = self.environment.K
        return {K - earlier: n for earlier, n in enumerate(Q_SAR.schedule(K, self.environment.m, budget))}

    def _arm_group(self, profiles: Mapping[Profile, int], upper: bool) -> ArmGroup:
        sign = -1 if self.environment.minimize else 1
        return ArmGroup(profiles, float(self.environment.tau), sign, upper, self._envelope(upper))

    # `FirstErrorOnward` overrides these three.

    def _phases_that_count(self, budget: int) -> dict[int, int]:
        """Return `_every_phase`, with only the last of any phases that have the same sample size."""
        # Phases come in order. So of those with the same n, the last (with the fewest arms) overwrites the rest.
        fewest_active = {n: active for active, n in self._every_phase(budget).items()}
        return {active: n for n, active in fewest_active.items()}

    def _shape(self, n: int, upper: bool) -> Shape:
        """Return the order statistic, as a size and a rank, whose tail bounds that of an estimate from n samples."""
        # An estimate lies between the order statistics of these two ranks, which differ only if it interpolates. So its
        # upper tail is at most that of the one above, and its lower tail at most that of the one below.
        rank_below, rank_above = bracketing_ranks(n, self.environment, self.estimator)
        return n, rank_above if upper else rank_below

    def _envelope(self, upper: bool) -> Envelope | None:
        return None


class FirstErrorOnward(FirstError):
    """Bounds that hold at a budget and at every larger budget too.

    No larger budget gives a phase fewer samples. So each tail is replaced by its `Envelope`: one bound that holds at
    that sample size and at all larger ones.
    """

    def _phases_that_count(self, budget: int) -> dict[int, int]:
        """Return every phase, since two that have the same size here may differ at a larger budget."""
        return self._every_phase(budget)

    def _shape(self, n: int, upper: bool) -> Shape:
        return self._envelope(upper).reference(n)

    def _envelope(self, upper: bool) -> Envelope:
        return Envelope(self.environment.tau, self.estimator, upper)
