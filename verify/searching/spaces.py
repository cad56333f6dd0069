"""For each kind of setting: how to draw a subject and a shape, move them a little, and make them plainer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.estimators import least_sample
from bounds.laws import Law, distribution
from bounds.numbers import rounded
from simulations.spaces import ProductSpace
from verify.checking.domains import domain_of
from verify.checking.domains.bandits import Arms, default_budgets
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_2, Bandits, Claim, FiniteSpaces, Levels, Ranks
from verify.searching import laws

LARGEST_N = 10**9
_UNITS = {"epsilon": 1, "lambda": -1, "mu": -1}


class Space(ABC):
    """`scatter` points are drawn, and then `steps` moves are tried."""

    scatter, steps, can_nudge = 110, 150, True

    def __init__(self, claim: Claim, rng: np.random.Generator) -> None:
        self.claim, self.rng = claim, rng

    @abstractmethod
    def draw(self, turn: int) -> tuple[Any, Params]: ...

    def nudge(self, subject: Any, shape: Params) -> tuple[Any, Params]:
        return subject, shape

    def plainer(self, subject: Any, params: Params) -> Iterator[tuple[Any, Params]]:
        return iter(())

    def is_plain(self, subject: Any) -> bool:
        """Whether the subject is of the simplest kind. Both kinds are always climbed from."""
        return True

    def admits(self, model: Any) -> bool:
        return True

    def estimate(self, left: arb) -> arb:
        return left.mid()

    def extras(self, model: Any) -> dict[str, float]:
        """Values, beyond the parameters, whose range the search should report."""
        return {}

    def _jolt(self, value: float, least: int, most: int) -> int:
        moved = round(value * math.exp(self.rng.normal() * self.rng.choice([0.3, 2]))) + int(self.rng.integers(-1, 2))
        return min(max(moved, least), most)


class LawSpace(Space):
    """Laws that meet the assumptions by construction, at every size, rank and level."""

    def __init__(self, claim: Claim, rng: np.random.Generator) -> None:
        super().__init__(claim, rng)
        self.ranked, self.levelled = isinstance(claim.setting, Ranks), isinstance(claim.setting, Levels)
        self.most = min(claim.setting.most, LARGEST_N) if isinstance(claim.setting, Ranks) else LARGEST_N

    def draw(self, turn: int) -> tuple[Law, Params]:
        n = max(1, round(self.most ** (self.rng.random() ** 2)))
        side = round(n ** (self.rng.random() ** 2))
        k = int(self.rng.choice([1, 2, n // 2, n - 1, n, side, n + 1 - side, int(self.rng.integers(1, n + 1))]))
        shape = self._shape(n, k, self.rng.normal() * self.rng.choice([1, 5]))
        if turn % 8 < 2:
            return distribution(f"exponential({self.rng.choice([1, 1, 1, 1e-6, 1e6])})"), shape
        level = -math.log1p(-shape["tau"]) if self.levelled else math.log((n + 1) / min(max(k, 1), n))
        return laws.random_law(self.rng, level, smooth=ASSUMPTION_2 in self.claim.assumes), shape

    def nudge(self, subject: Law, shape: Params) -> tuple[Law, Params]:
        if not shape or self.rng.random() < (0.15 if self.is_plain(subject) else 0.55):
            return laws.varied(subject, self.rng), shape
        n, move = int(shape["n"]), self.rng.integers(4)
        size = n if move == 0 else self._jolt(n, 1, self.most)
        if self.levelled:
            odds = math.log(shape["tau"] / (1 - shape["tau"]))
            kept_rank = math.log(max(size / (n * float(1 - shape["tau"])) - 1, 1e-9))
            return subject, self._shape(
                size, 1, (odds + self.rng.normal() * self.rng.choice([0.2, 1.5]), odds, odds, kept_rank)[move]
            )
        k = int(shape["k"])
        moved = self._jolt(k, 1, n) if 2 * k < n else n + 1 - self._jolt(n + 1 - k, 1, n)
        return subject, self._shape(size, (moved, k, size - (n - k), k * size // n)[move], 0)

    def plainer(self, subject: Law, params: Params) -> Iterator[tuple[Law, Params]]:
        for law, factor in laws.plainer(subject):
            yield (
                law,
                params
                | {
                    name: rounded(float(params[name]) * factor**power, 3)
                    for name, power in _UNITS.items()
                    if name in params
                },
            )
        if "n" not in params:
            return
        n, k = int(params["n"]), int(params.get("k", 1))
        sizes = {
            2,
            3,
            5,
            10,
            100,
            *(int(rounded(Fraction(n, part), 1)) for part in (100, 10, 2, 1)),
            int(rounded(Fraction(n), 2)),
        }
        for size in sorted(size for size in sizes if 0 < size < n or (size != n and _digits(size) < _digits(n))):
            for rank in dict.fromkeys((k, size - (n - k), k * size // n)):
                if 1 <= rank <= size or self.levelled:
                    shape = {"n": Fraction(size)} | ({"k": Fraction(rank)} if self.ranked else {})
                    yield subject, params | shape
                    if "lambda" in params:
                        yield subject, params | shape | {"lambda": rounded(params["lambda"] * size / n, 2)}
        if self.levelled:
            for tau in (Fraction(1, 2), rounded(params["tau"], 1), 1 - rounded(1 - params["tau"], 1)):
                if 0 < tau < 1 and len(str(tau)) < len(str(params["tau"])):
                    yield subject, params | {"tau": tau}
        elif _digits(k) > 1 and (rank := int(rounded(Fraction(k), 1))) <= n:
            yield subject, params | {"k": Fraction(rank)}

    def is_plain(self, subject: Law) -> bool:
        return subject.name.startswith("exponential")

    def admits(self, model: Any) -> bool:
        return model.k <= model.n <= self.most

    def extras(self, model: Any) -> dict[str, float]:
        return {"L": float(model.law.hazard(0))}

    def _shape(self, n: int, k: int, log_odds: float) -> Params:
        if isinstance(setting := self.claim.setting, Levels):
            small = rounded(max(1 / (1 + math.exp(min(abs(log_odds), 20))), 1e-8), 3)
            tau = small if log_odds < 0 else 1 - small
            return {"n": Fraction(max(n, least_sample(tau, setting.estimator))), "tau": tau}
        return {"n": Fraction(n), "k": Fraction(min(max(k, 1), n))} if self.ranked else {}


class BanditSpace(Space):
    """A few smooth arms. The left side is the certified floor on the error, the only value that can refute."""

    scatter, steps = 25, 25

    def draw(self, turn: int) -> tuple[Arms, Params]:
        while True:
            arms = [laws.random_law(self.rng, 1, smooth=True)] if turn % 4 > 1 else [distribution("exponential(1)")]
            for _ in range(1 if turn % 3 else self.rng.integers(1, 5)):
                arms.append(laws.varied(arms[-1], self.rng))
            tau = Fraction(int(self.rng.integers(1, 20)), 20)
            with suppress(InputError):
                environment = Environment.read(arms, int(self.rng.integers(1, len(arms))), tau)
                setting = self.claim.setting
                budgets = default_budgets(environment, setting.theorem) if isinstance(setting, Bandits) else []
                budget = budgets[self.rng.integers(len(budgets))]
                return Arms(environment.arms), {"m": Fraction(environment.m), "tau": tau, "budget": Fraction(budget)}

    def nudge(self, subject: Arms, shape: Params) -> tuple[Arms, Params]:
        least = Q_SAR.least_budget(len(subject.arms), int(shape["m"]), shape["tau"], "paper")
        return subject, shape | {"budget": Fraction(self._jolt(float(shape["budget"]), least, MAX_BUDGET))}

    def estimate(self, left: arb) -> arb:
        return left.lower() if left > 0 else left.upper() * 1e-9


class FiniteSpace(Space):
    scatter, steps, can_nudge = 400, 60, False

    def draw(self, turn: int) -> tuple[ProductSpace, Params]:
        return ProductSpace(int(self.rng.integers(10**6))), {}


class ListedSpace(Space):
    """For a class of laws: its members and default shapes, with free parameters varied."""

    can_nudge = False

    def draw(self, turn: int) -> tuple[Any, Params]:
        domain = domain_of(self.claim.setting)
        subjects = domain.subjects(Request(), self.claim.assumes)
        subject = subjects[int(self.rng.integers(len(subjects)))]
        shapes = list(domain.shapes(subject, Request()))
        return subject, shapes[self.rng.integers(len(shapes))]


def space_for(claim: Claim, rng: np.random.Generator) -> Space:
    if isinstance(claim.setting, Ranks) and claim.setting.only:
        return ListedSpace(claim, rng)
    kinds: dict[type, type[Space]] = {Bandits: BanditSpace, FiniteSpaces: FiniteSpace}
    return kinds.get(type(claim.setting), LawSpace)(claim, rng)


def _digits(number: int) -> int:
    return len(str(number).rstrip("0"))
