"""A search of a fraction of a second, for one example of a property test.

A point drawn at random seldom breaks a claim that is nearly true. So an example may first be moved uphill, by the moves
of the full search. A property test then amounts to hill climbing with random restarts.
"""

from contextlib import suppress
from dataclasses import replace

from bounds.work import OutOfWork
from verify.checking.allowances import SHORT_SEARCH, scale_for
from verify.checking.request import Request
from verify.claims import Claim, Part
from verify.searching.atom_space import has_atoms
from verify.searching.climb import Climber, Shard
from verify.searching.scoring import CLEAR_OF_A_TIE, MARGIN, Trial

_SCATTERED = 0.4
"""The share of the work that goes to other starting points."""

_TURNS = 400
"""A space lists its special shapes in its first turns, and draws at random after them. This many covers both."""


class ShortSearch:
    """All that it does follows from the seed. Run it inside `bounds.balls.accuracy`.

    Amounts of `work` are in the units of `Scorer`. Where the class has laws that are close to a few points, odd seeds
    search among those.
    """

    def __init__(self, claim: Claim, part: Part, seed: int) -> None:
        near_atoms = seed % 2 == 1 and has_atoms(claim, part)
        allowance = SHORT_SEARCH.times(scale_for(claim, Request()))
        shard = Shard(claim, part, seed, 0, near_atoms=near_atoms, certifying_limit=allowance.hard)
        self._climber = Climber(shard)
        self.space, self.scorer = self._climber.space, self._climber.scorer
        self.scorer.pace(self.space.work, allowance)

    def scattered(self, work: float) -> list[Trial]:
        """Points of the space's own choosing, from random places in its sequence. They are inside the region."""
        trials: list[Trial] = []
        until = self.scorer.work + work
        with suppress(OutOfWork), self.scorer.meter:
            while self.scorer.work < until:
                self.scorer.estimated_work += 1
                for point in self.space.scatter(int(self.space.rng.integers(_TURNS))):
                    trials.append(self.scorer.trial(*point))
        return [trial for trial in trials if not trial.is_outside]

    def climbed(self, start: Trial, work: float) -> Trial:
        """A violation in floats, or else a tight point that is no tie: balls take long to settle one, if they can."""
        best = max([start, *self.scattered(_SCATTERED * work)], key=lambda trial: trial.promise)
        with suppress(OutOfWork), self.scorer.meter:
            best = self._climber.climbed(best, (1 - _SCATTERED) * work)
        if CLEAR_OF_A_TIE <= best.excess <= MARGIN:
            return self.scorer.tally.clear or best
        return best

    def simplified(self, trial: Trial) -> Trial:
        """For a violation, the plainest one nearby that can be certified. Any other point stays as it is."""
        with suppress(OutOfWork), self.scorer.meter:
            self._climber.resolved(trial)
        return self._climber.climb.witness or replace(trial, subject=self.space.real(trial.subject))
