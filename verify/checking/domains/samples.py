"""Claims about one law: by itself, at a rank k, or at a quantile level tau."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from bounds.errors import InputError
from bounds.estimators import least_sample, rank
from bounds.laws import Law, catalogue, distribution
from bounds.laws.numeric import SciPyLaw
from simulations.order import check_sampler
from verify.checking.domains.base import Domain, S
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_2, Assumption, Levels, Ranks

_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(99, 100))


class LawDomain(Domain[S]):
    """By default the catalogue."""

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        if request.subjects:
            return [distribution(spec) for spec in request.subjects]
        return [law for law in catalogue() if ASSUMPTION_2 not in assumes or not law.knots.size]

    def model(self, subject: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        n, k = int(params.get("n", 1)), int(params.get("k", 1))
        return SampleModel(params=params, law=subject, n=n, k=k, rough=rough, forced_floor=request.forced_floor)

    def flags(self, subject: Law) -> list[str] | None:
        return None if isinstance(subject, SciPyLaw) else ["--dist", subject.name]


class RankDomain(LawDomain[Ranks]):
    """By default the extreme ranks and the central one."""

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        if (only := self.setting.only) and not request.subjects:
            return list(map(distribution, only.members))
        return super().subjects(request, assumes)

    def shapes(self, subject: Law, request: Request) -> Iterable[Params]:
        ranks, sizes = [int(k) for k in request.values.get("k", ())], self.setting.sizes
        if "tau" in request.values:
            if ranks:
                raise InputError("tau and k both fix the rank: give one of them")
            levels = LevelDomain(Levels(sizes=sizes)).shapes(subject, request)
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

    def model(self, subject: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        model = super().model(subject, params, request, rough)
        return replace(model, only=self.setting.only) if self.setting.only else model


class LevelDomain(LawDomain[Levels]):
    """By default n starts at the least that has a rank."""

    def shapes(self, subject: Law, request: Request) -> Iterable[Params]:
        levels, estimator = request.values.get("tau", _LEVELS), self.setting.estimator
        if "n" in request.values:
            pairs = list(product(map(int, request.values["n"]), levels))
            if "tau" not in request.values:
                pairs = [(n, tau) for n, tau in pairs if n >= least_sample(tau, estimator)] or pairs
        else:
            pairs = [(n, tau) for tau in levels for n in self._sizes(tau)]
        for n, tau in pairs:
            rank(n, tau, estimator)
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "tau": tau} for n, tau in pairs]

    def model(self, subject: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        k = Fraction(rank(int(params["n"]), params["tau"], self.setting.estimator))
        return super().model(subject, {**params, "k": k}, request, rough)

    def _sizes(self, tau: Fraction) -> list[int]:
        least = least_sample(tau)
        return sorted({max(least, 2), *(n for n in self.setting.sizes if n >= least), 5 * least - 1})


def _ranks(n: int) -> list[int]:
    return sorted(k for k in {1, 2, n // 2, n - 1, n} if 1 <= k <= n)
