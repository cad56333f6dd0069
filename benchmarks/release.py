"""Whole commands against release 0.1.0, taken from this repository's history: CPU time, memory and size.

    python benchmarks/release.py [lemma1] [all] [statements] [report] [test]

`statements` is the report of the paper's 18, and `report` that of everything. CPU time counts every worker. Kernels
are compiled beforehand in both trees. It also says what became of every case of `all` and of the reports. It measures
the last commit, not uncommitted changes, and each command starts with an empty proof cache.

Each line gives the release's figure and then today's. For time and for the size of the site, the ratio is the release's
over today's, so more is better. For memory it is today's over the release's.
"""

import argparse
import tempfile
from operator import attrgetter
from pathlib import Path

from _commands import FIRST_RELEASE, RARE_WARM_UP, WARM_UP, folder_megabytes, measure, print_differences, unpack
from _timing import show

import verify

TARGETS = {"lemma1": 2.5, "all": 3, "statements": 2, "report": 3, "test": 2}
"""How many times faster than the release each command should be."""

REPORTS = ("statements", "report")


def arguments_of(name, site):
    """Return Python's arguments for one of the commands. A report is written to the folder `site`."""
    match name:
        case "test":
            return ["-m", "pytest", "-n", "auto"]
        case "report":
            return ["-m", "verify", "report", "--out", site]
        case "statements":
            return ["-m", "verify", "report", "--out", site, *verify.claim_ids("paper")]
        case _:
            return ["-m", "verify", name, "--json"]


def show_report(name, old, new, old_site, new_site):
    """Print the lines that only a report has, given the two runs and the folders that they wrote."""
    show(f"  by the clock: {old.wall:.0f} s, now {new.wall:.0f} s", old.wall / new.wall, TARGETS[name])
    largest_page = max(page.stat().st_size for page in new_site.glob("*.html"))
    show("  the largest page", largest_page / 1e6, 1, " MB", at_most=True)
    old_size, new_size = folder_megabytes(old_site), folder_megabytes(new_site)
    show(f"  the site: {old_size:.1f} MB, now {new_size:.1f} MB", old_size / new_size, 3)
    share = 100 * new.first_page / new.wall
    show(f"  Lemma 1's page after {new.first_page:.0f} s, as a share of the run", share, 10, "%", at_most=True)
    print_differences(verify.load_results(old_site / "results.json"), verify.load_results(new_site / "results.json"))


def benchmark(name, trees, scratch):
    """Run one command in the trees "old" and "new", and print its lines."""
    sites = {age: scratch / f"{age}-{name}" for age in trees}
    outputs = {age: scratch / f"{age}.out" for age in trees}

    def run(age, *more_arguments):
        page = sites[age] / "lemma1.html" if name in REPORTS else None
        return measure(trees[age], [*arguments_of(name, sites[age]), *more_arguments], outputs[age], page)

    repeats = 3 if name == "lemma1" else 1
    old_runs, new_runs = [], []
    for _ in range(repeats):
        old_runs.append(run("old"))
        new_runs.append(run("new"))
    old = min(old_runs, key=attrgetter("cpu"))
    new = min(new_runs, key=attrgetter("cpu"))

    label = f"{name}: {old.cpu:.0f} s of CPU, now {new.cpu:.0f} s ({new.wall:.0f} s by the clock)"
    show(label, old.cpu / new.cpu, TARGETS[name])
    label = f"  peak memory: {old.megabytes:.0f} MB, now {new.megabytes:.0f} MB"
    show(label, new.megabytes / old.megabytes, 1, at_most=True)
    if name == "lemma1":
        longer = run("new", "--trials", 300_000)
        show("  peak memory with 30 times the trials, over that", longer.megabytes / new.megabytes, 1.1, at_most=True)
    if name == "all":
        print_differences(verify.load_results(outputs["old"]), verify.load_results(outputs["new"]))
    if name in REPORTS:
        show_report(name, old, new, sites["old"], sites["new"])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commands", nargs="*", help=f"some of {', '.join(TARGETS)} (default: each)")
    parser.add_argument("--against", default=FIRST_RELEASE, metavar="REVISION", help="another commit to compare with")
    options = parser.parse_args()
    if unknown := set(options.commands) - TARGETS.keys():
        parser.error(f"unknown command {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        # Both are copies, so that neither finds the authors' vaccine data beside it, or has its bytecode ready.
        trees = {"old": unpack(options.against, scratch / "old"), "new": unpack("HEAD", scratch / "new")}
        for tree in trees.values():
            measure(tree, WARM_UP, scratch / "warm.out")
        measure(trees["new"], RARE_WARM_UP, scratch / "warm.out")
        for name in options.commands or TARGETS:
            benchmark(name, trees, scratch)


if __name__ == "__main__":
    main()
