"""The free parameters of a user's claim: what limits them, and the values that a default sweep gives them."""

from collections.abc import Sequence, Set

import sympy as sp

from bounds.symbols import epsilon_or_zero, gamma, k, lam, n
from verify.claims.base import spread
from verify.claims.bodies import draws_in
from verify.claims.terms import F, Functional, S

centre = sp.Symbol("centre", real=True)
"""Roughly the median of X_(k). Like `spread`, it only places default sweeps."""

_R = sp.Rational
_FEWER = {1: (0, 1, 2, 3, 4), 2: (0, 2, 4)}
"""Which of five values are used, by the number of a claim's own parameters."""


def limits_of(symbol: sp.Symbol, condition: sp.Basic, others: Set[sp.Symbol]) -> tuple[sp.Expr | None, sp.Expr | None]:
    """The least and the most that the condition plainly allows, as formulas without the `others`."""
    found: tuple[list[sp.Expr], list[sp.Expr]] = ([sp.S.Zero] if symbol.is_nonnegative else [], [])
    for clause in sp.And.make_args(condition):
        if isinstance(clause, sp.Ge | sp.Gt | sp.Le | sp.Lt) and not clause.free_symbols & others - {symbol}:
            level, moving = (clause.gts - clause.lts).as_independent(symbol, as_Add=True)
            slope, rest = moving.as_independent(symbol, as_Add=False)
            if rest == symbol and (slope.is_positive or slope.is_negative):
                found[bool(slope.is_negative)].append(-level / slope)
    low, high = (
        pick(*ends, evaluate=False) if ends else None for pick, ends in zip((sp.Max, sp.Min), found, strict=True)
    )
    return low, high


def own_values(low: sp.Expr | None, high: sp.Expr | None, whole: bool, count: int) -> list[sp.Expr]:
    """Default values between two limits. A parameter's unit is not known, so several are tried."""
    if low is not None and high is not None:
        values = [low + (high - low) * share for share in (_R(1, 50), _R(1, 4), _R(1, 2), _R(3, 4), _R(49, 50))]
    elif low is None and high is None:
        values = [centre - spread, _R(-1, 2), centre + spread, _R(2), centre + 4 * spread]
    else:
        steps = (1, 2, 3, 10, 100) if whole else (spread / 2, _R(1, 3), 3 * spread, _R(3), abs(centre) + spread)
        values = [sp.S(high) - step if low is None else low + step for step in steps]
    return [sp.floor(values[index]) if whole else values[index] for index in _FEWER.get(count, (0, 3))]


def standard_values(sides: sp.Basic) -> dict[sp.Symbol, Sequence[sp.Expr]]:
    """Default values of ε and λ on the scale of what is random in the claim, which need no L."""
    bodies = [term.args[0] for term in sides.atoms(Functional)]
    unit = spread
    if any(draws_in(part) for body in bodies for part in body.atoms(F)):
        unit = sp.sqrt(sp.Min(k, n - k + 1)) / n
    if any(
        isinstance(draw, S) for body in bodies if isinstance(body, sp.logic.boolalg.Boolean) for draw in draws_in(body)
    ):
        unit /= sp.sqrt(sp.Min(k, n - k + 1))
    return {
        gamma: (_R(1, 20), _R(1, 2), _R(3), _R(20), _R(300)),
        epsilon_or_zero: (unit / 4, unit, 3 * unit, 10 * unit),
        lam: (1 / (10 * unit), 1 / (2 * unit), 3 / unit),
    }
