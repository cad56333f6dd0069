"""One shard of a round of `tighten`: hill climbing during which the claim's constant moves.

The command `tighten` seeks a constant's best value by *rounds* of searches, and a *shard* is one independent run of a
search. A value is *weaker* if the claim is easier to satisfy at it.

An ordinary search ends at its first counterexample. Here a violation is instead followed along the constant's axis, to
the weakest value at which that point still fails. That is a *record*. The constant is moved just past it, and the climb
goes on from the same point, which is now a near miss. So one shard can drive the constant a long way.

Records are found in floats. A few are certified in ball arithmetic on the way, so that floats cannot lead far astray,
and the last are shrunk and certified at the end. Only a certified violation is returned as a counterexample, so the
constants here bear on how close to the best value a shard comes, and not on whether a value that it refutes is false.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from bounds.balls import accuracy
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import OutOfWork
from verify.searching.hill_climbing import Climber
from verify.searching.scoring.trial import TIE_TOLERANCE, Trial
from verify.searching.shards import Shard
from verify.searching.shrinking import shrunk
from verify.searching.tightening.bisection import GAP, last_true_toward, step_from

_STEP_PAST_A_RECORD = GAP / 10
"""How far past a record the constant is moved, as a share of its value."""

_STEP_BACK_TO_CERTIFY = GAP / 8
"""At a record the sides are nearly equal, so it is certified at a value that is stronger by this share."""

_MOST_UNCERTIFIED_DRIFT = Fraction(1, 8)
"""A record is certified at once if it is further than this share of its value from the last certified record."""

_MOST_LAWS_NOT_CERTIFIED = 12
"""Once the violations of more laws than this could not be certified, every new one is deferred to the end."""

_WEAKEST_RECORDS_JUDGED, _OTHER_RECORDS_JUDGED = 3, 6
"""At the end, the weakest few records are judged in turn, and then at most about this many of the others."""


@dataclass(frozen=True)
class ConstantTask:
    """The task of one shard."""

    shard: Shard
    name: str
    """The name of the constant, which is a free parameter of the shard's claim."""
    first_value: Fraction
    limit: Fraction
    """The weakest value that the constant may take."""
    weaker: int
    """1 if a larger value makes the claim weaker, and -1 if a smaller one does."""
    starts: Sequence[Trial] = ()
    """Points to climb from, besides the random ones."""


class ConstantResult(NamedTuple):
    """What one shard found, and what that took."""

    counterexample: Trial | None
    """The certified violation with the weakest value of the constant, which is among its parameters."""
    unconfirmed_values: list[Fraction]
    """The values at which a violation was credible, but could not be certified."""
    points: int
    work: float
    """The work of climbing and of certifying together, as the integrators count it (see `bounds.runtime.work`)."""
    time_limits: list[str]
    largest_n: int = 0
    """The largest sample size that was tried, or 0 if there was none."""


def run_constant_task(task: ConstantTask) -> ConstantResult:
    """Run one shard. This is the task that is sent to a worker process."""
    with accuracy(), time_limits() as notes:
        climber = ConstantClimber(task)
        climber.run(task.starts)
        counterexample = climber.weakest_counterexample()
    credible = [violation for violation in climber.result.unconfirmed if violation.is_credible]
    tally = climber.scorer.tally
    return ConstantResult(
        counterexample,
        unconfirmed_values=[violation.trial.params[task.name] for violation in credible],
        points=tally.points,
        work=climber.scorer.meter.spent + climber.certifying.spent,
        time_limits=notes,
        largest_n=int(tally.extents["n"].high) if "n" in tally.extents else 0,
    )


class ConstantClimber(Climber):
    """A `Climber` that answers a violation by weakening the constant, whose present value is in `held`."""

    def __init__(self, task: ConstantTask) -> None:
        super().__init__(task.shard, held={task.name: task.first_value})
        self._task = task
        self._records: list[Trial] = []  # the weakest is the last
        self._last_certified_record = task.first_value
        self._weakest_certified: Trial | None = None

    # What differs from an ordinary climb

    def select(self, current: Trial, proposals: Sequence[Trial]) -> Trial:
        """Choose the fittest point, and follow it up at once, so that a violation does not end the climb."""
        return self.follow_up(super().select(current, proposals), otherwise=current)

    def climb_by_mutation(self, start: Trial, work: float, goal: float = TIE_TOLERANCE) -> Trial:
        """Climb as usual, after scoring the start again, since the constant may have moved."""
        return super().climb_by_mutation(self.follow_up(self.rescored(start)), work, goal)

    def first_certified(self, trials: Sequence[Trial]) -> Trial | None:
        """Certify as usual, and remember the weakest violation. Of two at one value, the later is the simpler."""
        certified = super().first_certified(trials)
        earlier = self._weakest_certified
        if certified and (earlier is None or self._weakness(certified) >= self._weakness(earlier)):
            self._weakest_certified = certified
        return certified

    def follow_up(self, trial: Trial, otherwise: Trial | None = None) -> Trial:
        """Return the point from which to go on. If the trial fails at the present value, first move the constant.

        Where the climb cannot go on from the trial, the result is `otherwise`, or else the trial with the worst score.
        """
        if trial.seems_to_hold:
            return trial
        # `excess` is a trial's score in floats. Above `TIE_TOLERANCE` it is a violation, and -inf is the worst.
        dead_end = otherwise or replace(trial, excess=-math.inf)
        trial = self.rescored(trial)  # it may have been scored at an earlier value
        if trial.seems_to_hold:
            return trial

        task = self._task
        has_failed_at_limit = self.held[task.name] == task.limit and bool(self._records)
        if has_failed_at_limit:
            return dead_end
        # `laws_not_certified` names the laws at which floats showed a violation that could not be certified. Such a law
        # must not move the constant. `defer` keeps its clearest violation, to be judged at the end of the run.
        law_has_misled = trial.population.name in self.laws_not_certified
        if law_has_misled or len(self.laws_not_certified) > _MOST_LAWS_NOT_CERTIFIED:
            self.defer(trial)
            return dead_end

        # Keep the point fixed, and weaken the constant toward its limit for as long as the point still fails.
        record_value = last_true_toward(
            lambda value: self._scored_at(trial, value).is_apparent_violation,
            self.held[task.name],
            task.limit,
            task.weaker,
        )
        record = self._scored_at(trial, record_value)
        if not self._can_trust(record):
            self.laws_not_certified.add(trial.population.name)
            self.defer(trial)  # it may yet be certified at the value where it first failed
            return dead_end
        self._records.append(record)
        self.held[task.name] = step_from(record_value, task.weaker, _STEP_PAST_A_RECORD, task.limit)
        return dead_end if record_value == task.limit else self.rescored(trial)

    def _can_trust(self, record: Trial) -> bool:
        """Whether to accept a record: because it is close to one that was certified, or else by certifying it now."""
        value = record.params[self._task.name]
        is_close = abs(value - self._last_certified_record) <= abs(value) * _MOST_UNCERTIFIED_DRIFT
        if self._records and is_close:
            return True
        if self.first_certified([self._scored_at(record, self._value_to_certify(value))]) is None:
            return False
        self._last_certified_record = value
        return True

    # After the run

    def weakest_counterexample(self) -> Trial | None:
        """Return the certified violation with the weakest value, or None if there is none. Call it after `run`.

        It is usually one of the last records, which is shrunk and certified here.
        """
        name = self._task.name
        for record in self._records_to_judge():
            value = self._value_to_certify(record.params[name])
            try:
                with self.scorer.meter:
                    versions = shrunk(self.space, self._scored_at(record, value))
            except OutOfWork:  # it cannot be shrunk, but it must still be certified, or reported as unconfirmed
                versions = [replace(record, params=record.params | {name: value})]
            if self.first_certified(versions):
                break

        # Equal sides break a strict inequality, and floats show no violation there. The scorer writes > as <.
        if self._weakest_certified is None and self.scorer.part.relation == "<":
            self.first_certified([trial for trial in self.result.tight_trials if trial.is_tie])
        return self._weakest_certified

    def _records_to_judge(self) -> list[Trial]:
        """Return the weakest records, then a few spread over the others, and last the first, which is the surest."""
        weakest_first = self._records[::-1]
        stride = 1 + len(weakest_first) // _OTHER_RECORDS_JUDGED
        weakest, others = weakest_first[:_WEAKEST_RECORDS_JUDGED], weakest_first[_WEAKEST_RECORDS_JUDGED:]
        return [*weakest, *others[::stride], *self._records[:1]]

    # Values of the constant

    def _scored_at(self, trial: Trial, value: Fraction) -> Trial:
        return self.scorer.trial(trial.population, trial.params | {self._task.name: value})

    def _weakness(self, trial: Trial) -> Fraction:
        return self._task.weaker * trial.params[self._task.name]

    def _value_to_certify(self, record_value: Fraction) -> Fraction:
        """Return a round value at which a record fails more clearly, but none stronger than the shard began with.

        A record at the limit stays there, to show that every allowed value fails.
        """
        task = self._task
        if record_value == task.limit:
            return record_value
        return step_from(record_value, -task.weaker, _STEP_BACK_TO_CERTIFY, limit=task.first_value)
