"""How many false claims a property test finds under Hypothesis' default settings, and that it passes true ones.

    python benchmarks/properties.py [--seeds 10] [GROUP ...]

Each run is the test of docs/testing.md with one seed, and at most 100 examples. It ends at its first failure, so
nothing is shrunk. The exit status is 1 if a true claim fails, or if a deadline or a health check is tripped.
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
from _timing import show
from mutation import FALSE_GROUPS, GROUPS, members

from simulations.parallel.runner import cores, pool_size
from verify import strategies, testing

THEOREM_3 = "theorem3-left"


class Run(NamedTuple):
    """`ending` is `found`, `passed`, or the name of an error of Hypothesis, such as a failed health check."""

    label: str
    seed: int
    ending: str
    examples: int
    seconds: float


class Found(BaseException):
    """Ends a test at its first failure."""


def run_test(group, task):
    index, seed = task
    label, claim = (THEOREM_3, "theorem3") if group == THEOREM_3 else members(group)[index]
    examples, start = 0, time.process_time()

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


def measured(group, seeds, jobs):
    count = 1 if group == THEOREM_3 else len(members(group))
    with ProcessPoolExecutor(pool_size(jobs)) as pool:
        return list(pool.map(partial(run_test, group), product(range(count), range(seeds)), chunksize=seeds))


def summarise(group, runs, expected):
    for (label, ending), count in Counter((run.label, run.ending) for run in runs if run.ending != expected).items():
        print(f"  {label}: {ending}, at {count} seeds")
    seconds = [run.seconds for run in runs]
    print(
        f"{group}: {sum(run.ending == expected for run in runs)} of {len(runs)} runs {expected}; "
        f"median {statistics.median(run.examples for run in runs):g} examples passed; "
        f"CPU {statistics.mean(seconds):.1f} s each, {max(seconds):.0f} s at most",
        flush=True,
    )


def main():
    groups = [THEOREM_3, *GROUPS]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(groups)} (default: each)")
    parser.add_argument("--seeds", type=int, default=10, help="seeds 0, 1 and so on; true claims take the first")
    parser.add_argument("--jobs", type=int, default=cores(), help="cores to use (default all)")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(groups):
        parser.error(f"unknown group {unknown.pop()!r}")
    of_false_claims, is_wrong = [], False
    for group in options.groups or groups:
        is_false = group in (THEOREM_3, *FALSE_GROUPS)
        runs = measured(group, options.seeds if is_false else 1, options.jobs)
        summarise(group, runs, "found" if is_false else "passed")
        allowed = ("found", "passed") if is_false else ("passed",)
        is_wrong |= any(run.ending not in allowed for run in runs)
        of_false_claims += runs if group in FALSE_GROUPS else []
    if of_false_claims:
        shares = [
            100 * statistics.mean(run.ending == "found" for run in of_false_claims if run.seed == seed)
            for seed in range(options.seeds)
        ]
        show("false claims found, over all seeds", statistics.mean(shares), 80, "%")
        show("  at the worst seed", min(shares), 80, "%")
    return is_wrong


if __name__ == "__main__":
    sys.exit(main())
