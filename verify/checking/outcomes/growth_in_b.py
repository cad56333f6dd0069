"""Whether a larger bias constant b can only make a claim easier, so that checking it at a lower bound on b is enough.

b is the supremum over n of n·|bias| of the empirical τ-quantile, and only bounds on it are known. A claim left <= right
gets easier if its right side never falls as b grows, and its left side never rises. The left side may depend on b only
as a tail probability P(deviation ≥ r), which never rises if its radius r never falls. A formula never falls if it is
continuous in b and its derivative is not negative, which SymPy shows from the signs of the symbols.

This is about the two sides alone, and for b > 0. If the claim's condition mentions b, the caller must check it apart.
"""

import sympy as sp

from bounds.formulas.symbolic.signs import nonnegative, positive
from bounds.formulas.symbolic.smooth_pieces import singular_parts
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.symbols import b, k, n, tau
from verify.checking.models.base import SYMBOLS_WITH_B
from verify.claims import Part
from verify.claims.quantities import Quantity, Tail

_SECONDS = 5
"""The time limit for one derivative. Past it the growth is not shown, and `every_b` bisects instead."""

_TASK = "showing that the bound grows with b"

_MAY_JUMP = (sp.floor, sp.ceiling, sp.Piecewise, sp.sign, sp.tan, Quantity)

_positive_b, _odds = sp.symbols("b odds", positive=True)
_rest = sp.Symbol("rest", integer=True, nonnegative=True)
_slack = sp.Symbol("slack", nonnegative=True)


def grows_with_b(part: Part) -> bool:
    """Return True only if it was shown that the bound, and a tail's radius, are continuous in b and never fall."""
    if part.equality:  # no value of b makes an equality easier
        return False
    left, right = part.sides
    has_b_inside_a_constant = bool(part.symbols & (SYMBOLS_WITH_B - {b}))
    if has_b_inside_a_constant or (left.has(b) and not isinstance(left, Tail)):
        return False
    must_not_fall = [right, left.radius] if isinstance(left, Tail) else [right]
    formulas = [formula.xreplace({b: _positive_b}) for formula in must_not_fall if formula.has(b)]
    try:
        return all(map(_is_shown_not_to_fall, formulas))
    except Unfinished:
        return False


def _is_shown_not_to_fall(formula: sp.Expr) -> bool:
    """Try each of two substitutions, which turn what is known of the parameters into the signs of new symbols.

    Both say that 0 < τ < 1. The first adds k <= n. The second adds n(1 − τ) >= 1. A claim that mentions b is
    checked only where that holds, whatever its estimator, so that the rank ⌊n(1 − τ)⌋ of b's bias exists.
    """
    # τ = odds/(1 + odds) covers (0, 1), and then 1/(1 − τ) = 1 + odds.
    substitutions = (
        {tau: _odds / (1 + _odds), n: k + _rest},
        {tau: _odds / (1 + _odds), n: (1 + _odds) * (1 + _slack)},
    )
    return any(within(_SECONDS, _never_falls, formula.xreplace(change), task=_TASK) for change in substitutions)


def _never_falls(formula: sp.Expr) -> bool:
    """Whether the formula has no pole or jump in b, and a derivative that is not negative."""
    if any(term.has(_positive_b) for term in formula.atoms(*_MAY_JUMP)):
        return False
    must_not_vanish = (inner for inner in singular_parts(formula) if inner.has(_positive_b))
    is_smooth = all(positive(inner) or positive(-inner) for inner in must_not_vanish)
    return is_smooth and nonnegative(formula.diff(_positive_b))
