"""Claims about n draws from one law: at a rank k, or at a quantile level tau."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import ClassVar

from bounds.errors import InputError
from bounds.estimators import least_sample, rank
from bounds.laws import Law, catalogue, distribution
from bounds.laws.numeric import SciPyLaw
from bounds.numbers import MAX_N
from simulations.order import check_sampler
from verify.request import Params, Request
from verify.settings.base import ASSUMPTION_2, Assumption, Model, Setting
from verify.settings.sample_model import SampleModel

_SIZES = (2, 10, 100, 10**4, 10**6)
_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(99, 100))


class OneLaw(Setting):
    """A setting whose subjects are laws."""

    any_law: ClassVar[bool] = True
    """Whether a search may try every law that meets the assumptions, or only the setting's own."""

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        if request.subjects:
            return [distribution(spec) for spec in request.subjects]
        return [law for law in catalogue() if ASSUMPTION_2 not in assumes or not law.knots.size]

    def model(self, subject: Law, params: Params, request: Request, certified: bool = True) -> Model:
        return SampleModel(subject, params, request, certified)

    def flags(self, subject: Law) -> list[str] | None:
        return None if isinstance(subject, SciPyLaw) else ["--dist", subject.name]


@dataclass(frozen=True)
class Ranks(OneLaw):
    """The k-th largest of n draws. By default the extreme ranks and the central one."""

    shape = ("n", "k", "tau")
    sizes: tuple[int, ...] = _SIZES
    most: int = MAX_N

    def shapes(self, subject: Law, request: Request) -> Iterable[Params]:
        ranks = [int(k) for k in request.values.get("k", ())]
        if "tau" in request.values:
            if ranks:
                raise InputError("tau and k both fix the rank: give one of them")
            pairs = [
                (int(s["n"]), rank(int(s["n"]), s["tau"])) for s in Levels(sizes=self.sizes).shapes(subject, request)
            ]
        elif "n" in request.values:
            pairs = [(n, k) for n in map(int, request.values["n"]) for k in ranks or _ranks(n)]
        elif ranks:
            pairs = [(n, k) for k in ranks for n in [n for n in self.sizes if n > k] or [k + 1]]
        else:
            pairs = [(n, k) for n in self.sizes for k in _ranks(n)]
        for n, k in pairs:
            if n > self.most:
                raise InputError(f"n = {n} is past this claim's limit: use n of at most {self.most:,}")
            if k > n:
                raise InputError(f"k = {k} is out of range: choose a rank from 1 to n = {n}")
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "k": Fraction(k)} for n, k in dict.fromkeys(pairs)]


@dataclass(frozen=True)
class Levels(OneLaw):
    """An estimate of the tau-quantile from n draws. By default n starts at the least that has a rank."""

    shape = ("n", "tau")
    estimator: str = "paper"
    sizes: tuple[int, ...] = _SIZES[1:]

    @property
    def meaning(self) -> object:
        return type(self), self.estimator

    def shapes(self, subject: Law, request: Request) -> Iterable[Params]:
        levels = request.values.get("tau", _LEVELS)
        if "n" in request.values:
            pairs = list(product(map(int, request.values["n"]), levels))
            if "tau" not in request.values:
                pairs = [(n, tau) for n, tau in pairs if n >= least_sample(tau, self.estimator)] or pairs
        else:
            pairs = [(n, tau) for tau in levels for n in self._sizes(tau)]
        for n, tau in pairs:
            rank(n, tau, self.estimator)
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "tau": tau} for n, tau in pairs]

    def model(self, subject: Law, params: Params, request: Request, certified: bool = True) -> Model:
        k = Fraction(rank(int(params["n"]), params["tau"], self.estimator))
        return SampleModel(subject, {**params, "k": k}, request, certified)

    def _sizes(self, tau: Fraction) -> list[int]:
        least = least_sample(tau)
        return sorted({max(least, 2), *(n for n in self.sizes if n >= least), 5 * least - 1})


@dataclass(frozen=True)
class Laws(OneLaw):
    """A law by itself, with no sample."""

    shape = ()

    def shapes(self, subject: Law, request: Request) -> Iterable[Params]:
        return [dict[str, Fraction]()]


def _ranks(n: int) -> list[int]:
    return sorted(k for k in {1, 2, n // 2, n - 1, n} if 1 <= k <= n)
