"""The budget at which Q-SAR's simulated error crosses a target."""

import math
from collections.abc import Callable
from functools import cache

from bounds.bandit.environment import Sample
from bounds.bandit.schedule import Q_SAR
from bounds.numbers import rounded
from bounds.planning.budgets import crossing_budgets
from bounds.planning.obstacles import flip, obstacle
from bounds.planning.profiles import Exact
from simulations.bandit import simulate_policy
from simulations.intervals import FALSE_ALARM, clopper_pearson
from simulations.parallel.runner import Runner
from verify.experiments.guarantees import Question, no_budget
from verify.results.experiments import Basis

_MOST_LOOKS, _STAGES = 60, 4
_RISK = FALSE_ALARM / (_MOST_LOOKS * _STAGES)
_PILOT_ERRORS = 50
_MANY_ARMS = 50
"""With more, a look is costly. So they are farther apart, and the budget is interpolated between two."""


def simulated_budget(question: Question, runs: int, seed: int, runner: Runner, guess: int | None) -> Basis:
    """Where the error crosses delta, and where its interval does, each to within the noise of so many runs.

    A pilot with few runs, and streams of its own, says where to look. A look ends early once its interval is clear
    of delta.
    """
    environment, delta, least = question.given.environment, float(question.delta), question.least
    if clopper_pearson(0, runs, _RISK)[1] > delta / 2:
        return no_budget(flip(environment) or f"{runs:,} runs cannot resolve so small an error: raise --runs")
    looked, stages = set[int](), [runs // _STAGES + (stage < runs % _STAGES) for stage in range(_STAGES)]

    @cache
    def errors(budget: int, count: int, stage: int) -> int:
        start = seed * (_STAGES + 1) + stage
        return simulate_policy(
            environment, Q_SAR, budget, runs=count, seed=start, estimator=question.estimator, runner=runner
        ).errors

    def seen(which: int) -> Callable[[int], float]:
        def chance(budget: int) -> float:
            looked.add(budget)
            count = done = 0
            for stage, size in enumerate(stages):
                count, done = count + errors(budget, size, stage), done + size
                low, high = clopper_pearson(count, done, _RISK)
                if not low <= delta <= high:
                    break
            return (count / done, low, high)[which]

        return chance

    few, noise = min(math.ceil(_PILOT_ERRORS / delta), runs), 0.5 / math.sqrt(runs * delta)
    start = max(least, int(0.75 * guess) if guess else 200 * environment.K)
    pilot = crossing_budgets(least, lambda size: (errors(size, few, _STAGES) + 0.5) / few, delta, start, 0.2)
    start = math.isqrt((pilot[0] or least) * (pilot[1] or pilot[0] or least))
    costly = environment.K > _MANY_ARMS
    within, ends_within = (8 * noise, 8 * noise) if costly else (noise, 3 * noise)
    failing, budget = crossing_budgets(least, seen(0), delta, start, within)
    if budget is None:
        return no_budget(obstacle(environment, {arm: Exact(arm) for arm in environment.kinds}, question.estimator))
    below = crossing_budgets(least, seen(1), delta, budget, ends_within, set(looked))[0]
    high = crossing_budgets(budget, seen(2), delta, budget, ends_within, {size for size in looked if size >= budget})[1]
    if costly and failing:
        above, beneath = seen(0)(failing), seen(0)(budget)
        budget = int(rounded(failing + (budget - failing) * (above - delta) / (above - beneath), 3))
    resampled = any(isinstance(arm, Sample) for arm in environment.kinds)
    return Basis(
        budget=budget,
        safe_from=None,
        guarantee=False,
        evidence="simulated",
        low=below or least,
        high=high,
        runs=runs,
        rests_on=f"up to {runs:,} runs at each budget tried" + ", resampling the file" * resampled,
    )
