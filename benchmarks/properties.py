"""How many false claims a property test finds under Hypothesis' default settings, and that it passes true ones.

    python benchmarks/properties.py [--seeds 10] [GROUP ...]

Each run is the test of docs/testing.md with one seed, and at most 100 examples. It ends at its first failure, so
nothing is shrunk. The exit status is 1 if a true claim fails, or if a deadline or a health check is tripped.

There is no baseline: the truth of each claim is known beforehand (see `_claim_groups.py`). A group gets a line for each
claim with an unexpected ending, and then one with its count of runs that ended as they should, and their CPU time. The
last two lines give the share of false claims found. They leave out Theorem 3, whose left side is false as printed.
"""

import argparse
import statistics
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import NamedTuple

import hypothesis
from _claim_groups import FALSE_GROUPS, GROUPS, members
from _timing import show

from simulations.parallel.runner import cores, pool_size
from verify import strategies, testing

THEOREM_3 = "theorem3-left"


class Run(NamedTuple):
    """One property test of one claim at one seed.

    `ending` is `found`, `passed`, or the name and text of an error, such as a failed health check. `examples` counts
    those that passed.
    """

    label: str
    seed: int
    ending: str
    examples: int
    seconds: float


class Found(BaseException):
    """Ends a test at its first failure. It is no `Exception`, so Hypothesis lets it through and shrinks nothing."""


def run_test(group, task):
    """Test the claim at one position of a group, with one seed."""
    index, seed = task
    label, claim = (THEOREM_3, "theorem3") if group == THEOREM_3 else members(group)[index]
    examples = 0
    start = time.process_time()

    @hypothesis.seed(seed)
    @hypothesis.settings(hypothesis.settings.get_profile("default"), database=None)
    @hypothesis.given(strategies.cases(claim))
    def test(case):
        nonlocal examples
        try:
            testing.assert_case(case)
        except AssertionError as failure:
            raise Found(str(failure)) from None
        examples += 1

    try:
        test()
        ending = "passed"
    except Found:
        ending = "found"
    except Exception as error:
        ending = " ".join([type(error).__name__, str(error), *getattr(error, "__notes__", ())])
    return Run(label, seed, ending, examples, time.process_time() - start)


def run_group(group, seeds, jobs):
    count = 1 if group == THEOREM_3 else len(members(group))
    with ProcessPoolExecutor(pool_size(jobs)) as pool:
        return list(pool.map(partial(run_test, group), product(range(count), range(seeds)), chunksize=seeds))


def summarise(group, runs, expected):
    """Print a group's lines. `expected` is the ending that each of its runs should have."""
    unexpected = Counter((run.label, run.ending) for run in runs if run.ending != expected)
    for (label, ending), count in unexpected.items():
        print(f"  {label}: {ending}, at {count} seeds")
    seconds = [run.seconds for run in runs]
    print(
        f"{group}: {sum(run.ending == expected for run in runs)} of {len(runs)} runs {expected}; "
        f"median {statistics.median(run.examples for run in runs):g} examples passed; "
        f"CPU {statistics.mean(seconds):.1f} s each, {max(seconds):.0f} s at most",
        flush=True,
    )


def show_shares_found(runs, seeds):
    percentages = [
        100 * statistics.mean(run.ending == "found" for run in runs if run.seed == seed) for seed in range(seeds)
    ]
    show("false claims found, over all seeds", statistics.mean(percentages), 80, "%")
    show("  at the worst seed", min(percentages), 80, "%")


def main():
    groups = [THEOREM_3, *GROUPS]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(groups)} (default: each)")
    parser.add_argument("--seeds", type=int, default=10, help="seeds 0, 1 and so on; true claims take the first")
    parser.add_argument("--jobs", type=int, default=cores(), help="cores to use (default all)")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(groups):
        parser.error(f"unknown group {unknown.pop()!r}")
    runs_of_false_claims = []
    exit_status = 0
    for group in options.groups or groups:
        if group in (THEOREM_3, *FALSE_GROUPS):
            seeds, expected = options.seeds, "found"
        else:
            seeds, expected = 1, "passed"
        runs = run_group(group, seeds, options.jobs)
        summarise(group, runs, expected)
        if any(run.ending not in (expected, "passed") for run in runs):  # to miss a false claim only lowers the share
            exit_status = 1
        if group in FALSE_GROUPS:
            runs_of_false_claims += runs
    if runs_of_false_claims:
        show_shares_found(runs_of_false_claims, options.seeds)
    return exit_status


if __name__ == "__main__":
    sys.exit(main())
