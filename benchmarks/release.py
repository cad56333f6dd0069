"""Whole commands against release 0.1.0, taken from this repository's history: CPU time, memory and size.

    python benchmarks/release.py [lemma1] [all] [statements] [report] [test]

`statements` is the report of the paper's 18, and `report` that of everything. CPU time counts every worker. Kernels
are compiled beforehand in both trees. It also says what became of every case of `all` and of the reports. It measures
the last commit, not uncommitted changes, and each command starts with an empty proof cache.
"""

import argparse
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

from _timing import show

import verify

ROOT = Path(__file__).parents[1]
RELEASE = "a5709df"
TARGETS = {"lemma1": 2.5, "all": 3, "statements": 2, "report": 3, "test": 2}
WARM_UP = "-m verify bandit --arms exponential(1) --arms exponential(2) --m 1 --tau 0.5 --budget 50 --runs 1"
_REPORTS = ("statements", "report")
_STRENGTH = ("numeric", "certified", "symbolic")


@dataclass
class Run:
    cpu: float
    wall: float
    megabytes: float
    first_page: float | None


def unpack(revision, folder):
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def measure(tree, arguments, output, page=None, statuses=(0,), cache=None, variables=None):
    """`megabytes` is the peak of the largest process, and `first_page` when Lemma 1's tails were first on `page`.

    An exit status that is not among the `statuses` ends the benchmark. The proof cache is the folder `cache`, or else
    a new and empty one. `variables` are added to the environment.
    """
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "PYTHONPATH": str(tree), **(variables or {})}
        environment |= {"QUANTILE_VERIFY_CACHE_DIR": str(cache or empty), "QUANTILE_VERIFY_NO_CACHE": "0"}
        return _measured(tree, arguments, environment, output, page, statuses)


def _measured(tree, arguments, environment, output, page, statuses):
    start, first = time.perf_counter(), None
    with output.open("wb") as stream:
        options = {"cwd": tree, "env": environment, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=stream, **options)
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if page and first is None and page.exists() and b"<figure" in page.read_bytes():
            first = time.perf_counter() - start
        time.sleep(0.05)
    _, wait_status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(wait_status)
    if process.returncode not in statuses:
        sys.exit(f"{arguments} failed in {tree}:\n{output.read_text()[-2000:]}")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Run(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / unit, first)


def compare(old, new):
    """Print what became of each case and each verdict."""

    def cases(record):
        return {
            (claim["id"], case["part"], case["dist"], json.dumps(case["params"], sort_keys=True)): case
            for claim in record["claims"]
            for case in claim["cases"]
        }

    def change(key, case):
        other = after.get(key)
        if other is None or other["outcome"] != case["outcome"]:
            return f"{key[0]}: {case['outcome']} became {other['outcome'] if other else 'absent'}"
        if other.get("simulated", {}).get("trials") != case.get("simulated", {}).get("trials"):
            return f"{key[0]}: other trials"
        ranks = [_STRENGTH.index(c["evidence"]) if c["evidence"] in _STRENGTH else 0 for c in (case, other)]
        return f"{key[0]}: weaker evidence" if case["outcome"] != "undecided" and ranks[1] < ranks[0] else "the same"

    before, after = cases(old), cases(new)
    verdicts = [{claim["id"]: claim["verdict"] for claim in record["claims"]} for record in (old, new)]
    print(f"  {len(before):,} cases then and {len(after):,} now: {dict(Counter(map(change, before, before.values())))}")
    print(f"  verdicts that differ: {dict(verdicts[0].items() - verdicts[1].items()) or 'none'}", flush=True)


def size(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def benchmark(name, trees, scratch):
    def run(label, extra=()):
        site = scratch / f"{label}-{name}"
        command = {"test": ["-m", "pytest", "-n", "auto"], "report": ["-m", "verify", "report", "--out", site]}
        command["statements"] = [*command["report"], *verify.claim_ids("paper")]
        arguments = command.get(name, ["-m", "verify", name, "--json", *extra])
        return measure(
            trees[label], arguments, scratch / f"{label}.out", site / "lemma1.html" if name in _REPORTS else None
        )

    pairs = [(run("old"), run("new")) for _ in range(3 if name == "lemma1" else 1)]
    old, new = (min(runs, key=lambda found: found.cpu) for runs in zip(*pairs, strict=True))
    show(
        f"{name}: {old.cpu:.0f} s of CPU, now {new.cpu:.0f} s ({new.wall:.0f} s by the clock)",
        old.cpu / new.cpu,
        TARGETS[name],
    )
    show(
        f"  peak memory: {old.megabytes:.0f} MB, now {new.megabytes:.0f} MB",
        new.megabytes / old.megabytes,
        1,
        at_most=True,
    )
    if name == "lemma1":
        more = run("new", ["--trials", 300_000])
        show("  peak memory with 30 times the trials, over that", more.megabytes / new.megabytes, 1.1, at_most=True)
    if name == "all":
        compare(*(verify.load_results(scratch / f"{label}.out") for label in trees))
    if name in _REPORTS:
        show(f"  by the clock: {old.wall:.0f} s, now {new.wall:.0f} s", old.wall / new.wall, TARGETS[name])
        largest = max(page.stat().st_size for page in (scratch / f"new-{name}").glob("*.html"))
        show("  the largest page", largest / 1e6, 1, " MB", at_most=True)
        sizes = [size(scratch / f"{label}-{name}") for label in trees]
        show(f"  the site: {sizes[0]:.1f} MB, now {sizes[1]:.1f} MB", sizes[0] / sizes[1], 3)
        share = 100 * new.first_page / new.wall
        show(f"  Lemma 1's page after {new.first_page:.0f} s, as a share of the run", share, 10, "%", at_most=True)
        compare(*(verify.load_results(scratch / f"{label}-{name}/results.json") for label in trees))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commands", nargs="*", help=f"some of {', '.join(TARGETS)} (default: each)")
    parser.add_argument("--against", default=RELEASE, metavar="REVISION", help="another commit to compare with")
    options = parser.parse_args()
    if unknown := set(options.commands) - TARGETS.keys():
        parser.error(f"unknown command {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        # Both are copies, so that neither finds the vaccine file or has its bytecode ready.
        trees = {"old": unpack(options.against, scratch / "old"), "new": unpack("HEAD", scratch / "new")}
        for tree in trees.values():
            measure(tree, WARM_UP.split(), scratch / "warm.out")
        measure(trees["new"], [*WARM_UP.split(), "--budget", 5000, "--rare"], scratch / "warm.out")
        for name in options.commands or TARGETS:
            benchmark(name, trees, scratch)


if __name__ == "__main__":
    main()
