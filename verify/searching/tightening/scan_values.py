"""The values at which a claim's constant is first tried, to see where the claim begins to fail.

Nothing is known of the constant's size, so they cover every order of magnitude and both signs, and lie more densely
near the value that the claim states, and near the ends of the range that its condition `where` gives. The least and the
greatest are also the limits of all later searches. The constants bear on whether the best value is found, and not on
the truth of a counterexample.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from bounds.errors import InputError
from bounds.numbers import rounded
from verify.claims import Part
from verify.claims.quantities import Quantity
from verify.claims.user.free_parameters import limits_of

_POWERS_OF_TEN = (-12, -6, -3, -1, 0, 1, 3, 6, 9)
_EVERY_SIZE = {Fraction(0), *(sign * Fraction(10) ** power for sign in (1, -1) for power in _POWERS_OF_TEN)}

_MULTIPLES_OF_STATED = (Fraction(1, 8), Fraction(1, 2), Fraction(1), Fraction(2), Fraction(8))

_SHARES_OF_A_RANGE = tuple(map(Fraction, ("0.001", "0.1", "0.5", "0.9", "0.999")))
_STEPS_FROM_AN_END = tuple(map(Fraction, ("0.001", "1", "1000")))
"""As multiples of the end's own size. Floats could not tell a value much closer to an open end from the end itself."""

_LARGEST_END = 1e100
"""An end of the constant's range is cut to this size, so that the values near it fit in a float."""

_DIGITS_OF_AN_END, _DIGITS_NEAR_AN_END = 15, 12


class _End(NamedTuple):
    """One end of the constant's range, and whether the fraction is that end itself and not a rounding of it."""

    value: Fraction
    is_exact: bool


def values_to_scan(symbol: sp.Symbol, part: Part, stated: Fraction) -> list[Fraction]:
    """Return the values, in increasing order, less those that `where` plainly excludes whatever the point.

    Raises `InputError` if that leaves none.
    """
    low, high = map(_as_end, limits_of(symbol, part.condition, set(part.symbols)))
    values = _EVERY_SIZE | {stated * multiple for multiple in _MULTIPLES_OF_STATED} | _near_the_ends(low, high)
    if low is not None:
        values = {value for value in values if value >= low.value}
    if high is not None:
        values = {value for value in values if value <= high.value}

    clauses = [clause for clause in sp.And.make_args(part.condition) if _compares_polynomials_in(symbol, clause)]
    condition = sp.And(*clauses)
    allowed = sorted(value for value in values if condition.subs(symbol, value) is not sp.false)
    if not allowed:
        name = symbol.name
        raise InputError(f"`where` allows no value of {name} that was tried: give it a range, such as 2 <= {name} <= 3")
    return allowed


def nearest_first(values: Sequence[Fraction], target: Fraction) -> list[Fraction]:
    """Sort values by how close their ratio to the target is to 1, with those of the target's sign first."""

    def distance(value: Fraction) -> tuple[bool, float]:
        has_other_sign = value * target <= 0
        ratio = float(abs(value / target))
        log_of_ratio = math.log(ratio) if ratio > 0 else math.inf
        return has_other_sign, abs(log_of_ratio)

    return sorted(values, key=distance)


def _as_end(formula: sp.Expr | None) -> _End | None:
    """Return an end of the range as a fraction. None if there is no end, or it depends on the point."""
    if formula is None or not formula.is_number:
        return None
    value = float(formula)
    fits_a_float = formula == 0 or 1 / _LARGEST_END <= abs(value) <= _LARGEST_END
    if formula.is_Rational and fits_a_float:
        return _End(Fraction(formula.p, formula.q), is_exact=True)
    clamped = min(max(value, -_LARGEST_END), _LARGEST_END)
    return _End(rounded(clamped, _DIGITS_OF_AN_END), is_exact=False)


def _near_the_ends(low: _End | None, high: _End | None) -> set[Fraction]:
    """Return values close to each end, and between them.

    An end itself is included only if it is exact. A claim that is sharp there would fail at a rounding of it, by too
    little for floats to see.
    """
    near: list[Fraction] = []
    if low is not None:
        near += [low.value + abs(low.value) * step for step in _STEPS_FROM_AN_END]
    if high is not None:
        near += [high.value - abs(high.value) * step for step in _STEPS_FROM_AN_END]
    if low is not None and high is not None:
        near += [low.value + (high.value - low.value) * share for share in _SHARES_OF_A_RANGE]
    exact_ends = {end.value for end in (low, high) if end is not None and end.is_exact}
    return exact_ends | {rounded(value, _DIGITS_NEAR_AN_END) for value in near}


def _compares_polynomials_in(symbol: sp.Symbol, clause: sp.Basic) -> bool:
    """Whether the clause compares polynomials in this symbol alone, as c > 0 does. SymPy decides those exactly."""
    if not clause.is_Relational or clause.free_symbols != {symbol} or clause.has(Quantity):
        return False
    return bool((clause.lhs - clause.rhs).is_polynomial(symbol))
