"""For each kind of setting: how to draw a point, move it a little, and make it plainer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.numbers import rounded
from simulations.product_spaces import ProductSpace
from verify.checking.domains import domain_of
from verify.checking.domains.bandits import Arms, default_budgets
from verify.checking.regions.region import Region
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits, Claim
from verify.searching.laws.proposals import Laws
from verify.searching.scoring.scorer import Scorer
from verify.searching.spaces.free_parameters import Dials

Point = tuple[Any, Params]


class Chart(NamedTuple):
    """Real coordinates around a point, which lies at 0. A step of 1 is a large one."""

    dimension: int
    point_at: Callable[[Sequence[float]], Point | None]


class Space(ABC):
    """`work` is what one shard may spend, in the units of `Scorer`. Parameters that are `held` never move."""

    work = 2500.0
    rounds = ((24, 0.2), (9, 0.2), (3, 0.2))
    """How many points are climbed from in each round, and the round's share of the work."""

    def __init__(self, claim: Claim, scorer: Scorer, rng: np.random.Generator, held: Params) -> None:
        self.claim, self.scorer, self.rng, self.held = claim, scorer, rng, held
        self.region = Region(claim, scorer.part, frozenset(held))
        self.dials = Dials(scorer, self.region, rng)

    @abstractmethod
    def draw(self, turn: int) -> Point:
        """A population and a shape."""

    def scatter(self, turn: int) -> Iterator[Point]:
        """One population and shape, with several values of the free parameters."""
        population, shape = self.draw(turn)
        count = (6 if self.scorer.is_cheap else 3) if self.dials.names else 1
        for step in range(count):
            yield population, self.dials.drawn(population, shape | self.held, (step + self.rng.random()) / count)

    def inside(self, population: Any, params: Params, keep: str = "") -> Point | None:
        """The point itself, or one close to it that is inside the region. `keep` is the parameter to move last."""
        return (population, params) if self.region.failing(population, params) is None else None

    def moves(self, population: Any, params: Params) -> Iterator[Point]:
        """A few points close by."""
        if self.dials.names:
            yield population, self.dials.jolted(population, params)[0]

    def leaps(self, population: Any, params: Params) -> Iterator[Point]:
        """Points far off, in each direction that small random moves are slow to follow."""
        return iter(())

    def chart(self, population: Any, params: Params) -> Chart | None:
        """Coordinates for a simplex search, where the point has a few that matter most."""
        return None

    def plainer(self, population: Any, params: Params) -> Iterator[Point]:
        for name in self.dials.names:
            now = params[name]
            smaller = [rounded(now / part, 1) for part in (10, 2) if now >= part]
            shorter = (rounded(now, digits) for digits in range(1, 10))
            for value in dict.fromkeys((Fraction(1), *smaller, *shorter)):
                if value != now != 1 and (value.denominator == 1 or name not in self.region.whole):
                    yield population, params | {name: value}

    def niche(self, population: Any, params: Params) -> tuple[Hashable, ...]:
        """The best point of each kind is climbed from."""
        return ()

    def real(self, population: Any) -> Any:
        """The population as the judge must see it."""
        return population

    def jolt(self, value: float, least: int, most: int) -> int:
        moved = round(value * math.exp(self.rng.normal() * self.rng.choice([0.3, 2]))) + int(self.rng.integers(-1, 2))
        return min(max(moved, least), most)


class BanditSpace(Space):
    """A few smooth arms."""

    work = 2800.0

    def draw(self, turn: int) -> tuple[Arms, Params]:
        laws = Laws((ASSUMPTION_1, ASSUMPTION_2), self.rng)
        while True:
            arms = [laws.member((1, 1)) if turn % 4 > 1 else distribution("exponential(1)")]
            for _ in range(1 if turn % 3 else self.rng.integers(1, 5)):
                other = laws.varied(arms[-1], (1, 1))
                arms.append(other or distribution(f"exponential({self.rng.lognormal(0, 0.5):.3g})"))
            tau = Fraction(int(self.rng.integers(1, 20)), 20)
            with suppress(InputError):
                environment = Environment.read([arm.name for arm in arms], int(self.rng.integers(1, len(arms))), tau)
                setting = self.claim.setting
                budgets = default_budgets(environment, setting.theorem) if isinstance(setting, Bandits) else []
                budget = budgets[self.rng.integers(len(budgets))]
                return Arms(environment.arms), {"m": Fraction(environment.m), "tau": tau, "budget": Fraction(budget)}

    def moves(self, population: Arms, params: Params) -> Iterator[Point]:
        least = Q_SAR.least_budget(len(population.arms), int(params["m"]), params["tau"], "paper")
        self.scorer.estimated_work += 40
        yield population, params | {"budget": Fraction(self.jolt(float(params["budget"]), least, MAX_BUDGET))}


class FiniteSpace(Space):
    work = 20_000.0

    def draw(self, turn: int) -> tuple[ProductSpace, Params]:
        return ProductSpace(int(self.rng.integers(10**6))), {}


class ListedSpace(Space):
    """For a `LawClass`: its members and default shapes, with free parameters varied."""

    def draw(self, turn: int) -> Point:
        domain = domain_of(self.claim.setting)
        populations = domain.populations(Request(), self.claim.assumes)
        population = populations[int(self.rng.integers(len(populations)))]
        shapes = list(domain.shapes(population, Request()))
        return population, shapes[self.rng.integers(len(shapes))]
