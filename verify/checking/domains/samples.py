"""The points of a claim about one law.

A point has a *population*, here the law, and a *shape*, which is the parameters of the claim's setting. Its *model*
gives every term a value there. Whatever the user's request does not name takes a default.

| Setting  | The claim is about                          | Shape      |
|----------|---------------------------------------------|------------|
| `Laws`   | the law by itself                           | none       |
| `Ranks`  | the k-th largest of n draws                 | n and k    |
| `Levels` | an estimate of the τ-quantile from n draws  | n and tau  |

A claim that names its own ranks, as X(1) does, has no parameter k. Its setting has a *focus* instead: a formula for the
rank that it is mainly about. The model takes that rank for its k, which scales the default values of free parameters.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

import sympy as sp
from flint import arb

from bounds.balls import exact
from bounds.errors import InputError
from bounds.estimators import least_sample, position, rank
from bounds.formulas.program import evaluate
from bounds.laws import Law, catalogue, distribution
from bounds.laws.numeric.scipy_law import SciPyLaw
from simulations.order.draws import check_sampler
from verify.checking.domains.base import Domain, SettingT
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_2, Assumption, LawClass, Levels, Ranks
from verify.claims.assumptions import NONNEGATIVE

_DEFAULT_LEVELS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(99, 100))


class LawDomain(Domain[SettingT, Law]):
    """A law by itself. The default laws are those of the claim's class if it names one, and else the catalogue."""

    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        class_members = next((assumption.catalogue for assumption in assumes if assumption.catalogue), ())
        if request.populations:
            laws = map(distribution, request.populations)
            # A claim about a class of laws does not need a support that starts at 0, as the paper's claims do.
            return [law.anywhere() if class_members and isinstance(law, SciPyLaw) else law for law in laws]
        if class_members:
            laws = map(distribution, class_members)
            return [law for law in laws if NONNEGATIVE not in assumes or law.nonnegative.holds]
        # The paper's Assumption 2 asks for a smooth density, so laws with knots (joins between pieces) are left out.
        return [law for law in catalogue() if ASSUMPTION_2 not in assumes or not law.knots.size]

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        return _model(population, params, request, rough)

    def flags(self, population: Law) -> list[str] | None:
        return None if isinstance(population, SciPyLaw) else ["--dist", population.name]


class RankDomain(LawDomain[Ranks]):
    """The k-th largest of n draws. The default ranks are the two at each end, and the central one."""

    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        law_class = self.setting.only
        if law_class and not request.populations:
            return list(map(distribution, law_class.members))
        return super().populations(request, assumes)

    def shapes(self, population: Law, request: Request) -> Iterable[Params]:
        trials = request.trials or 0
        if self.setting.focus is not None:
            sizes = [int(n) for n in request.values.get("n", self.setting.sizes)]
            for n in sizes:
                check_sampler(request.sampler, n, trials)
            return [{"n": Fraction(n)} for n in sizes]

        pairs = self._sizes_and_ranks(population, request)
        for n, k in pairs:
            if n > self.setting.most:
                raise InputError(f"n = {n} is past this claim's limit: use n of at most {self.setting.most:,}")
            _check_rank(n, k)
            check_sampler(request.sampler, n, trials)
        return [{"n": Fraction(n), "k": Fraction(k)} for n, k in dict.fromkeys(pairs)]

    def _sizes_and_ranks(self, law: Law, request: Request) -> list[tuple[int, int]]:
        """Return the pairs (n, k) that were asked for, with defaults for whichever was not."""
        named_ranks = [int(k) for k in request.values.get("k", ())]
        if "tau" in request.values:  # the rank is that of the empirical quantile
            if named_ranks:
                raise InputError("tau and k both fix the rank: give one of them")
            shapes = LevelDomain(Levels(sizes=self.setting.sizes)).shapes(law, request)
            return [(int(shape["n"]), rank(int(shape["n"]), shape["tau"])) for shape in shapes]
        if named_ranks and "n" not in request.values:
            return [(n, k) for k in named_ranks for n in self._default_sizes_above(k)]
        sizes = map(int, request.values.get("n", self.setting.sizes))
        return [(n, k) for n in sizes for k in named_ranks or _default_ranks(n)]

    def _default_sizes_above(self, k: int) -> list[int]:
        return [n for n in self.setting.sizes if n > k] or [k + 1]

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        return _model(population, params, request, rough, focus=self.setting.focus, law_class=self.setting.only)


class LevelDomain(LawDomain[Levels]):
    """An estimate of the τ-quantile from n draws, or the level τ alone if the setting has no `sizes`."""

    def shapes(self, population: Law, request: Request) -> Iterable[Params]:
        levels = request.values.get("tau", _DEFAULT_LEVELS)
        if not self.setting.sizes:
            return [{"tau": tau} for tau in levels]
        estimator = self.setting.estimator
        if "n" in request.values:
            pairs = list(product(map(int, request.values["n"]), levels))
            # Drop the default levels that n is too small for, unless that is all of them.
            if "tau" not in request.values:
                pairs = [(n, tau) for n, tau in pairs if n >= least_sample(tau, estimator)] or pairs
        else:
            pairs = [(n, tau) for tau in levels for n in self._default_sizes(tau)]
        for n, tau in pairs:
            position(n, tau, estimator)  # raises if n draws are too few for an estimate
            check_sampler(request.sampler, n, request.trials or 0)
        return [{"n": Fraction(n), "tau": tau} for n, tau in pairs]

    def _default_sizes(self, tau: Fraction) -> list[int]:
        """Return the least n that has an estimate, the setting's sizes from there on, and one n that is not round."""
        least = least_sample(tau)
        return sorted({max(least, 2), *(n for n in self.setting.sizes if n >= least), 5 * least - 1})

    def model(self, population: Law, params: Params, request: Request, rough: bool = False) -> SampleModel:
        focus, estimator = self.setting.focus, self.setting.estimator
        if focus is None:
            estimators_rank, _ = position(int(params["n"]), params["tau"], estimator)
            params = {**params, "k": Fraction(estimators_rank)}
        return _model(population, params, request, rough, focus=focus, estimator=estimator)


def _model(
    law: Law,
    params: Params,
    request: Request,
    uses_floats: bool,
    *,
    focus: sp.Expr | None = None,
    law_class: LawClass | None = None,
    estimator: str = "paper",
) -> SampleModel:
    n = int(params.get("n", 1))
    k = int(params.get("k", 1))
    if focus is not None and "n" in params:
        focus_rank = float(arb(evaluate(focus, lambda name: exact(params[name]))))
        k = min(max(round(focus_rank), 1), n) if math.isfinite(focus_rank) else 1
    _check_rank(n, k)
    return SampleModel(
        params=params,
        law=law,
        n=n,
        k=k,
        uses_floats=uses_floats,
        forced_floor=request.forced_floor,
        law_class=law_class,
        estimator=estimator,
    )


def _check_rank(n: int, k: int) -> None:
    if k > n:
        raise InputError(f"k = {k} is out of range: choose a rank from 1 to n = {n}")


def _default_ranks(n: int) -> list[int]:
    return sorted(k for k in {1, 2, n // 2, n - 1, n} if 1 <= k <= n)
