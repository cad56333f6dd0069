"""Finds which way a constant makes its claim weaker, and the values at which `tighten` should begin.

The command `tighten` searches for the constant's best value. A *weaker* value is one at which the claim is easier to
satisfy. A few points are scored at values of every size (see `scan`), and the direction is read from the first of these
that applies:

1. Some value fails and its neighbour does not. The weaker side is the one that does not.
2. All the values fail, or none does. The weaker side is the one toward which the points' *excess* mostly falls. That is
   about log(smaller side/larger side), and is positive where the claim fails.
3. The limit of work ran out before one point was scored at every value. The weaker side is the one toward which the
   formula leaves more room.

This is a guess from floats. A wrong one would give useless bounds on the best value, but no false counterexample.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from bounds.errors import InputError
from verify.claims import Claim, Part, terms
from verify.claims.assumptions import ASSUMPTION_1, DHR, NONNEGATIVE
from verify.claims.claim import Constant
from verify.claims.quantities import Quantity
from verify.searching.scoring.trial import Trial
from verify.searching.shards import Shard
from verify.searching.tightening.scan import Scan, scan_constant
from verify.searching.tightening.scan_values import nearest_first, values_to_scan

_MODERATE_STEPS = (2, 1000)
"""If no value fails in the scan, the first rounds are this far from the stated value, in multiples of its size.

They come before the strongest value, at which a counterexample can be too narrow to find. Only the probability of
finding one depends on them.
"""


class Direction(NamedTuple):
    """How to move the constant."""

    weaker: int
    """1 if a larger value makes the claim weaker, and -1 if a smaller one does."""
    first_values: list[Fraction]
    """Values at which the claim may fail, to be tried in turn until it does."""
    limit: Fraction
    """The weakest value to try."""
    violations: Sequence[Trial] = ()
    """Points at which floats show the claim to fail at the first of those values."""


class _Crossing(NamedTuple):
    """Two neighbouring values of the scan, of which exactly one fails."""

    below: Fraction
    above: Fraction


def find_direction(shard: Shard, constant: Constant) -> Direction:
    """Scan the shard's claim, in which the constant is a free parameter, and decide how to move the constant.

    The shard is the task of one run of the search. Raises `InputError` if the claim's condition `where` allows no
    value, or if the claim is too costly and its formula does not tell.
    """
    symbol = next(symbol for symbol in shard.part.ranges if symbol.name == constant.name)
    stated = constant.stated or Fraction(1)  # it sets the size and the sign that are expected of the best value
    values = values_to_scan(symbol, shard.part, stated)
    least, greatest = values[0], values[-1]
    nonzero_values = [value for value in values if value != 0]
    if nonzero_values and not least <= stated <= greatest:
        stated = nearest_first(nonzero_values, stated)[0]

    scan = scan_constant(shard, constant.name, stated, values)
    allowed = scan.allowed_values()  # a value that `where` excludes does not fail, but says nothing of the direction
    failing = {value for value in allowed if scan.violations(value)}
    crossings = [
        _Crossing(below, above) for below, above in pairwise(allowed) if (below in failing) != (above in failing)
    ]
    if crossings:
        below, above = min(crossings, key=lambda crossing: _implausibility(crossing, stated))
        if below in failing:
            return Direction(1, [below], greatest, scan.clearest_violations(below))
        return Direction(-1, [above], least, scan.clearest_violations(above))

    # The scan has a row for each point that was scored at every value. A row maps each value to that point's trial.
    if scan.was_stopped and not scan.rows:
        weaker = _weaker_by_formula(symbol, shard.claim, shard.part, stated)
    else:
        weaker = _weaker_by_trend(scan, stated)
    limit = greatest if weaker > 0 else least
    if failing:  # with no crossing, every allowed value fails
        weakest = max(failing) if weaker > 0 else min(failing)
        return Direction(weaker, [weakest], limit, scan.clearest_violations(weakest))
    return Direction(weaker, _ever_stronger(allowed or values, stated, weaker), limit)


def _implausibility(crossing: _Crossing, stated: Fraction) -> tuple[bool, Fraction]:
    """Return a sort key that puts first the crossing nearest to the stated value, among those of the same sign.

    A crossing at 0 or beyond is usually just where the formula stops making sense.
    """
    has_stated_sign = crossing.below * stated > 0 and crossing.above * stated > 0
    return not has_stated_sign, abs(crossing.below - stated)


def _ever_stronger(values: Sequence[Fraction], stated: Fraction, weaker: int) -> list[Fraction]:
    """Return the moderate steps from the stated value that lie among these values, and then the strongest value."""
    least, greatest = values[0], values[-1]
    moderate = [stated - weaker * abs(stated) * step for step in _MODERATE_STEPS]
    strongest = least if weaker > 0 else greatest
    return [*(value for value in moderate if least < value < greatest), strongest]


def _weaker_by_trend(scan: Scan, stated: Fraction) -> int:
    """Return the direction in which the excess mostly falls, among values of the stated sign. A tie gives 1."""
    rises = falls = 0
    for value, next_value in pairwise(scan.allowed_values()):
        if value * stated <= 0:
            continue
        for row in scan.rows:
            change = row[next_value].excess - row[value].excess
            if not math.isfinite(change):
                continue
            if change > 0:
                rises += 1
            elif change < 0:
                falls += 1
    return -1 if rises > falls else 1


def _weaker_by_formula(symbol: sp.Symbol, claim: Claim, part: Part, stated: Fraction) -> int:
    """Return the sign of the derivative of (larger side - smaller side) in the constant, or raise `InputError`.

    The sign must be the same for all values of the terms, and for every constant of the stated sign.
    """
    smaller, larger = part.upward.sides
    room = larger - smaller
    quantities = room.atoms(Quantity)
    is_inside_a_term = any(term.has(symbol) for term in quantities)
    if not is_inside_a_term:
        signed_constant = sp.Dummy(positive=True) if stated > 0 else sp.Dummy(negative=True)
        stand_ins = {term: _stand_in(term, claim) for term in quantities}
        slope = room.xreplace({symbol: signed_constant, **stand_ins}).diff(signed_constant)
        if slope.is_positive:
            return 1
        if slope.is_negative:
            return -1
    raise InputError(
        f"the claim is too costly to see which way {symbol.name} strengthens it: raise --effort, "
        f"or give {symbol.name} a value with --let and run check"
    )


def _stand_in(term: sp.Expr, claim: Claim) -> sp.Dummy:
    """Return a symbol to stand for a term. It is positive if the term is never negative.

    That leaves out the value 0, at which the term favours neither direction.
    """
    draws_are_nonnegative = any(assumption in claim.assumes for assumption in (ASSUMPTION_1, DHR, NONNEGATIVE))
    if draws_are_nonnegative:
        locations = term.atoms(terms.X, terms.LawMean, terms.quantile)
        term = term.xreplace({location: sp.Dummy(positive=True) for location in locations})
    return sp.Dummy(positive=True) if term.is_nonnegative else sp.Dummy(real=True)
