"""The points of a claim about Q-SAR, the paper's algorithm for finding the m arms with the best τ-quantiles.

A point has a *population*, here a set of K arms, and a *shape*, here m, τ and a budget of samples. An *environment* is
the arms with m and τ. A theorem's bound on the error is 1 or more, and so vacuous, up to a large budget: its
*threshold*. Default budgets lie on both sides of that. The constants here only choose which points are checked if the
user names none.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product

from flint import fmpq

from bounds.balls import accuracy
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Environment, arm_specs, read_arms
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.laws import Law, catalogue
from bounds.laws.numeric.scipy_law import SciPyLaw
from bounds.numbers import rounded
from simulations.bandit import MAX_RUNS
from verify.checking.domains.base import Domain
from verify.checking.models.bandits import BanditModel, why_no_complexity
from verify.checking.populations import Arms
from verify.checking.request import Params, Request
from verify.claims import Assumption, Bandits

_ARM_COUNTS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50)
_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(19, 20))
_MOST_DISTINCT_LAWS = 4
_CLEAR_GAP = 1.05
"""In a default environment, the m-th best quantile is more than this many times the next."""

_SMALL_BUDGETS = (500, 4000, 20_000)
_MULTIPLES_OF_THRESHOLD = (Fraction(1, 300), Fraction(1, 15), Fraction(11, 10), Fraction(2), Fraction(6))
_MOST_BUDGETS = 1 + len(_SMALL_BUDGETS) + len(_MULTIPLES_OF_THRESHOLD)


class BanditDomain(Domain[Bandits, Arms]):
    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Arms]:
        if request.forced_floor or (request.trials or 0) > MAX_RUNS:
            raise InputError(f"{self.setting.theorem} takes no --assume-L, and at most {MAX_RUNS:,} trials")
        if request.populations:
            return [Arms(read_arms(request.populations))]
        if "m" in request.values:
            raise InputError("m belongs to a set of arms: give --arms too")
        suited = [arms for arms in default_arms() if not request.values or any(self.shapes(arms, request))]
        if not suited:
            raise InputError(
                "that budget and tau suit none of the default environments: raise the budget or give --arms"
            )
        return suited

    def shapes(self, population: Arms, request: Request) -> Iterable[Params]:
        values = request.values
        for m, tau in product(values.get("m", [Fraction(population.m)]), values.get("tau", [population.tau])):
            try:
                environment = Environment.read(population.arms, m, tau)
                budgets = values.get("budget") or map(Fraction, default_budgets(environment, self.setting.theorem))
                for budget in budgets:
                    Q_SAR.check_budget(environment.K, environment.m, tau, "paper", int(budget))
                    yield {"m": m, "tau": tau, "budget": budget}
            except InputError:
                if request.population_option:  # a default environment that does not suit the request is left out
                    raise

    def shape_count(self, population: Arms, request: Request) -> int:
        return super().shape_count(population, request) if request.is_narrowed else _MOST_BUDGETS

    def relative_cost(self, population: Arms) -> float:
        """Return a rough estimate: K arms take K − 1 phases, each with up to K arms in it."""
        return 1 + (len(population.arms) / 12) ** 2

    def model(self, population: Arms, params: Params, request: Request, rough: bool = False) -> BanditModel:
        return BanditModel(params=params, environment=Environment(population.arms, int(params["m"]), params["tau"]))

    def flags(self, population: Arms) -> list[str] | None:
        if any(isinstance(arm, SciPyLaw) for arm in population.arms):
            return None
        return [word for spec in arm_specs(population.arms) for word in ("--arms", spec)]


def default_budgets(environment: Environment, theorem: str) -> list[int]:
    """Return budgets from the least that Q-SAR can use, up to several times the threshold of the theorem's bound."""
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    budgets = {least, *_SMALL_BUDGETS}
    if not why_no_complexity(environment):
        with accuracy():
            threshold = Complexity(environment).least_budget(theorem, fmpq(1))
        budgets |= {int(rounded(threshold * multiple, 3)) for multiple in _MULTIPLES_OF_THRESHOLD}
    return sorted(budget for budget in budgets if least <= budget <= MAX_BUDGET)


@lru_cache(maxsize=1)
def default_arms() -> list[Arms]:
    """Return the paper's four environments, and others of many sizes and levels, made from the catalogue."""
    from_paper = [paper_environment(name, m) for name in ("env1", "env2") for m in (5, 1)]
    defaults = [Arms(environment.arms, environment.m, environment.tau) for environment in from_paper]
    laws = [law for law in catalogue() if _makes_a_good_arm(law)]
    for number, (K, tau) in enumerate(product(_ARM_COUNTS, _LEVELS)):
        # Large environments are slow, so half of them are skipped, as on a chessboard of sizes and levels.
        row = number // len(_LEVELS)
        is_skipped = K > 4 and (number + row) % 2 == 1
        if not is_skipped and (arms := _arms_from(laws, number, K, tau)):
            defaults.append(arms)
    return defaults


def _makes_a_good_arm(law: Law) -> bool:
    """Whether a law is smooth and moderate in its least hazard and its scale, so that thresholds are in reach."""
    if law.knots.size:
        return False
    median = law.quantile(0.5)
    return bool(law.hazard(0) * median > 0.15 and 0.1 < median < 10)


def _arms_from(laws: Sequence[Law], number: int, K: int, tau: Fraction) -> Arms | None:
    """Return K arms, best first, that share a few of the laws. None if no m has a clear gap after it.

    The environment's `number` picks the laws and m. The strides are arbitrary, and spread the picks over the list.
    """
    level = float(tau)
    picks = {laws[(5 * number + 7 * step) % len(laws)] for step in range(min(K, _MOST_DISTINCT_LAWS))}
    ranked = sorted(picks, key=lambda law: (-law.quantile(level), law.name))
    arms = tuple(ranked[index * len(ranked) // K] for index in range(K))
    choices_of_m = [m for m in range(1, K) if arms[m - 1].quantile(level) > _CLEAR_GAP * arms[m].quantile(level)]
    return Arms(arms, choices_of_m[number % len(choices_of_m)], tau) if choices_of_m else None
