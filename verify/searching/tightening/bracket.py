"""A claim's best constant: push a counterexample as far as it goes, until a value just past it survives a search."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import NamedTuple

from bounds.balls import accuracy
from bounds.formulas.symbolic.time_limits import note_time_limit, time_limits
from bounds.numbers import rounded
from bounds.runtime.work import OutOfWork
from simulations.parallel.runner import Runner
from verify.checking.judge import judge
from verify.checking.regions.equalities import variants
from verify.checking.request import Request
from verify.checking.work_limits import (
    ALL_ROUNDS_OF_TIGHTEN,
    DIRECTION_OF_TIGHTEN,
    ROUND_OF_TIGHTEN,
    Allowance,
    scale_for,
)
from verify.claims import Part
from verify.claims.claim import Constant
from verify.results.cases import Case
from verify.searching.hill_climbing import SHARDS, Climber, Shard, shards_of
from verify.searching.scoring.scorer import MARGIN, Scorer, Trial
from verify.searching.spaces.base import Point
from verify.searching.tightening.bisection import NEAREST, last_true
from verify.searching.tightening.direction import direction

GAP = Fraction(19, 1000)
"""How far past the nearest refuted value the next search is made, as a share of it."""

_MOST_ROUNDS = 8
_MOST_LAWS_NOT_CERTIFIED = 12
"""Once the suspects of more laws than this could not be certified, a `_Pusher` sets every new one aside."""

_SHORT = 0.015
"""The share of a search's work that each round of `retraced` does."""

_NEARLY_ZERO = Fraction(1, 10**5)


@dataclass(frozen=True)
class Bracket:
    """`weaker` is 1 if a larger value makes the claim weaker, and -1 if a smaller one does.

    `doubted_at` is the weakest value past `refuted_at` at which floats showed a violation that was not certified.
    """

    weaker: int
    points: int
    refuted_at: Fraction | None = None
    supported_at: Fraction | None = None
    witness: Case | None = None
    is_out_of_work: bool = False
    doubted_at: Fraction | None = None
    largest_n: int | None = None


@dataclass(frozen=True)
class _Push:
    """One shard's work: from `level`, towards `limit`, the weakest value that is allowed."""

    shard: Shard
    name: str
    level: Fraction
    limit: Fraction
    weaker: int
    starts: Sequence[Trial] = ()


class _Pushed(NamedTuple):
    """What one shard found, the points that it tried, and what they cost.

    The `witness` is certified, and is at the weakest value that the shard reached. At the `doubted` values it saw a
    violation that it could not certify.
    """

    witness: Trial | None
    doubted: list[Fraction]
    points: int
    work: float
    time_limits: list[str]
    largest_n: int = 0


class _Round(NamedTuple):
    """What all the shards found at one value. `failed` has the values of the witnesses, and the doubted ones."""

    witnesses: list[tuple[Part, Trial]]
    failed: list[Fraction]
    points: int
    work: float
    largest_n: int


class _Rounds:
    """The searches that are made for one constant, and what they have found so far."""

    def __init__(self, constant: Constant, request: Request, runner: Runner) -> None:
        self._claim, self._name, self._request, self._runner = constant.given(None), constant.name, request, runner
        self._parts = variants(self._claim.parts[0], self._claim.setting, frozenset({self._name}))
        self._shards = SHARDS * request.effort
        scale = scale_for(self._claim, request)
        self._allowance = ROUND_OF_TIGHTEN.times(scale / len(self._parts))
        for_direction = Allowance(DIRECTION_OF_TIGHTEN, DIRECTION_OF_TIGHTEN).times(scale)
        with accuracy():
            shard = Shard(self._claim, self._parts[0], request.seed, 0, allowance=for_direction)
            self.direction = direction(shard, constant)
        self.work_left = ALL_ROUNDS_OF_TIGHTEN * scale * request.effort  # effort gives longer rounds, and more of them
        self.count, self.points, self.largest_n = 0, 0, 0
        self.witnesses: list[tuple[Part, Trial]] = []
        self.failed: list[Fraction] = []  # every value at which a violation was seen, certified or not

    def search_from_the_best(self, level: Fraction) -> _Round:
        """It starts from the latest witnesses, or from the violations that showed the direction, on new streams."""
        starts = self.witnesses[-3:] or [(self._parts[0], trial) for trial in self.direction.violations]
        first = (self.count + 1) * self._shards
        return self._search(level, range(first, first + self._shards), starts)

    def search_afresh(self, level: Fraction) -> _Round:
        """It starts from nothing, and draws from the random streams that the `search` command uses."""
        return self._search(level, range(self._shards), [])

    def _search(self, level: Fraction, shards: range, starts: Sequence[tuple[Part, Trial]]) -> _Round:
        weaker, pushes = self.direction.weaker, []
        for part in self._parts:
            its_starts = [trial for its_part, trial in starts if its_part == part]
            for shard in shards_of(self._claim, part, self._request, shards, self._allowance):
                pushes.append(_Push(shard, self._name, level, self.direction.limit, weaker, its_starts))
        result = _round(pushes, self._runner)
        self.count += 1
        self.points += result.points
        self.largest_n = max(self.largest_n, result.largest_n)
        self.work_left -= result.work
        self.witnesses += sorted(result.witnesses, key=lambda each: weaker * each[1].params[self._name])
        self.failed += result.failed
        return result


def bracket(constant: Constant, request: Request, runner: Runner) -> Bracket:
    """A value must survive two searches. After a failure, the next value is just past the weakest that has failed."""
    rounds = _Rounds(constant, request, runner)
    weaker, limit = rounds.direction.weaker, rounds.direction.limit
    level, *stronger_levels = rounds.direction.levels
    supported_at, is_out_of_work = None, False
    while rounds.count < _MOST_ROUNDS:
        if rounds.work_left < 0:
            is_out_of_work = True
            break
        result = rounds.search_from_the_best(level)
        if stronger_levels and not rounds.failed:
            level = stronger_levels.pop(0)
            continue
        if result.points and not result.failed:
            result = rounds.search_afresh(level)
        if not result.failed:
            supported_at = level if result.points else None
            break
        weakest = max(rounds.failed, key=lambda value: weaker * value)
        if weakest == limit:
            break
        level = _next_level(constant, weakest, weaker, limit, rounds.count)
    witness = rounds.witnesses[-1][1] if rounds.witnesses else None
    ends = Bracket(
        weaker,
        rounds.points,
        supported_at=supported_at,
        doubted_at=_doubted_at(rounds.failed, witness, constant.name, weaker),
        largest_n=rounds.largest_n or None,
        is_out_of_work=is_out_of_work,
    )
    return _closed(constant, request, ends, witness)


def _doubted_at(failed: Sequence[Fraction], witness: Trial | None, name: str, weaker: int) -> Fraction | None:
    """The weakest value that failed, if it lies past the witness's."""
    past = [value for value in failed if witness is None or weaker * value > weaker * witness.params[name]]
    return max(past, key=lambda value: weaker * value, default=None)


def _round(pushes: Sequence[_Push], runner: Runner) -> _Round:
    results = runner.map(_pushed, pushes, f"tighten {pushes[0].shard.claim.id}")
    witnesses, failed = [], []
    for push, result in zip(pushes, results, strict=True):
        for note in result.time_limits:
            note_time_limit(note)
        failed += result.doubted
        if result.witness:
            witnesses.append((push.shard.part, result.witness))
            failed.append(result.witness.params[push.name])
    return _Round(
        witnesses,
        failed,
        points=sum(each.points for each in results),
        work=sum(each.work for each in results),
        largest_n=max(each.largest_n for each in results),
    )


def _next_level(constant: Constant, failed: Fraction, weaker: int, limit: Fraction, turn: int) -> Fraction:
    """The value to try after this one. The step widens from the fifth round on."""
    is_short_of_zero = weaker * failed < 0 <= weaker * limit
    is_slight = abs(failed) < _NEARLY_ZERO * abs(constant.stated or Fraction(1))
    if is_short_of_zero and (is_slight or turn >= _MOST_ROUNDS - 2):
        return Fraction(0)  # floats cannot follow a violation so slight, or the rounds would end before reaching 0
    return _past(failed, weaker, GAP * 4 ** max(turn - 4, 0), limit)


def retraced(constant: Constant, start: Point | None, request: Request) -> Bracket:
    """A short `bracket`, for a constant that is stronger if smaller, from a point at which a full one ended."""
    claim, name, limit = constant.given(None), constant.name, constant.stated or Fraction(1)
    part, level = claim.parts[0], limit / 100 if start else Fraction(0)
    best, points = None, 0
    for turn in range(_MOST_ROUNDS):
        shard = Shard(claim, part, request.seed, turn, _SHORT)
        starts = [best] if best else [Scorer(claim, part).trial(start[0], start[1] | {name: level})] if start else []
        pushed = _pushed(_Push(shard, name, level, limit, 1, starts))
        points += pushed.points
        if (trial := pushed.witness) is None:
            has_survived = pushed.points and not pushed.doubted
            doubted_at = _doubted_at(pushed.doubted, best, name, 1)
            ends = Bracket(1, points, supported_at=level if has_survived else None, doubted_at=doubted_at)
            return _closed(constant, request, ends, best)
        best, level = trial, _past(trial.params[name], 1, GAP, limit)
    return _closed(constant, request, Bracket(1, points), best)


def _closed(constant: Constant, request: Request, found: Bracket, trial: Trial | None) -> Bracket:
    """With the value that this trial refutes, and its case."""
    if trial is None:
        return found
    value, params = trial.params[constant.name], {key: v for key, v in trial.params.items() if key != constant.name}
    settled = constant.given(value)
    cases = (
        judge(settled, part, trial.population, [params], request)[0]
        for part in variants(settled.parts[0], settled.setting)
        if _takes(part, params)
    )
    return replace(found, refuted_at=value, witness=next((case for case in cases if case.outcome == "violated"), None))


def _takes(part: Part, params: dict[str, Fraction]) -> bool:
    return {symbol.name for symbol in part.ranges} <= params.keys()


def _past(value: Fraction, side: int, share: Fraction, limit: Fraction) -> Fraction:
    """A round number on this side, at most `share` of the smaller of the two away."""
    step = max(abs(value) * share / (1 + share * (value * side < 0)), NEAREST)
    found = rounded(value + side * step, 4, ROUND_FLOOR if side > 0 else ROUND_CEILING)
    return min(found, limit) if side > 0 else max(found, limit)


def _pushed(push: _Push) -> _Pushed:
    with accuracy(), time_limits() as notes:
        climber = _Pusher(push)
        climber.run(push.starts)
        witness = climber.witness()
    doubted = [doubt.trial.params[push.name] for doubt in climber.climb.doubts if doubt.is_serious]
    work = climber.scorer.meter.spent + climber.certifying.spent
    tally = climber.scorer.tally
    _, largest_n = tally.ranges.get("n", (0, 0))
    return _Pushed(witness, doubted, tally.points, work, notes, int(largest_n))


class _Pusher(Climber):
    """Each violation moves the constant to where that point stops failing, and the climb goes on from there."""

    def __init__(self, push: _Push) -> None:
        super().__init__(push.shard, {push.name: push.level})
        self._push, self._checked = push, push.level
        self._records: list[Trial] = []
        self._weakest_certified: Trial | None = None

    def _at(self, trial: Trial, value: Fraction) -> Trial:
        return self.scorer.trial(trial.population, trial.params | {self._push.name: value})

    def certified(self, trials: Sequence[Trial]) -> Trial | None:
        witness = super().certified(trials)
        earlier = self._weakest_certified
        if witness and (earlier is None or self._weakness(witness) >= self._weakness(earlier)):
            self._weakest_certified = witness  # at the same value, the newer is the plainer
        return witness

    def _weakness(self, trial: Trial) -> Fraction:
        return self._push.weaker * trial.params[self._push.name]

    def improved(self, best: Trial, trials: list[Trial]) -> Trial:
        return self.resolved(super().improved(best, trials), best)

    def ascend(self, best: Trial, work: float, enough: float = MARGIN) -> Trial:
        return super().ascend(self.resolved(self.again(best)), work, enough)

    def resolved(self, trial: Trial, otherwise: Trial | None = None) -> Trial:
        push, dropped = self._push, otherwise or replace(trial, excess=-math.inf)
        if trial.excess <= MARGIN or (trial := self.again(trial)).excess <= MARGIN:
            return trial
        if self.held[push.name] == push.limit and self._records:
            return dropped
        if trial.population.name in self.laws_not_certified or len(self.laws_not_certified) > _MOST_LAWS_NOT_CERTIFIED:
            self.set_aside(trial)
            return dropped
        last = _last_failing(
            lambda value: self._at(trial, value).excess > MARGIN, self.held[push.name], push.limit, push.weaker
        )
        record = self._at(trial, last)
        if not self._records or abs(last - self._checked) > abs(last) / 8:  # floats must not lead far astray
            if self.certified([self._at(trial, self._inside(last, GAP / 8))]) is None:
                self.laws_not_certified.add(trial.population.name)
                self.set_aside(trial)  # it may yet be certified at the value where it first failed
                return dropped
            self._checked = last
        self._records.append(record)
        self.held[push.name] = _past(last, push.weaker, GAP / 10, push.limit)
        return self.again(trial) if last != push.limit else dropped

    def _inside(self, value: Fraction, share: Fraction) -> Fraction:
        """A round value that fails a little more, but is no stronger than the one that the round began at."""
        return value if value == self._push.limit else _past(value, -self._push.weaker, share, self._push.level)

    def witness(self) -> Trial | None:
        """One of the last records, shrunk and certified, unless a weaker value was certified on the way."""
        name = self._push.name
        for record in self._records_to_judge():
            value = self._inside(record.params[name], GAP / 8)
            try:
                with self.scorer.meter:
                    trials = self.shrunk(self._at(record, value))
            except OutOfWork:  # it cannot be shrunk, but it must still be certified or doubted
                trials = [replace(record, params=record.params | {name: value})]
            if self.certified(trials):
                break
        if self._weakest_certified is None:
            self._judge_a_tie()
        return self._weakest_certified

    def _records_to_judge(self) -> list[Trial]:
        """The three weakest, then a few spread over the others, and last the first, which is the surest."""
        weakest_first = self._records[::-1]
        stride = 1 + len(weakest_first) // 6
        return [*weakest_first[:3], *weakest_first[3::stride], *weakest_first[-1:]]

    def _judge_a_tie(self) -> None:
        """Equal sides break a strict inequality, but in floats they are no suspect.

        Call it after `run`, which leaves the tightest point among those that the tally keeps.
        """
        if self.scorer.part.relation == "<":  # the scorer's part has its smaller side first, so this covers > too
            ties = [trial for trial in self.climb.tally.kept if abs(trial.excess) <= MARGIN]
            self.certified(ties)


def _last_failing(fails: Callable[[Fraction], bool], value: Fraction, limit: Fraction, side: int) -> Fraction:
    """From a value that fails, how far towards the limit it goes on failing, to about 1e-3 of its size."""
    share = Fraction(1, 200)
    while value != limit:
        beyond = Fraction(0) if value * side < 0 and share > 1e6 else _past(value, side, share, limit)
        if not fails(beyond):
            break
        value, share = beyond, share * (4 if share < 8 else share)
    else:
        return value
    return last_true(fails, value, beyond)
