"""A search of a fraction of a second, for one example of a property test.

A point drawn at random seldom breaks a claim that is nearly true. So some examples are found by the moves of the
full search. A property test then amounts to hill climbing with random restarts.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.work import OutOfWork, WorkMeter
from verify.checking.allowances import CASE_OF_SEARCH, SEARCH, scale_for
from verify.checking.judge import judge
from verify.checking.request import Params, Request
from verify.claims import Claim, Part
from verify.searching.climb import SHARDS, Climber, shards_of
from verify.searching.ends import at_each_end
from verify.searching.samples import SampleSpace
from verify.searching.scoring import CLEAR_OF_A_TIE, MARGIN, ROUGH, Trial
from verify.searching.shapes import Shapes

_WORK = (40, 40, 120, 400)
"""A search does one of these amounts of work. Most claims need many starts, and some need a longer climb."""

_SCATTERED = 0.4
"""The share of that work which goes to finding a start."""

_TURNS = 400
"""A space lists its special shapes in its first turns, and draws at random after them. This many covers both."""

_LOOKING_AROUND = 20
"""The work between two looks at what has been found, in `first_that_decides`."""

_SMALL_SAMPLES = (10, 100)
_TRIES_IN_A_SMALL_SAMPLE = 8
"""For each of these limits on n in turn, so many searches try to replace a violation in a larger sample."""

_MOST_JUDGED = 5
"""How many points without a ratio are judged, to tell a side that is 0 from a bound that is vacuous."""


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
    """A point, and whether it is a certified violation."""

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
        judged = 0
        with self._limited():
            while self._scorer.work < self.space.work:
                trials = self._scattered(_LOOKING_AROUND)
                if with_a_ratio := next(filter(_has_a_ratio, trials), None):
                    return with_a_ratio
                if trials and judged < _MOST_JUDGED:
                    judged += 1
                    if self._outcome(trials[0]) in ("holds", "violated"):
                        return trials[0]
        return None

    def placed(
        self, subject: Any, shape: Params, numbers: Mapping[str, Fraction | None], goes_to_an_end: bool
    ) -> Trial | None:
        """The point with these `numbers` for its free parameters, moved into the region. Those that are None are drawn.

        If it `goes_to_an_end`, one of them is then put at an end of its range, such as ε = 0.
        None if the region is not reached, or the sides have no ratio there.
        """
        dials, rng = self.space.dials, self.space.rng
        with self._limited():
            params = dials.drawn(subject, shape, rng.random())
            for name, number in numbers.items():
                params[name] = dials.tidy(name, float(rounded(params[name], 2) if number is None else number))
            point = self.space.inside(subject, params, keep="n")
            if point and _has_a_ratio(trial := self._scorer.trial(*point)):
                trial = self._real(trial)
                ends = list(at_each_end(self.space.region, self._part, trial)) if goes_to_an_end else []
                return ends[rng.integers(len(ends))] if ends else trial
        return None

    def run(self, fallback: Trial) -> Found:
        """The plainest violation that can be certified near the first one met, or else a tight point.

        The climb starts from the `fallback` if no other point is found at which the sides have a ratio.
        """
        work, best = self.space.rng.choice(_WORK), fallback
        with self._limited():
            starts = filter(_has_a_ratio, self._scattered(_SCATTERED * work))
            best = max(starts, key=lambda trial: trial.promise, default=fallback)
            best = self._climber.climbed(best, (1 - _SCATTERED) * work)
            if CLEAR_OF_A_TIE <= best.excess <= MARGIN:  # balls take long to settle a tie, if they can at all
                best = self._scorer.tally.clear or best
            # Floats may raise a false alarm. That is cheaper to rule out here than after the point is made plain.
            is_suspect = best.excess > MARGIN and self._outcome(best) != "holds"
            if is_suspect and (witness := self._climber.witness_near(best)):
                return Found(witness, refutes=True)
        return Found(self._real(best))

    def _real(self, trial: Trial) -> Trial:
        """With the distribution as the judge must see it."""
        return replace(trial, subject=self.space.real(trial.subject))

    @contextmanager
    def _limited(self) -> Iterator[None]:
        """A scope that is left when the shard's limit of work is reached. Scopes must not be nested."""
        with suppress(OutOfWork), self._scorer.meter:
            yield

    def _scattered(self, work: float) -> list[Trial]:
        """Points of the space's own choosing that lie inside the region, from random places in its sequence."""
        trials: list[Trial] = []
        until = self._scorer.work + work
        while self._scorer.work < until:
            self._scorer.estimated_work += 1
            turn = int(self.space.rng.integers(_TURNS))
            trials += [self._scorer.trial(*point) for point in self.space.scatter(turn)]
        return [trial for trial in trials if not trial.is_outside]

    def _outcome(self, trial: Trial) -> str:
        try:
            with WorkMeter(CASE_OF_SEARCH * scale_for(self._claim, ROUGH), separate=True):
                (case,) = judge(self._claim, self._part, self.space.real(trial.subject), [trial.params], ROUGH)
        except InputError:
            return "inapplicable"
        return case.outcome


def _has_a_ratio(trial: Trial) -> bool:
    """False where the point is outside the region, the bound is vacuous, or the smaller side is 0 or not a number."""
    return trial.excess > -math.inf
