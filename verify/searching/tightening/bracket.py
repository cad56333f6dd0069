"""Brackets the best value of a constant in a claim, between one that is refuted and one that survives the search.

The claim is taken to be monotone in the constant, so that a *weaker* value is one at which it is easier to satisfy.
`direction` finds which way that is, and a first value. Then come *rounds*. Each is a search whose *shards* (independent
runs of hill climbing) weaken the constant as far as they can refute it (see `moving_constant`). The next round starts
about 2% past the weakest value that has failed, and so on until a value survives both that round and a fresh search.

The refuted end rests on a counterexample that is certified in ball arithmetic. The supported end means only that none
was found, so the true best value may be weaker than both. The constants here bear on the width of the bracket and on
how hard its supported end was tested, and never on the refuted end's truth.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from bounds.balls import accuracy
from bounds.formulas.symbolic.time_limits import note_time_limit
from simulations.parallel.runner import Runner
from verify.checking.judge import judge
from verify.checking.populations import Population
from verify.checking.regions.equalities import variants
from verify.checking.request import Params, Request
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
from verify.searching.scoring.scorer import Scorer
from verify.searching.scoring.trial import Trial
from verify.searching.shards import SHARDS_PER_EFFORT, Shard, shards_of
from verify.searching.tightening.bisection import GAP, step_from
from verify.searching.tightening.direction import find_direction
from verify.searching.tightening.moving_constant import ConstantTask, run_constant_task

_MOST_ROUNDS = 8
_ROUNDS_AT_USUAL_GAP, _GROWTH_OF_GAP = 4, 4
"""After the first number of rounds, the step to the next value is multiplied by the second in each further round."""

_MOST_STARTS = 3
"""A round climbs from this many of the latest counterexamples."""

_NEARLY_ZERO = Fraction(1, 10**5)
"""After a value below this share of the one that the claim states, 0 is tried. Floats lose a violation so slight."""

_LAST_ROUNDS_KEPT_FOR_ZERO = 2
"""With this few rounds left, values that are still failing on their way toward 0 are followed by 0 itself."""

_SHARE_OF_A_SHORT_ROUND = 0.015
_STATED_OVER_FIRST_VALUE = 100
"""For `bracket_from_known_start`: each round's share of a shard's usual work, and the stated value over the first."""


@dataclass(frozen=True)
class Bracket:
    """What is known of a constant's best value."""

    weaker: int
    """1 if a larger value makes the claim weaker, and -1 if a smaller one does."""
    points: int
    """How many points were tried in all."""
    refuted_at: Fraction | None = None
    """The weakest value with a certified counterexample, or None if none was found."""
    supported_at: Fraction | None = None
    """The value that survived, or None if none did."""
    witness: Case | None = None
    """The case of the counterexample at `refuted_at`."""
    is_out_of_work: bool = False
    """Whether the limit of work ended the rounds."""
    doubted_at: Fraction | None = None
    """The weakest value past `refuted_at` at which floats showed a violation that could not be certified."""
    largest_n: int | None = None
    """The largest sample size that was tried."""


class _PointOfVariant(NamedTuple):
    """A scored point, with its *variant*: the claim's inequality at one solution of the equalities in its condition."""

    variant: Part
    trial: Trial


class _Round(NamedTuple):
    """What all the shards of one round found."""

    points: int
    has_failure: bool
    """Whether any saw a violation, certified or only credible (see `UnconfirmedViolation`)."""


class _Rounds:
    """The searches that are made for one constant, and what they have found so far."""

    counterexamples: list[_PointOfVariant]
    """The certified violations, round by round, with the weakest of each round last."""
    failed_values: list[Fraction]
    """Every value at which a violation was seen, certified or not."""

    def __init__(self, constant: Constant, request: Request, runner: Runner) -> None:
        self._claim = constant.given(None)  # the constant is a free parameter of this claim
        self._name = constant.name
        self._request = request
        self._runner = runner
        self._variants = variants(self._claim.parts[0], self._claim.setting, frozenset({self._name}))
        self._shard_count = SHARDS_PER_EFFORT * request.effort

        scale = scale_for(self._claim, request)
        self._allowance = ROUND_OF_TIGHTEN.times(scale / len(self._variants))
        self.work_left = ALL_ROUNDS_OF_TIGHTEN * scale * request.effort  # effort gives longer rounds, and more of them
        for_direction = Allowance(DIRECTION_OF_TIGHTEN, DIRECTION_OF_TIGHTEN).times(scale)
        with accuracy():
            shard = Shard(self._claim, self._variants[0], request.seed, index=0, allowance=for_direction)
            self.direction = find_direction(shard, constant)

        self.count = 0
        self.points = 0
        self.largest_n = 0
        self.counterexamples = []
        self.failed_values = []

    def search_from_the_best(self, value: Fraction) -> _Round:
        """Search on new random streams, from the latest counterexamples or the violations that showed the direction."""
        starts = self.counterexamples[-_MOST_STARTS:]
        if not starts:
            starts = [_PointOfVariant(self._variants[0], trial) for trial in self.direction.violations]
        first_index = (self.count + 1) * self._shard_count
        return self._search(value, range(first_index, first_index + self._shard_count), starts)

    def search_afresh(self, value: Fraction) -> _Round:
        """Search from random points alone, on the random streams that the `search` command uses."""
        return self._search(value, range(self._shard_count), starts=[])

    def _search(self, value: Fraction, indices: range, starts: Sequence[_PointOfVariant]) -> _Round:
        """Run one round, whose shards have these indices and begin at this value, and add its results to the totals."""
        weaker = self.direction.weaker
        tasks = []
        for variant in self._variants:
            its_starts = [start.trial for start in starts if start.variant == variant]
            for shard in shards_of(self._claim, variant, self._request, indices, self._allowance):
                tasks.append(ConstantTask(shard, self._name, value, self.direction.limit, weaker, its_starts))
        results = self._runner.map(run_constant_task, tasks, f"tighten {self._claim.id}")

        counterexamples, failed_values = [], []
        for task, result in zip(tasks, results, strict=True):
            for note in result.time_limits:
                note_time_limit(note)
            failed_values += result.unconfirmed_values
            if result.counterexample:
                counterexamples.append(_PointOfVariant(task.shard.part, result.counterexample))
                failed_values.append(result.counterexample.params[self._name])
        points = sum(result.points for result in results)

        self.count += 1
        self.points += points
        self.largest_n = max(self.largest_n, *(result.largest_n for result in results))
        self.work_left -= sum(result.work for result in results)
        self.counterexamples += sorted(counterexamples, key=lambda point: weaker * point.trial.params[self._name])
        self.failed_values += failed_values
        return _Round(points, has_failure=bool(failed_values))


def bracket_constant(constant: Constant, request: Request, runner: Runner) -> Bracket:
    """Search for the constant's best value. Raises `InputError` if its direction, or an allowed value, is not found."""
    rounds = _Rounds(constant, request, runner)
    weaker, limit = rounds.direction.weaker, rounds.direction.limit
    value, *stronger_values = rounds.direction.first_values
    supported_at = None
    is_out_of_work = False
    while rounds.count < _MOST_ROUNDS:
        if rounds.work_left < 0:
            is_out_of_work = True
            break
        latest = rounds.search_from_the_best(value)
        if stronger_values and not rounds.failed_values:  # nothing has failed yet, so try a stronger claim
            value = stronger_values.pop(0)
            continue
        if latest.points and not latest.has_failure:
            latest = rounds.search_afresh(value)
        if not latest.has_failure:
            supported_at = value if latest.points else None  # a search that could score no point supports nothing
            break
        weakest_failed = max(rounds.failed_values, key=lambda failed: weaker * failed)
        if weakest_failed == limit:
            break
        value = _next_value(constant, weakest_failed, weaker, limit, rounds.count)

    counterexample = rounds.counterexamples[-1].trial if rounds.counterexamples else None
    ends = Bracket(
        weaker,
        rounds.points,
        supported_at=supported_at,
        doubted_at=_weakest_unconfirmed(rounds.failed_values, counterexample, constant.name, weaker),
        largest_n=rounds.largest_n or None,
        is_out_of_work=is_out_of_work,
    )
    return _with_counterexample(ends, counterexample, constant, request)


def bracket_from_known_start(constant: Constant, start: tuple[Population, Params] | None, request: Request) -> Bracket:
    """Bracket a constant quickly, from the point at which a full `bracket_constant` is known to end.

    With no such `start`, it begins at the value 0. This is for a report on the constants of Zhang and Ong's paper. The
    claim must be stronger at a smaller value, and no value above the stated one is tried. Each round is one short
    shard, and a value need survive only one.
    """
    claim, name = constant.given(None), constant.name
    part = claim.parts[0]
    limit = constant.stated or Fraction(1)
    value = limit / _STATED_OVER_FIRST_VALUE if start else Fraction(0)
    starts = []
    if start:
        population, params = start
        starts = [Scorer(claim, part).trial(population, params | {name: value})]

    counterexample = None
    points = 0
    for index in range(_MOST_ROUNDS):
        shard = Shard(claim, part, request.seed, index, share=_SHARE_OF_A_SHORT_ROUND)
        result = run_constant_task(ConstantTask(shard, name, value, limit, weaker=1, starts=starts))
        points += result.points
        if result.counterexample is None:
            has_survived = result.points > 0 and not result.unconfirmed_values
            ends = Bracket(
                weaker=1,
                points=points,
                supported_at=value if has_survived else None,
                doubted_at=_weakest_unconfirmed(result.unconfirmed_values, counterexample, name, weaker=1),
            )
            return _with_counterexample(ends, counterexample, constant, request)
        counterexample = result.counterexample
        starts = [counterexample]
        value = step_from(counterexample.params[name], 1, GAP, limit)
    return _with_counterexample(Bracket(weaker=1, points=points), counterexample, constant, request)


def _next_value(constant: Constant, failed: Fraction, weaker: int, limit: Fraction, rounds_done: int) -> Fraction:
    """Return the value to try after this one has failed: a little weaker, or 0 if the values are heading there."""
    zero_lies_ahead = weaker * failed < 0 <= weaker * limit
    is_nearly_zero = abs(failed) < _NEARLY_ZERO * abs(constant.stated or Fraction(1))
    few_rounds_are_left = rounds_done >= _MOST_ROUNDS - _LAST_ROUNDS_KEPT_FOR_ZERO
    if zero_lies_ahead and (is_nearly_zero or few_rounds_are_left):
        return Fraction(0)
    gap = GAP * _GROWTH_OF_GAP ** max(rounds_done - _ROUNDS_AT_USUAL_GAP, 0)
    return step_from(failed, weaker, gap, limit)


def _weakest_unconfirmed(
    failed_values: Sequence[Fraction], counterexample: Trial | None, name: str, weaker: int
) -> Fraction | None:
    """Return the weakest value that failed, or None unless it lies past the value of the counterexample."""
    if counterexample is not None:
        refuted = counterexample.params[name]
        failed_values = [value for value in failed_values if weaker * value > weaker * refuted]
    return max(failed_values, key=lambda value: weaker * value, default=None)


def _with_counterexample(ends: Bracket, counterexample: Trial | None, constant: Constant, request: Request) -> Bracket:
    """Add the refuted end to a bracket. Its case is judged with the value written into the claim, so it can replay."""
    if counterexample is None:
        return ends
    params = dict(counterexample.params)
    value = params.pop(constant.name)
    claim = constant.given(value)
    for variant in variants(claim.parts[0], claim.setting):
        has_every_parameter = all(symbol.name in params for symbol in variant.ranges)
        if has_every_parameter:
            (case,) = judge(claim, variant, counterexample.population, [params], request)
            if case.outcome == "violated":
                return replace(ends, refuted_at=value, witness=case)
    return replace(ends, refuted_at=value)  # a shard has certified the violation, so only the case to replay is lacking
