"""Extending the outcome of a case to every value that the bias constant b may have.

b is the supremum over n of n·|bias| of the empirical quantile. A case (one inequality, or *part*, at one point) is
computed at the largest value that a scan over n met, while the true b may be anywhere from there up to the proved bound
`b_upper`. The outcome counts only if it is the same on that whole interval. A law known only in floats has no proved
bound: 1.01·b stands in, and the evidence is `numeric` (`Model.toward_b_upper`).

The method is interval bisection. b is given a ball (an interval, as a midpoint and a radius) that covers a subinterval,
and the outcome is tested in ball arithmetic, which shows it for every b in the ball. A subinterval on which that fails
is halved. If a larger b is known to make the claim easier (`growth_in_b`), then a claim that holds needs no comparison,
and a violation needs one only at the top of each subinterval.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.formulas.symbolic.time_limits import cache_with_time_limits
from verify.checking.models.base import SYMBOLS_WITH_B, Model
from verify.checking.outcomes.comparison import Outcome, is_vacuous
from verify.checking.outcomes.growth_in_b import grows_with_b
from verify.claims import Part

_MOST_SUBINTERVALS = 100
"""After this many the case is left undecided, so no outcome's truth depends on it."""


class _RoleOfB(NamedTuple):
    condition: sp.Basic
    """Where the part applies: the condition that it states, and what its sides need in order to be defined."""
    is_in_condition: bool
    larger_is_easier: bool


class _Interval(NamedTuple):
    low: arb
    high: arb


def is_outcome_for_every_b(part: Part, model: Model, outcome: Outcome) -> bool:
    """Whether the outcome at the model's b is shown to be the outcome at every value from there to `b_upper`.

    `holds` and `vacuous` count as one, since the inequality is true in both. The part must be in its `upward` form,
    which has the side that is claimed to be smaller on the left.
    """
    role = _role_of_b(part)
    # The sides must be compared again for a violation, and for a true inequality unless a larger b only helps it. An
    # inapplicable case has no sides. Apart from that, b matters only if the condition mentions it.
    needs_comparison = outcome == "violated" or (outcome != "inapplicable" and not role.larger_is_easier)
    if not needs_comparison and not role.is_in_condition:
        return True

    pending = [(Fraction(0), Fraction(1))]  # as fractions of the interval from b to b_upper
    for _ in range(_MOST_SUBINTERVALS):
        if not pending:
            return True
        low, high = pending.pop()
        # The same point, with b as a ball that covers this subinterval. None if a certifiable law has no
        # proved `b_upper`.
        on_subinterval = model.toward_b_upper(low, high)
        if on_subinterval is None:
            return False
        applies = on_subinterval.holds(role.condition)  # None if the ball is too wide to tell
        # The condition must be false throughout for an inapplicable case, and true throughout for any other.
        is_shown = applies is False if outcome == "inapplicable" else applies is True
        if is_shown and needs_comparison:
            # If a larger b is easier, the outcome here is a violation, and an inequality that fails at the top fails at
            # every b below.
            hardest = model.toward_b_upper(high, high) if role.larger_is_easier else on_subinterval
            is_shown = hardest is not None and _sides_show(outcome, part, hardest)
        if is_shown:
            continue
        # `model.b` has one b for each law, as for the arms of a bandit. A subinterval moves them all together, so the
        # halves would miss the points at which one b is low and another high.
        if len(model.b) > 1:
            return False
        middle = (low + high) / 2
        pending += [(low, middle), (middle, high)]
    return False


@cache_with_time_limits(maxsize=256)
def _role_of_b(part: Part) -> _RoleOfB:
    condition = sp.And(part.condition, part.defined)
    return _RoleOfB(condition, condition.has(*SYMBOLS_WITH_B), grows_with_b(part))


def _sides_show(outcome: Outcome, part: Part, model: Model) -> bool:
    """Whether the sides give this outcome for every b in the model's ball."""
    left, right = (_enclosure(side, model) for side in part.sides)
    if outcome == "violated":
        return bool(left.low > right.high or (part.equality and left.high < right.low))
    # Enclosures can show that two sides differ, but are not used to show that they are equal.
    if part.equality:
        return False
    # The worst pair of values is the top of the left side with the bottom of the right. It passes if it is in order, or
    # if one side alone settles the claim, as a bound above 1 on a probability does (`is_vacuous`).
    is_below = left.high < right.low or (left.high == right.low and part.relation == "<=")
    return bool(is_below) or is_vacuous(part, left.high, right.low)


def _enclosure(expr: sp.Expr, model: Model) -> _Interval:
    """Return bounds on a formula from below and above. They are NaN if it could not be bounded.

    As one ball, the exponential of a wide exponent would reach down to 0. So an exponential, and the sums and products
    around it, are computed from the ends of their arguments.
    """
    if isinstance(expr, sp.exp):
        exponent = _enclosure(expr.exp, model)
        return _Interval(exponent.low.exp().lower(), exponent.high.exp().upper())
    if expr.has(sp.exp) and (expr.is_Add or expr.is_Mul):
        operands = [_enclosure(operand, model) for operand in expr.args]
        return reduce(_sum if expr.is_Add else _product, operands)
    value = arb(model.value(expr))
    if value.is_finite() or value.is_exact():
        return _Interval(value.lower(), value.upper())
    return _Interval(arb.nan(), arb.nan())


def _sum(first: _Interval, second: _Interval) -> _Interval:
    return _hull([first.low + second.low, first.high + second.high])


def _product(first: _Interval, second: _Interval) -> _Interval:
    return _hull([end * other_end for end in first for other_end in second])


def _hull(balls: list[arb]) -> _Interval:
    low = reduce(arb.min, (ball.lower() for ball in balls))
    high = reduce(arb.max, (ball.upper() for ball in balls))
    return _Interval(low, high)
