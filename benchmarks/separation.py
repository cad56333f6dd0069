"""What `separated`, the estimate of more samples and `population` do on files drawn from known laws."""

from fractions import Fraction
from itertools import product

import numpy as np
from _timing import show

from bounds.bandit.environment import Environment, Sample
from bounds.bandit.schedule import Q_SAR
from bounds.bandit.separation import Ranking
from simulations.bandit import simulate_policy
from simulations.parallel.runner import Runner
from simulations.rewards import Rewards
from verify.experiments.guarantees import Question, guarantee
from verify.experiments.task import read_task

FILES, PLANNED_FILES, RUNS = 2000, 200, 10_000
HALF, SURE, DELTA = Fraction(1, 2), Fraction(19, 20), Fraction(1, 20)
RNG = np.random.default_rng(0)
NULLS = {
    "continuous": lambda size: RNG.exponential(size=size),
    "counts": lambda size: RNG.poisson(20, size),
    "coins": lambda size: RNG.integers(2, size=size),
}


def ranking(rows, m=1, tau=HALF):
    return Ranking([Sample(str(index), row) for index, row in enumerate(rows)], m, tau, SURE, False)


def false_separation():
    """Either all arms have one law, or only the two at the boundary do. Any separation is then false."""
    worst = dict.fromkeys(NULLS, 0.0)
    for (name, draw), K, n, tau in product(NULLS.items(), (2, 5, 30), (10, 30, 100, 1000), (HALF, Fraction(9, 10))):
        for shifts in (np.zeros(K), np.maximum(np.arange(K) - 1, 0) * -100)[: 1 + (K > 2)]:
            wrong = sum(not ranking(draw((K, n)) + shifts[:, None], 1, tau).in_doubt for _ in range(FILES))
            worst[name] = max(worst[name], wrong / FILES)
    for name, rate in worst.items():
        show(f"false separation, {name}: the worst setting", 100 * rate, 5, "%", at_most=True)


def normal_arms(K, n, gap):
    return RNG.normal(size=(K, n)) + gap * (np.arange(K) == 0)[:, None]


def power():
    print("power: one normal arm leads the others by so many standard deviations")
    for K, n in product((2, 30), (10, 30, 100, 1000)):
        gaps = (0.25, 0.5, 1, 2, 4)
        rates = [np.mean([not ranking(normal_arms(K, n, gap)).in_doubt for _ in range(FILES)]) for gap in gaps]
        print(f"  K = {K:>2}, n = {n:>4}: " + ", ".join(f"{g}: {r:.0%}" for g, r in zip(gaps, rates, strict=True)))


def more_samples():
    for K, n, gap in ((2, 10, 1), (2, 30, 0.5), (2, 100, 0.5), (5, 100, 0.5)):
        sizes = [ranking(normal_arms(K, n, gap)) for _ in range(FILES // 4)]
        sizes = [min(found.samples_needed() or 10**4, 10**4) for found in sizes if found.in_doubt]
        settled = np.mean([not ranking(normal_arms(K, size, gap)).in_doubt for size in sizes])
        print(f"K = {K}, n = {n}, gap {gap}: median {np.median(sizes):.0f} asked for, which separates {settled:.0%}")


def coverage():
    """The share of files that give no budget, or one at which Q-SAR on the true laws errs at most 5% of the time."""
    counts = [Sample(str(mean), RNG.poisson(mean, 100_001)) for mean in (14, 10, 9)]
    for name, arms, m, tau, n in (
        ("2 exponentials", ["exponential(1)", "exponential(1.8)"], 1, HALF, 200),
        ("2 close exponentials", ["exponential(1)", "exponential(1.4)"], 1, HALF, 300),
        ("5 gammas, m = 2", [f"gamma({shape},1)" for shape in (9, 8, 4, 4, 3)], 2, Fraction(4, 5), 100),
        ("3 arms of counts", counts, 1, HALF, 60),
    ):
        truth, budgets, wrong = Environment.read(arms, m, tau), [], 0
        for _ in range(PLANNED_FILES):
            draws = (
                RNG.choice(a.values, n) if isinstance(a, Sample) else a.quantile(RNG.random(n)) for a in truth.arms
            )
            rewards = Rewards(tuple(Sample(str(index), row) for index, row in enumerate(draws)))
            given = read_task(None, rewards, m, tau, False, SURE, {}, Runner())
            if not given.ranking.in_doubt:
                budgets.append(budget := guarantee(Question(given, DELTA, "paper", "population"))[0].budget)
                errors = simulate_policy(truth, Q_SAR, budget, runs=RUNS).errors
                wrong += errors > RUNS * DELTA or set(given.ranking.top) != truth.best
        need = guarantee(Question(read_task(arms, None, m, tau, False, SURE, {}, Runner()), DELTA, "paper", "exact"))
        label = f"{name}, n = {n}: {len(budgets)} budgets, median {np.median(budgets):,.0f}, exact {need[0].budget}"
        show(label, 100 * (1 - wrong / PLANNED_FILES), 95, "%")


if __name__ == "__main__":
    false_separation()
    power()
    more_samples()
    coverage()
