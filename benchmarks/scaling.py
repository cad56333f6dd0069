"""Whole commands, with ten times the distinct arms: time, memory and the wait for the first sign of progress.

    python benchmarks/scaling.py

The K arms are exponentials with rates from 1 to 3, given as laws or as a file of 201 rewards each. The baseline is the
same command with a tenth of the arms, so a ratio of 10 means that time is proportional to K. The two indented lines are
about the larger run. Times are by the clock.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from _timing import peak_megabytes, show


class Run(NamedTuple):
    seconds: float
    seconds_to_first_output: float
    megabytes: float


def command_line(command, K, source, folder):
    """Return the command that looks for the best fifth of K arms. `source` is "laws" or "a file"."""
    rates = np.linspace(1, 3, K)
    if source == "a file":
        file = Path(folder, "rewards.csv")
        np.savetxt(file, np.random.default_rng(0).exponential(1 / rates, size=(201, K)), delimiter=",")
        arms = ["--data", file]
    else:
        arms = [f"--arms=exponential({rate:.5f})" for rate in rates]
    goal = ["--delta", "0.05"] if command == "plan" else ["--budget", str(200 * K)]
    return [sys.executable, "-m", "verify", command, *arms, "--m", str(max(K // 5, 1)), "--tau", "0.5", *goal]


def run(command, K, source, folder):
    line = command_line(command, K, source, folder)
    start = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.read(1)
        seconds_to_first_output = time.perf_counter() - start
        process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed with {K} arms")
    return Run(time.perf_counter() - start, seconds_to_first_output, peak_megabytes(usage))


def main():
    with TemporaryDirectory() as folder:
        run("bandit", 2, "laws", folder)  # compiles the kernel
        for command, K, source in (
            ("plan", 5, "laws"),
            ("plan", 20, "laws"),
            ("bandit", 10, "laws"),
            ("bandit", 100, "laws"),
            ("bandit", 100, "a file"),
        ):
            few = run(command, K, source, folder)
            many = run(command, 10 * K, source, folder)
            label = f"{command} on {source}, {10 * K:,} arms ({many.seconds:.1f} s) over {K} ({few.seconds:.1f} s)"
            show(label, many.seconds / few.seconds, 15, at_most=True)
            show("  first progress", many.seconds_to_first_output, 2, " s", at_most=True)
            show("  memory", many.megabytes, 1000, " MB", at_most=True)


if __name__ == "__main__":
    main()
