"""The `lemma1` command, with the proof cache full and empty, against the bare imports and against commit c5ebb45.

    python benchmarks/lemma1.py [case] [sweep] [--repeats R] [--jobs J] [--against REVISION]

Each figure is the least CPU time of several whole commands, with every worker and helper process counted. The commands
that are compared take turns. It measures the last commit, not uncommitted changes.

`case` checks Lemma 1 at one point, and `sweep` on its whole default grid. A line with "then" and "now" says how many
times faster this commit is than the other. The line with "imports" says how many times longer one case takes than
importing the libraries alone. The benchmark fails unless both commits check the same cases with the same outcomes.
"""

import argparse
import compileall
import json
import sys
import tempfile
from pathlib import Path

from _commands import measure, print_differences, trials_of, unpack
from _timing import show

BASELINE = "c5ebb45"
IMPORTS = ("-c", "import sympy, numpy, scipy.special, flint")
COMMANDS = {
    "case": ("-m", "verify", "lemma1", "--dist=absgauss(3.5,2)", "--n=100", "--k=20", "--gamma=3"),
    "sweep": ("-m", "verify", "lemma1"),
}
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
"""The command line sets this for itself. Idle threads would add to the time of the bare imports."""


def check_same_cases(old, new):
    """End the benchmark unless the two records have the same grid, outcomes, evidence and trials."""

    def essentials(record):
        (claim,) = record["claims"]
        return [
            (case["part"], case["dist"], case["params"], case["outcome"], case["evidence"], trials_of(case))
            for case in claim["cases"]
        ]

    print_differences(old, new)
    if essentials(old) != essentials(new):
        sys.exit("the two commits do not check the same cases with the same outcomes")


def benchmark(name, old, new, scratch, options):
    """Time one of `COMMANDS` in the old tree and the new, and print its lines."""
    command = list(COMMANDS[name])
    if options.jobs:
        command.append(f"--jobs={options.jobs}")
    full_cache = scratch / f"cache-{name}"
    output = scratch / "out"

    def record(tree):
        measure(tree, [*command, "--json"], output, cache=full_cache)
        return json.loads(output.read_bytes())

    old_record = record(old)
    new_record = record(new)  # this run also fills the cache
    runs = {
        "old": lambda: measure(old, command, output),
        "empty": lambda: measure(new, command, output),
        "full": lambda: measure(new, command, output, cache=full_cache),
        "imports": lambda: measure(new, IMPORTS, output, variables=ONE_BLAS_THREAD),
    }
    rounds = [{label: run().cpu for label, run in runs.items()} for _ in range(options.repeats)]
    seconds = {label: min(times[label] for times in rounds) for label in runs}
    before, empty, full, imports = (seconds[label] for label in ("old", "empty", "full", "imports"))
    if name == "case":
        show(
            f"one case after a first run: {full:.2f} s, over {imports:.2f} s of imports",
            full / imports,
            2,
            at_most=True,
        )
    else:
        show(f"the sweep after a first run: {before:.1f} s then, {full:.1f} s now", before / full, 2)
    show(f"the {name} with an empty cache: {before:.2f} s then, {empty:.2f} s now", before / empty, 1)
    check_same_cases(old_record, new_record)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commands", nargs="*", help=f"some of {', '.join(COMMANDS)} (default: each)")
    parser.add_argument("--repeats", type=int, default=3, metavar="R", help="runs of each command (default 3)")
    parser.add_argument("--jobs", type=int, metavar="J", help="cores for each command (default all)")
    parser.add_argument("--against", default=BASELINE, metavar="REVISION", help="another commit to compare with")
    options = parser.parse_args()
    if unknown := set(options.commands) - COMMANDS.keys():
        parser.error(f"unknown command {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        old, new = unpack(options.against, scratch / "old"), unpack("HEAD", scratch / "new")
        for tree in (old, new):
            compileall.compile_dir(tree, quiet=1)  # as an installation does
        for name in options.commands or COMMANDS:
            benchmark(name, old, new, scratch, options)


if __name__ == "__main__":
    main()
