"""What the judge may ask of any model."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, NamedTuple, Self

import sympy as sp
from flint import arb

from bounds.balls import Real, exact
from bounds.bias.upper_bound import CLOSE, b_upper, is_lower_estimate
from bounds.formulas.infinities import with_infinities
from bounds.formulas.program import evaluate, holds
from bounds.laws import Law
from bounds.symbols import C, H, H_tilde, b
from simulations.order.tails import Estimate
from verify.checking.request import Params, Request
from verify.claims import Assumption
from verify.claims.assumptions import proved_for
from verify.claims.quantities import Quantity

HOLDING_B = frozenset({b, H, H_tilde, C})
"""The symbols whose value depends on b."""


class Unmet(NamedTuple):
    """Why a case is inapplicable: a `cause` from `verify.results.cases.CAUSES` for code, and a `reason` for people."""

    cause: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Model:
    """One point. Values are at the working precision, and `b` holds the value that each law's b is given."""

    params: Params
    b: Mapping[Law, Real] = field(default_factory=dict)

    rungs: ClassVar[int] = 3
    """How many precisions to try."""

    @property
    def laws(self) -> Sequence[Law]:
        return ()

    @property
    def certified(self) -> bool:
        """Whether values are enclosures."""
        return all(law.certifiable for law in self.laws)

    def lookup(self, name: str) -> Real:
        """The value of a symbol."""
        return exact(self.params[name])

    def value(self, expr: sp.Expr) -> Real:
        """It may be infinite. Raises `UndefinedTerm` if it is ∞ − ∞, or if a term in it is."""
        found = self._value(expr)
        return found if not isinstance(found, arb) or found.is_finite() else with_infinities(expr, self._value)

    def _value(self, expr: sp.Expr) -> Real:
        return evaluate(expr, self.lookup, functions=self._quantity)

    def holds(self, condition: sp.Basic) -> bool | None:
        return holds(condition, self.lookup, self._quantity)

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        """Why a claim in these symbols does not apply to this population, if it does not."""
        return None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        """`certified` if the values are enclosures and the assumptions are proved, else `numeric`."""
        return "certified" if self.certified and all(proved_for(law, assumes) for law in self.laws) else "numeric"

    def closed_form(self, quantity: Quantity) -> sp.Expr | None:
        return quantity.closed_form(self)

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        """Derived values that a reader of the case would want to see."""
        return {}

    @classmethod
    def simulate(cls, models: Sequence[Any], left: sp.Expr, request: Request, alpha: float) -> list[Estimate | None]:
        """A simulation of the left side in each of some models of one shape, where it is a probability."""
        return [None] * len(models)

    def b_met(self, law: Law) -> arb:
        """The largest n·|bias| met, which is at most the true b."""
        raise NotImplementedError

    def at_b_met(self, symbols: Set[sp.Symbol]) -> Self:
        """This point with `b_met` for b, if these symbols need a b."""
        return self if HOLDING_B.isdisjoint(symbols) else replace(self, b={law: self.b_met(law) for law in self.laws})

    def toward_b_upper(self, low: Fraction, high: Fraction) -> Self | None:
        """This point with each b as a ball, between these shares of the way to `b_upper`. None if there is none.

        In floats there is no `b_upper`, and 1% more stands in.
        """
        balls = {}
        for law, met in self.b.items():
            most = b_upper(law, self.params["tau"])
            if most is None and law.certifiable:
                return None
            least, top = arb(met).lower(), arb(met * exact(CLOSE) if most is None else exact(most)).upper()
            balls[law] = (least + (top - least) * exact(low)).union(least + (top - least) * exact(high))
        return replace(self, b=balls)

    @property
    def b_is_lower_estimate(self) -> bool:
        return any(is_lower_estimate(law, self.params["tau"]) for law in self.b)

    def _quantity(self, kind: Any) -> Callable[..., Real]:
        return partial(kind.value, self)
