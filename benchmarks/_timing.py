"""Timing, memory and printing that the benchmarks share.

Importing this module turns the proof cache off, so that no benchmark reads or fills the user's. `_commands.measure`
gives each command a cache of its own.

A line printed by `show` has a label, a figure with its unit, a target, and `met` or `MISSED`. A missed target does not
change a benchmark's exit status. docs/performance.md records the figures.
"""

import os
import sys
import time
import tracemalloc

os.environ["QUANTILE_VERIFY_NO_CACHE"] = "1"


def seconds_of(function):
    """Return the time by the clock of one call."""
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def least_seconds(function, repeats=5):
    """Return the least time of several calls, which is the one least disturbed by other work on the machine."""
    return min(seconds_of(function) for _ in range(repeats))


def least_seconds_of_each(functions, repeats):
    """Return the least time of each function. They take turns, so that a busy spell of the machine slows them all."""
    rounds = [[seconds_of(function) for function in functions] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_megabytes(usage):
    """Return the peak resident memory in a record of resource usage. macOS counts it in bytes, and Linux in kB."""
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def peak_allocation(function):
    """Return the most bytes that one call holds at a time, as tracemalloc counts them."""
    tracemalloc.start()
    function()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def show(label, value, target, unit="×", at_most=False):
    """Print a figure beside its target, which is a lower limit unless `at_most` is set."""
    is_met = value <= target if at_most else value >= target
    goal = f"target {'≤' if at_most else '≥'} {target:g}"
    print(f"{label:<66}{value:>10,.2f}{unit:<4} {goal}: {'met' if is_met else 'MISSED'}", flush=True)
