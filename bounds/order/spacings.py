"""Moments of a spacing between order statistics: E[exp(tilt·X_(j+1))·g(S_j)], where S_j = X_(j) - X_(j+1).

X_(j) is the j-th largest of n draws. g is a SymPy `Lambda` that is never negative, and is a sum of terms c·s^p·exp(r·s)
with p at most 2. That form lets the rigorous route, in ball arithmetic, integrate each term as a product of a function
of X_(j) and one of X_(j+1). In floats, g is evaluated whole.

These are the moments in Zhang and Ong (ICML 2021). For example, their Proposition 1 bounds an entropy by the moment
with tilt = λ and g(s) = 1 + (λs - 1)·exp(λs).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.formulas.arithmetic.operations import FLOAT
from bounds.formulas.program import Lookup, evaluate
from bounds.laws.arrays import Floats
from bounds.order import order_statistic
from bounds.order.certified.fast import pair_moments
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.floats.density import y_from_log_odds
from bounds.order.floats.general import pair_mean
from bounds.order.floats.law_values import float_pointwise
from bounds.order.floats.log_space import from_log, log_sum
from bounds.order.floats.quadrature.gauss import panel_rule
from bounds.order.floats.statistic import FloatOrderStatistic
from bounds.order.integrand.formula import Formula, s, u
from bounds.order.statistic import OrderStatistic

MAX_N = 10**4
"""The largest n at which claims ask for these moments. The certified double integral needs about √n panels."""

# These three bear only on `_quick_estimate`, which only guides the search for counterexamples.

_OUTER_ACCURACY = 1e-5
_NEGLIGIBLE_LOG_TERM = 25
"""An outer node is dropped if the log of its term is this far below the largest."""

_INNER_EDGES = np.array([0, 0.05, 0.4, 1.5, 4, 10, 25, 80, 300])
"""The fixed panels of the inner integral, which is over a standard exponential."""


class Term(NamedTuple):
    """coefficient·s^power·exp(rate·s), where the coefficient and the rate may have parameters in them."""

    coefficient: sp.Expr
    power: int
    rate: sp.Expr


class _TermInBalls(NamedTuple):
    """A `Term` with the values of its parameters.

    exp(tilt·X_(j+1) + rate·S_j) is exp(lower_tilt·X_(j+1))·exp(rate·X_(j)), where `lower_tilt` is tilt - rate.
    """

    coefficient: arb
    power: int
    rate: arb
    lower_tilt: arb

    @property
    def is_constant(self) -> bool:
        return self.rate.is_zero() and (self.power == 0 or self.coefficient.is_zero())


@lru_cache(maxsize=64)
def exponential_terms(g: sp.Lambda) -> list[Term]:
    """Split g into its terms. Raises `ValueError` if one has another form."""
    (spacing,) = g.variables
    terms = []
    for term in sp.Add.make_args(sp.expand(g.expr)):
        exponents = [factor.exp for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)]
        rate = sp.Add(*(exponent / spacing for exponent in exponents))
        coefficient, power = (term * sp.exp(-rate * spacing)).powsimp().as_coeff_exponent(spacing)
        if coefficient.has(spacing) or rate.has(spacing) or power not in (0, 1, 2):
            raise ValueError(f"{term} is not of the form c s^p exp(r s) with p <= 2")
        terms.append(Term(coefficient, int(power), rate))
    return terms


def spacing_mean(upper: OrderStatistic, tilt: Real, g: sp.Lambda, lookup: Lookup) -> arb:
    """Return the moment for the spacing just below `upper`, which is X_(j), by the same route as `upper` takes.

    `lookup` gives the value of each parameter of g from its name.
    """
    terms = [_in_balls(term, tilt, lookup) for term in exponential_terms(g)]
    terms = [term for term in terms if not term.coefficient.is_zero()]  # such a term cannot make the mean diverge
    if not terms:
        return arb(0)
    tilt = arb(tilt)
    lower = order_statistic(upper.law, upper.n, upper.k + 1, isinstance(upper, ExactOrderStatistic))
    # `diverges(t)` says that the mean of exp(t·X) is known to be infinite for that order statistic X. Given X_(j+1),
    # X_(j) is the least of j draws above it, and has a tail of the same order as without the condition. So
    # exp(rate·S_j) diverges when exp(rate·X_(j)) does. With S_j bounded, the tilt grows against the tail of X_(j+1). g
    # is never negative, so a mean that diverges is +∞. This takes it that the terms of the highest rate do not cancel
    # one another at these values of the parameters, which is not checked.
    if any(upper.diverges(term.rate) for term in terms) or lower.diverges(tilt):
        return arb.pos_inf()
    if isinstance(lower, FloatOrderStatistic):
        only_guides_search = isinstance(upper, FloatOrderStatistic) and upper.law.certifiable
        if only_guides_search:
            return _quick_estimate(lower, tilt, g, lookup)
        return _estimate_with_error(upper, tilt, g, lookup)
    if not isinstance(upper, ExactOrderStatistic) or not isinstance(lower, ExactOrderStatistic):
        raise TypeError("both ranks must be in the same arithmetic")
    return _enclosure(lower, upper, terms)


def _in_balls(term: Term, tilt: Real, lookup: Lookup) -> _TermInBalls:
    coefficient, rate = evaluate(term.coefficient, lookup), evaluate(term.rate, lookup)
    lower_tilt = tilt - rate  # taken before either is a ball, so that equal rationals cancel exactly
    return _TermInBalls(arb(coefficient), term.power, arb(rate), arb(lower_tilt))


def _enclosure(lower: ExactOrderStatistic, upper: ExactOrderStatistic, terms: list[_TermInBalls]) -> arb:
    """Sum the terms in balls. A g that is 0 everywhere gives exactly 0, which a sum of integrals would not."""
    is_constant = all(term.is_constant for term in terms)
    if is_constant and sum((term.coefficient for term in terms), arb(0)).is_zero():
        return arb(0)
    # `pair_mean(lower, upper, a, b, p)` encloses E[S_j^p·exp(a·X_(j+1) + b·X_(j))].
    return sum(
        term.coefficient * pair_moments.pair_mean(lower, upper, term.lower_tilt, term.rate, term.power)
        for term in terms
    )


def _estimate_with_error(upper: OrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """Write the moment as a `Formula`, for the float method that takes any formula and estimates its error."""
    parameters = list(sp.ordered(g.free_symbols))
    tilt_symbol, *constant_symbols = sp.symbols(f"c:{len(parameters) + 1}", real=True)
    (spacing,) = g.variables
    expr = g.expr.xreplace({spacing: s, **dict(zip(parameters, constant_symbols, strict=True))})
    if not tilt.is_zero():
        expr *= sp.exp(tilt_symbol * u)
    constants = (tilt, *(lookup(parameter.name) for parameter in parameters))
    return pair_mean.mean(float_pointwise(upper.law), upper.n, upper.k, Formula(expr, constants))


def _quick_estimate(lower: FloatOrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """Estimate the moment by a product rule, with no estimate of the error.

    By Rényi's representation, the cumulative hazard at X_(j) is y + t/j, where y is that at X_(j+1) and t is an
    independent standard exponential. The outer rule is over the log odds z of X_(j+1), and the inner one over t.
    """
    law, j = lower.law, lower.k - 1
    rate = float(tilt)
    centre = float(lower.mean())
    # The terms sum to the mean of exp(tilt·(X_(j+1) - centre)), so they hold the density and the weights too.
    z, log_outer_terms = lower.rule(lambda z: rate * (lower.x_at(z) - centre), _OUTER_ACCURACY)
    is_kept = log_outer_terms > log_outer_terms.max() - _NEGLIGIBLE_LOG_TERM
    z, log_outer_terms = z[is_kept], log_outer_terms[is_kept]
    t, log_inner_weights = (rows.ravel() for rows in panel_rule(_INNER_EDGES[:-1], _INNER_EDGES[1:]))

    y = y_from_log_odds(z)[:, None]
    spacings = law.r_transform(y + t / j) - law.r_transform(y)
    (spacing,) = g.variables

    def value_of(name: str) -> Floats | float:
        return spacings if name == spacing.name else float(lookup(name) * arb(1))

    with np.errstate(all="ignore"):
        log_g = np.log(np.maximum(evaluate(g.expr, value_of, FLOAT), 0))
        log_terms = log_g + log_outer_terms[:, None] + log_inner_weights - t
        return from_log(float(log_sum(log_terms))) * (tilt * centre).exp()
