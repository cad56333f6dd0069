"""What the search maximises: how far the side that is claimed to be smaller exceeds the other.

Usually that is the log of their ratio. But the ratio of E X(1) to mean + sd tends to 1 as a law moves right, which says
nothing of how close the claim is. So where the sides grow with a shift, their difference is measured against the terms
that do not: here sd. Either way, the objective is unchanged when a law is shifted or scaled and both sides move too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import sympy as sp
from flint import arb

from bounds.formulas.infinities import is_infinite
from verify.claims import Part
from verify.claims.definitions import unfolded
from verify.searching.scoring.shifts import drift, may_grow

_HUGE = 1e300
_ROUNDING = 1e-12
"""The share of the sides that their difference may owe to rounding."""

_FLOOR_DIVISOR = 200
"""With √n, this makes the floor of a `_Scale` small beside any term of the claim. It only steers the search."""


def excess(part: Part, model: Any, left: arb, right: arb) -> float:
    """Positive if these values of the sides break the part, and -inf if they cannot be compared."""
    if is_infinite(left) != is_infinite(right) and (left > right or (part.equality and left < right)):
        return _HUGE
    if not (left.is_finite() and right.is_finite()):
        return -math.inf
    if part.equality and left < right:
        left, right = right, left
    difference, size = (left - right).lower(), abs(left.mid()) + abs(right.mid())
    if scale := _scale_of(*part.sides, tuple(part.ranges)):
        difference -= _ROUNDING * size
        size = abs(difference) + 2 * scale.value(model)
    elif left > 0 and right > 0:
        # Rounding in an exponent of size d is worth about 1e-9·d in the ratio.
        return min(float((left.lower() / right.upper()).log()) - 1e-8 * abs(float(right.mid().log())), _HUGE)
    elif left.is_zero() and right >= 0:
        return -math.inf
    relative = float(2 * difference / size)
    return relative if math.isfinite(relative) else -math.inf


@dataclass(frozen=True)
class _Scale:
    """A size, in the units of the sides, that no shift changes.

    It is the sum of the claim's shift-invariant terms. There may be none, so it has a floor: a small share of what a
    shift by one spread of the order statistic adds to a side. That is `rate` times the spread to the `power`.
    """

    invariant: tuple[sp.Expr, ...]
    rate: sp.Expr = sp.S.Zero
    power: int = 1

    def value(self, model: Any) -> arb:
        floor = abs(arb(model.value(self.rate)).mid()) * model.spread**self.power / (_FLOOR_DIVISOR * model.n**0.5)
        return floor + sum(abs(arb(model.value(term)).mid()) for term in self.invariant)


@lru_cache(maxsize=256)
def _scale_of(left: sp.Expr, right: sp.Expr, free: tuple[sp.Symbol, ...]) -> _Scale | None:
    """None if the ratio of the sides will do."""
    if not any(may_grow(unfolded(summand)) for side in (left, right) for summand in sp.Add.make_args(side)):
        return None
    locations = _locations(unfolded(left - right), free)
    moved = locations or frozenset()
    summands = [*_summands(left, moved), *_summands(right, moved)]
    invariant = tuple(term for summand in summands for term in _invariant_terms(summand, moved))
    if locations is None:  # the difference moves too, but a shift may still take the ratio close to 1
        both_grow = may_grow(unfolded(left)) and may_grow(unfolded(right))
        return _Scale(invariant) if both_grow and invariant else None
    fastest = max((drift(unfolded(summand), moved) or () for summand in summands), key=len)
    return _Scale(invariant, fastest[-1], len(fastest)) if fastest else None


def _locations(difference: sp.Expr, free: tuple[sp.Symbol, ...]) -> frozenset[sp.Symbol] | None:
    """The fewest free parameters that must be shifted with the law for the difference to stay, if any will do."""
    subsets = (frozenset(subset) for size in range(len(free) + 1) for subset in combinations(free, size))
    return next((subset for subset in subsets if drift(difference, subset) == ()), None)


def _summands(expr: sp.Expr, locations: frozenset[sp.Symbol]) -> Iterator[sp.Expr]:
    """A product that moves is multiplied out over one sum: (n·mean + sd)/n has the summands mean and sd/n."""
    for summand in sp.Add.make_args(expr):
        sums, others = sp.sift(sp.Mul.make_args(summand), lambda factor: _is_moving_sum(factor, locations), binary=True)
        if len(sums) == 1 and may_grow(unfolded(summand), locations):
            for term in sp.Add.make_args(sums[0]):
                yield from _summands(sp.Mul(term, *others), locations)
        else:
            yield summand


def _is_moving_sum(factor: sp.Expr, locations: frozenset[sp.Symbol]) -> bool:
    return factor.is_Add and may_grow(unfolded(factor), locations)


def _invariant_terms(summand: sp.Expr, locations: frozenset[sp.Symbol]) -> Iterator[sp.Expr]:
    """The summand, if no shift changes it. Or else such terms in the branches of its `min` or `max`."""
    if drift(unfolded(summand), locations) == ():
        if summand != 0:
            yield summand
        return
    coefficient, choice = summand.as_coeff_Mul()
    for branch in choice.args if isinstance(choice, sp.Min | sp.Max) else ():
        for term in _summands(coefficient * branch, locations):
            yield from _invariant_terms(term, locations)
