"""Workers that are forked, as the command line's are, behave as those that start afresh."""

import os
import subprocess
import sys

import psutil
import pytest

from bounds.runtime import process

FORKING = """
import os
from bounds import _process
from bounds.formulas.symbolic.time_limits import within
from bounds.runtime.work import WorkMeter, spend
from simulations.parallel.runner import Runner

def helper_of_a_worker(work):
    spend(work)
    return within(60, os.getpid)

_process.allow_forking()
assert _process.start_method() == "fork"
with WorkMeter(limit=1), Runner(2) as runner:
    print(*runner.map(helper_of_a_worker, [5, 5], "working"))
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
def test_a_forked_worker_has_no_limit_of_its_parents_and_stops_its_helper():
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    helpers = subprocess.check_output([sys.executable, "-c", FORKING], env=environment).split()
    assert len(helpers) == 2 and not any(psutil.pid_exists(int(helper)) for helper in helpers)


@pytest.mark.parametrize(
    ("is_allowed", "platform", "threads", "method"),
    [
        (True, "linux", 1, "fork"),
        (False, "linux", 1, "spawn"),
        (True, "darwin", 1, "spawn"),
        (True, "linux", 2, "spawn"),
        (True, "linux", None, "spawn"),
    ],
)
def test_workers_are_forked_only_where_that_is_safe(monkeypatch, is_allowed, platform, threads, method):
    monkeypatch.setattr(process, "_may_fork", is_allowed)
    monkeypatch.setattr(process, "_count_of_threads", lambda: threads)
    monkeypatch.setattr(sys, "platform", platform)
    assert process.start_method() == method
