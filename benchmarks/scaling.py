"""Whole commands, with ten times the distinct arms: time, memory and the wait for the first sign of progress."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from _timing import show


def run(command, K, source, folder):
    """Seconds in all, seconds to the first output, and the megabytes of the largest process."""
    rates, file = np.linspace(1, 3, K), Path(folder, "rewards.csv")
    np.savetxt(file, np.random.default_rng(0).exponential(1 / rates, size=(201, K)), delimiter=",")
    arms = ["--data", file] if source == "a file" else [f"--arms=exponential({rate:.5f})" for rate in rates]
    task = ["--delta", "0.05"] if command == "plan" else ["--budget", str(200 * K)]
    line = [sys.executable, "-m", "verify", command, *arms, "--m", str(max(K // 5, 1)), "--tau", "0.5", *task]
    start = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.read(1)
        first = time.perf_counter() - start
        process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed with {K} arms")
    return time.perf_counter() - start, first, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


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
            few, (many, first, memory) = run(command, K, source, folder)[0], run(command, 10 * K, source, folder)
            label = f"{command} on {source}, {10 * K:,} arms ({many:.1f} s) over {K} ({few:.1f} s)"
            show(label, many / few, 15, at_most=True)
            show("  first progress", first, 2, " s", at_most=True)
            show("  memory", memory, 1000, " MB", at_most=True)


if __name__ == "__main__":
    main()
