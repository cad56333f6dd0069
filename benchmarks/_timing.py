"""Timing and printing that the benchmarks share.

Importing it turns the proof cache off, so that no benchmark reads or fills the user's. `release.measure` gives each
command a cache of its own.
"""

import os
import time

os.environ["QUANTILE_VERIFY_NO_CACHE"] = "1"


def best(function, repeats=5):
    """The least time in seconds of several calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def show(label, value, target, unit="×", at_most=False):
    met = value <= target if at_most else value >= target
    goal = f"target {'≤' if at_most else '≥'} {target:g}"
    print(f"{label:<66}{value:>10,.2f}{unit:<4} {goal}: {'met' if met else 'MISSED'}", flush=True)


def best_of_each(functions, repeats):
    """`best` for several functions, taken in turn so that a busy spell of the machine slows them all."""
    return [min(times) for times in zip(*([best(f, 1) for f in functions] for _ in range(repeats)), strict=True)]
