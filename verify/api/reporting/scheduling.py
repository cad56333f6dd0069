"""Run the jobs behind a report's built-in claims and its sections, and add each page as soon as its jobs are done.

A *sweep* checks claims (statements made of inequalities) at a grid of laws and parameters. A claim's *best constant* is
the value of a constant in it that makes it strongest.

The work is cut into *stages*. A stage is either the sweep of some claims with their best constants, or the jobs of one
section, which is a page that is not about one claim. All the jobs go to the runner in one list, so no worker waits at
the end of a stage, and they may finish in any order. Each stage puts its results back in the order of its jobs. So the
schedule decides only when a page appears, and never what it says.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from simulations.parallel.runner import Job, Runner
from verify.api.best_constants import constant_jobs
from verify.api.claim_results import result_of
from verify.api.reporting.sections import Section
from verify.api.reporting.site_writer import SiteWriter
from verify.checking.request import Request
from verify.checking.sweep import Sweep
from verify.claims import Claim
from verify.library.audit import audit
from verify.library.constants import varied_in
from verify.results.record import Json

_SWEEPS_BEFORE_SECTIONS = 2
"""How many sweeps start before the sections do. Sections have the longest jobs, which should not come last."""


@dataclass
class _Stage:
    """Some jobs whose results are needed together."""

    jobs: list[Job]
    results: dict[int, Any] = field(default_factory=dict, init=False)
    """The JSON that each finished job gave, by the job's index in `jobs`."""

    @property
    def is_finished(self) -> bool:
        return len(self.results) == len(self.jobs)

    def take_results(self) -> list[Any]:
        """Return the results in the order of the jobs, and let go of them, because those of a sweep are large."""
        return [self.results.pop(index) for index in range(len(self.jobs))]


@dataclass
class _SweepStage(_Stage):
    """The jobs of a sweep, followed by a job for each best constant of its claims."""

    sweep: Sweep


@dataclass
class _SectionStage(_Stage):
    name: str


def compute_pages(
    claims: Sequence[Claim],
    sections: Mapping[str, Section],
    request: Request,
    runner: Runner,
    writer: SiteWriter,
    *,
    with_constants: bool,
) -> None:
    """Compute a page for each built-in claim and each section, and give it to the writer."""
    sweep_stages = [_sweep_stage(group, request, with_constants) for group in _groups_to_sweep(claims)]
    section_stages = [_SectionStage(section.jobs, name) for name, section in sections.items() if section.jobs]
    stages = [*sweep_stages[:_SWEEPS_BEFORE_SECTIONS], *section_stages, *sweep_stages[_SWEEPS_BEFORE_SECTIONS:]]
    jobs = [job for stage in stages for job in stage.jobs]
    owners = [(stage, index) for stage in stages for index in range(len(stage.jobs))]

    claim_records: dict[str, Json] = {}
    # The results of the sections whose own jobs are done, but whose pages may still need the records of some claims.
    waiting: dict[str, list[Any]] = {name: [] for name, section in sections.items() if not section.jobs}
    for job_number, result in runner.each(jobs, "report"):
        stage, index = owners[job_number]
        stage.results[index] = result
        if stage is sweep_stages[0] and len(stage.results) == 1:
            # Check the first claim's proofs while the workers finish its sweep. `result_of` then finds them cached.
            audit(claims[0])
        if not stage.is_finished:
            continue

        if isinstance(stage, _SweepStage):
            claim_records |= _add_claims(stage, request, writer)
        elif isinstance(stage, _SectionStage):
            waiting[stage.name] = stage.take_results()
        for name in list(waiting):
            section = sections[name]
            if all(claim_id in claim_records for claim_id in section.claims):
                needed_records = [claim_records[claim_id] for claim_id in section.claims]
                writer.add_section(name, section.record(waiting.pop(name), *needed_records))


def _groups_to_sweep(claims: Sequence[Claim]) -> list[list[Claim]]:
    """Put the first claim in a group of its own, so that there is soon a page to read. With no claims it is empty.

    The others are grouped by their kind of setting, because claims of one kind share work.
    """
    by_setting: dict[type, list[Claim]] = {}
    for claim in claims[1:]:
        by_setting.setdefault(type(claim.setting), []).append(claim)
    return [list(claims[:1]), *by_setting.values()]


def _sweep_stage(claims: Sequence[Claim], request: Request, with_constants: bool) -> _SweepStage:
    sweep = Sweep(claims, request)
    jobs = list(sweep.jobs)
    if with_constants:
        for claim in claims:
            jobs += constant_jobs(claim, request)
    return _SweepStage(jobs, sweep)


def _add_claims(stage: _SweepStage, request: Request, writer: SiteWriter) -> dict[str, Json]:
    """Add the page of each claim of a finished stage, and return their records by id."""
    sweep = stage.sweep
    results = stage.take_results()
    sweep_results = results[: len(sweep.jobs)]
    best_constants = results[len(sweep.jobs) :]
    records = {}
    for claim, cases in zip(sweep.claims, sweep.cases(sweep_results), strict=True):
        own_constants = [constant for constant in best_constants if constant["id"] in varied_in(claim.id)]
        records[claim.id] = writer.add_claim(claim, result_of(claim, cases, request), own_constants)
    return records
