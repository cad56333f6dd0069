"""Running whole commands in a copy of some commit, measuring them, and comparing what two commits found.

The benchmarks that compare commits share this. A *tree* is a folder with one commit's files. A *record* is the JSON
that a command prints, or the results.json of a report.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from _timing import peak_megabytes

ROOT = Path(__file__).parents[1]

FIRST_RELEASE = "a5709df"
"""The commit of release 0.1.0."""

WARM_UP = (
    *("-m", "verify", "bandit", "--arms", "exponential(1)", "--arms", "exponential(2)"),
    *("--m", "1", "--tau", "0.5", "--budget", "50", "--runs", "1"),
)
RARE_WARM_UP = (*WARM_UP, "--budget", "5000", "--rare")
"""Tiny commands that make Numba compile the kernels of plain runs and of rare errors, before anything is timed."""

_POLL_SECONDS = 0.05

_EVIDENCE_STRENGTH = {"numeric": 0, "certified": 1, "symbolic": 2}
"""Any other kind of evidence counts as 0."""


@dataclass
class Run:
    """What one command cost."""

    cpu: float
    """Seconds of CPU time, with every worker and helper process counted."""
    wall: float
    """Seconds by the clock."""
    megabytes: float
    """The peak memory of the largest process."""
    first_page: float | None
    """Seconds until the page that was watched first had a figure, or None if that was not seen."""


def unpack(revision, folder):
    """Write a commit's files into a folder, and return the folder."""
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def measure(tree, arguments, output, page=None, statuses=(0,), cache=None, variables=None):
    """Run Python with these arguments in a tree, send what it prints to the file `output`, and return the `Run`.

    `page` is an HTML file to watch. An exit status that is not among the `statuses` ends the benchmark. The proof cache
    is the folder `cache`, or else a new and empty one. `variables` are added to the environment.
    """
    with tempfile.TemporaryDirectory() as empty_cache:
        environment = {**os.environ, "PYTHONPATH": str(tree), **(variables or {})}
        environment |= {"QUANTILE_VERIFY_CACHE_DIR": str(cache or empty_cache), "QUANTILE_VERIFY_NO_CACHE": "0"}
        command = [sys.executable, *map(str, arguments)]
        start = time.perf_counter()
        with output.open("wb") as stream:
            process = subprocess.Popen(command, stdout=stream, stderr=subprocess.DEVNULL, cwd=tree, env=environment)
        run = _wait_for(process, start, page)
    if process.returncode not in statuses:
        sys.exit(f"{arguments} failed in {tree}:\n{output.read_text()[-2000:]}")
    return run


def _wait_for(process, start, page):
    """Poll until the process ends, set its `returncode`, and return the `Run`. `Popen.wait` would lose its usage."""
    first_page = None
    while True:
        ended_pid, wait_status, usage = os.wait4(process.pid, os.WNOHANG)
        if ended_pid:
            break
        if page and first_page is None and _has_a_figure(page):
            first_page = time.perf_counter() - start
        time.sleep(_POLL_SECONDS)
    process.returncode = os.waitstatus_to_exitcode(wait_status)
    return Run(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, peak_megabytes(usage), first_page)


def _has_a_figure(page):
    return page.exists() and b"<figure" in page.read_bytes()


def folder_megabytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def trials_of(case):
    """Return the number of trials in a case's simulation, or None if it has none."""
    return case.get("simulated", {}).get("trials")


def print_differences(old, new):
    """Print what became of the old record's cases in the new one, and the old verdicts that have changed."""
    old_cases, new_cases = _cases_by_point(old), _cases_by_point(new)
    changes = Counter()
    for point, case in old_cases.items():
        claim_id, *_ = point
        change = _change(case, new_cases.get(point))
        changes[f"{claim_id}: {change}" if change else "the same"] += 1
    print(f"  {len(old_cases):,} cases then and {len(new_cases):,} now: {dict(changes)}")
    print(f"  verdicts that differ: {dict(_verdicts(old).items() - _verdicts(new).items()) or 'none'}", flush=True)


def _cases_by_point(record):
    return {
        (claim["id"], case["part"], case["dist"], json.dumps(case["params"], sort_keys=True)): case
        for claim in record["claims"]
        for case in claim["cases"]
    }


def _verdicts(record):
    return {claim["id"]: claim["verdict"] for claim in record["claims"]}


def _change(old, new):
    """Describe how a case has changed, or return None if it has not. Stronger evidence does not count as a change."""
    new_outcome = new["outcome"] if new else "absent"
    if new_outcome != old["outcome"]:
        return f"{old['outcome']} became {new_outcome}"
    if trials_of(new) != trials_of(old):
        return "other trials"
    is_weaker = _EVIDENCE_STRENGTH.get(new["evidence"], 0) < _EVIDENCE_STRENGTH.get(old["evidence"], 0)
    if is_weaker and old["outcome"] != "undecided":
        return "weaker evidence"
    return None
