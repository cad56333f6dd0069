"""The k-th largest of n draws from one law."""

import math
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp
from flint import arb, ctx

from bounds import symbols
from bounds.balls import Real, exact
from bounds.bias import largest_bias, why_no_b
from bounds.bias_upper import b_upper
from bounds.laws import Law, SymbolicLaw
from bounds.order import OrderStatistic, order_statistic
from bounds.order.location import around_mode
from simulations.order import Cuts, Estimate, shared_draws, simulate_tails
from verify.checking.models.base import Model, Unmet
from verify.checking.request import Request
from verify.claims import Assumption, LawClass
from verify.claims.assumptions import unmet_by
from verify.claims.quantities import Quantity, Tail, spread

_ABOUT_B = frozenset({symbols.b, symbols.b_upper})


@dataclass(frozen=True, kw_only=True)
class SampleModel(Model):
    """A `rough` model works in floats even where balls would do. A `forced_floor` waives the assumptions."""

    law: Law
    n: int = 1
    k: int = 1
    rough: bool = False
    forced_floor: Fraction | None = None
    only: LawClass | None = None

    @property
    def laws(self) -> Sequence[Law]:
        return (self.law,)

    @property
    def certified(self) -> bool:
        return not self.rough and self.law.certifiable

    @property
    def statistic(self) -> OrderStatistic:
        return order_statistic(self.law, self.n, self.k, not self.rough)

    @property
    def L(self) -> Real:
        return exact(self.forced_floor) if self.forced_floor else _floor(self.law, self.certified, ctx.prec)

    @property
    def quantile(self) -> arb:
        return order_statistic(self.law, 1, 1, not self.rough).at_level(self.params["tau"])

    @property
    def b_upper(self) -> Real:
        if self.rough:  # a search needs only a guide, and certifies its suspects against the real thing
            return largest_bias(self.law, self.params["tau"], certified=False)[0]
        bound = b_upper(self.law, self.params["tau"])
        return arb.nan() if bound is None else exact(bound)

    @property
    def spread(self) -> arb:
        return arb(_spread(self.law, self.n, self.k))

    def lookup(self, name: str) -> Real:
        value = self.params.get(name)
        return _SYMBOLS[name](self) if value is None else exact(value)

    def b_met(self, law: Law) -> arb:
        return _b_met(law, self.params["tau"], self.n, self.certified, ctx.prec)

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        law = self.law
        if self.only and not law.name.startswith(self.only.prefix):
            return Unmet("class", f"the law is not {self.only.text}")
        if reason := (None if self.forced_floor else unmet_by(law, assumes)) or law.defect:
            return Unmet("no-distribution" if law.defect else "assumption", reason)
        if not _ABOUT_B.isdisjoint(symbols) and (reason := why_no_b(law, self.params["tau"])):
            return Unmet("no-b", reason)
        return None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        return super().evidence(() if self.forced_floor else assumes)

    def closed_form(self, quantity: Quantity) -> sp.Expr | None:
        return super().closed_form(quantity) if isinstance(self.law, SymbolicLaw) and not self.forced_floor else None

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        found = {"b": self.b[self.law]} if self.b else {}
        return found if _ABOUT_B.isdisjoint(symbols) else found | {"b_upper": self.b_upper}

    @classmethod
    def simulate(
        cls, models: Sequence["SampleModel"], left: sp.Expr, request: Request, alpha: float
    ) -> list[Estimate | None]:
        """The cuts come from the float route, so the simulation shares no integral with the exact value."""
        if not isinstance(left, Tail):
            return [None] * len(models)
        floats = [replace(model, rough=True) for model in models]
        law, centre = floats[0].law, float(left.centre(floats[0]))
        cuts = [_cuts(left, centre, float(arb(model.value(left.args[0])))) for model in floats]
        draws = shared_draws(law.name, floats[0].n, floats[0].k, request.trials or 0, request.seed)
        found = iter(simulate_tails(law, draws, list(filter(None, cuts)), alpha, request.sampler))
        return [cut and next(found) for cut in cuts]


_SYMBOLS: dict[str, Callable[[SampleModel], Real]] = {
    symbols.n.name: lambda model: exact(model.n),
    symbols.k.name: lambda model: exact(model.k),
    symbols.L.name: lambda model: model.L,
    symbols.b.name: lambda model: model.b[model.law],
    symbols.b_upper.name: lambda model: model.b_upper,
    symbols.h_q.name: lambda model: model.statistic.hazard(model.quantile),
    spread.name: lambda model: model.spread,
}


def _cuts(tail: Tail, centre: float, radius: float) -> Cuts | None:
    if not math.isfinite(centre) or math.isnan(radius):
        return None
    below = centre - radius if -1 in tail.sides else -math.inf
    # A cut that cancels to almost nothing has no right digits for a rare-event estimate to use.
    return Cuts(below, centre + radius if 1 in tail.sides else math.inf, sharp=abs(below) >= 1e-5 * centre)


@lru_cache(maxsize=256)
def _floor(law: Law, certified: bool, _precision: int) -> Real:
    return law.hazard_floor() if certified or law.hazard(0.0) < 1e-290 else Law.hazard_floor(law)


@lru_cache(maxsize=256)
def _b_met(law: Law, tau: Fraction, n: int, certified: bool, _precision: int) -> arb:
    return largest_bias(law, tau, n, certified)[0]


@lru_cache(maxsize=256)
def _spread(law: Law, n: int, k: int) -> float:
    low, high = law.r_transform(around_mode(n, k, [-1, 1]))
    return float(high - low) / 2
