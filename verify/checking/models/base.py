"""What may be asked of the model of any point: the value of a formula, and the truth of a condition.

A *point* is a population (a law, a set of bandit arms or a finite space) with a value for each parameter. Its *model*
evaluates a SymPy formula with `bounds.formulas.program`. It looks up each symbol itself, and asks each `Quantity` (a
term such as a mean or a tail probability) for its own value. A value is an exact rational or a ball (an interval, as a
midpoint and a radius) at the working precision. If the model is `certified`, the ball contains the true value.

The paper's bias constant b is the supremum over n of n·|E X_(k) − Q|, where X_(k) is the empirical τ-quantile of n
draws and Q is the true one. It is not known exactly. It lies between `b_met`, the largest value met in a scan over n,
and `b_upper`, a proved bound. (A law known only in floats has no such bound: see `toward_b_upper`.) So b is a field of
the model, and another value of b is another model.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import ClassVar, NamedTuple, Self

import sympy as sp
from flint import arb

from bounds.balls import Real, exact
from bounds.bias.upper_bound import CLOSE_TO_SUPREMUM, b_upper, is_lower_estimate
from bounds.formulas.infinities import with_infinities
from bounds.formulas.program import evaluate, holds
from bounds.laws import Law
from bounds.symbols import C, H, H_tilde, b
from verify.checking.request import Params
from verify.claims import Assumption
from verify.claims.assumptions import has_proved_findings
from verify.claims.quantities import Quantity

SYMBOLS_WITH_B = frozenset({b, H, H_tilde, C})
"""The symbols whose value depends on b: b itself, and the constants in the bounds on Q-SAR's error."""


class Unmet(NamedTuple):
    """Why a case is inapplicable: a `cause` from `verify.results.cases.CAUSES` for code, and a `reason` for people."""

    cause: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Model:
    """One point: a population, which a subclass adds, and the values of the parameters."""

    params: Params
    b: Mapping[Law, Real] = field(default_factory=dict)
    """The value that each law's b is given. It is empty until `at_b_met` finds that one is needed."""

    precision_count: ClassVar[int] = 3
    """How many rising precisions are worth trying.

    Another count may change which cases end up decided (see `decision`). A finding from balls is sound at any count.
    """

    @property
    def laws(self) -> Sequence[Law]:
        """The distinct laws in the population."""
        return ()

    @property
    def certified(self) -> bool:
        """Whether values are enclosures of the true ones, and not estimates from floats."""
        return all(law.certifiable for law in self.laws)

    # Values

    def lookup(self, name: str) -> Real:
        """Return the value of the symbol with this name."""
        return exact(self.params[name])

    def value(self, expr: sp.Expr) -> Real:
        """Return the value of a formula. It may be infinite, and is NaN if it could not be bounded.

        Raises `UndefinedTerm` if it is ∞ − ∞, or if a term in it is.
        """
        value = self._evaluate(expr)
        if isinstance(value, arb) and not value.is_finite():
            return with_infinities(expr, self._evaluate)
        return value

    def holds(self, condition: sp.Basic) -> bool | None:
        """Return whether a condition is true at this point, or None if the balls are too wide to tell."""
        return holds(condition, self.lookup, self._evaluator_of)

    def closed_form(self, quantity: Quantity) -> sp.Expr | None:
        """Return an exact expression for the quantity at this point, or None if none is known."""
        return quantity.closed_form(self)

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        """Return derived values, such as b, that the reader of a case about these symbols would want to see."""
        return {}

    def _evaluate(self, expr: sp.Expr) -> Real:
        return evaluate(expr, self.lookup, functions=self._evaluator_of)

    def _evaluator_of(self, kind: type[Quantity]) -> Callable[..., Real]:
        """Return the function that gives a quantity's value at this point, from the values of its arguments."""
        return partial(kind.value, self)

    # Assumptions

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        """Return why a claim with these assumptions and symbols does not apply to the population. None if it does."""
        return None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        """Return `certified` if the values are enclosures and the assumptions are proved, and else `numeric`."""
        is_certified = self.certified and all(has_proved_findings(law, assumes) for law in self.laws)
        return "certified" if is_certified else "numeric"

    # The bias constant b

    @property
    def depends_on_b(self) -> bool:
        """Whether b has been given a value, which happens only if the claim needs one."""
        return bool(self.b)

    def b_met(self, law: Law) -> arb:
        """Return the largest n·|bias| met in a scan over n, which is at most the true b."""
        raise NotImplementedError

    def at_b_met(self, symbols: Set[sp.Symbol]) -> Self:
        """Return this point with `b_met` for b if any of these symbols depends on b, and else the point itself."""
        if SYMBOLS_WITH_B.isdisjoint(symbols):
            return self
        return replace(self, b={law: self.b_met(law) for law in self.laws})

    def toward_b_upper(self, low: Fraction, high: Fraction) -> Self | None:
        """Return this point with each b as a ball that covers part of the interval from its value to `b_upper`.

        The part runs from the fraction `low` of that interval to the fraction `high`. Returns None if a certifiable law
        has no `b_upper`. A law in floats never has one, and 1.01·b stands in. That is a guess, on which only `numeric`
        evidence rests.
        """
        balls = {}
        for law, met in self.b.items():
            upper_bound = b_upper(law, self.params["tau"])
            if upper_bound is None and law.certifiable:
                return None
            bottom = arb(met).lower()
            top = arb(met * exact(CLOSE_TO_SUPREMUM) if upper_bound is None else exact(upper_bound)).upper()
            width = top - bottom
            balls[law] = (bottom + width * exact(low)).union(bottom + width * exact(high))
        return replace(self, b=balls)

    @property
    def b_is_lower_estimate(self) -> bool:
        """Whether some b in use is not known to be within 1% of the supremum."""
        return any(is_lower_estimate(law, self.params["tau"]) for law in self.b)
