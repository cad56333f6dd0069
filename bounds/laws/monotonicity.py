"""Looking for two points which show that a distribution's hazard rate h falls somewhere.

Samples in floats suggest such a pair, and `falls_between` compares rigorous enclosures of h at its two points. A fall
that is confirmed in this way is `certified`. Finding no fall proves nothing, so that evidence is `numeric`. The
constants say where a fall is looked for and how it is worded, and no certified finding depends on them for its truth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flint import arb

from bounds.balls import Real
from bounds.laws.arrays import Floats
from bounds.laws.findings import AssumptionCheck
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.law import MONOTONE_TOLERANCE, Law

_SAMPLED_LEVELS = np.concatenate([np.geomspace(1e-9, 0.1, 300), np.linspace(0.1, 60, 1200)])
"""The values of the cumulative hazard at which h is sampled."""

_FACTORS_BEYOND_QUANTILES = np.geomspace(1.1, 1000, 60)
"""With `far`, h is also sampled at these multiples of the farthest sampled quantile."""

_BEFORE_A_KNOT = 1 - 1e-9
"""A knot, where h changes formula, times this is a point on its left."""

_TINY, _HUGE = 1e-300, 1e300
"""The range in which doubles are safe from underflow and overflow."""

_EXPONENTS_NEAR_ZERO = (-400, -200)
_EXPONENTS_FAR_OUT = (100, 200)
"""h is compared at these powers of two, where there is too little mass for any sampled quantile."""

_VISIBLE_RATIO = 1.01
"""Two hazards in a greater ratio differ in their first 3 digits. Closer ones are printed with all 17."""


class SampledMonotonicity(NamedTuple):
    """Whether the sampled hazard never falls. If it does, `witness` has the two points between which it falls most."""

    finding: AssumptionCheck
    witness: tuple[float, float] | None


def sampled_monotone(law: Law, far: bool = True) -> SampledMonotonicity:
    """Check that the hazard never falls along a grid of quantiles, or across a knot.

    With `far`, the grid goes on well past the last quantile, which also exposes a pole that ends the support.
    """
    points = law.r_transform(_SAMPLED_LEVELS)
    if far:
        farthest = np.max(points, initial=0, where=points < _HUGE)
        points = np.append(points, farthest * _FACTORS_BEYOND_QUANTILES)
    points = np.concatenate([points[np.isfinite(points)], law.knots, law.knots * _BEFORE_A_KNOT])
    return monotone_across(law, np.unique(points))


def monotone_across(law: Law, points: Floats) -> SampledMonotonicity:
    """Check that the hazard never falls along these increasing points."""
    hazards = np.minimum(np.nan_to_num(law.hazard(points), nan=_HUGE), _HUGE)
    highest_so_far = np.maximum.accumulate(hazards)
    relative_fall = 1 - hazards / np.maximum(highest_so_far, _TINY)
    if np.all((relative_fall <= MONOTONE_TOLERANCE) | (highest_so_far == 0)):
        finding = AssumptionCheck(True, "numeric", f"the hazard never falls across {len(points)} points")
        return SampledMonotonicity(finding, None)
    trough = int(np.argmax(np.where(highest_so_far > 0, relative_fall, 0)))
    peak = int(np.argmax(hazards[:trough]))
    reason = (
        f"the hazard falls, from {hazards[peak]:.3g} at x = {points[peak]:.3g} "
        f"to {hazards[trough]:.3g} at x = {points[trough]:.3g}"
    )
    return SampledMonotonicity(AssumptionCheck(False, "numeric", reason), (points[peak], points[trough]))


def falls_at_an_end(law: PiecewiseAnalyticLaw) -> AssumptionCheck | None:
    """Return a certified finding that the hazard falls next to 0 or far out, or None if no fall shows there."""
    start, end = law.ends
    exponent_pairs = []
    if start == 0:
        exponent_pairs.append(_EXPONENTS_NEAR_ZERO)
    if end == np.inf:
        exponent_pairs.append(_EXPONENTS_FAR_OUT)
    for left, right in exponent_pairs:
        # arb((1, n)) is 2**n.
        if fall := falls_between(law.accurate_hazard, arb((1, left)), arb((1, right))):
            return fall
    return None


def falls_between(hazard: Callable[[Real], arb], first: Real, second: Real) -> AssumptionCheck | None:
    """Return a certified finding against monotonicity if the hazard is lower at `second` than at `first`.

    `hazard` must return enclosures. The result is None if they do not show that. If `second` lies to the left of
    `first`, the finding says that the hazard rises.
    """
    higher, lower = hazard(first), hazard(second)
    if not higher > lower:
        return None
    digits = 3 if higher > _VISIBLE_RATIO * lower else 17
    if first > second:
        verb, from_left_to_right = "rises", (second, lower, first, higher)
    else:
        verb, from_left_to_right = "falls", (first, higher, second, lower)
    left, at_left, right, at_right = (_number_text(number, digits) for number in from_left_to_right)

    if at_left == at_right:
        change = (higher - lower).mid().str(3, radius=False)
        reason = f"the hazard {verb} by {change}, from {at_left} near x = {left}"
    elif left == right:
        reason = f"the hazard {verb}, from {at_left} to {at_right} at x = {right}"
    else:
        reason = f"the hazard {verb}, from {at_left} at x = {left} to {at_right} at x = {right}"
    return AssumptionCheck(False, "certified", reason)


def _number_text(number: Real, digits: int) -> str:
    """Write a number for a message. Beyond the range of doubles only its size is given."""
    size = abs(arb(number).mid())
    if size == 0 or _TINY < size < _HUGE:
        return f"{float(number):.{digits}g}"
    has_short_exponent = abs(size.log()) < 1e6  # exp(1e6) is about 1e434294
    if has_short_exponent:
        return size.str(3, radius=False)
    return "over 1e400000" if size > 1 else "about 0"
