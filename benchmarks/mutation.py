"""Whether the search tells false claims from true ones at every seed, and whether each witness replays.

    python benchmarks/mutation.py [--seeds 10] [GROUP ...]

The published claims get their sweep and its simulations too, as in `verify check`.

There is no baseline: the truth of each claim is known beforehand (see `_claim_groups.py`). A run is right if a false
claim is refuted, a published one is supported or proved, and a true mutant is proved. Also no simulation may disagree,
and each violation must replay. A group gets a line for each wrong run, and then one with its count of right runs, their
time by the clock and the largest process. The exit status is 1 if any run is wrong.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import NamedTuple

import psutil
from _claim_groups import FALSE_GROUPS, GROUPS, members

import verify
from simulations.parallel.runner import cores, pool_size
from tests.support import known_claims

EXIT_SIMULATION_DISAGREES = 4


class Run(NamedTuple):
    """One claim at one seed. `fault` says what went wrong, and is None if nothing did."""

    fault: str | None
    seconds: float
    megabytes: float


def run_claim(group, task):
    """Search the claim at one position of a group, with one seed."""
    index, seed = task
    start = time.perf_counter()
    label, claim = members(group)[index]
    check = verify.audit_claim if group == "classics" else verify.search
    result = check(claim, seed=seed)
    seconds = time.perf_counter() - start
    fault = fault_of(group, claim, result)
    return Run(f"{label}, seed {seed}: {fault}" if fault else None, seconds, largest_process_megabytes())


def largest_process_megabytes():
    """Return the most memory of this worker so far, of a child that has ended, or of a helper that is still running."""
    peaks = [resource.getrusage(who).ru_maxrss / 1024 for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    helpers = [child.memory_info().rss / 2**20 for child in psutil.Process().children()]
    return max(peaks + helpers)


def fault_of(group, claim, result):
    """Say what is wrong with a result, or return None if it is right."""
    right_verdicts = ("refuted",) if group in FALSE_GROUPS else ("supported", "proved")
    if result.verdict not in right_verdicts:
        return f"MISJUDGED as {result.verdict}"
    if group == "true-mutants" and result.verdict != "proved":
        return "NOT PROVED"
    if result.exit_status() == EXIT_SIMULATION_DISAGREES:
        return "simulation DISAGREES"
    if claim.command and not all(map(known_claims.reproduces, result.violations)):
        return "the replay DIFFERS"
    return None


def run_group(group, seeds):
    """Run each claim of a group at each seed, print the group's lines, and return the number of wrong runs."""
    count = len(members(group))
    with ProcessPoolExecutor(pool_size(cores())) as pool:
        runs = list(pool.map(partial(run_claim, group), product(range(count), range(seeds))))
    faults = [run.fault for run in runs if run.fault]
    for fault in faults:
        print(f"  {fault}")
    seconds = [run.seconds for run in runs]
    megabytes = max(run.megabytes for run in runs)
    print(
        f"{group}: {count} claims, {len(runs) - len(faults)} of {len(runs)} runs right, "
        f"{sum(seconds) / len(seconds):.1f} s each, {max(seconds):.0f} s at most, {megabytes:.0f} MB",
        flush=True,
    )
    return len(faults)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(GROUPS)} (default: each)")
    parser.add_argument("--seeds", type=int, default=10, help="seeds 0, 1 and so on; the true mutants take the first")
    options = parser.parse_args()
    if unknown := set(options.groups) - GROUPS.keys():
        parser.error(f"unknown group {unknown.pop()!r}")
    wrong_runs = 0
    for group in options.groups or GROUPS:
        wrong_runs += run_group(group, seeds=1 if group == "true-mutants" else options.seeds)
    return 1 if wrong_runs else 0


if __name__ == "__main__":
    sys.exit(main())
