"""Checking claims over a grid of subjects and parameters."""

import math
import pickle
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any
from uuid import uuid4

from bounds.errors import InputError
from simulations.parallel import Job, Runner
from verify.checking.domains import domain_of
from verify.checking.fitting import drawn_from, effort_of, moved_inside
from verify.checking.judge import judge
from verify.checking.looseness import with_factors
from verify.checking.points import chosen_parts, points_of
from verify.checking.request import MAX_CASES, Request
from verify.checking.solving import variants
from verify.claims import Claim, Part
from verify.results.cases import Case
from verify.results.record import Json

_DEFAULT_EFFORT = 6000
"""The milliseconds, by estimate, that a user's default grid may take. Past them, it is shared out among laws."""


@dataclass(frozen=True)
class _Order:
    """A claim, cut to the parts that are asked for, and what is asked of them: at `most` so many points a law."""

    claim: Claim
    request: Request
    most: int | None = None

    @cached_property
    def key(self) -> str:
        claim = self.claim
        return repr((claim.setting, claim.assumes, claim.command, claim.parts, self.request, self.most))

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((self.claim, self.request, self.most))

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker rebuilds the formulas once, and not for each subject."""
        return _unpacked, (self._packed,)


@lru_cache(maxsize=64)
def _unpacked(packed: bytes) -> _Order:
    return _Order(*pickle.loads(packed))


class Sweep:
    """The work of checking some claims. Bad input is refused here, before any of it starts.

    There is one job to a subject, because the claims about it share means, panels, draws and b.
    """

    def __init__(self, claims: Sequence[Claim], request: Request) -> None:
        self.claims, self._places = claims, defaultdict[str, list[tuple[int, int]]](list)
        batches: dict[str, list[tuple[_Order, Any]]] = defaultdict(list)
        efforts: dict[str, float] = defaultdict(float)
        for number, claim in enumerate(claims):
            order, subjects, effort = _order(claim, request)
            for place, subject in enumerate(subjects):
                batches[subject.name].append((order, subject))
                efforts[subject.name] += effort * domain_of(claim.setting).size(subject)
                self._places[subject.name].append((number, place))
        self.jobs = [Job(_run_all, batch, _key, efforts[name]) for name, batch in batches.items()]

    def cases(self, done: Iterable[list[list[Json]]]) -> list[list[Case]]:
        """Each claim's cases, from the results of the jobs."""
        found: list[dict[int, list[Json]]] = [{} for _ in self.claims]
        for places, results in zip(self._places.values(), done, strict=True):
            for (number, place), cases in zip(places, results, strict=True):
                found[number][place] = cases
        return [[Case.from_json(case) for _, cases in sorted(places.items()) for case in cases] for places in found]


def sweep(claims: Sequence[Claim], request: Request, runner: Runner) -> list[list[Case]]:
    """Every case of each claim that `request` asks for."""
    work = Sweep(claims, request)
    done = dict(runner.each(work.jobs, claims[0].id if len(claims) == 1 else "claims"))
    return work.cases(done[index] for index in range(len(done)))


def _order(claim: Claim, request: Request) -> tuple[_Order, Sequence[Any], float]:
    """Also the subjects, and the effort that a usual one takes."""
    parts, domain = chosen_parts(claim, request), domain_of(claim.setting)
    if request.subject_option not in (None, claim.setting.subject_option):
        raise InputError(f"{claim.id} takes no --{request.subject_option}: leave it out")
    if request.trials is None:
        request = replace(request, trials=claim.setting.default_trials)
    subjects = domain.subjects(request, claim.assumes)
    counts = [math.prod(len(request.values.get(s.name, values)) for s, values in part.ranges.items()) for part in parts]
    shapes = math.prod(len(request.values.get(name, "1")) for name in claim.setting.shape)
    if len(subjects) * sum(counts) * shapes <= MAX_CASES:  # else there are too many even to list
        shapes = domain.count(subjects[0], request)
    if len(subjects) * sum(counts) * shapes > MAX_CASES:
        raise InputError(f"that is more than {MAX_CASES:,} cases: sweep fewer values at a time")
    each = (effort_of(claim, part) if claim.origin == "user" else part.effort for part in parts)
    effort = shapes * sum(count * cost for count, cost in zip(counts, each, strict=True))
    most = None
    share = _DEFAULT_EFFORT / (effort * len(subjects))
    if claim.origin == "user" and not (request.subjects or request.values) and share < 1:
        most, effort = math.ceil(max(share * shapes * sum(counts), 3)), share * effort
    bare = replace(claim, parts=parts, routes=(), constant=None)
    return _Order(bare, replace(request, subjects=()), most), subjects, effort


def _key(batch: list[tuple[_Order, Any]]) -> str:
    """All that the cases depend on. A SciPy law's name may not identify it, so it is never found again."""
    return repr([(order.key, domain_of(order.claim.setting).flags(subject) or uuid4()) for order, subject in batch])


def _run_all(batch: list[tuple[_Order, Any]]) -> list[list[Json]]:
    return [[case.to_json() for case in _run(order, subject)] for order, subject in batch]


def _run(order: _Order, subject: Any) -> Iterable[Case]:
    claim, request = order.claim, order.request
    shapes = list(domain_of(claim.setting).shapes(subject, request))
    for whole in claim.parts:
        cases: list[Case] = []
        for part in variants(whole, claim.setting, frozenset(request.values)):
            groups = [points for shape in shapes if (points := points_of(claim, part, subject, shape, request))]
            chosen = groups if order.most is None else drawn_from(groups, order.most, claim, part, subject)
            found = [case for points in chosen for case in judge(claim, part, subject, points, request)]
            if found and all(case.cause in ("condition", "undefined") for case in found):
                found = moved_inside(groups, claim, part, subject, request) or found
            found = with_factors(claim, part, subject, found, request)
            # Several default levels may stand for the same irrational one.
            cases += {repr(case.params): case for case in found}.values() if part.fixed else found
        yield from _without_misfits(cases, whole, request)


def _without_misfits(cases: list[Case], part: Part, request: Request) -> list[Case]:
    """Drop default points that lie outside the statement. Those that the user chose stay, as inapplicable."""
    named = {symbol.name for symbol in part.condition.free_symbols}
    chosen = set(request.values) | ({"k"} if "tau" in request.values and "n" in request.values else set())
    if named & {"n", "k", "tau", *(symbol.name for symbol in part.ranges)} <= chosen:
        return cases
    return [case for case in cases if case.cause != "condition"] or cases
