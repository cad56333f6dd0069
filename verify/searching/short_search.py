"""A search of a fraction of a second, which gives one example for a property test.

A point drawn at random seldom breaks a claim that is nearly true. So some examples are the end of a short climb, by the
proposals of the full search. A property test then amounts to hill climbing with random restarts, one to an example.

A *point* is a *population* (a law, a set of bandit arms or a finite space) with a value for each parameter, and a
*trial* is a point with its score in floats. A *part* is one inequality of the claim, and its *region* is where its
conditions hold. The *judge* decides a part at a point, in ball arithmetic where it can.

The test's assertion judges each example afresh. So every constant here is a tuning choice: only speed, the probability
of finding a counterexample and its looks depend on it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import NamedTuple

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.runtime.work import OutOfWork, WorkMeter
from verify.checking.judge import judge
from verify.checking.populations import Population
from verify.checking.request import Params, Request
from verify.checking.work_limits import CASE_OF_SEARCH, SEARCH, scale_for
from verify.claims import Claim, Part
from verify.searching.endpoints import at_each_end
from verify.searching.hill_climbing import SHARE_FOR_STARTS, Climber
from verify.searching.scoring.scorer import WITHOUT_SIMULATION
from verify.searching.scoring.trial import NEAR_TIE, TIE_TOLERANCE, Trial, fittest
from verify.searching.shards import SHARDS_PER_EFFORT, shards_of
from verify.searching.spaces.one_law import SampleSpace
from verify.searching.spaces.shapes import ShapeProposals

_PROBABILITY_BY_WORK = {40: 0.5, 120: 0.25, 400: 0.25}
"""The distribution of the work that one search does. Most claims need many starts, and some a longer climb.

The unit of work is the cheapest evaluation of a point (see `scoring.costs`).
"""

_TURNS = 400
"""`Space.random_points` is given a random turn below this. Low ones may give special ranks, such as k = 1."""

_WORK_OF_A_BATCH = 20
"""The work between two looks at what has been found, in `first_informative_point`."""

_SMALL_SAMPLES = (10, 100)
_SEARCHES_IN_A_SMALL_SAMPLE = 8
"""For each of these limits on n in turn, this many searches try to replace a violation in a larger sample."""

_DIGITS_OF_A_DRAWN_PARAMETER = 2

_MOST_TIES_JUDGED = 3
"""How many points that may have equal sides are judged at a time."""

_MOST_SIMPLIFICATIONS_JUDGED = 100
"""How many simpler points are judged, to shrink a violation that floats do not show."""


def tight_point(claim: Claim, part: Part, seed: int, fallback: Trial) -> Trial:
    """Return the point of one `ShortSearch.run`. If that is a violation at a large n, try for one at a small n.

    Shrinking alone seldom gets there, since a small sample may need quite another law.
    """
    first = ShortSearch(claim, part, seed).run(fallback)
    if not first.is_violation:
        return first.trial
    n = first.trial.params.get("n", 1)
    for max_n in _SMALL_SAMPLES:
        if n <= max_n:
            break
        search = ShortSearch(claim, part, seed, max_n)
        results = (search.run(fallback) for _ in range(_SEARCHES_IN_A_SMALL_SAMPLE))
        violation = next((result.trial for result in results if result.is_violation), None)
        if violation and violation.params["n"] < n:
            return violation
    return first.trial


class ShortResult(NamedTuple):
    """The point at which a short search ended, and whether the judge found a violation there."""

    trial: Trial
    is_violation: bool = False


class ShortSearch:
    """One run (a shard) of the full search, used a step at a time. All its random choices follow from the seed.

    Use it inside `bounds.balls.accuracy`. It draws no sample size above `max_n`, unless the claim's region asks for
    one. A point is *informative* if floats can compare its sides, and its bound is not vacuous (as a bound of 2 on a
    probability is).
    """

    def __init__(self, claim: Claim, part: Part, seed: int, max_n: int | None = None) -> None:
        request = Request(seed=seed)
        allowance = SEARCH.times(scale_for(claim, request))
        shards = shards_of(claim, part, request, range(SHARDS_PER_EFFORT), allowance)
        self._claim = claim
        self._part = part
        self._climber = Climber(shards[seed % len(shards)])
        self._scorer = self._climber.scorer
        self.space = self._climber.space
        if max_n and isinstance(self.space, SampleSpace):
            self.space.shapes = ShapeProposals(claim.setting, max_n, self.space.rng)

    def first_informative_point(self) -> Trial | None:
        """Return an informative point of the region, or None if the work of a whole shard finds none."""
        with self._within_limit():
            while self._scorer.work < self.space.work:
                if trials := self._informative_points(_WORK_OF_A_BATCH):
                    return trials[0]
        return None

    def point_near(
        self, population: Population, shape: Params, values: Mapping[str, Fraction | None], goes_to_an_end: bool
    ) -> Trial | None:
        """Return a point that Hypothesis drew, moved into the region. None if that fails, or it is not informative.

        `shape` has the sample size, the rank or the quantile level. `values` has the other, free parameters, and those
        that are None are drawn here, on the scale of the law. If the point `goes_to_an_end`, one of them is then put at
        an end of its range, such as ε = 0.
        """
        free, rng = self.space.free_parameters, self.space.rng
        with self._within_limit():
            params = free.drawn(population, shape, rng.random())
            for name, value in values.items():
                chosen = rounded(params[name], _DIGITS_OF_A_DRAWN_PARAMETER) if value is None else value
                params[name] = free.nearest_allowed(name, float(chosen))
            point = self.space.repaired(population, params, keep="n")
            if point is None:
                return None
            trial = self._scorer.trial(*point)
            if not trial.is_informative:
                return None
            trial = self._climber.for_judge(trial)
            at_ends = list(at_each_end(self.space.region, self._part, trial)) if goes_to_an_end else []
            return at_ends[rng.integers(len(at_ends))] if at_ends else trial
        return None

    def run(self, fallback: Trial) -> ShortResult:
        """Climb once from the best of a few random points. Returns a shrunk violation, or else a tight point.

        The climb starts from the `fallback` if none of the random points is informative.
        """
        work = self.space.rng.choice(list(_PROBABILITY_BY_WORK), p=list(_PROBABILITY_BY_WORK.values()))
        best = fallback
        with self._within_limit():
            starts = self._informative_points(SHARE_FOR_STARTS * work)
            if violation := self._violation_by_a_tie(starts):
                return ShortResult(violation, is_violation=True)
            if starts:
                best = fittest(*starts)
            best = self._climber.climb(best, (1 - SHARE_FOR_STARTS) * work)
            if violation := self._counterexample_near(best) or self._violation_by_a_tie([best]):
                return ShortResult(violation, is_violation=True)
            is_near_a_tie = NEAR_TIE <= best.excess <= TIE_TOLERANCE
            if is_near_a_tie:  # ball arithmetic takes long to settle one, if it can at all
                best = self._scorer.tightest_with_room or best
        return ShortResult(self._climber.for_judge(best))

    def _counterexample_near(self, trial: Trial) -> Trial | None:
        """Return a shrunk and certified violation, if this trial is an apparent one and leads to one."""
        if trial.seems_to_hold:
            return None
        if self._outcome(trial) == "holds":  # a false alarm is cheaper to find before shrinking than after
            return None
        return self._climber.counterexample_near(trial)

    def _violation_by_a_tie(self, trials: Sequence[Trial]) -> Trial | None:
        """For a strict claim, return a shrunk violation if one of these trials has equal sides.

        Floats cannot show that, so the judge is asked about each trial whose sides may be equal. Two sides of 0 have an
        excess of -inf.
        """
        if self._part.relation not in ("<", ">"):
            return None
        possible_ties = [trial for trial in trials if trial.is_tie or trial.excess == -math.inf]
        for trial in possible_ties[:_MOST_TIES_JUDGED]:
            if self._outcome(trial) == "violated":
                return self._shrunk_by_judging(trial)
        return None

    def _shrunk_by_judging(self, violation: Trial) -> Trial:
        """Take the first simpler point that the judge calls violated, and repeat until there is none."""
        simplifications = self.space.simplifications(violation.population, violation.params)
        for _ in range(_MOST_SIMPLIFICATIONS_JUDGED):
            point = next(simplifications, None)
            if point is None:
                break
            trial = Trial(point.population, point.params)
            if self._outcome(trial) == "violated":
                violation = trial
                simplifications = self.space.simplifications(*point)
        return self._climber.for_judge(violation)

    @contextmanager
    def _within_limit(self) -> Iterator[None]:
        """Open a scope that is left quietly when the shard's limit of work is reached. Scopes must not be nested."""
        with suppress(OutOfWork), self._scorer.meter:
            yield

    def _informative_points(self, work: float) -> list[Trial]:
        """Spend this much work on random points, and return those that are informative."""
        trials: list[Trial] = []
        deadline = self._scorer.work + work
        while self._scorer.work < deadline:
            self._scorer.cost.total += 1  # even a turn that gives no point must use up some work
            turn = int(self.space.rng.integers(_TURNS))
            trials += [self._scorer.trial(*point) for point in self.space.random_points(turn)]
        return [trial for trial in trials if trial.is_informative]

    def _outcome(self, trial: Trial) -> str:
        """Return the judge's outcome at a point, under a limit of work of its own."""
        limit = CASE_OF_SEARCH * scale_for(self._claim, WITHOUT_SIMULATION)
        try:
            with WorkMeter(limit, separate=True):
                population = self.space.for_judge(trial.population)
                (case,) = judge(self._claim, self._part, population, [trial.params], WITHOUT_SIMULATION)
        except InputError:
            return "inapplicable"
        return case.outcome
