"""One run of the search for a counterexample: stochastic hill climbing with random restarts.

A `Shard` (the task of one run) goes in, and a `ShardResult` comes out. A *point* is a *population* (a law, a set of
bandit arms or a finite space) with a value for each parameter, and a *trial* is a point with its score. The objective
is the trial's *fitness*. That has the sign of its *excess*, about log(smaller side/larger side), which is positive
where floats show the claim to fail (see `scoring.trial`). A `Space` proposes the points.

1. Draw random points, and keep the fittest of each *niche* (a coarse class of points), so that the starts are diverse.
2. Climb from many of them for a little while, then from fewer for longer, as in successive halving. One climb tries
   large steps, then a simplex search where the space has coordinates, and then random mutations. It only moves uphill.
3. At an *apparent violation*, make it clearer, shrink it, and ask the *judge* to certify it in ball arithmetic. If the
   judge does, the run is over. If not, floats may have misled, and the run goes on from other points.

Only a violation that the judge certifies is called a counterexample. So every constant here is a tuning choice, which
bears on speed and on which counterexample is found, if any, but not on its truth.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.streams import stream
from verify.checking.judge import judge
from verify.checking.populations import Population
from verify.checking.request import Params
from verify.claims import Bandits, FiniteSpaces, Ranks
from verify.searching.scoring.scorer import WITHOUT_SIMULATION, Scorer
from verify.searching.scoring.trial import TIE_TOLERANCE, Trial, fittest
from verify.searching.shards import Shard, ShardResult
from verify.searching.shrinking import CLEAR_EXCESS, shallower, shrunk
from verify.searching.simplex import simplex_search
from verify.searching.spaces.bandits import BanditSpace
from verify.searching.spaces.base import Space
from verify.searching.spaces.enumerated import FiniteSpace, ListedSpace
from verify.searching.spaces.near_atoms import AtomSpace
from verify.searching.spaces.one_law import SampleSpace
from verify.searching.unconfirmed import UnconfirmedViolation

SHARE_FOR_STARTS = 0.4
"""The share of a run's work that goes to drawing random points."""

_SHARE_FOR_SIMPLEX = 0.7
"""A simplex search may take this share of the work that a climb has left after its large steps."""

_DIVISOR_OF_WORK_FOR_CLARIFYING = 25
"""Making one violation clearer may take the run's work divided by this."""

_FEW_CLIMBS = 3
"""A stage with at most this many climbs no longer gives each kind of niche a turn."""

_DEPTHS_BETWEEN_CLASSES = (2, 40)
"""A trial's depth is -log of its bound on a probability. These depths divide a law's body, tail and far tail."""

_FAILURES_BEFORE_DISTRUST, _MOST_FAILURES = 5, 15
"""After the first number of failures to certify, slight violations are deferred to the end. After the second, all."""

_MOST_DEFERRED_JUDGED = 3
"""At the end, up to this many deferred violations are judged, and as many of those that were too deep to print."""

_MOST_FAILURES_TO_LEAVE_TAIL = 3
"""After this many violations have stayed too deep to print, no more work is spent on moving others out of the tail."""


def run_shard(shard: Shard) -> ShardResult:
    """Do one run. This is the task that is sent to a worker process."""
    with accuracy(), time_limits() as notes:
        result = Climber(shard).run()
    return replace(result, time_limits=notes)


def _space_class(shard: Shard) -> Callable[..., Space[Any]]:
    """Return the class of a shard's space. The kind of its population depends on the setting, which no type can say."""
    setting = shard.claim.setting
    if shard.near_atoms:
        return AtomSpace
    if isinstance(setting, Ranks) and setting.only:
        return ListedSpace
    if isinstance(setting, Bandits):
        return BanditSpace
    if isinstance(setting, FiniteSpaces):
        return FiniteSpace
    return SampleSpace


class Climber:
    """The state of one run. Use it inside `bounds.balls.accuracy`.

    Amounts of `work` are in the units of `Scorer.work`. The command `tighten`, which seeks the best value of a
    constant, changes what happens at a violation, by overriding `follow_up`, `select`, `climb_by_mutation` and
    `first_certified`.
    """

    held: Params
    """Parameters that have the same value at every point. `tighten` holds its constant, and changes it during a run."""
    certifying: WorkMeter
    """Counts the judge's work, apart from that of the climbs."""
    laws_not_certified: set[str]
    """The names of the populations at which an apparent violation could not be certified."""

    def __init__(self, shard: Shard, held: Params | None = None) -> None:
        self.shard = shard
        self.held = {} if held is None else held
        self.scorer = Scorer(shard.claim, shard.part)
        rng = stream(shard.seed, "atoms" if shard.near_atoms else "search", shard.part.name, shard.index)
        self.space: Space[Population] = _space_class(shard)(shard.claim, self.scorer, rng, self.held)
        self.space.work *= shard.share
        self.scorer.set_budget(self.space.work, shard.allowance)
        self.certifying = WorkMeter(shard.certifying_limit, separate=True)

        self.result = ShardResult(self.scorer.tally)
        self.laws_not_certified = set()
        self._failures_to_certify = 0
        self._too_deep: list[Trial] = []
        self._deferred: dict[str, Trial] = {}  # for each population's name, its clearest violation not yet judged

    # The whole run

    def run(self, starts: Sequence[Trial] = ()) -> ShardResult:
        """Search from random points and from these `starts`, until a counterexample is found or the work is spent."""
        scorer = self.scorer
        unjudged: list[Trial] = []
        try:
            with scorer.meter:
                self._climb_in_stages(starts)
        except OutOfWork:
            if scorer.latest_violation:  # it may not have been followed up yet
                unjudged.append(scorer.latest_violation)

        if not self._has_counterexample:
            unjudged += self._clearest_deferred()
            unjudged += sorted(self._too_deep, key=lambda trial: trial.depth)[:_MOST_DEFERRED_JUDGED]
            self.result.counterexample = self.first_certified(unjudged)
        tight_trials = (scorer.tightest, scorer.tightest_with_room, *scorer.fallbacks)
        self.result.tight_trials = [self.for_judge(trial) for trial in tight_trials if trial]
        return self.result

    def _climb_in_stages(self, starts: Sequence[Trial]) -> None:
        trials = [*map(self.rescored, starts), *self.random_starts(SHARE_FOR_STARTS)]
        for stage in self.space.stages:
            chosen = self._diverse_best(trials, stage.climbs)
            trials = []
            for start in chosen:
                summit = self.climb(start, work=stage.share * self.space.work / len(chosen))
                trials.append(self.follow_up(summit))

    @property
    def _has_counterexample(self) -> bool:
        return self.result.counterexample is not None

    @property
    def _must_stop(self) -> bool:
        return self._has_counterexample or self.scorer.meter.spent > self.shard.allowance.soft

    def rescored(self, trial: Trial) -> Trial:
        """Score a trial's point again, with the present values of the `held` parameters."""
        return self.scorer.trial(trial.population, trial.params | self.held)

    def for_judge(self, trial: Trial) -> Trial:
        """Return the trial with an exact law in place of one that exists only in floats."""
        return replace(trial, population=self.space.for_judge(trial.population))

    # Choosing where to start

    def random_starts(self, share: float) -> list[Trial]:
        """Spend this share of the run's work on random points, and return the fittest of each niche and depth."""
        fittest_by_niche: dict[Hashable, Trial] = {}
        deadline = self.scorer.work + share * self.space.work
        # The turn picks from the space's list of special points. Even and odd shards each take half of that list.
        turn = self.shard.index % 2
        while self.scorer.work < deadline and not self._must_stop:
            self.scorer.cost.total += 1  # even a turn that gives no point must use up some work
            for point in self.space.random_points(turn):
                trial = self.follow_up(self.scorer.trial(*point))
                if trial.fitness > -math.inf:
                    key = (_depth_class(trial), self.space.niche(*point))
                    fittest_by_niche[key] = fittest(fittest_by_niche.get(key, trial), trial)
            turn += 2
        return list(fittest_by_niche.values())

    def _diverse_best(self, trials: Sequence[Trial], count: int) -> list[Trial]:
        """Choose `count` trials to climb from: the fittest of each group, then the second fittest of each, and so on.

        Fitness is comparable only at similar depths, so trials are always grouped by depth. While `count` is large they
        are grouped by the kind of niche as well, because the fittest points often share a simple law that is a dead
        end.
        """
        if self.held:
            trials = [self.rescored(trial) for trial in trials]
        groups: dict[Hashable, list[Trial]] = {}
        for trial in sorted(trials, key=lambda trial: -trial.fitness):
            if trial.fitness > -math.inf:
                niche = self.space.niche(trial.population, trial.params)
                kind = niche.kind if count > _FEW_CLIMBS else None
                groups.setdefault((_depth_class(trial), kind), []).append(trial)
        in_turn = [trial for same_place in zip_longest(*groups.values()) for trial in same_place if trial]
        return in_turn[:count]

    # Climbing

    def climb(self, start: Trial, work: float) -> Trial:
        """Climb from one point with about this much work, and return the fittest point that is reached."""
        scorer, space = self.scorer, self.space
        deadline = scorer.work + work
        best = self.rescored(start) if self.held else start

        # Take large steps for as long as they gain, with half of the work at most.
        while scorer.work < deadline - work / 2 and best.seems_to_hold:
            before = best
            for point in space.large_steps(before.population, before.params):
                if self._must_stop:
                    return best
                best = self.select(best, [scorer.trial(*point)])
            if best is before:
                break

        coordinates = space.coordinates(best.population, best.params)
        if coordinates is not None and not self._must_stop:
            simplex_work = _SHARE_FOR_SIMPLEX * (deadline - scorer.work)
            best = self.select(best, simplex_search(coordinates, scorer, space.rng, simplex_work))
        return self.climb_by_mutation(best, deadline - scorer.work)

    def climb_by_mutation(self, start: Trial, work: float, goal: float = TIE_TOLERANCE) -> Trial:
        """Take each random mutation that is fitter, until the excess passes the `goal` or the work is spent."""
        scorer = self.scorer
        deadline = scorer.work + work
        best = start
        while scorer.work < deadline and best.excess <= goal and not self._must_stop:
            scorer.cost.total += 1  # even a mutation that gives no point must use up some work
            trials = [scorer.trial(*point) for point in self.space.mutations(best.population, best.params)]
            trusted = []
            for trial in trials:
                if self._is_distrusted(trial):
                    self.defer(trial)
                else:
                    trusted.append(trial)
            best = self.select(best, trusted)
        return best

    def select(self, current: Trial, proposals: Sequence[Trial]) -> Trial:
        """Return the point from which the climb goes on."""
        return fittest(current, *proposals)

    # Apparent violations

    def follow_up(self, trial: Trial) -> Trial:
        """Return the trial as it is, unless it is an apparent violation.

        An apparent violation is either judged now, which may end the run, or put off until the end. It is returned with
        the worst score, so that no climb starts from it again.
        """
        if trial.seems_to_hold or self._has_counterexample:
            return trial
        if trial.is_too_deep and len(self._too_deep) < _MOST_FAILURES_TO_LEAVE_TAIL:
            trial = self._shallower(trial)

        if trial.is_too_deep:
            self._too_deep.append(trial)
        elif self._is_distrusted(trial) or self._failures_to_certify >= _MOST_FAILURES:
            self.defer(trial)
        else:
            self.result.counterexample = self.counterexample_near(trial)
            if not self._has_counterexample:
                self._failures_to_certify += 1
                self.laws_not_certified.add(trial.population.name)
        return replace(trial, excess=-math.inf)

    def counterexample_near(self, violation: Trial) -> Trial | None:
        """Make an apparent violation clearer, then simpler, and certify it. None if no version of it is certified."""
        work = self.space.work / _DIVISOR_OF_WORK_FOR_CLARIFYING
        clearer = self.climb_by_mutation(violation, work, goal=CLEAR_EXCESS)
        simpler_versions = shrunk(self.space, self._shallower(clearer))
        return self.first_certified([*simpler_versions, clearer, violation])

    def first_certified(self, trials: Sequence[Trial]) -> Trial | None:
        """Judge the trials in turn, and return the first that is a certified violation, or None.

        Each that the judge can neither certify nor rule out is added to the result's `unconfirmed`.
        """
        distinct = {id(trial): trial for trial in trials}.values()
        for trial in distinct:
            try:
                exact = self.for_judge(trial)
                with self.certifying:
                    claim, part = self.shard.claim, self.shard.part
                    (case,) = judge(claim, part, exact.population, [exact.params], WITHOUT_SIMULATION)
            except InputError:
                continue
            if case.refutes:
                return exact
            if case.outcome in ("violated", "undecided"):
                self.result.unconfirmed.append(UnconfirmedViolation(exact, case))
        return None

    def defer(self, violation: Trial) -> None:
        """Keep an apparent violation to be judged at the end, unless a clearer one of its population is kept."""
        name = violation.population.name
        if name not in self._deferred or violation.excess > self._deferred[name].excess:
            self._deferred[name] = violation

    def _clearest_deferred(self) -> list[Trial]:
        """Return the deferred violations to judge. A law that has misled comes last, so it cannot hide another's."""

        def priority(trial: Trial) -> tuple[bool, float]:
            return trial.population.name in self.laws_not_certified, -trial.excess

        return sorted(self._deferred.values(), key=priority)[:_MOST_DEFERRED_JUDGED]

    def _is_distrusted(self, trial: Trial) -> bool:
        """Whether it is a slight violation, in a run in which floats have often misled."""
        is_slight = trial.is_apparent_violation and trial.excess < CLEAR_EXCESS
        return is_slight and self._failures_to_certify >= _FAILURES_BEFORE_DISTRUST

    def _shallower(self, violation: Trial) -> Trial:
        return shallower(self.space, violation, is_complement=self.shard.part.is_complement)


def _depth_class(trial: Trial) -> int:
    """Return 0 for a point in the body of the law, 1 for one in its tail, and 2 for one in its far tail."""
    return sum(trial.depth > boundary for boundary in _DEPTHS_BETWEEN_CLASSES)
