"""The CPU time of `tests/mathematics` and of `make test`, as shares of the whole suite at commit c5ebb45.

    python benchmarks/suite.py [--against REVISION]

Every worker and helper process counts. Each run starts with no compiled kernel and an empty proof cache. It measures
the last commit, not uncommitted changes.

The first line is the baseline. Each tier of today's tests then gets its percentage of that, and pytest's own summary.
"""

import argparse
import tempfile
from pathlib import Path

from _commands import measure, unpack
from _timing import show

BASELINE = "c5ebb45"
WHOLE_SUITE = ("-m", "pytest", "-n", "auto")
TIERS = {
    "tests/mathematics": (("-m", "pytest", "tests/mathematics"), 0.1),
    "make test": ((*WHOLE_SUITE, "-m", "not slow"), 0.25),
}
"""For each tier, Python's arguments and the largest share of the baseline that it should take."""


def run(revision, arguments, statuses=(0,)):
    """Run tests in a new copy of a commit. Return the CPU seconds, and pytest's last line."""
    with tempfile.TemporaryDirectory() as folder:
        tree = unpack(revision, Path(folder, "tree"))
        output = Path(folder, "out")
        seconds = measure(tree, arguments, output, statuses=statuses).cpu
        return seconds, output.read_text(encoding="utf-8").splitlines()[-1].strip("= ")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", default=BASELINE, metavar="REVISION", help="another commit to compare with")
    options = parser.parse_args()
    baseline, summary = run(options.against, WHOLE_SUITE, statuses=(0, 1))  # newer libraries may fail a test of it
    print(f"{options.against}: {baseline:.0f} s of CPU; {summary}", flush=True)
    for name, (arguments, target) in TIERS.items():
        seconds, summary = run("HEAD", arguments)
        show(f"{name}: {seconds:.0f} s of CPU", 100 * seconds / baseline, 100 * target, "%", at_most=True)
        print(f"  {summary}", flush=True)


if __name__ == "__main__":
    main()
