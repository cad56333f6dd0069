"""Checking a claim over a grid of subjects and parameters."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN
from fractions import Fraction
from itertools import product
from typing import Any
from uuid import uuid4

import sympy as sp
from flint import arb

from bounds.balls import accuracy, fraction
from bounds.constants import expanded
from bounds.errors import InputError, unknown
from bounds.formulas.program import evaluate
from bounds.numbers import rounded
from simulations.parallel import Runner
from verify.claim import Claim, Part
from verify.describe import describe
from verify.judge import judge
from verify.proofs.audit import audit
from verify.records import Case, ClaimResult, Record
from verify.request import MAX_CASES, Params, Request


@dataclass(frozen=True)
class _Task:
    claim: Claim
    parts: tuple[Part, ...]
    subject: Any
    request: Request

    @property
    def key(self) -> str:
        """All that the cases depend on. A SciPy law's name may not identify it, so it is never found again."""
        named = self.claim.setting.flags(self.subject) or uuid4()
        claim = self.claim
        return repr((claim.setting, claim.assumes, claim.command, self.parts, named, self.request))


def sweep(claims: Sequence[Claim], request: Request, runner: Runner) -> list[ClaimResult]:
    """Every case of each claim that `request` asks for.

    All the claims about one subject go to one worker together, because they share means, panels and b.
    """
    batches: dict[object, list[tuple[int, int, _Task]]] = defaultdict(list)
    for number, claim in enumerate(claims):
        for place, task in enumerate(_tasks(claim, request)):
            batches[task.subject.name].append((number, place, task))
    work = [[task for *_, task in batch] for batch in batches.values()]
    label = claims[0].id if len(claims) == 1 else "claims"
    done = runner.map(_run_all, work, label, key=lambda tasks: repr([task.key for task in tasks]))
    found: list[dict[int, list[Record]]] = [{} for _ in claims]
    for batch, results in zip(batches.values(), done, strict=True):
        for (number, place, _), cases in zip(batch, results, strict=True):
            found[number][place] = cases
    return [
        ClaimResult(
            claim.id,
            describe(claim),
            [Case(**case) for _, cases in sorted(places.items()) for case in cases],
            forced=request.forced_floor is not None,
            proof=audit(claim),
        )
        for claim, places in zip(claims, found, strict=True)
    ]


def _tasks(claim: Claim, request: Request) -> list[_Task]:
    """The work, one task to a subject. Bad input is refused here, before any of it starts."""
    parts = chosen_parts(claim, request)
    if request.subject_option not in (None, claim.setting.subject_option):
        raise InputError(f"{claim.id} takes no --{request.subject_option}: leave it out")
    if request.trials is None:
        request = replace(request, trials=claim.setting.default_trials)
    subjects = claim.setting.subjects(request, claim.assumes)
    per_shape = sum(
        math.prod(len(request.values.get(symbol.name, values)) for symbol, values in part.ranges.items())
        for part in parts
    )
    least = len(subjects) * per_shape * math.prod(len(request.values.get(name, "1")) for name in claim.setting.shape)
    if (
        least > MAX_CASES
        or len(subjects) * per_shape * len(list(claim.setting.shapes(subjects[0], request))) > MAX_CASES
    ):
        raise InputError(f"that is more than {MAX_CASES:,} cases: sweep fewer values at a time")
    return [_Task(replace(claim, routes=()), parts, subject, request) for subject in subjects]


def chosen_parts(claim: Claim, request: Request) -> tuple[Part, ...]:
    """The parts named, or else those that take the parameters given."""
    names = [part.name for part in claim.parts]
    for name in request.parts:
        if name not in names:
            raise unknown(f"part of {claim.id}", name, names)
    parts = tuple(part for part in claim.parts if part.name in (request.parts or names))
    free = set(request.values) - set(claim.setting.shape)
    taken = {symbol.name for part in parts for symbol in part.ranges}
    if extra := sorted(free - taken):
        allowed = ", ".join([*claim.setting.shape, *sorted(taken)])
        raise InputError(f"{claim.id} has no parameter {extra[0]}: it takes {allowed or 'none'}")
    return tuple(part for part in parts if not free or free & {symbol.name for symbol in part.ranges})


def _run_all(tasks: list[_Task]) -> list[list[Record]]:
    return [_run(task) for task in tasks]


def _run(task: _Task) -> list[Record]:
    claim, subject, request = task.claim, task.subject, task.request
    shapes = list(claim.setting.shapes(subject, request))
    cases: list[Case] = []
    for part in task.parts:
        found: list[Case] = []
        for shape in shapes:
            model = claim.setting.model(subject, shape, request, certified=False)
            if model.unmet(claim.assumes, part.symbols):
                given = [(name, request.values[name]) for name in map(str, part.ranges) if name in request.values]
                points = [{**shape, **dict(point)} for point in product(*([(n, v) for v in vs] for n, vs in given))]
            else:
                points = list(_points(claim, part, subject, shape, request))
            found += [judge(claim, part, subject, params, request) for params in points]
        cases += _without_misfits(found, part, request)
    return [case.to_json() for case in cases]


def _points(claim: Claim, part: Part, subject: Any, shape: Params, request: Request) -> Iterator[Params]:
    model = claim.setting.model(subject, shape, request, certified=False)
    axes = []
    for symbol, defaults in part.ranges.items():
        values = request.values.get(symbol.name) or sorted({v for d in defaults if (v := _default(d, model.lookup))})
        axes.append([(symbol.name, value) for value in values])
    return ({**shape, **dict(point)} for point in product(*axes))


def _default(formula: sp.Expr, lookup: Any) -> Fraction | None:
    """A default value, cut to three digits so that a case is easy to quote."""
    with accuracy():
        value = arb(evaluate(expanded(sp.S(formula)), lookup)) * (1 + 1e-12)
        return rounded(fraction(value), 3, ROUND_DOWN) if value.is_finite() else None


def _without_misfits(cases: list[Case], part: Part, request: Request) -> list[Case]:
    """Drop default points that lie outside the statement. Those that the user chose stay, as inapplicable."""
    named = {symbol.name for symbol in part.condition.free_symbols}
    chosen = set(request.values) | ({"k"} if "tau" in request.values and "n" in request.values else set())
    if named & {"n", "k", "tau", *map(str, part.ranges)} <= chosen:
        return cases
    return [case for case in cases if not (case.reason or "").startswith("the statement needs")] or cases
