"""Q-SAR's probability of error, from the arms' exact tails."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from flint import arb

from bounds.bandit.environment import Arm, Environment, Sample, sorted_balls
from bounds.bandit.schedule import Q_SAR
from bounds.estimators import paper_rank, position, rank
from bounds.laws import Law
from bounds.laws.law import Floats
from bounds.order import order_statistic
from bounds.order.certified import exponential_tails
from bounds.order.floats.many_ranks import Ranked
from bounds.order.floats.statistic import FloatOrderStatistic, log_sum, log_tail

Tail = Callable[[Arm, int, int, arb, bool], arb]
"""Given an arm, n, k and x: a bound on P(X_(k) >= x) if the last argument is true, else on P(X_(k) <= x)."""


def exact_tail(arm: Arm, n: int, k: int, x: arb, upper: bool) -> arb:
    """The arm's own `Tail`. For recorded rewards, a value that the ball x may hold counts as inside the event."""
    if isinstance(arm, Law):
        statistic = order_statistic(arm, n, k)
        return statistic.above(x) if upper else statistic.below(x)
    size = len(arm.values)
    if upper:
        higher = size - int(np.searchsorted(arm.values, float(x.lower()), side="left"))
    else:
        higher = size - int(np.searchsorted(arm.values, float(x.upper()), side="right"))
    if higher in (0, size):
        return arb(int((higher == size) == upper))
    return (exponential_tails.above if upper else exponential_tails.below)(n, k, (arb(size) / higher).log())


def bracketing_ranks(n: int, environment: Environment, estimator: str) -> tuple[int, int]:
    """Ranks whose order statistics lie at or below the estimate, and at or above it."""
    k, weight = position(n, environment.tau, estimator)
    return k, k - (weight > 0)


def union_bound(environment: Environment, budget: int, estimator: str = "paper", tail: Tail = exact_tail) -> arb:
    """The proof's union bound on the complement of the event xi, with `tail` in place of Lemma 3."""
    quantiles, gaps = environment.quantiles(), sorted_balls(environment.gaps())
    total = arb(0)
    for n, gap in zip(Q_SAR.schedule(environment.K, environment.m, budget), reversed(gaps), strict=False):
        low, high = bracketing_ranks(n, environment, estimator)
        for arm, copies in environment.kinds.items():
            right = tail(arm, n, high, quantiles[arm] + gap / 4, True)
            total += copies * (right + tail(arm, n, low, quantiles[arm] - gap / 4, False))
    return total


def error_floor(environment: Environment, budget: int) -> arb:
    """A lower bound for laws: if every bad arm beats every good one in the first phase, that phase errs."""
    n = Q_SAR.schedule(environment.K, environment.m, budget)[0]
    k, ranked = rank(n, environment.tau), sorted_balls(map(environment.quantiles().__getitem__, environment.arms))
    cut = ((ranked[-environment.m] + ranked[-environment.m - 1]) / 2).mid()
    sides = Counter((arm, index not in environment.best) for index, arm in enumerate(environment.arms))
    return math.prod((exact_tail(arm, n, k, cut, bad) ** copies for (arm, bad), copies in sides.items()), start=arb(1))


def log_floors_and_ceilings(environment: Environment, budgets: Sequence[int]) -> tuple[Floats, Floats]:
    """The logs of `error_floor` and of `union_bound` for laws, in floats, at many budgets."""
    K, m, tau = environment.K, environment.m, environment.tau
    sizes = np.array([Q_SAR.schedule(K, m, budget) for budget in budgets])
    ranks = np.array([[paper_rank(n, tau) for n in row] for row in sizes.tolist()])
    first, every = Ranked(sizes[:, 0], ranks[:, 0]), Ranked(sizes, ranks)
    quantiles = {arm: float(value) for arm, value in environment.quantiles().items()}
    ranked, reach = sorted(map(quantiles.__getitem__, environment.arms)), np.sort(np.array(environment.gaps(), float))
    cut, reach, floors, terms = (ranked[-m] + ranked[-m - 1]) / 2, reach[:0:-1] / 4, np.zeros(len(budgets)), []
    with np.errstate(all="ignore"):
        for law, copies in ((arm, copies) for arm, copies in environment.kinds.items() if isinstance(arm, Law)):
            floors += copies * first.log_tail(law.cumulative_hazard(cut), quantiles[law] < cut)
            cuts = {side > 0: law.cumulative_hazard(quantiles[law] + side * reach) for side in (1, -1)}
            terms += [math.log(copies) + every.log_tail(y, upper) for upper, y in cuts.items()]
        return floors, log_sum(np.hstack(terms), axis=1)


def two_arm_error(environment: Environment, budget: int, estimator: str = "paper") -> float:
    """The exact error with two continuous arms, P(the bad arm's estimate is the larger), by one float integral."""
    good, bad = (environment.arms[index] for index in sorted(range(2), key=lambda index: index not in environment.best))
    if environment.K != 2 or isinstance(good, Sample) or isinstance(bad, Sample):
        raise ValueError("the exact error is for two continuous arms")
    (n,) = Q_SAR.schedule(2, 1, budget)
    k = rank(n, environment.tau, estimator)
    statistic = FloatOrderStatistic(bad, n, k)
    log_beaten = np.vectorize(lambda y: log_tail(n, k, y, upper=environment.minimize))
    with np.errstate(all="ignore"):
        terms = statistic.rule(lambda z: log_beaten(good.cumulative_hazard(statistic.x_at(z))))[1]
        return math.exp(log_sum(terms))
