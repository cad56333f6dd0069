"""A *sweep*: checking claims over a grid of populations and parameters.

Claims and a request go in, and each claim's *cases* come out: one record for each inequality (or *part*) at each point.
`plan` turns each claim into a plan, and refuses bad input before any work starts. `one_population` carries a plan out
for one law, set of arms or finite space. This file makes parallel jobs of that, and puts their results in order, so
that the cases do not depend on how the jobs were run.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from uuid import uuid4

from simulations.parallel.runner import Job, Runner
from verify.checking.domains import domain_of
from verify.checking.points import chosen_parts
from verify.checking.populations import Population
from verify.checking.regions.grid_points import can_move
from verify.checking.regions.region import Region
from verify.checking.regions.unreached import is_empty_for_every_law, unreached_case
from verify.checking.request import Request
from verify.checking.sweep.one_population import cases_of
from verify.checking.sweep.plan import Plan, planned
from verify.claims import Claim
from verify.claims.assumptions import ListedLaws
from verify.results.cases import Case
from verify.results.record import Json


class _Task(NamedTuple):
    """One claim under one population."""

    plan: Plan
    population: Population


class _Slot(NamedTuple):
    """Where the cases of a task belong: the index of its claim, and of its population among that claim's."""

    claim: int
    population: int


class Sweep:
    """The work of checking some claims, as `jobs` for a runner. Bad input is refused here, before any of it starts.

    There is one job to a population, because the claims about it share means, quadrature panels, random draws and the
    scan for its bias constant b.
    """

    def __init__(self, claims: Sequence[Claim], request: Request) -> None:
        self.claims = claims
        self._request = request
        # All three have a population's name as their key, and in the same order.
        self._slots: dict[str, list[_Slot]] = defaultdict(list)
        tasks: dict[str, list[_Task]] = defaultdict(list)
        efforts: dict[str, float] = defaultdict(float)
        for claim_index, claim in enumerate(claims):
            plan, populations, usual_effort = planned(claim, request)
            for population_index, population in enumerate(populations):
                self._slots[population.name].append(_Slot(claim_index, population_index))
                tasks[population.name].append(_Task(plan, population))
                efforts[population.name] += usual_effort * domain_of(claim.setting).relative_cost(population)
        self.jobs = [Job(_run_job, tasks[name], _key_of_job, efforts[name]) for name in tasks]

    def cases(self, done: Iterable[list[list[Json]]]) -> list[list[Case]]:
        """Return each claim's cases, given the results of the jobs in the order of `jobs`."""
        results: dict[_Slot, list[Json]] = {}
        for slots, job_result in zip(self._slots.values(), done, strict=True):
            results.update(zip(slots, job_result, strict=True))
        cases: list[list[Case]] = [[] for _ in self.claims]
        for slot in sorted(results):
            cases[slot.claim] += map(Case.from_json, results[slot])
        return [_with_unreached(claim, self._request, cases[index]) for index, claim in enumerate(self.claims)]


def sweep(claims: Sequence[Claim], request: Request, runner: Runner) -> list[list[Case]]:
    """Return every case of each claim that the request asks for."""
    work = Sweep(claims, request)
    label = claims[0].id if len(claims) == 1 else "claims"
    done = dict(runner.each(work.jobs, label))
    return work.cases(done[index] for index in range(len(done)))


def _run_job(tasks: list[_Task]) -> list[list[Json]]:
    return [[case.to_json() for case in cases_of(plan, population)] for plan, population in tasks]


def _key_of_job(tasks: list[_Task]) -> str:
    """Return all that a job's cases depend on, as the key under which the runner stores them.

    `plan.key` covers the claim, the request and the limits of work. The store itself tells versions of the code apart.
    A population is identified by its `flags`, the command-line arguments that name it. A SciPy law has none, and
    so gets a random key, and is never found again.
    """
    return repr([(plan.key, domain_of(plan.claim.setting).flags(population) or uuid4()) for plan, population in tasks])


def _with_unreached(claim: Claim, request: Request, cases: list[Case]) -> list[Case]:
    """Add an undecided case for each part whose region no default law entered, if another law of the class might.

    A part's *region* is the set of points that meet its condition. Without this case, a claim whose condition none of
    the default laws meets would be reported as inapplicable.
    """
    # A list of laws with no wildcard * is the whole class.
    sweep_had_every_law = any(
        isinstance(assumption, ListedLaws) and not any(pattern.size for pattern in assumption.patterns)
        for assumption in claim.assumes
    )
    # No other law is in question if the user named the laws, or if the claim is not about one law (`can_move`).
    if request.populations or sweep_had_every_law or not can_move(claim):
        return cases
    for part in chosen_parts(claim, request):
        cases_of_part = [case for case in cases if case.part == part.name]
        none_applies = all(case.outcome == "inapplicable" for case in cases_of_part)
        region_was_missed = none_applies and any(case.cause == "condition" for case in cases_of_part)
        # Another law can matter only if the condition `is_about_law`, and not just about the parameters.
        if region_was_missed and Region(claim, part).is_about_law and not is_empty_for_every_law(claim, part, request):
            cases = [*cases, unreached_case(part, "any law")]
    return cases
