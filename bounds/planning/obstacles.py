"""Why no budget will do: the arms whose estimates can still change places, however many samples they get."""

from collections.abc import Mapping

from bounds.bandit.environment import Arm, Environment, Sample
from bounds.bandit.error import bracketing_ranks
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import quoted
from bounds.planning.profiles import Exact, Profile


def obstacle(environment: Environment, profiles: Mapping[Arm, Profile], estimator: str) -> str:
    """The cause, in words."""
    if all(isinstance(profile, Exact) for profile in profiles.values()) and (cause := flip(environment)):
        return cause
    n, sign = Q_SAR.schedule(environment.K, environment.m, MAX_BUDGET)[-1], -1 if environment.minimize else 1
    k = bracketing_ranks(n, environment, estimator)[0]

    def harm(index: int) -> float:
        upper = (index in environment.best) == environment.minimize
        return sign * profiles[environment.arms[index]].reach(n, k, 1e-3, upper)

    pair = min(environment.best, key=harm), max(set(range(environment.K)) - environment.best, key=harm)
    good, bad = (quoted(environment.arms[index].name) for index in pair)
    return f"no budget up to 1e12 is shown to be enough: by this standard, arms {good} and {bad} are too close"


def flip(environment: Environment) -> str | None:
    """If n tau is whole, an estimate from resampled rewards flips between two of them for ever. It may flip too far."""
    ends, tau = {}, environment.tau
    for index, arm in enumerate(environment.arms):
        if not isinstance(arm, Sample):
            return None
        place = len(arm.values) * tau
        ends[index] = arm.quantile(tau), float(arm.values[int(place)])
    lower, higher = set(range(environment.K)) - environment.best, set(environment.best)
    lower, higher = (higher, lower) if environment.minimize else (lower, higher)
    rising, passed = max(lower, key=lambda index: ends[index][1]), min(higher, key=lambda index: ends[index][0])
    if ends[rising][1] < ends[passed][0]:
        return None
    statistic = "median" if 2 * tau == 1 else "quantile"
    return (
        f"no budget will do: on resampling, the {statistic} of arm {quoted(environment.arms[rising].name)} flips "
        f"between {ends[rising][0]:.15g} and {ends[rising][1]:.15g} for ever, and that of "
        f"{quoted(environment.arms[passed].name)} is {ends[passed][0]:.15g}"
    )
