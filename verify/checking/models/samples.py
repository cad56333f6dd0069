"""The model of a claim about one law: X_(k), the k-th largest of n independent draws from it.

A *model* gives each symbol and term its value at one point. Symbols: L is the law's least hazard rate, Q its
τ-quantile, and h_q the hazard at Q. `centre` and `spread` are roughly the location and the standard deviation of X_(k),
and only scale default values. The bias constant b is the supremum over n of n·|bias| of the empirical quantile. It is
known only to lie between `b_met` and `b_upper`, so the field `b` holds, for each law, the value that is being tried.

The model has three kinds of arithmetic. A ball is an interval, and a law is *certifiable* if its functions can be
computed in balls. The fields `uses_floats` and `estimates_errors` choose among the three, and `in_floats()` sets both.
The property `certified` tests for the first row, and `uses_bare_floats` for the last.

| Arithmetic                     | When                                                   | Evidence that it can give |
|--------------------------------|--------------------------------------------------------|---------------------------|
| Balls that contain the value   | The law is certifiable, and `uses_floats` is not set   | `certified`               |
| Floats with estimated errors   | Both are set, or neither and the law is uncertifiable  | `numeric`                 |
| Bare floats                    | Only `uses_floats`: searches, defaults, simulations    | none                      |

A built-in quantity has a fast method of its own, a *shortcut*, which needs a light tail and an estimator that is one
order statistic. Where that does not apply or gives no answer, the quantity is replaced by its definition in P, E and
Var.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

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
from bounds.laws.numeric.scipy_law import SciPyLaw
from bounds.laws.numeric.tail_index import has_moment
from bounds.order import OrderStatistic, order_statistic
from bounds.order.estimates import best_pointwise, estimated_statistic
from bounds.order.floats.density import log_odds
from bounds.order.floats.law_values import float_pointwise
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.reduction import reduced_term
from bounds.order.location import around_mode
from bounds.order.probabilities import pointwise
from verify.checking.models.base import Model, Unmet
from verify.claims import ASSUMPTION_1, Assumption, LawClass
from verify.claims.assumptions import first_unmet_assumption
from verify.claims.bodies import body_of
from verify.claims.definitions import without_shortcuts
from verify.claims.quantities import Quantity, spread
from verify.claims.scales import centre
from verify.claims.terms import E, LawDeviation, LawMean, Var

_B_AND_ITS_BOUND = frozenset({symbols.b, symbols.b_upper})
_MOMENTS = (LawMean, LawDeviation, E, Var)
_MOMENTS_OF_LAW = (LawMean, LawDeviation)

_PANEL_MARGIN = 4
"""The room, in log odds, by which a SciPy law's digits must outlast what `_has_mass_out_of_reach` asks of them.

It is a heuristic. Only `numeric` evidence depends on it.
"""


@dataclass(frozen=True, kw_only=True)
class SampleModel(Model):
    """The k-th largest of n draws from a law. A claim about the law alone has n = k = 1."""

    law: Law
    n: int = 1
    k: int = 1
    uses_floats: bool = False
    """Whether to work in floats even where balls would do."""
    estimates_errors: bool = False
    """Whether a model that `uses_floats` also estimates their errors, which an outcome needs and a search does not."""
    forced_floor: Fraction | None = None
    """A value to assume for L, from the option `--assume-L`. It waives the claim's assumptions."""
    law_class: LawClass | None = None
    """The only laws that the claim is about, if its setting names them."""
    estimator: str = "paper"
    """Which estimate of the quantile Q_hat is. `linear` interpolates between two ranks, and the others take one."""
    extra_values: Mapping[str, Real] = field(default_factory=dict)
    """The values of symbols that are not parameters, such as the unknown of an equation that is being solved."""

    @property
    def laws(self) -> Sequence[Law]:
        return (self.law,)

    # The kind of arithmetic

    @property
    def certified(self) -> bool:
        return not self.uses_floats and self.law.certifiable

    @property
    def uses_bare_floats(self) -> bool:
        """Whether values are floats with no estimate of their error, on which no outcome may rest."""
        return self.uses_floats and not self.estimates_errors

    def in_floats(self) -> "SampleModel":
        """Return this point in floats with estimated errors, for a case that balls cannot decide."""
        return replace(self, uses_floats=True, estimates_errors=True)

    @property
    def takes_shortcuts(self) -> bool:
        """Whether the built-in quantities' own methods apply."""
        return self.law.looks_light and self.estimator != "linear"

    # The values of formulas

    def value(self, expr: sp.Expr) -> Real:
        """Return the value of a formula: by the shortcuts where they give an answer, and else by the definitions."""
        if not self.takes_shortcuts:
            return super().value(without_shortcuts(expr))
        value = super().value(expr)
        is_unknown = isinstance(value, arb) and not (value.is_finite() or is_infinite(value))
        if is_unknown and without_shortcuts(expr) != expr:
            return super().value(without_shortcuts(expr))
        return value

    def holds(self, condition: sp.Basic) -> bool | None:
        return super().holds(condition if self.takes_shortcuts else without_shortcuts(condition))

    def given(self, name: str, value: Real) -> "SampleModel":
        """Return this point with a value for one more symbol."""
        return replace(self, extra_values={**self.extra_values, name: value})

    def closed_form(self, quantity: Quantity) -> sp.Expr | None:
        has_closed_forms = isinstance(self.law, SymbolicLaw) and not self.forced_floor
        return super().closed_form(quantity) if has_closed_forms else None

    def details(self, symbols: Set[sp.Symbol]) -> dict[str, Real]:
        details = {"b": self.b[self.law]} if self.depends_on_b else {}
        if not _B_AND_ITS_BOUND.isdisjoint(symbols):
            details["b_upper"] = self.b_upper
        return details

    def _evaluator_of(self, kind: type[Quantity]) -> Callable[..., Real]:
        if kind in _MOMENTS and not self.uses_bare_floats and _has_mass_out_of_reach(self.law):
            return lambda *_: arb.nan()
        if kind in _MOMENTS_OF_LAW and not (self.certified or self.uses_bare_floats):
            return partial(self._moment_in_floats, kind)
        return super()._evaluator_of(kind)

    def _moment_in_floats(self, kind: type[Quantity]) -> Real:
        """Return the law's `mean` or `sd`, or NaN if it is not known to exist.

        No quadrature in floats shows that a moment exists, so the law's tails are asked first.
        """
        if self.law.certifiable:
            enclosure = kind.value(replace(self, uses_floats=False))
            if arb(enclosure).is_finite():
                return enclosure
        order, name = (1, "mean") if kind is LawMean else (2, "variance")
        exists = has_moment(self.law, order)
        if exists is False:
            raise UndefinedTerm(f"the law has no finite {name}")
        try:
            return kind.value(self) if exists else arb.nan()
        except UndefinedTerm:  # the quadrature and the tails disagree
            return arb.nan()

    # What a quantity computes its value from

    @property
    def statistic(self) -> OrderStatistic:
        """X_(k), in this model's arithmetic."""
        return self.statistic_of(self.n, self.k)

    def statistic_of(self, n: int, k: int) -> OrderStatistic:
        """Return the k-th largest of n draws from the law, for any n and k, in this model's arithmetic."""
        if self.certified or self.uses_bare_floats:
            return order_statistic(self.law, n, k, self.certified)
        return estimated_statistic(self.law, n, k)

    @property
    def pointwise(self) -> Pointwise:
        """The law's distribution function, density, hazard and quantile function, in this model's arithmetic."""
        return pointwise(self.law, certified=False) if self.uses_bare_floats else best_pointwise(self.law)

    def formula(self, body: sp.Basic) -> tuple[int, Formula]:
        """Prepare what stands inside P, E or Var for integration.

        Returns the least rank in it, and the body as a formula in one draw or two neighbours, with its constants
        evaluated. Raises `UndefinedTerm` if a constant is infinite, or if the sample has no such rank.
        """
        rank_formula, expr, constants = body_of(body, self.estimator)
        values = tuple(map(self.value, constants))
        whole_rank = arb(self.value(rank_formula)).unique_fmpz()
        if any(map(is_infinite, values)):
            raise UndefinedTerm("a draw is set against an infinite term")
        rank = -1 if whole_rank is None else int(whole_rank)  # -1 fails the test below
        least_rank, formula = reduced_term(rank, Formula(expr, values, self.uses_bare_floats))
        last_rank = self.n - 1 if formula.is_pair else self.n
        if not 1 <= least_rank <= last_rank:
            raise UndefinedTerm(f"there is no rank {rank_formula}")
        return least_rank, formula

    # The values of symbols

    def lookup(self, name: str) -> Real:
        parameter = self.params.get(name)
        if parameter is not None:
            return exact(parameter)
        if name in self.extra_values:
            return self.extra_values[name]
        return _SYMBOLS[name](self)

    @property
    def L(self) -> Real:
        """The least hazard rate. In floats with errors it is still an enclosure, if the law has one."""
        if self.forced_floor:
            return exact(self.forced_floor)
        if self.uses_bare_floats:
            return arb(_least_hazard(self.law, False, ctx.prec)).mid()
        needs_estimate = not self.law.certifiable or (self.uses_floats and self.has_only_an_estimate_of_L)
        return _least_hazard(self.law, not needs_estimate, ctx.prec)

    @property
    def has_only_an_estimate_of_L(self) -> bool:
        """Whether the law is certifiable, and yet no enclosure of L was found."""
        if self.forced_floor or not self.law.certifiable:
            return False
        return not arb(_least_hazard(self.law, True, ctx.prec)).is_finite()

    @property
    def quantile(self) -> arb:
        """Q, the law's τ-quantile."""
        return self.statistic_of(1, 1).at_level(self.params["tau"])

    @property
    def b_upper(self) -> Real:
        """A proved upper bound on b, or NaN if there is none."""
        if self.uses_bare_floats:
            # An estimate will do for a search, whose findings are then judged with the real bound.
            estimate, _ = largest_bias(self.law, self.params["tau"], certified=False)
            return estimate
        upper_bound = b_upper(self.law, self.params["tau"])
        return arb.nan() if upper_bound is None else exact(upper_bound)

    def b_met(self, law: Law) -> arb:
        """Return the largest n·|bias| met. The scan includes this point's own n, if that has an empirical quantile."""
        tau = self.params["tau"]
        own_n = self.n if paper_rank(self.n, tau) else None
        return _b_met(law, tau, own_n, not self.uses_bare_floats, ctx.prec)

    @property
    def centre(self) -> arb:
        return arb(_location(self.law, self.n, self.k).centre)

    @property
    def spread(self) -> arb:
        return arb(_location(self.law, self.n, self.k).spread)

    # Assumptions

    def unmet(self, assumes: Sequence[Assumption], symbols: Set[sp.Symbol]) -> Unmet | None:
        law = self.law
        if self.law_class and not law.name.startswith(self.law_class.prefix):
            return Unmet("class", f"the law is not {self.law_class.text}")

        failed_assumption = None if self.forced_floor else first_unmet_assumption(law, assumes)
        if law.defect:
            return Unmet("no-distribution", failed_assumption or law.defect)
        if failed_assumption:
            return Unmet("class" if _names_a_class(assumes) else "assumption", failed_assumption)

        if _B_AND_ITS_BOUND.isdisjoint(symbols):
            return None
        if _names_a_class(assumes) and first_unmet_assumption(law, [ASSUMPTION_1]):
            return Unmet("no-b", "b is defined only under Assumption 1")
        reason = why_no_b(law, self.params["tau"])
        return Unmet("no-b", reason) if reason else None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        # A hazard that never falls has L as its first value. If it was only seen not to fall at sample points, and not
        # proved, then L is not proved either.
        never_falls = self.law.assumptions.monotone
        L_rests_on_samples = never_falls.holds and never_falls.evidence == "numeric" and not self.forced_floor
        if L_rests_on_samples:
            return "numeric"
        return super().evidence(() if self.forced_floor else assumes)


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


def _names_a_class(assumes: Sequence[Assumption]) -> bool:
    """Whether a claim is about a class or a list of laws, and not only about the paper's assumptions."""
    return any(assumption.catalogue for assumption in assumes)


@lru_cache(maxsize=256)
def _has_mass_out_of_reach(law: Law) -> bool:
    """Whether a SciPy law has a gap in its support so far out that its tail loses its digits soon after.

    A quadrature extrapolates where the digits end, and so would miss what lies beyond the gap. Its panels double in
    length, so the digits must last to about twice the log odds of the gap.
    """
    if not isinstance(law, SciPyLaw) or not law.knots.size:
        return False
    trusted = float_pointwise(law).quantile_errors
    if trusted is None:
        return False
    # The law's quantiles keep their digits for log odds log(F/(1 − F)) from `trusted.first` to `trusted.last`.
    needed = 2 * log_odds(law.cumulative_hazard(law.knots))
    return not (trusted.first < needed.min() - _PANEL_MARGIN and needed.max() + _PANEL_MARGIN < trusted.last)


# In these two caches, `_precision` is only part of the key: a ball belongs to the precision that it was made at.


@lru_cache(maxsize=256)
def _least_hazard(law: Law, certified: bool, _precision: int) -> Real:
    return law.least_hazard(certified)


@lru_cache(maxsize=256)
def _b_met(law: Law, tau: Fraction, n: int | None, certified: bool, _precision: int) -> arb:
    largest, _ = largest_bias(law, tau, n, certified)
    return largest


class _Location(NamedTuple):
    centre: float
    spread: float


@lru_cache(maxsize=256)
def _location(law: Law, n: int, k: int) -> _Location:
    """Return the rough centre and spread of X_(k), from values about one standard deviation from its mode."""
    low, middle, high = law.r_transform(around_mode(n, k, [-1, 0, 1])).tolist()
    return _Location(middle, (high - low) / 2)
