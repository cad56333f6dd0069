"""What a hazard h that a user has typed does as x tends to infinity.

Three things depend on that: whether its integral H is infinite, as a distribution needs; the power at which the tail
falls; and whether h sinks lower there than anywhere else. All are read from values in ball arithmetic (Arb's intervals,
whose exponents have no limit), at a few points far beyond the range of doubles. A formula may change its trend farther
out still, so the answers are no proof, and they depend on the constants, which are empirical. `rate` evaluates the
formula.
"""

import math
from functools import reduce

import numpy as np
from flint import arb

from bounds.formulas.reference.float_intervals import spans
from bounds.laws.arrays import FloatFunction
from bounds.laws.hazard.double_accuracy import NEARLY_ALL_BITS
from bounds.laws.hazard.sample_points import EXPONENTS_BEYOND_DOUBLES, around_power_of_two
from bounds.laws.hazard.sampling import TypedHazardSampler
from bounds.laws.infimum import infimum_toward_an_end, lower_of

_LIGHT_TAIL_INDEX = 1e3
"""A tail index above this counts as infinite, and needs no correct digits."""

_NEARER_EXPONENT, _FARTHER_EXPONENT = 2000, 200_000
_POINTS_PER_GROUP = 8
"""The convergence of H is judged from two groups of points, near these powers of two."""

_VANISHED_WEIGHT = 1e-300
"""A weight x·log(x)·h(x) below this counts as 0."""

_FAR_DOUBLES = np.geomspace(1e150, 1e200, 8)
_VANISHED_HAZARD = 1e-250
"""If balls fail, H is taken to converge where the float hazard is below this at all of these points."""


def has_finite_integral(rate: TypedHazardSampler, float_hazard: FloatFunction) -> bool:
    """Guess whether H(∞) is finite.

    With u = log x, H(∞) is the integral over u of w/u, where the weight w is u·x·h(x). That diverges if w is constant,
    and is finite if w falls like a power of u. It is taken to do so if it at least halves while u grows a hundredfold.
    """

    def weights_near(exponent: int) -> list[arb]:
        points = (around_power_of_two(exponent + step) * (1 + step / 16) for step in range(_POINTS_PER_GROUP))
        return [point.log() * point * rate.ball(point) for point in points]

    nearer, farther = weights_near(_NEARER_EXPONENT), weights_near(_FARTHER_EXPONENT)
    if not all(weight.is_finite() for weight in (*nearer, *farther)):  # exponentials overflow there even in balls
        return bool(np.all(float_hazard(_FAR_DOUBLES) < _VANISHED_HAZARD))
    largest = max(weight.abs_upper() for weight in nearer)
    return all(weight <= largest / 2 or weight < _VANISHED_WEIGHT for weight in farther)


def tail_indices_beyond_doubles(rate: TypedHazardSampler) -> list[float] | None:
    """Return the tail index x·h(x) at points ever farther out. It equals p if P(X > x) is a constant times 1/x^p.

    An index with too few correct digits is NaN. The result is None if the formula overflows there even in balls.
    """
    indices = [point * rate.ball(point) for point in map(around_power_of_two, EXPONENTS_BEYOND_DOUBLES)]
    if not all(index.is_finite() for index in indices):
        return None
    return [_index_as_float(index) for index in indices]


def _index_as_float(index: arb) -> float:
    if index.mid() > _LIGHT_TAIL_INDEX:
        return math.inf
    is_accurate = index.rel_accuracy_bits() > NEARLY_ALL_BITS or index.is_zero()
    return float(index) if is_accurate else math.nan


def least_hazard_beyond(rate: TypedHazardSampler, point: float, lowest_seen: float) -> arb:
    """Estimate the smaller of `lowest_seen` and the infimum of the hazard from `point` to infinity.

    Samples bound it from above, and interval arithmetic from below. If that gives no bound, the samples' trend decides.
    """
    hazards = [rate.nonnegative_ball(around_power_of_two(exponent)) for exponent in EXPONENTS_BEYOND_DOUBLES]
    hazards = [hazard for hazard in hazards if hazard.is_finite()]
    by_samples = None
    if len(hazards) > 1:
        # The least of the samples, of `lowest_seen`, and of what the last two samples suggest lies farther out: 0 if
        # they have all but vanished, and anything down to 0 if they are still falling.
        by_samples = reduce(lower_of, [*hazards, infimum_toward_an_end(hazards)], arb(lowest_seen))
    # Interval arithmetic on the whole half-line. It gives no bound if its lower end is not finite.
    lower_ends, _ = spans(rate.tree, np.array([point]), np.array([np.inf]))[rate.tree]
    lower_bound = float(np.min(lower_ends))

    upper_bound = lowest_seen
    if by_samples is not None:
        if by_samples.is_zero() or not math.isfinite(lower_bound):
            return by_samples
        upper_bound = min(lowest_seen, math.nextafter(float(by_samples.upper()), math.inf))
    # A hazard is never negative, so 0 serves if the lower bound is negative or NaN.
    low = min(lower_bound, upper_bound) if lower_bound > 0 else 0
    return arb(low).union(arb(upper_bound)).nonnegative_part()
