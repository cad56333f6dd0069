"""E[exp(tilt X_(j+1)) g(S_j)] for the spacing S_j = X_(j) - X_(j+1), in balls and in floats.

g is a SymPy `Lambda` whose terms have the form c s^p exp(r s), with p at most 2.
"""

from functools import lru_cache

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.formulas.arithmetic.operations import FLOAT
from bounds.formulas.program import Lookup, evaluate
from bounds.laws.law import Floats
from bounds.order import order_statistic
from bounds.order.certified.fast.pair_moments import pair_mean
from bounds.order.certified.fast.statistic import ExactOrderStatistic
from bounds.order.floats import pair_mean as float_pairs
from bounds.order.floats.law_values import rough
from bounds.order.floats.statistic import FloatOrderStatistic, from_log, log_sum, panel_rule
from bounds.order.integrand.formula import Formula, s, u
from bounds.order.statistic import OrderStatistic

MAX_N = 10**4
"""The certified double integral needs about sqrt(n) panels."""

_STEPS = np.array([0, 0.05, 0.4, 1.5, 4, 10, 25, 80, 300])


@lru_cache(maxsize=64)
def terms_of(g: sp.Lambda) -> list[tuple[sp.Expr, int, sp.Expr]]:
    """(c, p, r) for each term c s^p exp(r s)."""
    (s,), found = g.variables, []
    for term in sp.Add.make_args(sp.expand(g.expr)):
        rate = sp.Add(*(factor.args[0] / s for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)))
        coefficient, power = (term * sp.exp(-rate * s)).powsimp().as_coeff_exponent(s)
        if coefficient.has(s) or rate.has(s) or power not in (0, 1, 2):
            raise ValueError(f"{term} is not of the form c s^p exp(r s) with p <= 2")
        found.append((coefficient, int(power), rate))
    return found


def spacing_mean(upper: OrderStatistic, tilt: Real, g: sp.Lambda, lookup: Lookup) -> arb:
    """The expectation for the spacing just below `upper`, in the same arithmetic. g must not be negative."""
    given = [(evaluate(c, lookup), p, evaluate(r, lookup)) for c, p, r in terms_of(g)]
    terms = [(arb(c), p, arb(r)) for c, p, r in given]
    rests, tilt = [arb(tilt - rate) for *_, rate in given], arb(tilt)  # rationals cancel exactly
    lower = order_statistic(upper.law, upper.n, upper.k + 1, isinstance(upper, ExactOrderStatistic))
    if any(upper.diverges(rate) for _, _, rate in terms) or lower.diverges(tilt):
        return arb.pos_inf()
    if isinstance(lower, FloatOrderStatistic):
        is_guide = isinstance(upper, FloatOrderStatistic) and upper.law.certifiable
        return _in_floats(lower, tilt, g, lookup) if is_guide else _with_error(upper, tilt, g, lookup)
    if not isinstance(upper, ExactOrderStatistic) or not isinstance(lower, ExactOrderStatistic):
        raise TypeError("both ranks must be in the same arithmetic")
    constant = all(rate.is_zero() and (power == 0 or c.is_zero()) for c, power, rate in terms)
    if constant and sum((c for c, _, _ in terms), arb(0)).is_zero():
        return arb(0)
    return sum(
        c * pair_mean(lower, upper, rest, rate, power) for (c, power, rate), rest in zip(terms, rests, strict=True)
    )


def _with_error(upper: OrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """In floats, by the method for any formula, whose radius estimates its error."""
    parameters = list(sp.ordered(g.free_symbols))
    rate, *constants = sp.symbols(f"c:{len(parameters) + 1}", real=True)
    expr = g.expr.xreplace({g.variables[0]: s, **dict(zip(parameters, constants, strict=True))})
    values = (tilt, *(lookup(parameter.name) for parameter in parameters))
    formula = Formula(expr if tilt.is_zero() else expr * sp.exp(rate * u), values)
    return float_pairs.mean(rough(upper.law), upper.n, upper.k, formula)


def _in_floats(lower: FloatOrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """A quick guide, with no error. By Rényi, Y_(j) is Y_(j+1) plus an independent exponential over j."""
    rate, centre = float(tilt), float(lower.mean())
    z, outer = lower.rule(lambda z: rate * (lower.x_at(z) - centre), 1e-5)
    z, outer = (part[outer > outer.max() - 25] for part in (z, outer))
    steps, inner = (part.ravel() for part in panel_rule(_STEPS[:-1], _STEPS[1:]))
    y = np.logaddexp(0, z)[:, None]
    gaps = lower.law.r_transform(y + steps / (lower.k - 1)) - lower.law.r_transform(y)

    def value(name: str) -> Floats | float:
        return gaps if name == g.variables[0].name else float(lookup(name) * arb(1))

    with np.errstate(all="ignore"):
        logs = np.log(np.maximum(evaluate(g.expr, value, FLOAT), 0)) + outer[:, None] + inner - steps
        return from_log(float(log_sum(logs))) * (tilt * centre).exp()
