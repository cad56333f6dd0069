"""The rare-event estimate: its cost, and its agreement with the two-arm integral and with plain runs.

    python benchmarks/rare.py [cost] [integral] [plain]

`plain` makes 100 million runs in each of four environments, which takes about 45 minutes of CPU.
"""

import math
import sys
import time

from _timing import show

from bounds.bandit.environment import Environment
from bounds.bandit.error import two_arm_error
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.parallel.runner import Runner, cores
from simulations.rare import rare_error

FIRST = paper_environment("env1", 5)
RUNS, PLAIN_RUNS = 5000, 10**8


def budget_for(environment, error):
    """About where the estimate falls to this error. The seed is not that of the measurement."""
    budget = 200 * environment.K
    for _ in range(8):
        found = rare_error(environment, Q_SAR, budget, runs=500, seed=1).log_error
        budget = int(budget * min(math.log(error) / min(found, -1), 4))
    return budget


def cost():
    """Fitting is counted. Compiling is not, on either side."""
    simulate_policy(FIRST, Q_SAR, 4000, runs=10)
    budget = budget_for(Environment.read(FIRST.arms[::-1], 5, "0.5"), 1e-30)  # another order, so no fit is kept
    start = time.process_time()
    found = rare_error(FIRST, Q_SAR, budget, runs=RUNS)
    middle = time.process_time()
    simulate_policy(FIRST, Q_SAR, 4000, runs=10**7)
    ours, plain = middle - start, time.process_time() - middle
    low, high = found.log_interval(1e-6)
    print(f"Environment I at N = {budget:,}: {math.exp(found.log_error):.3g}")
    show("relative standard error", 100 * found.spread, 20, "%", at_most=True)
    show("half of the interval that misses with chance 1e-6", 100 * math.expm1((high - low) / 2), 20, "%", at_most=True)
    show(f"{ours:.1f} s, over 10 million plain runs at N = 4,000 ({plain:.0f} s)", ours / plain, 1, at_most=True)


def integral():
    pairs = [
        (["exponential(1)", "exponential(2)"], "0.5"),
        (["absgauss(3.5,2)", "exponential(1/4)"], "0.8"),
        (["gompertz(1,1)", "linear(1,2)"], "0.1"),
        (["steps(0.2,1,1,2,10)", "halflogistic(0.5)"], "0.95"),
    ]
    scores = []
    for environment in (Environment.read(arms, 1, tau) for arms, tau in pairs):
        for budget in (budget_for(environment, error) for error in (1e-3, 1e-10, 1e-30, 1e-100, 1e-250)):
            found = rare_error(environment, Q_SAR, budget, runs=RUNS)
            gap = abs(found.log_error - math.log(two_arm_error(environment, budget)))
            scores.append((gap / found.spread, gap))
    label = f"two arms, {len(scores)} points, all within {max(gap for _, gap in scores):.1%}: the worst"
    show(label, max(scores)[0], 4, " se", at_most=True)


def plain():
    environments = {
        "K = 3": Environment.read(["exponential(1)", "2*exponential(2)"], 1, "0.5"),
        "K = 6": Environment.read([f"absgauss({2 * mu},{1 + mu % 3 / 2})" for mu in range(6)], 3, "0.8"),
        "K = 12": Environment.read(["4*gompertz(0.05,1)", "4*linear(0.8,1)", "4*exponential(2)"], 4, "0.3"),
        "K = 25": Environment.read(["15*absgauss(0,2)", "5*absgauss(6,2)", "5*exponential(1/4)"], 5, "0.5"),
    }
    with Runner(cores()) as runner:
        for name, environment in environments.items():
            budget = budget_for(environment, 1.5e-6)
            found = rare_error(environment, Q_SAR, budget, runs=RUNS)
            seen = simulate_policy(environment, Q_SAR, budget, runs=PLAIN_RUNS, runner=runner).errors
            expected = PLAIN_RUNS * math.exp(found.log_error)
            score = abs(seen - expected) / math.sqrt(expected + (found.spread * expected) ** 2)
            show(f"{name}, N = {budget:,}: {seen} errors, {expected:.0f} expected", score, 4, " se", at_most=True)


if __name__ == "__main__":
    parts = {"cost": cost, "integral": integral, "plain": plain}
    for name in sys.argv[1:] or parts:
        parts[name]()
