"""Deciding cases: compare the two sides at rising precision, then let simulation witness the left."""

import shlex
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import accuracy, rising_precisions
from bounds.formulas.symbolic.time_limits import note_time_limit
from bounds.numbers import MAX_N, spelled
from bounds.runtime.work import OutOfWork, is_running_out, uncounted
from bounds.symbols import L, L_or_zero
from simulations.intervals import FALSE_ALARM
from simulations.order.tails import Estimate
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes.comparison import STOPPED, Finding, fails_regardless_of_conditions, find
from verify.checking.outcomes.every_b import stands
from verify.checking.points import own_parameters
from verify.checking.recording import NUMERIC_DIGITS, is_sharp, is_wide, measured_case, unmeasured_case
from verify.checking.request import MAX_CASES, Params, Request
from verify.checking.simulation import witnesses
from verify.claims import Claim, Part
from verify.claims.quantities import Probability, Quantity, Tail
from verify.claims.terms import P
from verify.results.cases import UNSETTLED_CONDITION, UNSETTLED_VIOLATION, Case

ALPHA = FALSE_ALARM / MAX_CASES
"""Each interval's share of the false-alarm budget. It is fixed, so a case reads the same in any sweep."""

_COARSE_BITS = 20
_MERE_ROUNDING = 2.0**-30
"""A relative radius above this is that of a coarse method. Neither constant bears on whether a finding is right."""

_AGREEMENT = 1e-7
_DEPENDS_ON_B = "the outcome depends on where b lies between b and b_upper"


class _Settled(NamedTuple):
    """A finding, with the model and the precision that gave it. `in_floats` has digits that a wide side lacks."""

    model: Model
    finding: Finding
    bits: int
    in_floats: Finding | None = None

    @property
    def is_measured(self) -> bool:
        return self.finding.outcome != "inapplicable" and self.finding is not STOPPED


def judge(
    claim: Claim, part: Part, population: Any, points: Sequence[Params], request: Request, only_floats: bool = False
) -> list[Case]:
    """The record of each point. The points have one shape, so they share their assumptions and their draws.

    If an open `bounds.runtime.work.WorkMeter` reaches its limit, the points that are not yet decided are `undecided`.
    With `only_floats`, a claim about a sample skips ball arithmetic, so its evidence is `numeric`.
    """
    domain = domain_of(claim.setting)
    models = [domain.model(population, params, request) for params in points]
    if only_floats:
        models = [model.in_floats() if isinstance(model, SampleModel) else model for model in models]
    evidence = models[0].evidence(claim.assumes)
    if unmet := models[0].unmet(claim.assumes, part.symbols):
        _note_time_limits(models[0])
        found = Finding("inapplicable", reason=unmet.reason, cause=unmet.cause)
        return [unmeasured_case(part, population.name, model, found, evidence) for model in models]
    digits = request.digits if models[0].certified else min(request.digits, NUMERIC_DIGITS)
    settled = [_settle(part.upward, model, digits) for model in models]
    _note_time_limits(models[0])
    measured = [each.model for each in settled if each.is_measured]
    alpha = ALPHA / (2 if claim.origin == "user" and all(side.has(Quantity) for side in part.sides) else 1)
    estimates = zip(*(_witnesses(claim, side, measured, request, alpha) for side in part.sides), strict=True)
    cases = []
    for params, each in zip(points, settled, strict=True):
        model, finding, bits, in_floats = each
        label, shown = (evidence, digits) if model.certified else ("numeric", min(digits, NUMERIC_DIGITS))
        with accuracy(bits), uncounted():
            if not each.is_measured:
                cases.append(unmeasured_case(part, population.name, model, finding, label))
                continue
            case = measured_case(part, population.name, model, finding, label, next(estimates), shown, in_floats)
        violated = case.outcome == "violated"
        cases.append(case.replayed_by(replay_command(claim, part, population, params, request)) if violated else case)
    return cases


def _note_time_limits(model: Model) -> None:
    """A law is built once and then kept, so it remembers what the clock stopped."""
    for law in model.laws:
        for note in law.time_limits:
            note_time_limit(note)


def _settle(part: Part, point: Model, digits: int) -> _Settled:
    """The finding at the first precision that decides it and gives its digits.

    Some terms have only coarse balls, or none. Where those decide nothing, the finding is that of floats.
    """
    mentions_L = not part.symbols.isdisjoint({L, L_or_zero})
    if isinstance(point, SampleModel) and mentions_L and point.has_only_an_estimate_of_L:
        point = point.in_floats()
    rough, last_decided = None, None
    for rung, bits in enumerate(rising_precisions(digits, rungs=point.rungs if point.certified else 1)):
        with accuracy(bits):
            model = point.at_b_met(part.symbols)
            finding = find(part, model)
            if finding is STOPPED:
                break
            decided = finding.outcome != "undecided"
            coarse = _may_be_coarse(part, model) and _is_coarse(finding)
            last_decided = _Settled(model, finding, bits) if decided else None
            if decided and (coarse or is_sharp(finding.left, digits)):
                break
            if coarse and not model.b:
                rough = rough or _in_floats(part, model, finding, bits)
                if not _is_worth_more_precision(finding, rough, is_first_try=rung == 0):
                    break
    if last_decided is None:
        return _marked_if_it_may_refute(part, _without_balls(_Settled(model, finding, bits), rough))
    model, finding, bits, _ = last_decided
    with accuracy(bits):
        try:
            if model.b and not stands(part, model, finding.outcome):
                return _Settled(model, Finding("undecided", finding.left, finding.right, reason=_DEPENDS_ON_B), bits)
        except OutOfWork:
            return _Settled(model, STOPPED, bits)
        if coarse and _lacks_digits(finding) and not model.b and not finding.exact:
            rough = rough or _in_floats(part, model, finding, bits)
    return _Settled(model, finding, bits, rough.finding if rough else None)


def _without_balls(undecided: _Settled, rough: _Settled | None) -> _Settled:
    """The finding in floats, if that decides anything.

    Where work ran short, more of it might have let balls decide, so the reason says so. A true tie cannot be told from
    such a case, and gets the same reason.
    """
    if rough and rough.finding.outcome != "undecided":
        is_owed_reason = is_running_out() and rough.finding.outcome == "violated"
        return rough._replace(finding=rough.finding._replace(reason=STOPPED.reason)) if is_owed_reason else rough
    return undecided._replace(finding=STOPPED) if is_running_out() else undecided


def _marked_if_it_may_refute(part: Part, settled: _Settled) -> _Settled:
    """A point that may lie inside `where` may be a counterexample. If floats show that it fails, its cause says so."""
    if settled.finding.cause != UNSETTLED_CONDITION or not isinstance(settled.model, SampleModel):
        return settled
    try:
        with accuracy():
            fails = fails_regardless_of_conditions(part, settled.model.in_floats())
    except OutOfWork:
        return settled._replace(finding=STOPPED)
    if not fails:
        return settled
    reason = f"floating point shows a violation, but {settled.finding.reason}"
    return settled._replace(finding=Finding("undecided", reason=reason, cause=UNSETTLED_VIOLATION))


def _may_be_coarse(part: Part, model: Model) -> bool:
    """Whether the balls come from the methods for any formula, which do not always narrow as precision rises."""
    return isinstance(model, SampleModel) and model.certified and (part.is_general or not model.takes_shortcuts)


def _is_coarse(finding: Finding) -> bool:
    return any(arb(side).rel_accuracy_bits() < _COARSE_BITS for side in finding.sides)


def _lacks_digits(finding: Finding) -> bool:
    return any(arb(side).is_finite() and is_wide(side) for side in finding.sides)


def _is_worth_more_precision(balls: Finding, rough: _Settled | None, is_first_try: bool) -> bool:
    """Whether to go on after coarse balls decided nothing. The next try may cost seconds."""
    if rough and rough.finding.outcome != "undecided":
        return rough.finding.outcome == "violated"  # only balls can refute
    sides = [arb(side) for side in balls.sides]
    far_from_sharp = any(side.rad() > _MERE_ROUNDING * abs(side.mid()) > 0 for side in sides)
    return is_first_try and not far_from_sharp


def _in_floats(part: Part, model: Model, balls: Finding, bits: int) -> _Settled | None:
    """The finding in floats, if the balls do not contradict it."""
    if not isinstance(model, SampleModel):
        return None
    rough = model.in_floats()
    finding = find(part, rough)
    if finding is STOPPED:
        return None
    sides = [(arb(ball), arb(estimate)) for ball, estimate in zip(balls.sides, finding.sides, strict=True)]
    agree = all(not ball.is_finite() or ball.overlaps(estimate * arb(1, _AGREEMENT)) for ball, estimate in sides)
    return _Settled(rough, finding, bits) if agree else None


def _witnesses(
    claim: Claim, side: sp.Expr, models: Sequence[Any], request: Request, alpha: float
) -> Sequence[Estimate | None]:
    """Every term of a user's claim is simulated. Of a built-in claim only a tail is, and the tests do the rest."""
    with accuracy():
        if request.trials and models and isinstance(side, Probability) and not isinstance(models[0], SampleModel):
            return models[0].simulate(models, side, request, alpha)
        if (
            request.trials
            and models
            and (isinstance(side, Tail | P) or (claim.origin == "user" and side.has(Quantity)))
        ):
            return witnesses(models, side, request, alpha)
    return [None] * len(models)


def replay_command(claim: Claim, part: Part, population: Any, params: Params, request: Request) -> str | None:
    """The command that checks this one case, if the command line can name the claim and the population."""
    flags = domain_of(claim.setting).flags(population)
    if claim.command is None or flags is None:
        return None
    words = [*claim.command, *(["--part", part.name] if claim.origin != "user" else []), *flags]
    own = own_parameters(part)
    for name, value in ((name, value) for name, value in params.items() if name not in dict(part.fixed)):
        if name in own:
            words += ["--set", f"{name}={spelled(value)}"]
        elif name in ("n", "k") and value > MAX_N:  # only `where` can ask for so much, and no option takes it
            words = [_with_condition(word, f"{name} == {value}") for word in words]
        else:
            words += [f"--{name}", spelled(value)]
    if request.forced_floor:
        words += ["--assume-L", spelled(request.forced_floor)]
    return shlex.join(["python", "-m", "verify", *words])


def _with_condition(word: str, condition: str) -> str:
    """A word of a command, with the condition added if it is the `--where` option."""
    option, _, where = word.partition("=")
    return f"--where=({where}) and {condition}" if option == "--where" else word
