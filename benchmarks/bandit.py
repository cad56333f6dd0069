"""Q-SAR on Environment I with m = 5, against a plain NumPy loop."""

import resource
import sys
import tracemalloc

import numpy as np
from _timing import best, best_of_each, show

from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.parallel.runner import Runner

ENVIRONMENT = paper_environment("env1", 5)


def plain_run(rng, sizes):
    draws = [lambda n: np.abs(rng.normal(0, 2, n))] * 15 + [lambda n: np.abs(rng.normal(3.5, 2, n))] * 5
    draws += [lambda n: rng.exponential(4, n)] * 5
    samples, wanted, chosen = {arm: np.empty(0) for arm in range(25)}, 5, set()
    for size in sizes:
        samples = {arm: np.append(old, draws[arm](size - len(old))) for arm, old in samples.items()}
        ranked = sorted(((np.quantile(values, 0.5), arm) for arm, values in samples.items()), reverse=True)
        accept = ranked[0][0] - ranked[wanted][0] > ranked[wanted - 1][0] - ranked[-1][0]
        del samples[ranked[0 if accept else -1][1]]
        if accept:
            chosen, wanted = chosen | {ranked[0][1]}, wanted - 1
    return chosen | set(samples)


def per_run(budget, runs, jobs=1):
    with Runner(jobs) as runner:
        return best(lambda: simulate_policy(ENVIRONMENT, Q_SAR, budget, runs=runs, runner=runner), 3) / runs


def main():
    rng, sizes = np.random.default_rng(0), Q_SAR.schedule(25, 5, 4000)

    def runs(budget, count, estimator="paper"):
        return lambda: simulate_policy(ENVIRONMENT, Q_SAR, budget, runs=count, estimator=estimator)

    counts = (10, 10_000, 10_000, 1000)
    timed = [
        lambda: [plain_run(rng, sizes) for _ in range(10)],
        runs(4000, 10_000),
        runs(4000, 10_000, "linear"),
        runs(10**9, 1000),
    ]
    baseline, paper, linear, large = (t / count for t, count in zip(best_of_each(timed, 20), counts, strict=True))
    print(f"baseline: {baseline * 1e3:.1f} ms a run at N = 4,000")
    show(f"N = 4,000, one core, paper estimator, {paper * 1e6:.1f} µs a run", baseline / paper, 1000)
    show(f"N = 4,000, one core, linear estimator, {linear * 1e6:.1f} µs a run", baseline / linear, 1000)
    show(f"N = 1e9, one core, {large * 1e6:.0f} µs a run", baseline / large, 20)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    show("peak memory of this process", peak, 500, " MB", at_most=True)
    show("two cores over one", per_run(4000, 200_000) / per_run(4000, 200_000, jobs=2), 1.7)
    peaks = []
    for runs in (10**6, 10**7):
        tracemalloc.start()
        simulate_policy(ENVIRONMENT, Q_SAR, 200, runs=runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    show("peak memory at 1e7 runs over that at 1e6", peaks[1] / peaks[0], 1.5, at_most=True)


if __name__ == "__main__":
    main()
