"""The symbols and quantities of a claim about n draws from one law."""

import math
from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from bounds import symbols
from bounds.balls import Real, exact
from bounds.bias import largest_bias, why_no_b
from bounds.bias_upper import CLOSE, b_upper, is_lower_estimate
from bounds.formulas.program import evaluate
from bounds.laws import Law
from bounds.order import OrderStatistic, order_statistic
from simulations.order import Estimate, simulate_tail
from simulations.streams import stream
from verify import quantities
from verify.request import Params, Request
from verify.settings.base import Assumption, Model
from verify.settings.closed_forms import closed_form
from verify.settings.sample_quantities import IMPLEMENTATIONS


def unmet_by(law: Law, assumes: Sequence[Assumption]) -> str | None:
    """The first assumption that the law breaks, with the reason."""
    for assumption in assumes:
        for finding in (getattr(law.assumptions, name) for name in assumption.findings):
            if not finding.holds:
                return f"{assumption.name} fails: {finding.reason}"
    return None


def proved_for(law: Law, assumes: Sequence[Assumption]) -> bool:
    """Whether the law is known to meet the assumptions, and not merely seen to."""
    names = [name for assumption in assumes for name in assumption.findings]
    return all(getattr(law.assumptions, name).evidence != "numeric" for name in names)


def b_between(law: Law, tau: Fraction, attained: arb, low: Fraction, high: Fraction) -> arb | None:
    """A ball for b, between these shares of the way to `b_upper`. In floats there is none, and 1% more stands in."""
    most = b_upper(law, tau)
    if most is None and law.certifiable:
        return None
    least, top = attained.lower(), (attained * exact(CLOSE) if most is None else arb(exact(most))).upper()
    return (least + (top - least) * exact(low)).union(least + (top - least) * exact(high))


class SampleModel(Model):
    """`b` is the largest value met, unless `fixed_b` is set."""

    subject: Law
    has_one_b = True

    def __init__(self, law: Law, params: Params, request: Request, certified: bool) -> None:
        super().__init__(law, params, request, certified and law.certifiable)
        self.n, self.k = int(params.get("n", 1)), int(params.get("k", 1))
        self.fixed_b: Real | None = None
        self._rough = not certified

    @property
    def statistic(self) -> OrderStatistic:
        return order_statistic(self.subject, self.n, self.k, self.certified)

    def lookup(self, name: str) -> Any:
        kind = getattr(quantities, name, None)
        if isinstance(kind, type) and issubclass(kind, quantities.Tail):
            return lambda radius: self._tail(kind, radius)
        if isinstance(kind, type):
            return partial(IMPLEMENTATIONS[kind], self)
        return super().lookup(name)

    def closed_form(self, quantity: sp.Expr) -> sp.Expr | None:
        return closed_form(self, quantity)

    def unmet(self, assumes: Sequence[Assumption], used: frozenset[sp.Symbol]) -> str | None:
        reason = (None if self.request.forced_floor else unmet_by(self.subject, assumes)) or self.subject.defect
        if reason is None and used & {symbols.b, symbols.b_upper}:
            return why_no_b(self.subject, self.params["tau"])
        return reason

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        return (
            super().evidence(assumes) if self.request.forced_floor or proved_for(self.subject, assumes) else "numeric"
        )

    def details(self, used: frozenset[sp.Symbol]) -> dict[str, Real]:
        found = {"b": self.b} if symbols.b in used else {}
        return found | ({"b_upper": self.b_upper} if used & {symbols.b, symbols.b_upper} else {})

    def with_b(self, low: Fraction, high: Fraction) -> Model | None:
        other = copy(self)
        other.fixed_b = b_between(self.subject, self.params["tau"], arb(self.b), low, high)
        return None if other.fixed_b is None else other

    @property
    def b_is_lower_estimate(self) -> bool:
        return is_lower_estimate(self.subject, self.params["tau"])

    def simulate(self, left: sp.Expr, key: str, alpha: float) -> Estimate | None:
        """The cuts come from the float route, so the simulation shares no integral with the exact value."""
        if not isinstance(left, quantities.Tail):
            return None
        floats = SampleModel(self.subject, self.params, self.request, certified=False)
        floats.fixed_b = self.b if left.has(symbols.b) else None
        centre, radius = (
            float(floats._centre(type(left))),
            float(evaluate(left.args[0], floats.lookup) * arb(1)),
        )
        if not math.isfinite(centre) or math.isnan(radius):
            return None
        below = centre - radius if -1 in left.sides else -math.inf
        request = self.request
        return simulate_tail(
            self.subject,
            self.n,
            self.k,
            below=below,
            above=centre + radius if 1 in left.sides else math.inf,
            trials=request.trials or 0,
            rng=stream(request.seed, key),
            alpha=alpha,
            # A cut that cancels to almost nothing has no right digits for a rare-event estimate to use.
            sampler="beta" if request.sampler == "auto" and abs(below) < 1e-5 * centre else request.sampler,
        )

    @property
    def L(self) -> Real:
        forced = self.request.forced_floor
        return exact(forced) if forced else _floor(self.subject, self.certified, ctx.prec)

    @property
    def quantile(self) -> arb:
        return _quantile(self.subject, self.params["tau"], self.certified, ctx.prec)

    @property
    def h_q(self) -> arb:
        return self.statistic.hazard(self.quantile)

    @property
    def b(self) -> Real:
        if self.fixed_b is not None:
            return self.fixed_b
        return _attained(self.subject, self.params["tau"], self.n, self.certified, ctx.prec)

    @property
    def b_upper(self) -> Real:
        if self._rough:  # a search needs only a guide, and certifies its suspects against the real thing
            return largest_bias(self.subject, self.params["tau"], certified=False)[0]
        bound = b_upper(self.subject, self.params["tau"])
        return arb.nan() if bound is None else exact(bound)

    @property
    def spread(self) -> arb:
        return arb(_spread(self.subject, self.n, self.k))

    def _centre(self, kind: type[quantities.Tail]) -> arb:
        return self.quantile if kind.about_quantile else self.statistic.mean()

    def _tail(self, kind: type[quantities.Tail], radius: Real) -> arb:
        if not arb(radius).is_finite():
            return arb.nan()
        centre, statistic = self._centre(kind), self.statistic
        chances = [
            statistic.above(centre + radius) if side > 0 else statistic.below(centre - radius) for side in kind.sides
        ]
        return chances[0] if len(chances) == 1 else (chances[0] + chances[1]).min(arb(1))


@lru_cache(maxsize=256)
def _floor(law: Law, certified: bool, _precision: int) -> Real:
    return law.hazard_floor() if certified or law.hazard(0.0) < 1e-290 else Law.hazard_floor(law)


@lru_cache(maxsize=256)
def _quantile(law: Law, tau: Fraction, certified: bool, _precision: int) -> arb:
    return order_statistic(law, 1, 1, certified).quantile(arb(exact(tau)))


@lru_cache(maxsize=256)
def _attained(law: Law, tau: Fraction, n: int, certified: bool, _precision: int) -> arb:
    return largest_bias(law, tau, n, certified)[0]


@lru_cache(maxsize=256)
def _spread(law: Law, n: int, k: int) -> float:
    log_odds = math.log((n - k + 1) / k) + np.array([-1, 1]) * math.sqrt(1 / k + 1 / (n - k + 1))
    low, high = law.r_transform(np.logaddexp(0, log_odds))
    return float(high - low) / 2
