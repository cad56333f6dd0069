"""Timing and printing that the benchmarks share."""

import time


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
    print(
        f"{label:<66}{value:>10,.2f}{unit:<4} target {'≤' if at_most else '≥'} {target:g}: {'met' if met else 'MISSED'}"
    )
