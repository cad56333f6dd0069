"""Whether the search tells false claims from true ones at every seed, and whether each witness replays.

    python benchmarks/mutation.py [--seeds 10] [GROUP ...]

The published claims get their sweep and its simulations too, as in `verify check`.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product
from pathlib import Path

import _timing  # noqa: F401  (it turns the proof cache off)
import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

import verify
from simulations.parallel.runner import cores, pool_size
from tests.support import mutants, shelves

FALSE_GROUPS = {
    "missed": lambda: _of_file(shelves.MISSED),
    "near-misses": lambda: _of_file(shelves.NEAR_MISSES),
    "near-atoms": lambda: _of_file(shelves.NEAR_ATOMS),
    "false-claims": lambda: _of_file(shelves.FALSE_CLAIMS),
    "false-mutants": lambda: [(mutant.label, mutant.claim) for mutant in mutants.false_mutants()],
}
GROUPS = FALSE_GROUPS | {
    "classics": lambda: _of_file(shelves.CLASSICS),
    "true-mutants": lambda: [(mutant.label, mutant.claim) for mutant in mutants.true_mutants()],
}


def _of_file(tables):
    return [(name, shelves.claim_of(keys)) for name, keys in tables.items()]


@cache
def members(group):
    return GROUPS[group]()


def attempt(group, task):
    """What went wrong, if anything did, the time by the clock, and the megabytes of the largest process so far."""
    (index, seed), start = task, time.perf_counter()
    label, claim = members(group)[index]
    result = (verify.audit_claim if group == "classics" else verify.search)(claim, seed=seed)
    seconds, fault = time.perf_counter() - start, _fault(group, claim, result)
    peaks = [resource.getrusage(who).ru_maxrss / 1024 for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    helpers = [child.memory_info().rss / 2**20 for child in psutil.Process().children()]
    return fault and f"{label}, seed {seed}: {fault}", seconds, max(peaks + helpers)


def _fault(group, claim, result):
    false = group in FALSE_GROUPS
    if (result.verdict == "refuted") != false or (not false and result.verdict not in ("supported", "proved")):
        return f"MISJUDGED as {result.verdict}"
    if group == "true-mutants" and result.verdict != "proved":
        return "NOT PROVED"
    if result.exit_status() == 4:
        return "simulation DISAGREES"
    if claim.command and not all(map(shelves.reproduces, result.violations)):
        return "the replay DIFFERS"
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(GROUPS)} (default: each)")
    parser.add_argument("--seeds", type=int, default=10, help="seeds 0, 1 and so on; the true mutants take the first")
    options, wrong = parser.parse_args(), 0
    if unknown := set(options.groups) - GROUPS.keys():
        parser.error(f"unknown group {unknown.pop()!r}")
    for group in options.groups or GROUPS:
        count, seeds = len(members(group)), 1 if group == "true-mutants" else options.seeds
        with ProcessPoolExecutor(pool_size(cores())) as pool:
            runs = pool.map(partial(attempt, group), product(range(count), range(seeds)))
            faults, seconds, megabytes = zip(*runs, strict=True)
        for fault in filter(None, faults):
            print(f"  {fault}")
            wrong += 1
        print(
            f"{group}: {count} claims, {faults.count(None)} of {len(faults)} runs right, "
            f"{sum(seconds) / len(seconds):.1f} s each, {max(seconds):.0f} s at most, {max(megabytes):.0f} MB",
            flush=True,
        )
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
