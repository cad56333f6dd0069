"""Whether a larger b can only make a claim easier, so that checking it at a lower bound on b is enough."""

from functools import lru_cache

import sympy as sp

from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.signs import nonnegative
from bounds.symbols import C, H, H_tilde, b, k, n, tau
from verify.claim import Part
from verify.quantities import Tail

HOLDING_B = frozenset({b, H, H_tilde, C})
"""The symbols whose value depends on b."""

_odds = sp.Symbol("odds", positive=True)
_rest = sp.Symbol("rest", integer=True, nonnegative=True)
_slack = sp.Symbol("slack", nonnegative=True)


@lru_cache(maxsize=256)
def grows_with_b(part: Part) -> bool:
    """True only if it was shown that the bound, and a tail's radius, never fall as b rises."""
    left, right = part.sides
    if part.symbols & (HOLDING_B - {b}) or part.condition.has(b) or (left.has(b) and not isinstance(left, Tail)):
        return False
    rising = [right, *left.args] if isinstance(left, Tail) else [right]
    # 0 < tau < 1, k <= n and n(1 - tau) >= 1 (as b is about the paper's rank) become signs of new symbols.
    views = (
        {tau: _odds / (1 + _odds), n: k + _rest},
        {tau: _odds / (1 + _odds), n: (1 + _odds) * (1 + _slack)},
    )
    try:
        return all(
            any(within(5, nonnegative, expr.diff(b).xreplace(view)) for view in views) for expr in rising if expr.has(b)
        )
    except Unfinished:
        return False
