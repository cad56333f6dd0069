"""Claims about one law: by itself, at a rank k, or at a quantile level tau."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import exact
from bounds.errors import InputError
from bounds.estimators import least_sample, position, rank
from bounds.formulas.program import evaluate
from bounds.laws import Law, catalogue, distribution
from bounds.laws.numeric.float_laws import SciPyLaw
from simulations.order.tails import check_sampler
from verify.checking.domains.base import Domain, S
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_2, Assumption, Levels, Ranks
from verify.claims.assumptions import NONNEGATIVE

_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(99, 100))


class LawDomain(Domain[S]):
    """By default the catalogue."""

    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        members = next((each.catalogue for each in assumes if each.catalogue), ())
        if request.populations:
            laws = map(distribution, request.populations)
            return [law.anywhere() if members and isinstance(law, SciPyLaw) else law for law in laws]
        if members:
            return [law for law in map(distribution, members) if NONNEGATIVE not in assumes or law.nonnegative.holds]
        return [law for law in catalogue() if ASSUMPTION_2 not in assumes or not law.knots.size]

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        return _model(population, params, request, rough, None)

    def flags(self, population: Law) -> list[str] | None:
        return None if isinstance(population, SciPyLaw) else ["--dist", population.name]


class RankDomain(LawDomain[Ranks]):
    """By default the extreme ranks and the central one."""

    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        if (only := self.setting.only) and not request.populations:
            return list(map(distribution, only.members))
        return super().populations(request, assumes)

    def shapes(self, population: Law, request: Request) -> Iterable[Params]:
        ranks, sizes = [int(k) for k in request.values.get("k", ())], self.setting.sizes
        if self.setting.focus is not None:  # the claim names its own ranks
            for n in (sizes := tuple(map(int, request.values.get("n", sizes)))):
                check_sampler(request.sampler, n, request.trials or 0)
            return [{"n": Fraction(n)} for n in sizes]
        if "tau" in request.values:
            if ranks:
                raise InputError("tau and k both fix the rank: give one of them")
            levels = LevelDomain(Levels(sizes=sizes)).shapes(population, request)
            pairs = [(int(shape["n"]), rank(int(shape["n"]), shape["tau"])) for shape in levels]
        elif "n" in request.values:
            pairs = [(n, k) for n in map(int, request.values["n"]) for k in ranks or _ranks(n)]
        elif ranks:
            pairs = [(n, k) for k in ranks for n in [n for n in sizes if n > k] or [k + 1]]
        else:
            pairs = [(n, k) for n in sizes for k in _ranks(n)]
        for n, k in pairs:
            if n > self.setting.most:
                raise InputError(f"n = {n} is past this claim's limit: use n of at most {self.setting.most:,}")
            if k > n:
                raise InputError(f"k = {k} is out of range: choose a rank from 1 to n = {n}")
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "k": Fraction(k)} for n, k in dict.fromkeys(pairs)]

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        return _model(population, params, request, rough, self.setting.focus, only=self.setting.only)


class LevelDomain(LawDomain[Levels]):
    """By default n starts at the least that has a rank."""

    def shapes(self, population: Law, request: Request) -> Iterable[Params]:
        levels, estimator = request.values.get("tau", _LEVELS), self.setting.estimator
        if not self.setting.sizes:
            return [{"tau": tau} for tau in levels]
        if "n" in request.values:
            pairs = list(product(map(int, request.values["n"]), levels))
            if "tau" not in request.values:
                pairs = [(n, tau) for n, tau in pairs if n >= least_sample(tau, estimator)] or pairs
        else:
            pairs = [(n, tau) for tau in levels for n in self._sizes(tau)]
        for n, tau in pairs:
            position(n, tau, estimator)
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "tau": tau} for n, tau in pairs]

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        focus, estimator = self.setting.focus, self.setting.estimator
        if focus is None:
            params = {**params, "k": Fraction(position(int(params["n"]), params["tau"], estimator)[0])}
        return _model(population, params, request, rough, focus, estimator=estimator)

    def _sizes(self, tau: Fraction) -> list[int]:
        least = least_sample(tau)
        return sorted({max(least, 2), *(n for n in self.setting.sizes if n >= least), 5 * least - 1})


def _model(law: Law, params: Params, request: Request, rough: bool, focus: sp.Expr | None, **rest: Any) -> SampleModel:
    n, k = int(params.get("n", 1)), int(params.get("k", 1))
    if focus is not None and "n" in params:
        place = float(arb(evaluate(focus, lambda name: exact(params[name]))))
        k = min(max(round(place), 1), n) if math.isfinite(place) else 1
    if k > n:
        raise InputError(f"k = {k} is out of range: choose a rank from 1 to n = {n}")
    return SampleModel(params=params, law=law, n=n, k=k, rough=rough, forced_floor=request.forced_floor, **rest)


def _ranks(n: int) -> list[int]:
    return sorted(k for k in {1, 2, n // 2, n - 1, n} if 1 <= k <= n)
