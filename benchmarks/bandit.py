"""The speed and memory of simulating Q-SAR, against a plain NumPy loop.

    python benchmarks/bandit.py

The problem is the paper's Environment I: find the m = 5 arms with the best medians among 25, with a budget of N pulls.
The baseline is one run of the loop at N = 4,000. The next three lines say how many times faster a run of the engine is
than that baseline, even where the engine has N = 1e9. The others give peak memory, the gain from a second core, and
how memory grows with ten times the runs.
"""

import resource
from functools import partial

import numpy as np
from _timing import least_seconds, least_seconds_of_each, peak_allocation, peak_megabytes, show

from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.parallel.runner import Runner

ENVIRONMENT = paper_environment("env1", 5)


def plain_run(rng, sizes):
    """Run Q-SAR once in plain NumPy, and return the arms that it chooses. `sizes` has each phase's sample size."""
    draws = [
        *[lambda n: np.abs(rng.normal(0, 2, n))] * 15,
        *[lambda n: np.abs(rng.normal(3.5, 2, n))] * 5,
        *[lambda n: rng.exponential(4, n)] * 5,
    ]
    samples = {arm: np.empty(0) for arm in range(25)}
    accepted = set()
    for size in sizes:
        samples = {arm: np.append(old, draws[arm](size - len(old))) for arm, old in samples.items()}
        ranked = sorted(((np.quantile(values, 0.5), arm) for arm, values in samples.items()), reverse=True)
        medians, arms = zip(*ranked, strict=True)
        wanted = 5 - len(accepted)
        gap_of_best = medians[0] - medians[wanted]
        gap_of_worst = medians[wanted - 1] - medians[-1]
        if gap_of_best > gap_of_worst:
            accepted.add(arms[0])
            del samples[arms[0]]
        else:
            del samples[arms[-1]]
    return accepted | set(samples)


def engine_runs(budget, runs, **options):
    """Return a function that makes this many runs of the engine."""
    return partial(simulate_policy, ENVIRONMENT, Q_SAR, budget, runs=runs, **options)


def seconds_per_run(budget, runs, jobs=1):
    with Runner(jobs) as runner:
        return least_seconds(engine_runs(budget, runs, runner=runner), 3) / runs


def show_speed():
    rng = np.random.default_rng(0)
    sizes = Q_SAR.schedule(25, 5, 4000)
    batches = [  # how many runs, and a function that makes them
        (10, lambda: [plain_run(rng, sizes) for _ in range(10)]),
        (10_000, engine_runs(4000, 10_000, estimator="paper")),
        (10_000, engine_runs(4000, 10_000, estimator="linear")),
        (1000, engine_runs(10**9, 1000, estimator="paper")),
    ]
    counts, functions = zip(*batches, strict=True)
    times = least_seconds_of_each(functions, 20)
    baseline, paper, linear, large = (seconds / count for seconds, count in zip(times, counts, strict=True))
    print(f"baseline: {baseline * 1e3:.1f} ms a run at N = 4,000")
    show(f"N = 4,000, one core, paper estimator, {paper * 1e6:.1f} µs a run", baseline / paper, 1000)
    show(f"N = 4,000, one core, linear estimator, {linear * 1e6:.1f} µs a run", baseline / linear, 1000)
    show(f"N = 1e9, one core, {large * 1e6:.0f} µs a run", baseline / large, 20)


def main():
    show_speed()
    peak = peak_megabytes(resource.getrusage(resource.RUSAGE_SELF))
    show("peak memory of this process", peak, 500, " MB", at_most=True)
    show("two cores over one", seconds_per_run(4000, 200_000) / seconds_per_run(4000, 200_000, jobs=2), 1.7)
    with_fewer_runs = peak_allocation(engine_runs(200, 10**6))
    with_more_runs = peak_allocation(engine_runs(200, 10**7))
    show("peak memory at 1e7 runs over that at 1e6", with_more_runs / with_fewer_runs, 1.5, at_most=True)


if __name__ == "__main__":
    main()
