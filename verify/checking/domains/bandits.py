"""Claims about Q-SAR's error, over environments of laws."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product

from flint import fmpq

from bounds.balls import accuracy
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Arm, Environment, arm_specs, read_arms
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.laws import catalogue
from bounds.laws.numeric.float_laws import SciPyLaw
from bounds.numbers import rounded
from simulations.bandit import MAX_RUNS
from verify.checking.domains.base import Domain
from verify.checking.models.bandits import BanditModel, why_no_complexity
from verify.checking.request import Params, Request
from verify.claims import Assumption, Bandits

_SIZES = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50)
_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(19, 20))
_MULTIPLES_OF_BITE = (Fraction(1, 300), Fraction(1, 15), Fraction(11, 10), Fraction(2), Fraction(6))
_BUDGETS = (500, 4000, 20_000)
_MOST_BUDGETS = 1 + len(_BUDGETS) + len(_MULTIPLES_OF_BITE)


@dataclass(frozen=True)
class Arms:
    """Arms, with the m and tau that a default sweep uses for them."""

    arms: tuple[Arm, ...]
    m: int = 1
    tau: Fraction = Fraction(1, 2)

    @property
    def name(self) -> str:
        return " ".join(arm_specs(self.arms))


class BanditDomain(Domain[Bandits]):
    """Default budgets run from the least that works to several times where the theorem stops being vacuous."""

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
                for budget in values.get("budget") or map(Fraction, default_budgets(environment, self.setting.theorem)):
                    Q_SAR.check_budget(environment.K, environment.m, tau, "paper", int(budget))
                    yield {"m": m, "tau": tau, "budget": budget}
            except InputError:
                if request.population_option:  # a default environment that does not suit the request is left out
                    raise

    def count(self, population: Arms, request: Request) -> int:
        return super().count(population, request) if request.populations or request.values else _MOST_BUDGETS

    def size(self, population: Arms) -> float:
        return 1 + (len(population.arms) / 12) ** 2

    def model(self, population: Arms, params: Params, request: Request, rough: bool = False) -> BanditModel:
        return BanditModel(params=params, environment=Environment(population.arms, int(params["m"]), params["tau"]))

    def flags(self, population: Arms) -> list[str] | None:
        if any(isinstance(arm, SciPyLaw) for arm in population.arms):
            return None
        return [word for spec in arm_specs(population.arms) for word in ("--arms", spec)]


def default_budgets(environment: Environment, theorem: str) -> list[int]:
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    budgets = {least, *_BUDGETS}
    if not why_no_complexity(environment):
        with accuracy():
            bite = Complexity(environment).least_budget(theorem, fmpq(1))
        budgets |= {int(rounded(bite * multiple, 3)) for multiple in _MULTIPLES_OF_BITE}
    return sorted(budget for budget in budgets if least <= budget <= MAX_BUDGET)


@lru_cache(maxsize=1)
def default_arms() -> list[Arms]:
    """The paper's four environments, then strided picks from the catalogue whose bounds bite within the limit."""
    papers = [paper_environment(name, m) for name in ("env1", "env2") for m in (5, 1)]
    found = [Arms(paper.arms, paper.m, paper.tau) for paper in papers]
    laws = [law for law in catalogue() if not law.knots.size and law.hazard(0) * law.quantile(0.5) > 0.15]
    laws = [law for law in laws if 0.1 < law.quantile(0.5) < 10]
    for number, (K, tau) in enumerate(product(_SIZES, _LEVELS)):
        if (number + number // 4) % 2 and K > 4:
            continue
        picks = {laws[(5 * number + 7 * step) % len(laws)] for step in range(min(K, 4))}
        ranked = sorted(picks, key=lambda law: (-law.quantile(float(tau)), law.name))
        arms = tuple(ranked[index * len(ranked) // K] for index in range(K))
        boundaries = [m for m in range(1, K) if arms[m - 1].quantile(float(tau)) > 1.05 * arms[m].quantile(float(tau))]
        if boundaries:
            found.append(replace(Arms(arms), m=boundaries[number % len(boundaries)], tau=tau))
    return found
