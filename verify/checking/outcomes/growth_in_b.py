"""Whether a larger b can only make a claim easier, so that checking it at a lower bound on b is enough."""

import sympy as sp

from bounds.formulas.symbolic.signs import nonnegative, positive
from bounds.formulas.symbolic.smooth_pieces import singular_parts
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.symbols import b, k, n, tau
from verify.checking.models.base import HOLDING_B
from verify.claims import Part
from verify.claims.quantities import Quantity, Tail

_TASK = "showing that the bound grows with b"

_b, _odds = sp.symbols("b odds", positive=True)
_rest = sp.Symbol("rest", integer=True, nonnegative=True)
_slack = sp.Symbol("slack", nonnegative=True)


def grows_with_b(part: Part) -> bool:
    """True only if it was shown that the bound, and a tail's radius, are continuous in b and never fall."""
    left, right = part.sides
    if part.symbols & (HOLDING_B - {b}) or (left.has(b) and not isinstance(left, Tail)):
        return False
    rising = [right, *left.args] if isinstance(left, Tail) else [right]
    # 0 < tau < 1, k <= n and n(1 - tau) >= 1 (as b is about the paper's rank) become signs of new symbols.
    views = (
        {tau: _odds / (1 + _odds), n: k + _rest},
        {tau: _odds / (1 + _odds), n: (1 + _odds) * (1 + _slack)},
    )
    moving = [expr.xreplace({b: _b}) for expr in rising if expr.has(b)]
    try:
        return all(any(within(5, _rises, expr.xreplace(view), task=_TASK) for view in views) for expr in moving)
    except Unfinished:
        return False


def _rises(expr: sp.Expr) -> bool:
    """The sign of a derivative says nothing across a pole or a jump."""
    if any(step.has(_b) for step in expr.atoms(sp.floor, sp.ceiling, sp.Piecewise, sp.sign, sp.tan, Quantity)):
        return False
    smooth = all(positive(inner) or positive(-inner) for inner in singular_parts(expr) if inner.has(_b))
    return smooth and nonnegative(expr.diff(_b))
