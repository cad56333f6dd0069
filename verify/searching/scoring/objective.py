"""The objective of the search: the *excess* of the side that is claimed to be smaller (left) over the other (right).

It is positive where the claim fails. It should not change when a law is shifted or scaled and both sides move with it,
or the climb would chase the shift. It takes one of three forms.

1. log(left/right), if both sides are positive and the third form does not apply. This is the usual one.
2. 2·(left - right)/(|left| + |right|), in place of the first form if a side is not positive.
3. 2·(left - right)/(|left - right| + 2·scale), if the sides grow together with a shift, where the scale is the size of
   the terms that do not grow. For E X(1) <= mean + sd, where X(1) is the largest draw, left/right tends to 1 as the law
   moves right, which says nothing of how close the claim is. The scale there is sd.

The first and third forms take off a small allowance for rounding, so that noise is not taken for a violation. The
objective and its constants only steer the search: `verify.checking.judge` decides every result that is reported.

A *part* is one inequality of a claim, a `Model` gives its terms their values at one point, and `unfolded` writes each
built-in quantity out in plain terms.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import sympy as sp
from flint import arb

from bounds.formulas.infinities import is_infinite
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.claims import Part
from verify.claims.definitions import unfolded
from verify.searching.scoring.shifts import UNCHANGED, change_under_shift, may_grow

_LARGEST_EXCESS = 1e300
"""The excess where just one side is infinite and that breaks the claim. No excess is larger."""

_ROUNDING_OF_SIDES = 1e-12
"""The share of the sides that their difference may owe to rounding."""

_ROUNDING_OF_EXPONENT = 1e-8
"""The share of the logarithm of a side that may be rounding. A side exp(-d) inherits the absolute error of d."""

_FLOOR_DIVISOR = 200
"""Together with √n, this makes the floor of a `_Scale` small beside any term of the claim."""


def excess(part: Part, model: Model, left: arb, right: arb) -> float:
    """Return the objective for these values of the smaller and the larger side. For an equality, either may exceed.

    It is -inf if the sides cannot be compared, or if an infinite side makes the claim hold. It is -inf too if the left
    is 0 and the right is not negative, which gives a climb no slope.
    """
    one_is_infinite = is_infinite(left) != is_infinite(right)
    if one_is_infinite:
        fails = left > right or (part.equality and left < right)
        if fails:
            return _LARGEST_EXCESS
    if not (left.is_finite() and right.is_finite()):
        return -math.inf
    if part.equality and left < right:
        left, right = right, left

    difference = (left - right).lower()
    size = abs(left.mid()) + abs(right.mid())
    scale = _scale_of(*part.sides, tuple(part.ranges))
    if scale is not None:
        assert isinstance(model, SampleModel)  # only the terms of a law can grow with a shift
        difference -= _ROUNDING_OF_SIDES * size
        return _relative(difference, abs(difference) + 2 * scale.value(model))
    if left > 0 and right > 0:
        log_ratio = float((left.lower() / right.upper()).log())
        rounding = _ROUNDING_OF_EXPONENT * abs(float(right.mid().log()))
        return min(log_ratio - rounding, _LARGEST_EXCESS)
    if left.is_zero() and right >= 0:
        return -math.inf
    return _relative(difference, size)


def _relative(difference: arb, size: arb) -> float:
    """Return the difference over half of the size, or -inf if that is not a finite number."""
    ratio = float(2 * difference / size)
    return ratio if math.isfinite(ratio) else -math.inf


@dataclass(frozen=True)
class _Scale:
    """A size, in the units of the sides, that no shift changes.

    It is the sum of the sizes of the claim's `invariant_terms`. There may be none, so it also has a floor: a small
    share of what a side gains from a shift by one spread (about a standard deviation) of the order statistic. A shift
    by t adds about `coefficient`·t^`degree`.
    """

    invariant_terms: tuple[sp.Expr, ...]
    coefficient: sp.Expr = sp.S.Zero
    degree: int = 1

    def value(self, model: SampleModel) -> arb:
        def size_of(term: sp.Expr) -> arb:
            return abs(arb(model.value(term)).mid())

        gain_from_one_spread = size_of(self.coefficient) * model.spread**self.degree
        floor = gain_from_one_spread / (_FLOOR_DIVISOR * model.n**0.5)
        return floor + sum(size_of(term) for term in self.invariant_terms)


@lru_cache(maxsize=256)
def _scale_of(left: sp.Expr, right: sp.Expr, free_parameters: tuple[sp.Symbol, ...]) -> _Scale | None:
    """Return the scale against which to measure the difference of these sides, or None if their ratio will do."""
    if not any(may_grow(unfolded(summand)) for side in (left, right) for summand in sp.Add.make_args(side)):
        return None
    locations = _location_parameters(unfolded(left - right), free_parameters)
    difference_is_invariant = locations is not None
    locations = locations or frozenset()
    summands = [*_summands(left, locations), *_summands(right, locations)]
    invariant_terms = tuple(term for summand in summands for term in _invariant_terms(summand, locations))

    if not difference_is_invariant:  # a shift changes the claim itself, but may still take the ratio close to 1
        both_grow = may_grow(unfolded(left)) and may_grow(unfolded(right))
        return _Scale(invariant_terms) if both_grow and invariant_terms else None
    changes = (change_under_shift(unfolded(summand), locations) or UNCHANGED for summand in summands)
    fastest = max(changes, key=len)
    return _Scale(invariant_terms, coefficient=fastest[-1], degree=len(fastest)) if fastest else None


def _location_parameters(difference: sp.Expr, free_parameters: tuple[sp.Symbol, ...]) -> frozenset[sp.Symbol] | None:
    """Return the fewest free parameters that must be shifted with the law for the difference to stay the same.

    In x <= mean + sd·√(F(x)/(1 - F(x))), that is x. The result is None if no set of them will do.
    """
    for size in range(len(free_parameters) + 1):
        for subset in map(frozenset, combinations(free_parameters, size)):
            if change_under_shift(difference, subset) == UNCHANGED:
                return subset
    return None


def _summands(expr: sp.Expr, locations: frozenset[sp.Symbol]) -> Iterator[sp.Expr]:
    """Yield the summands of a formula. A product with just one factor that is a growing sum is multiplied out.

    So (n·mean + sd)/n has the summands mean and sd/n.
    """

    def is_growing_sum(factor: sp.Expr) -> bool:
        return factor.is_Add and may_grow(unfolded(factor), locations)

    for summand in sp.Add.make_args(expr):
        growing_sums, other_factors = sp.sift(sp.Mul.make_args(summand), is_growing_sum, binary=True)
        if len(growing_sums) == 1 and may_grow(unfolded(summand), locations):
            for term in sp.Add.make_args(growing_sums[0]):
                yield from _summands(sp.Mul(term, *other_factors), locations)
        else:
            yield summand


def _invariant_terms(summand: sp.Expr, locations: frozenset[sp.Symbol]) -> Iterator[sp.Expr]:
    """Yield the summand if no shift changes it. If it is a `min` or a `max` that moves, look into its branches."""
    if change_under_shift(unfolded(summand), locations) == UNCHANGED:
        if summand != 0:
            yield summand
        return
    coefficient, rest = summand.as_coeff_Mul()
    if isinstance(rest, sp.Min | sp.Max):
        for branch in rest.args:
            for term in _summands(coefficient * branch, locations):
                yield from _invariant_terms(term, locations)
