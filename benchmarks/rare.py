"""The rare-event estimate: its cost, and its agreement with the two-arm integral and with plain runs.

    python benchmarks/rare.py [cost] [integral] [plain]

`rare_error` estimates a tiny probability that Q-SAR errs, by importance sampling. N is the budget of pulls, and K the
number of arms. A figure in "se" is a distance from the baseline, in standard errors.

`cost` estimates an error near 1e-30. It gives the precision, and the CPU time over that of 10 million plain runs.
`integral` compares estimates from 1e-3 to 1e-250 with a quadrature, which exists for two arms.
`plain` compares estimates near 1e-6 with the errors counted in plain Monte Carlo. It makes 100 million runs in each of
four environments, which takes about 45 minutes of CPU.
"""

import math
import sys
import time

from _timing import show

from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import two_arm_error
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR
from simulations.bandit import simulate_policy
from simulations.parallel.runner import Runner, cores
from simulations.rare import rare_error

ENVIRONMENT_I = paper_environment("env1", 5)
RUNS = 5000
PLAIN_RUNS = 10**8


def budget_for(environment, error):
    """Return roughly the budget at which the estimate falls to this error. The seed is not that of the measurement.

    The logarithm of the error is about proportional to the budget, so each round rescales the budget, by at most 4.
    """
    budget = 200 * environment.K
    for _ in range(8):
        log_error = rare_error(environment, Q_SAR, budget, runs=500, seed=1).log_error
        factor = math.log(error) / min(log_error, -1)
        budget = int(budget * min(factor, 4))
    return budget


def cost():
    """The time to fit the proposal is counted. The time to compile kernels is not, on either side."""
    simulate_policy(ENVIRONMENT_I, Q_SAR, 4000, runs=10)
    reordered = Environment.read(ENVIRONMENT_I.arms[::-1], 5, "0.5")  # so that the timed call finds no cached fit
    budget = budget_for(reordered, 1e-30)
    start = time.process_time()
    estimate = rare_error(ENVIRONMENT_I, Q_SAR, budget, runs=RUNS)
    rare_seconds = time.process_time() - start
    start = time.process_time()
    simulate_policy(ENVIRONMENT_I, Q_SAR, 4000, runs=10**7)
    plain_seconds = time.process_time() - start
    low, high = estimate.log_interval(1e-6)
    print(f"Environment I at N = {budget:,}: {math.exp(estimate.log_error):.3g}")
    show("relative standard error", 100 * estimate.spread, 20, "%", at_most=True)
    show("half of the interval that misses with chance 1e-6", 100 * math.expm1((high - low) / 2), 20, "%", at_most=True)
    label = f"{rare_seconds:.1f} s, over 10 million plain runs at N = 4,000 ({plain_seconds:.0f} s)"
    show(label, rare_seconds / plain_seconds, 1, at_most=True)


def integral():
    pairs = [
        (["exponential(1)", "exponential(2)"], "0.5"),
        (["absgauss(3.5,2)", "exponential(1/4)"], "0.8"),
        (["gompertz(1,1)", "linear(1,2)"], "0.1"),
        (["steps(0.2,1,1,2,10)", "halflogistic(0.5)"], "0.95"),
    ]
    relative_gaps, z_scores = [], []
    for arms, tau in pairs:
        environment = Environment.read(arms, 1, tau)
        for error in (1e-3, 1e-10, 1e-30, 1e-100, 1e-250):
            budget = budget_for(environment, error)
            estimate = rare_error(environment, Q_SAR, budget, runs=RUNS)
            gap = abs(estimate.log_error - math.log(two_arm_error(environment, budget)))
            relative_gaps.append(gap)
            z_scores.append(gap / estimate.spread)  # `spread` is the relative standard error
    label = f"two arms, {len(z_scores)} points, all within {max(relative_gaps):.1%}: the worst"
    show(label, max(z_scores), 4, " se", at_most=True)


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
            estimate = rare_error(environment, Q_SAR, budget, runs=RUNS)
            seen = simulate_policy(environment, Q_SAR, budget, runs=PLAIN_RUNS, runner=runner).errors
            expected = PLAIN_RUNS * math.exp(estimate.log_error)
            variance = expected + (estimate.spread * expected) ** 2  # of a Poisson count, and of the estimate
            z_score = abs(seen - expected) / math.sqrt(variance)
            show(f"{name}, N = {budget:,}: {seen} errors, {expected:.0f} expected", z_score, 4, " se", at_most=True)


if __name__ == "__main__":
    parts = {"cost": cost, "integral": integral, "plain": plain}
    for name in sys.argv[1:] or parts:
        parts[name]()
