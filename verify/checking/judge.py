"""Deciding cases: compare the two sides at rising precision, then let simulation witness the left."""

import shlex
from collections.abc import Sequence
from typing import Any

from bounds.balls import accuracy, ladder
from bounds.numbers import spelled
from simulations.intervals import FALSE_ALARM
from simulations.order import Estimate
from verify.checking.domains import domain_of
from verify.checking.every_b import stands
from verify.checking.models.base import Model
from verify.checking.outcomes import Finding, find
from verify.checking.recording import is_sharp, measured_case, unmeasured_case
from verify.checking.request import MAX_CASES, Params, Request
from verify.claims import Claim, Part
from verify.results.cases import Case

ALPHA = FALSE_ALARM / MAX_CASES
"""Each interval's share of the false-alarm budget. It is fixed, so a case reads the same in any sweep."""

_NUMERIC_DIGITS = 9
_DEPENDS_ON_B = "the outcome depends on where b lies between b and b_upper"


def judge(claim: Claim, part: Part, subject: Any, points: Sequence[Params], request: Request) -> list[Case]:
    """The record of each point. The points have one shape, so they share their assumptions and their draws."""
    domain = domain_of(claim.setting)
    models = [domain.model(subject, params, request) for params in points]
    evidence = models[0].evidence(claim.assumes)
    if unmet := models[0].unmet(claim.assumes, part.symbols):
        found = Finding("inapplicable", reason=unmet.reason, cause=unmet.cause)
        return [unmeasured_case(part, subject.name, model, found, evidence) for model in models]
    digits = request.digits if models[0].certified else min(request.digits, _NUMERIC_DIGITS)
    settled = [_settle(part, model, digits) for model in models]
    estimates = iter(_witnesses(part, [model for model, f, _ in settled if f.outcome != "inapplicable"], request))
    cases = []
    for params, (model, found, bits) in zip(points, settled, strict=True):
        if found.outcome == "inapplicable":
            cases.append(unmeasured_case(part, subject.name, model, found, evidence))
            continue
        with accuracy(bits):
            case = measured_case(part, subject.name, model, found, evidence, next(estimates), digits)
        violated = case.outcome == "violated"
        cases.append(case.replayed_by(replay_command(claim, part, subject, params, request)) if violated else case)
    return cases


def _settle(part: Part, point: Model, digits: int) -> tuple[Model, Finding, int]:
    """The finding at the first precision that decides it and gives its digits, with its model and that precision."""
    for bits in ladder(digits, rungs=point.rungs if point.certified else 1):
        with accuracy(bits):
            model = point.at_b_met(part.symbols)
            found = find(part, model)
            if found.outcome != "undecided" and is_sharp(found.left, digits):
                break
    if model.b and found.outcome != "undecided":
        with accuracy(bits):
            if not stands(part, model, found.outcome):
                found = Finding("undecided", found.left, found.right, reason=_DEPENDS_ON_B)
    return model, found, bits


def _witnesses(part: Part, models: Sequence[Model], request: Request) -> Sequence[Estimate | None]:
    if not (request.trials and models):
        return [None] * len(models)
    with accuracy():
        return models[0].simulate(models, part.sides[0], request, ALPHA)


def replay_command(claim: Claim, part: Part, subject: Any, params: Params, request: Request) -> str | None:
    """The command that checks this one case, if the command line can name the claim and the subject."""
    flags = domain_of(claim.setting).flags(subject)
    if claim.command is None or flags is None:
        return None
    words = [*claim.command, *(["--part", part.name] if claim.origin != "user" else []), *flags]
    words += [word for name, value in params.items() for word in (f"--{name}", spelled(value))]
    if request.forced_floor:
        words += ["--assume-L", spelled(request.forced_floor)]
    return shlex.join(["python", "-m", "verify", *words])
