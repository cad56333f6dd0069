"""A case is computed at the largest b met, while the true b may be anywhere up to `b_upper`."""

from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp
from flint import arb

from bounds.formulas.symbolic.time_limits import cache_with_time_limits
from verify.checking.models.base import HOLDING_B, Model
from verify.checking.outcomes.comparison import is_vacuous
from verify.checking.outcomes.growth_in_b import grows_with_b
from verify.claims import Part

_MOST_STRETCHES = 100


def stands(part: Part, model: Model, outcome: str) -> bool:
    """Whether the outcome at b was shown for every value from `b` to `b_upper`.

    `holds` and `vacuous` count as one, since the inequality is true in both.
    """
    applies, conditional, easier = _role_of_b(part)
    if not conditional and (outcome == "inapplicable" or (easier and outcome != "violated")):
        return True
    stretches = [(Fraction(0), Fraction(1))]
    for _ in range(_MOST_STRETCHES):
        if not stretches:
            return True
        low, high = stretches.pop()
        if (wide := model.toward_b_upper(low, high)) is None:
            return False
        found = wide.holds(applies)
        if outcome == "inapplicable":
            shown = found is False
        elif easier and outcome != "violated":
            shown = found is True
        else:
            hardest = model.toward_b_upper(high, high) if easier else wide
            shown = found is True and hardest is not None and _compares(part, hardest, outcome)
        if not shown and len(model.b) > 1:  # stretches move every b together, so only the whole range covers them all
            return False
        stretches += [] if shown else [(low, (low + high) / 2), ((low + high) / 2, high)]
    return False


@cache_with_time_limits(maxsize=256)
def _role_of_b(part: Part) -> tuple[sp.Basic, bool, bool]:
    """Where the part applies, whether that depends on b, and whether a larger b makes the part easier."""
    applies = sp.And(part.condition, part.defined)
    return applies, applies.has(*HOLDING_B), grows_with_b(part)


def _compares(part: Part, model: Model, outcome: str) -> bool:
    (left_low, left_high), (right_low, right_high) = (_ends(side, model) for side in part.sides)
    if outcome == "violated":
        return bool(left_low > right_high or (part.equality and left_high < right_low))
    below = left_high < right_low or (left_high == right_low and part.relation == "<=")
    return not part.equality and (bool(below) or is_vacuous(part, left_high, right_low))


def _ends(expr: sp.Expr, model: Model) -> tuple[Any, Any]:
    """Bounds from below and above. As one ball, the exponential of a wide exponent would reach down to 0."""
    if not (isinstance(expr, sp.exp) or (expr.has(sp.exp) and (expr.is_Add or expr.is_Mul))):
        value = arb(model.value(expr))
        return (value.lower(), value.upper()) if value.is_finite() or value.is_exact() else (arb.nan(), arb.nan())
    (low, high), *others = (_ends(arg, model) for arg in expr.args)
    for other in others:
        corners = [low + other[0], high + other[1]] if expr.is_Add else [a * b for a in (low, high) for b in other]
        low, high = reduce(arb.min, (c.lower() for c in corners)), reduce(arb.max, (c.upper() for c in corners))
    return (low.exp().lower(), high.exp().upper()) if isinstance(expr, sp.exp) else (low, high)
