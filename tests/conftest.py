"""Fixtures for all tests. Property tests are seeded, so a failure always repeats."""

import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from bounds.runtime.process import collect_seldom
from tests.mathematics import table
from verify.cli import run

collect_seldom()

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=1000)
settings.load_profile("quick")


def pytest_terminal_summary(terminalreporter):
    table.write(terminalreporter)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def cases(self):
        return self.json["claims"][0]["cases"]


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""

    def invoke(*args):
        status = run([str(arg) for arg in args])
        return Outcome(status, *capsys.readouterr())

    return invoke


@pytest.fixture
def refused(cli):
    """Assert that a command is refused with one line, and return the line."""

    def invoke(*args):
        outcome = cli(*args)
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
        return outcome.err

    return invoke
