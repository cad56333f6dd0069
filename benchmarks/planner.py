"""The certified budget `exact` over the simulated need, at an error of 5%."""

from statistics import median

import numpy as np
from _timing import show

import verify
from bounds.bandit.environment import Sample
from bounds.bandit.paper import paper_environment
from simulations.parallel.runner import Runner, cores


def ladder(form, low, high, count):
    return [form.format(f"{value:.4g}") for value in np.linspace(low, high, count)]


def recorded(draw, count):
    rng = np.random.default_rng(0)
    return [Sample(str(arm), draw(rng, arm)) for arm in range(count)]


ENVIRONMENTS = {
    "Environment I, m = 5": (paper_environment("env1", 5).arms, 5, 0.5),
    "Environment I, m = 1": (paper_environment("env1", 1).arms, 1, 0.5),
    "Environment II, m = 5": (paper_environment("env2", 5).arms, 5, 0.8),
    "Environment II, m = 1": (paper_environment("env2", 1).arms, 1, 0.8),
    "2 exponentials": (["exponential(1)", "exponential(1.2)"], 1, 0.5),
    "3 families": (["gamma(3,1)", "uniform(0,4)", "gompertz(0.2,0.5)"], 1, 0.25),
    "5 gammas, m = 2": (ladder("gamma({},1)", 2, 4, 5), 2, 0.5),
    "6 Weibulls, tau = 0.9": (ladder("weibull(2,{})", 1, 1.5, 6), 3, 0.9),
    "8 betas, tau = 0.1": (ladder("beta({},3)", 2, 6, 8), 1, 0.1),
    "10 uniforms, m = 9": (ladder("uniform(0,{})", 1, 3, 10), 9, 0.75),
    "12 folded normals, m = 4": (ladder("absgauss({},1)", 1, 4, 12), 4, 0.5),
    "30 exponentials, m = 10": (ladder("exponential({})", 1, 4, 30), 10, 0.5),
    "3 against 7 alike": (["3*exponential(1)", "7*exponential(1.5)"], 3, 0.5),
    "1 against 19 alike": (["exponential(1)", "19*exponential(1.5)"], 1, 0.5),
    "10 against 10 alike": (["10*absgauss(3,1)", "10*absgauss(2.5,1)"], 10, 0.5),
    "a close pair and 12 far arms": (["linear(1,1)", "linear(1.2,1)", "12*linear(5,1)"], 1, 0.5),
    "narrow good, wide bad": (["2*absgauss(5,0.2)", "6*exponential(0.18)"], 2, 0.5),
    "heavy tails, lowest best": (ladder("lomax(1.5,{})", 1, 3, 6), 2, 0.8, True),
    "recorded latencies": (recorded(lambda rng, arm: rng.lognormal(arm / 5, 0.6, 501), 7), 2, 0.9, True),
    "recorded counts": (recorded(lambda rng, arm: rng.poisson(3 + arm, 301), 5), 2, 0.5),
}
HARDEST = {"5 against 35 alike": (["5*exponential(1)", "35*exponential(1.5)"], 5, 0.5)}
"""The sum over phases costs most where many equal arms sit at the boundary."""


def ratio(runner, name, arms, m, tau, minimize=False):
    budgets = verify.plan(arms, m=m, tau=tau, delta=0.05, minimize=minimize, runs=100_000, runner=runner).budgets
    exact, simulated = budgets["exact"], budgets["simulated"]
    print(f"{name:<40}{exact:>10,}{simulated:>10,}{exact / simulated:>8.2f}", flush=True)
    return exact / simulated


def main():
    with Runner(cores()) as runner:
        ratios = [ratio(runner, name, *task) for name, task in ENVIRONMENTS.items()]
        show("Environment I, m = 5", ratios[0], 1.3, at_most=True)
        show(f"median of {len(ratios)} environments", median(ratios), 1.5, at_most=True)
        show("the largest", max(ratios), 2, at_most=True)
        for name, task in HARDEST.items():
            show(name, ratio(runner, name, *task), 2, at_most=True)


if __name__ == "__main__":
    main()
