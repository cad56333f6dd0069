"""The order in which jobs finish decides when a page of a report is added, and never what it holds."""

import pytest

import verify
from simulations.parallel.runner import Job, Runner
from verify.api.reporting.scheduling import compute_pages
from verify.api.reporting.sections import Section
from verify.checking.request import Request


class BackwardRunner(Runner):
    def each(self, jobs, label):
        return reversed(list(super().each(jobs, label)))


class RecordingWriter:
    def __init__(self):
        self.pages = {}

    def add_claim(self, claim, result, constants):
        self.pages[claim.id] = [case.dist for case in result.cases]
        return {"id": claim.id}

    def add_section(self, name, record):
        self.pages[name] = record


@pytest.mark.parametrize(
    "runner, order",
    [
        (Runner(), ["theorem7", "no jobs", "theorem5", "joined"]),
        (BackwardRunner(), ["no jobs", "theorem5", "theorem7", "joined"]),
    ],
)
def test_a_section_waits_for_its_jobs_and_its_claims(runner, order):
    claims = [verify.get_claim("theorem7"), verify.get_claim("theorem5")]
    sections = {
        "no jobs": Section([], lambda results: results),
        "joined": Section([Job(abs, -1), Job(abs, -2)], lambda *arguments: arguments, claims=("theorem7",)),
    }
    writer = RecordingWriter()
    compute_pages(claims, sections, Request.read(space=[1, 2], trials=0), runner, writer, with_constants=True)
    assert list(writer.pages) == order
    assert writer.pages["no jobs"] == [] and writer.pages["joined"] == ([1, 2], {"id": "theorem7"})
    assert list(dict.fromkeys(writer.pages["theorem7"])) == ["space 1", "space 2"]
