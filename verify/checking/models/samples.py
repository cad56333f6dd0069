"""The k-th largest of n draws from one law."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import sympy as sp
from flint import arb, ctx

from bounds import symbols
from bounds.balls import Real, exact
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.bias.upper_bound import b_upper
from bounds.errors import UndefinedTerm
from bounds.estimators import paper_rank
from bounds.formulas.infinities import is_infinite
from bounds.laws import Law, SymbolicLaw
from bounds.laws.numeric.float_laws import SciPyLaw
from bounds.laws.numeric.tail_index import has_moment
from bounds.order import OrderStatistic, order_statistic
from bounds.order.estimates import best_pointwise, estimated_statistic
from bounds.order.floats.law_values import rough
from bounds.order.floats.statistic import log_odds
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.location import around_mode
from bounds.order.means import pointwise, reduced
from verify.checking.models.base import Model, Unmet
from verify.claims import ASSUMPTION_1, Assumption, LawClass
from verify.claims.assumptions import unmet_by
from verify.claims.bodies import body_of
from verify.claims.definitions import in_general
from verify.claims.quantities import Quantity, spread
from verify.claims.terms import E, LawDeviation, LawMean, Var
from verify.claims.user.free_parameters import centre

_ABOUT_B = frozenset({symbols.b, symbols.b_upper})
_MEANS = (LawMean, LawDeviation, E, Var)
_PANEL_MARGIN = 4


@dataclass(frozen=True, kw_only=True)
class SampleModel(Model):
    """A `rough` model works in floats even where balls would do. A `forced_floor` waives the assumptions.

    Values from floats come with estimates of their errors. A rough model is only a guide, and saves itself that work
    unless it is `judged`.
    """

    law: Law
    n: int = 1
    k: int = 1
    rough: bool = False
    judged: bool = False
    forced_floor: Fraction | None = None
    only: LawClass | None = None
    estimator: str = "paper"
    bound: Mapping[str, Real] = field(default_factory=dict)

    @property
    def laws(self) -> Sequence[Law]:
        return (self.law,)

    @property
    def certified(self) -> bool:
        return not self.rough and self.law.certifiable

    @property
    def is_guide(self) -> bool:
        """Whether values are bare floats, on which no outcome may rest."""
        return self.rough and not self.judged

    def in_floats(self) -> "SampleModel":
        """This point for the judge, where balls decide nothing."""
        return replace(self, rough=True, judged=True)

    @property
    def statistic(self) -> OrderStatistic:
        return self.statistic_of(self.n, self.k)

    def statistic_of(self, n: int, k: int) -> OrderStatistic:
        """The k-th largest of another number of draws."""
        if self.certified or self.is_guide:
            return order_statistic(self.law, n, k, self.certified)
        return estimated_statistic(self.law, n, k)

    @property
    def pointwise(self) -> Pointwise:
        return pointwise(self.law, certified=False) if self.is_guide else best_pointwise(self.law)

    @property
    def takes_shortcuts(self) -> bool:
        """Whether the built-in quantities' own methods apply."""
        return self.law.looks_light and self.estimator != "linear"

    def value(self, expr: sp.Expr) -> Real:
        """By the built-in methods where they give an answer, and else by the definitions."""
        found = super().value(expr) if self.takes_shortcuts else arb.nan()
        unknown = isinstance(found, arb) and not (found.is_finite() or is_infinite(found))
        again = unknown and (not self.takes_shortcuts or in_general(expr) != expr)
        return super().value(in_general(expr)) if again else found

    def given(self, name: str, value: Real) -> "SampleModel":
        """This point, with a value for one more symbol."""
        return replace(self, bound={**self.bound, name: value})

    def holds(self, condition: sp.Basic) -> bool | None:
        return super().holds(condition if self.takes_shortcuts else in_general(condition))

    def formula(self, body: sp.Basic) -> tuple[int, Formula]:
        """What stands inside P, E or Var, with the values of its rank and its constants."""
        rank, expr, constants = body_of(body, self.estimator)
        values, place = tuple(map(self.value, constants)), arb(self.value(rank)).unique_fmpz()
        if any(map(is_infinite, values)):
            raise UndefinedTerm("a draw is set against an infinite term")
        least, formula = reduced(-1 if place is None else int(place), Formula(expr, values, self.is_guide))
        if not 1 <= least <= self.n - formula.is_pair:
            raise UndefinedTerm(f"there is no rank {rank}")
        return least, formula

    @property
    def L(self) -> Real:
        if self.forced_floor:
            return exact(self.forced_floor)
        if self.is_guide:
            return arb(_floor(self.law, False, ctx.prec)).mid()
        return _floor(self.law, self.law.certifiable and not (self.rough and self.has_only_an_estimate_of_L), ctx.prec)

    @property
    def has_only_an_estimate_of_L(self) -> bool:
        """Whether a law that has enclosures lacks one of L."""
        if self.forced_floor or not self.law.certifiable:
            return False
        return not arb(_floor(self.law, True, ctx.prec)).is_finite()

    @property
    def quantile(self) -> arb:
        return self.statistic_of(1, 1).at_level(self.params["tau"])

    @property
    def b_upper(self) -> Real:
        if self.is_guide:  # a search needs only a guide, and certifies its suspects against the real thing
            return largest_bias(self.law, self.params["tau"], certified=False)[0]
        bound = b_upper(self.law, self.params["tau"])
        return arb.nan() if bound is None else exact(bound)

    @property
    def centre(self) -> arb:
        return arb(_location(self.law, self.n, self.k)[0])

    @property
    def spread(self) -> arb:
        return arb(_location(self.law, self.n, self.k)[1])

    def lookup(self, name: str) -> Real:
        value = self.params.get(name)
        return exact(value) if value is not None else self.bound[name] if name in self.bound else _SYMBOLS[name](self)

    def b_met(self, law: Law) -> arb:
        tau = self.params["tau"]
        return _b_met(law, tau, self.n if paper_rank(self.n, tau) else None, not self.is_guide, ctx.prec)

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        law = self.law
        if self.only and not law.name.startswith(self.only.prefix):
            return Unmet("class", f"the law is not {self.only.text}")
        if reason := (None if self.forced_floor else unmet_by(law, assumes)) or law.defect:
            cause = "class" if any(each.catalogue for each in assumes) else "assumption"
            return Unmet("no-distribution" if law.defect else cause, reason)
        if (
            not _ABOUT_B.isdisjoint(symbols)
            and any(each.catalogue for each in assumes)
            and unmet_by(law, [ASSUMPTION_1])
        ):
            return Unmet("no-b", "b is defined only under Assumption 1")
        if not _ABOUT_B.isdisjoint(symbols) and (reason := why_no_b(law, self.params["tau"])):
            return Unmet("no-b", reason)
        return None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        rising = self.law.assumptions.monotone
        if rising.holds and rising.evidence == "numeric" and not self.forced_floor:  # L rests on it
            return "numeric"
        return super().evidence(() if self.forced_floor else assumes)

    def closed_form(self, quantity: Quantity) -> sp.Expr | None:
        return super().closed_form(quantity) if isinstance(self.law, SymbolicLaw) and not self.forced_floor else None

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        found = {"b": self.b[self.law]} if self.b else {}
        return found if _ABOUT_B.isdisjoint(symbols) else found | {"b_upper": self.b_upper}

    def _quantity(self, kind: Any) -> Callable[..., Real]:
        if kind in _MEANS and not self.is_guide and _has_mass_out_of_reach(self.law):
            return lambda *_: arb.nan()
        if kind in (LawMean, LawDeviation) and not (self.certified or self.is_guide):
            return partial(self._moment_in_floats, kind)
        return super()._quantity(kind)

    def _moment_in_floats(self, kind: type[Quantity]) -> Real:
        """`mean` or `sd`. No quadrature shows that a moment exists, so the law's tails are asked first."""
        if self.law.certifiable and arb(enclosure := kind.value(replace(self, rough=False))).is_finite():
            return enclosure
        order, name = (1, "mean") if kind is LawMean else (2, "variance")
        exists = has_moment(self.law, order)
        if exists is False:
            raise UndefinedTerm(f"the law has no finite {name}")
        try:
            return kind.value(self) if exists else arb.nan()
        except UndefinedTerm:  # the quadrature and the tails disagree
            return arb.nan()


_SYMBOLS: dict[str, Callable[[SampleModel], Real]] = {
    symbols.n.name: lambda model: exact(model.n),
    symbols.k.name: lambda model: exact(model.k),
    symbols.L.name: lambda model: model.L,
    symbols.b.name: lambda model: model.b[model.law],
    symbols.b_upper.name: lambda model: model.b_upper,
    symbols.h_q.name: lambda model: model.statistic.hazard(model.quantile),
    spread.name: lambda model: model.spread,
    centre.name: lambda model: model.centre,
}


@lru_cache(maxsize=256)
def _has_mass_out_of_reach(law: Law) -> bool:
    """Whether a SciPy law has a gap so far out that its tail loses its digits soon after.

    A quadrature extrapolates where the digits end, and so would miss what lies beyond the gap. Its panels double in
    length, so the digits must last to about twice the log odds of the gap.
    """
    if not isinstance(law, SciPyLaw) or not law.knots.size or (trusted := rough(law).quantile_errors) is None:
        return False
    needed = 2 * log_odds(law.cumulative_hazard(law.knots))
    return not (trusted.first < needed.min() - _PANEL_MARGIN and needed.max() + _PANEL_MARGIN < trusted.last)


@lru_cache(maxsize=256)
def _floor(law: Law, certified: bool, _precision: int) -> Real:
    return law.least_hazard(certified)


@lru_cache(maxsize=256)
def _b_met(law: Law, tau: Fraction, n: int | None, certified: bool, _precision: int) -> arb:
    return largest_bias(law, tau, n, certified)[0]


@lru_cache(maxsize=256)
def _location(law: Law, n: int, k: int) -> tuple[float, float]:
    low, middle, high = law.r_transform(around_mode(n, k, [-1, 0, 1])).tolist()
    return middle, (high - low) / 2
