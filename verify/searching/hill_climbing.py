"""One shard of a search: scatter points, climb from the best of each kind, then shrink a violation and certify it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, zip_longest

import numpy as np

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.runtime.work import OutOfWork, WorkMeter, is_running_out
from simulations.streams import stream
from verify.checking.judge import judge
from verify.checking.request import Params, Request
from verify.checking.work_limits import UNLIMITED, Allowance, for_certifying
from verify.claims import Bandits, Claim, FiniteSpaces, Part, Ranks
from verify.searching.scoring.scorer import MARGIN, ROUGH, Scorer, Tally, Trial
from verify.searching.spaces.base import BanditSpace, FiniteSpace, ListedSpace, Space
from verify.searching.spaces.near_atoms import AtomSpace, has_atoms
from verify.searching.spaces.one_law import SampleSpace
from verify.searching.unconfirmed import Doubt

SHARDS = 2
"""How many independent climbs a search makes for each unit of effort."""

_SCATTERED = 0.4
_FAILURES_BEFORE_DISTRUST, _MOST_FAILURES = 5, 15
"""After so many suspects could not be certified, slight ones are set aside until the end, and then all are."""

_MOST_SET_ASIDE = 3
"""How many suspects that were set aside are judged at the end. As many again are, of those too deep in a tail."""

_CLEAR = 0.1
_SIMPLEX_SHARE, _SIMPLEX_STEP, _WORST_LOSS = 0.7, 0.5, 1e100


@dataclass(frozen=True)
class Shard:
    """`share` is how much of the usual work it does. One that is `near_atoms` tries only laws close to a few points."""

    claim: Claim
    part: Part
    seed: int
    index: int
    share: float = 1
    near_atoms: bool = False
    allowance: Allowance = UNLIMITED
    certifying_limit: float = math.inf


def shards_of(claim: Claim, part: Part, request: Request, indices: range, allowance: Allowance) -> list[Shard]:
    """One for each index, and as many again if the claim's class has laws that are close to a few points.

    They share the allowance. More effort brings more shards and not longer climbs, but it lets each shard certify a
    costlier violation.
    """
    kinds = (False, True) if has_atoms(claim, part) else (False,)
    each = allowance.times(1 / (len(kinds) * len(indices)))
    limit = for_certifying(each, request)
    return [
        Shard(claim, part, request.seed, index, near_atoms=kind, allowance=each, certifying_limit=limit)
        for kind in kinds
        for index in indices
    ]


@dataclass
class Climb:
    """What a shard found and covered.

    The `witness` is a certified violation. The `doubts` are violations that were neither certified nor ruled out.
    """

    tally: Tally = field(default_factory=Tally)
    witness: Trial | None = None
    doubts: list[Doubt] = field(default_factory=list)
    time_limits: list[str] = field(default_factory=list)


def run_shard(shard: Shard) -> Climb:
    with accuracy(), time_limits() as notes:
        climb = Climber(shard).run()
    return replace(climb, time_limits=notes)


def _space_for(shard: Shard) -> type[Space]:
    claim = shard.claim
    if shard.near_atoms:
        return AtomSpace
    if isinstance(claim.setting, Ranks) and claim.setting.only:
        return ListedSpace
    kinds: dict[type, type[Space]] = {Bandits: BanditSpace, FiniteSpaces: FiniteSpace}
    return kinds.get(type(claim.setting), SampleSpace)


class Climber:
    """Parameters that are `held` have one value at every point."""

    def __init__(self, shard: Shard, held: Params | None = None) -> None:
        self.shard, self.scorer, self.held = shard, Scorer(shard.claim, shard.part), {} if held is None else held
        rng = stream(shard.seed, "atoms" if shard.near_atoms else "search", shard.part.name, shard.index)
        self.space = _space_for(shard)(shard.claim, self.scorer, rng, self.held)
        self.space.work *= shard.share
        self.scorer.pace(self.space.work, shard.allowance)
        self.certifying = WorkMeter(shard.certifying_limit, separate=True)
        self.climb, self._failures_to_certify = Climb(self.scorer.tally), 0
        self._remote: list[Trial] = []
        self._set_aside: dict[str, Trial] = {}  # for each law, its clearest suspect that was not judged
        self.laws_not_certified: set[str] = set()

    def run(self, starts: Sequence[Trial] = ()) -> Climb:
        pending: list[Trial] = []
        try:
            with self.scorer.meter:
                self._climb_in_rounds(starts)
        except OutOfWork:  # a violation may have been seen, and not yet followed up
            pending = [self.scorer.latest_suspect] if self.scorer.latest_suspect else []
        pending += self._clearest_set_aside()
        pending += sorted(self._remote, key=lambda trial: trial.depth)[:_MOST_SET_ASIDE]
        self.climb.witness = self.climb.witness or self.certified(pending)
        tally = self.climb.tally
        kept = (tally.tightest, tally.clear, *tally.kept)
        tally.kept, tally.tightest, tally.clear = [self._real(trial) for trial in kept if trial], None, None
        return self.climb

    def _climb_in_rounds(self, starts: Sequence[Trial]) -> None:
        best = [*map(self.again, starts), *self.scatter(_SCATTERED)]
        for size, share in self.space.rounds:
            chosen = self._chosen(best, size)
            best = [self.resolved(self.climbed(start, share * self.space.work / len(chosen))) for start in chosen]

    @property
    def finished(self) -> bool:
        return self.climb.witness is not None

    @property
    def must_stop(self) -> bool:
        return self.finished or self.scorer.meter.spent > self.shard.allowance.soft

    def again(self, trial: Trial) -> Trial:
        return self.scorer.trial(trial.population, trial.params | self.held)

    def scatter(self, share: float) -> list[Trial]:
        """The best point of each kind."""
        niches: dict[Hashable, Trial] = {}
        until = self.scorer.work + share * self.space.work
        for turn in count():
            if self.scorer.work >= until or self.must_stop:
                break
            self.scorer.estimated_work += 1
            for point in self.space.scatter(2 * turn + self.shard.index % 2):
                if (trial := self.resolved(self.scorer.trial(*point))).promise > -math.inf:
                    niche = _depth_class(trial), *self.space.niche(*point)
                    niches[niche] = max(niches.get(niche, trial), trial, key=lambda t: t.promise)
        return list(niches.values())

    def _chosen(self, trials: list[Trial], size: int) -> list[Trial]:
        """Promise is comparable only at one depth, and a plain law may be a dead end, so each group has its turn."""
        groups: dict[Hashable, list[Trial]] = {}
        for trial in sorted((self.again(t) if self.held else t for t in trials), key=lambda t: -t.promise):
            if trial.promise > -math.inf:
                kind = self.space.niche(trial.population, trial.params)[: size > 3]
                groups.setdefault((_depth_class(trial), *kind), []).append(trial)
        return [trial for row in zip_longest(*groups.values()) for trial in row if trial][:size]

    def climbed(self, best: Trial, work: float) -> Trial:
        """Leaps while they gain, for half of the work at most, then a simplex search, and then small moves."""
        until, before = self.scorer.work + work, None
        best = self.again(best) if self.held else best
        while best is not before and self.scorer.work < until - work / 2 and best.excess <= MARGIN:
            before = best
            for point in self.space.leaps(best.population, best.params):
                if self.must_stop:
                    return best
                best = self.improved(best, [self.scorer.trial(*point)])
        best = self.polished(best, _SIMPLEX_SHARE * (until - self.scorer.work))
        return self.ascend(best, until - self.scorer.work)

    def polished(self, best: Trial, work: float) -> Trial:
        """Nelder and Mead's method, where the space has a chart. It follows a ridge that single moves fall off."""
        chart = self.space.chart(best.population, best.params)
        if chart is None or self.must_stop:
            return best
        from scipy.optimize import minimize  # slow to load, and seldom needed

        until, trials = self.scorer.work + work, []

        def loss(offsets: Sequence[float]) -> float:
            self.scorer.estimated_work += 1
            if (point := chart.point_at(offsets)) is None:
                return _WORST_LOSS
            trials.append(self.scorer.trial(*point))
            return min(-trials[-1].promise, _WORST_LOSS)

        def stop_when_spent(_: object) -> None:
            if self.scorer.work >= until:
                raise StopIteration

        steps = np.diag(self.space.rng.choice([-_SIMPLEX_STEP, _SIMPLEX_STEP], chart.dimension))
        simplex = np.vstack([np.zeros(chart.dimension), steps])
        options = {"initial_simplex": simplex, "xatol": 1e-2, "fatol": 1e-4}
        minimize(loss, simplex[0], method="Nelder-Mead", callback=stop_when_spent, options=options)
        return self.improved(best, trials)

    def ascend(self, best: Trial, work: float, enough: float = MARGIN) -> Trial:
        until = self.scorer.work + work
        while self.scorer.work < until and best.excess <= enough and not self.must_stop:
            self.scorer.estimated_work += 1
            trials = [self.scorer.trial(*point) for point in self.space.moves(best.population, best.params)]
            for trial in filter(self._is_distrusted, trials):
                self.set_aside(trial)
            trials = [trial for trial in trials if not self._is_distrusted(trial)]
            best = self.improved(best, trials)
        return best

    def improved(self, best: Trial, trials: list[Trial]) -> Trial:
        return max([best, *trials], key=lambda trial: trial.promise)

    def resolved(self, trial: Trial) -> Trial:
        """The trial, unless it is a suspect. That is either certified, which ends the shard, or not climbed further.

        A suspect is set aside until the end if its sides are too small to print, or if too many were not certified.
        """
        if trial.excess <= MARGIN or self.finished:
            return trial
        if trial.is_remote and (len(self._remote) >= 3 or (trial := self._shallower(trial)).is_remote):
            self._remote.append(trial)
        elif self._is_distrusted(trial) or self._failures_to_certify >= _MOST_FAILURES:
            self.set_aside(trial)
        else:
            self.climb.witness = self.witness_near(trial)
            if not self.finished:
                self._failures_to_certify += 1
                self.laws_not_certified.add(trial.population.name)
        return replace(trial, excess=-math.inf)

    def witness_near(self, suspect: Trial) -> Trial | None:
        """A certified violation, if there is one: the suspect is made a clear one, and then as plain as it can be."""
        peak = self.ascend(suspect, self.space.work / 25, _CLEAR)
        return self.certified([*self.shrunk(self._shallower(peak)), peak, suspect])

    def _is_distrusted(self, trial: Trial) -> bool:
        """Whether it is a slight violation, in a claim about which floats have often misled."""
        return self._failures_to_certify >= _FAILURES_BEFORE_DISTRUST and MARGIN < trial.excess < _CLEAR

    def set_aside(self, suspect: Trial) -> None:
        earlier = self._set_aside.get(suspect.population.name)
        if earlier is None or suspect.excess > earlier.excess:
            self._set_aside[suspect.population.name] = suspect

    def _clearest_set_aside(self) -> list[Trial]:
        """A law whose suspect could not be certified comes last, so that it cannot hide another's violation."""

        def rank(trial: Trial) -> tuple[bool, float]:
            return trial.population.name in self.laws_not_certified, -trial.excess

        return sorted(self._set_aside.values(), key=rank)[:_MOST_SET_ASIDE]

    def certified(self, trials: Sequence[Trial]) -> Trial | None:
        """The first that is a certified violation."""
        for trial in {id(trial): trial for trial in trials}.values():
            try:
                real = self._real(trial)
                with self.certifying:
                    (case,) = judge(self.shard.claim, self.shard.part, real.population, [real.params], ROUGH)
            except InputError:
                continue
            if case.refutes:
                return real
            if case.outcome in ("violated", "undecided"):
                self.climb.doubts.append(Doubt(real, case))
        return None

    def _real(self, trial: Trial) -> Trial:
        return replace(trial, population=self.space.real(trial.population))

    def _shallower(self, best: Trial) -> Trial:
        """A violation less deep in the tail, if that lets a double show it."""
        deepest, enough = 20 if self.shard.part.is_complement else 600, min(best.excess, _CLEAR) / 2
        for _ in range(200):
            if best.depth > deepest and not is_running_out():
                trials = (self.scorer.trial(*point) for point in self.space.moves(best.population, best.params))
                best = min([best, *(t for t in trials if t.excess > enough)], key=lambda trial: trial.depth)
        return best

    def shrunk(self, best: Trial) -> list[Trial]:
        """Take any plainer point that is still a clear violation, until there is none.

        The plainest comes first. Rounding may have put it on a jump of the hazard, where balls decide nothing, so the
        point halfway there and the start follow it.
        """
        path = [best]
        enough, until = max(min(best.excess / 4, 0.02), MARGIN), self.scorer.work + self.space.work / 3
        spent, deepest = self.scorer.estimated_work, max(best.depth, 20)
        while self.scorer.work < until and not is_running_out():
            trials = (self.scorer.trial(*point) for point in self.space.plainer(best.population, best.params))
            if (
                plainer := next((trial for trial in trials if trial.excess > enough and trial.depth <= deepest), None)
            ) is None:
                break
            path.append(best := plainer)
        self.scorer.estimated_work = spent  # a false alarm must not use up the climb
        return [best, path[len(path) // 2], path[0]]


def _depth_class(trial: Trial) -> int:
    return (trial.depth > 2) + (trial.depth > 40)
