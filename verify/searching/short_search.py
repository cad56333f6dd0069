"""A search of a fraction of a second, for one example of a property test.

A point drawn at random seldom breaks a claim that is nearly true. So some examples are found by the moves of the
full search. A property test then amounts to hill climbing with random restarts.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.runtime.work import OutOfWork, WorkMeter
from verify.checking.judge import judge
from verify.checking.request import Params, Request
from verify.checking.work_limits import CASE_OF_SEARCH, SEARCH, scale_for
from verify.claims import Claim, Part
from verify.searching.endpoints import at_each_end
from verify.searching.hill_climbing import SHARDS, Climber, shards_of
from verify.searching.scoring.scorer import CLEAR_OF_A_TIE, MARGIN, ROUGH, Trial
from verify.searching.spaces.one_law import SampleSpace
from verify.searching.spaces.ranks import Shapes

_AMOUNTS_OF_WORK = {40: 0.5, 120: 0.25, 400: 0.25}
"""How much work a search does, with the chance of each. Most claims need many starts, and some a longer climb."""

_SCATTERED = 0.4
"""The share of that work which goes to finding a start."""

_TURNS = 400
"""`Space.scatter` is called with a number below this. Low ones give special ranks, such as k = 1, and others any."""

_LOOKING_AROUND = 20
"""The work between two looks at what has been found, in `first_that_decides`."""

_SMALL_SAMPLES = (10, 100)
_TRIES_IN_A_SMALL_SAMPLE = 8
"""For each of these limits on n in turn, so many searches try to replace a violation in a larger sample."""

_MOST_TIES = 3
"""How many points that may have equal sides are judged at a time."""

_MOST_JUDGED = 100
"""How many simpler points are judged, for a violation that floats do not show."""


def tight_point(claim: Claim, part: Part, seed: int, fallback: Trial) -> Trial:
    """The point of one `ShortSearch.run`. If that is a violation in a large sample, one in a small sample is sought."""
    first = ShortSearch(claim, part, seed).run(fallback)
    size = first.trial.params.get("n", 1)
    for max_n in _SMALL_SAMPLES:
        if not first.refutes or size <= max_n:
            break
        search = ShortSearch(claim, part, seed, max_n)
        runs = (search.run(fallback) for _ in range(_TRIES_IN_A_SMALL_SAMPLE))
        other = next((run.trial for run in runs if run.refutes), None)
        if other and other.params["n"] < size:
            return other
    return first.trial


class Found(NamedTuple):
    """A point, and whether the judge found a violation there."""

    trial: Trial
    refutes: bool = False


class ShortSearch:
    """One shard of the full search, used a step at a time. All that it does follows from the seed.

    Run it inside `bounds.balls.accuracy`. Amounts of `work` are in the units of `Scorer`. It draws no sample size
    above `max_n`, unless the claim's region asks for one.
    """

    def __init__(self, claim: Claim, part: Part, seed: int, max_n: int | None = None) -> None:
        request = Request(seed=seed)
        shards = shards_of(claim, part, request, range(SHARDS), SEARCH.times(scale_for(claim, request)))
        self._claim, self._part, self._climber = claim, part, Climber(shards[seed % len(shards)])
        self.space, self._scorer = self._climber.space, self._climber.scorer
        if max_n and isinstance(self.space, SampleSpace):
            self.space.shapes = Shapes(claim.setting, max_n, self.space.rng)

    def first_that_decides(self) -> Trial | None:
        """A point of the region at which the claim says something, if the work of a whole shard finds one."""
        with self._limited():
            while self._scorer.work < self.space.work:
                if trials := self._scattered(_LOOKING_AROUND):
                    return trials[0]
        return None

    def placed(
        self, population: Any, shape: Params, numbers: Mapping[str, Fraction | None], goes_to_an_end: bool
    ) -> Trial | None:
        """The point with these `numbers` for its free parameters, moved into the region. Those that are None are drawn.

        If it `goes_to_an_end`, one of them is then put at an end of its range, such as ε = 0.
        None if the region is not reached, or if the claim says nothing there.
        """
        dials, rng = self.space.dials, self.space.rng
        with self._limited():
            params = dials.drawn(population, shape, rng.random())
            for name, number in numbers.items():
                params[name] = dials.tidy(name, float(rounded(params[name], 2) if number is None else number))
            point = self.space.inside(population, params, keep="n")
            if point and (trial := self._scorer.trial(*point)).says_something:
                trial = self._real(trial)
                ends = list(at_each_end(self.space.region, self._part, trial)) if goes_to_an_end else []
                return ends[rng.integers(len(ends))] if ends else trial
        return None

    def run(self, fallback: Trial) -> Found:
        """A simple violation, or else a tight point.

        The climb starts from the `fallback` if no other point is found at which the claim says something.
        """
        work = self.space.rng.choice(list(_AMOUNTS_OF_WORK), p=list(_AMOUNTS_OF_WORK.values()))
        best = fallback
        with self._limited():
            starts = self._scattered(_SCATTERED * work)
            if witness := self._witness_with_equal_sides(starts):
                return Found(witness, refutes=True)
            best = max(starts, key=lambda trial: trial.promise, default=fallback)
            best = self._climber.climbed(best, (1 - _SCATTERED) * work)
            if witness := self._witness_near(best) or self._witness_with_equal_sides([best]):
                return Found(witness, refutes=True)
            is_near_a_tie = CLEAR_OF_A_TIE <= best.excess <= MARGIN
            if is_near_a_tie:  # ball arithmetic takes long to settle one, if it can at all
                best = self._scorer.tally.clear or best
        return Found(self._real(best))

    def _witness_near(self, trial: Trial) -> Trial | None:
        """For a violation in floats, a certified one with a simple distribution and round numbers, if there is one."""
        if trial.excess <= MARGIN or self._outcome(trial) == "holds":  # a false alarm is cheaper to find now than later
            return None
        return self._climber.witness_near(trial)

    def _witness_with_equal_sides(self, trials: Sequence[Trial]) -> Trial | None:
        """Equal sides break a strict claim, and floats cannot show that. Two sides of 0 have an excess of -inf."""
        if self._part.relation not in ("<", ">"):
            return None
        ties = [trial for trial in trials if abs(trial.excess) <= MARGIN or trial.excess == -math.inf]
        violation = next((trial for trial in ties[:_MOST_TIES] if self._outcome(trial) == "violated"), None)
        return self._simplified_by_judging(violation) if violation else None

    def _simplified_by_judging(self, violation: Trial) -> Trial:
        """Take the first simpler point that is still a violation, until there is none."""
        simpler = self.space.plainer(violation.population, violation.params)
        for _ in range(_MOST_JUDGED):
            if (point := next(simpler, None)) is None:
                break
            if self._outcome(trial := Trial(*point)) == "violated":
                violation, simpler = trial, self.space.plainer(*point)
        return self._real(violation)

    def _real(self, trial: Trial) -> Trial:
        """The search has hazards that exist in floats only. This builds the distribution of the same name."""
        return replace(trial, population=self.space.real(trial.population))

    @contextmanager
    def _limited(self) -> Iterator[None]:
        """A scope that is left when the shard's limit of work is reached. Scopes must not be nested."""
        with suppress(OutOfWork), self._scorer.meter:
            yield

    def _scattered(self, work: float) -> list[Trial]:
        """Random points of the space's own choosing, at which the claim says something."""
        trials: list[Trial] = []
        until = self._scorer.work + work
        while self._scorer.work < until:
            self._scorer.estimated_work += 1
            turn = int(self.space.rng.integers(_TURNS))
            trials += [self._scorer.trial(*point) for point in self.space.scatter(turn)]
        return [trial for trial in trials if trial.says_something]

    def _outcome(self, trial: Trial) -> str:
        try:
            with WorkMeter(CASE_OF_SEARCH * scale_for(self._claim, ROUGH), separate=True):
                (case,) = judge(self._claim, self._part, self.space.real(trial.population), [trial.params], ROUGH)
        except InputError:
            return "inapplicable"
        return case.outcome
