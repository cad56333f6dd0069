"""The limit at 0 of a hazard that a user has typed, read from its values very close to 0.

The formula may be undefined at 0 itself, as `(exp(x) - 1)/x` is, and may approach its limit as slowly as 1/log(1/x).
Balls (Arb's intervals) reach far smaller numbers than doubles do, so the formula is evaluated in balls at a few points
down to 2**-(2**100). `arb((1, n))` is exactly 2**n. A trend among those values is taken to go on. That is a guess and
no proof, and it depends on the constants.
"""

import math
from functools import cached_property
from itertools import product

from flint import arb

from bounds.laws.hazard.double_accuracy import NEARLY_ALL_BITS
from bounds.laws.hazard.sample_points import SURVEY_GRID
from bounds.laws.hazard.sampling import TypedHazardSampler

_DEPTHS = (2**100, 2**10)
"""The closest point is 2**-depth. The second depth is for a formula that cancels too much at the first."""

_MODERATE_EXPONENTS = (31, 43, 59, 71)
"""The closest points are compared with 2**-exponent for these. They are primes, so an oscillation is unlikely
to keep step."""

_FALLING, _RISING = 0.99, 1.01
"""A hazard that still changes by such a factor among the closest points has not reached a finite, positive limit."""

_CLEAR_TREND = 1e6
"""The factor by which a hazard that is not monotone must shrink or grow toward 0, to be taken to tend to 0 or ∞."""


class LimitAtZero:
    """What samples show of a hazard as x tends to 0.

    `has_a_fall` says whether the hazard is known to fall somewhere. If not, it is taken to be monotone, and so to have
    a limit. Values that agree to the `relative_error` count as equal.
    """

    def __init__(self, rate: TypedHazardSampler, has_a_fall: bool, relative_error: float) -> None:
        self._rate = rate
        self._has_a_fall = has_a_fall
        self._relative_error = relative_error

    @cached_property
    def closest_hazards(self) -> list[arb]:
        """The hazard at five points ever closer to 0. The list is empty if balls cannot compute it there."""
        for depth in _DEPTHS:
            exponents = (depth // 2, depth * 3 // 5, depth * 5 // 7, depth * 10 // 11, depth)  # unevenly spaced
            hazards = [self._rate.nonnegative_ball(arb((1, -exponent))) for exponent in exponents]
            if all(hazard.rel_accuracy_bits() > NEARLY_ALL_BITS for hazard in hazards):
                return hazards
        return []

    @cached_property
    def value(self) -> float:
        """The limit, which may be infinite. If it `may_not_exist`, this is just a value close to 0."""
        if not self.closest_hazards:
            hazards, _ = self._rate.sample(SURVEY_GRID[:1])
            return float(hazards[0])
        close, *_, closest = self.closest_hazards
        if self.may_not_exist:
            return float(closest)
        if closest < _FALLING * close:
            return 0.0
        return math.inf if closest > _RISING * close else float(closest)

    @property
    def error(self) -> float:
        """An estimate of the absolute error of `value`. It needs `closest_hazards` not to be empty."""
        if self.may_not_exist:
            return math.inf
        return self.value * self._relative_error if self._has_settled else self.value

    @cached_property
    def may_not_exist(self) -> bool:
        """Whether the hazard may oscillate for ever as x tends to 0, as 2 + sin(log(x)) does."""
        if not self._has_a_fall or not self.closest_hazards or self._has_settled:
            return False
        moderate_hazards = [self._rate.nonnegative_ball(arb((1, -exponent))) for exponent in _MODERATE_EXPONENTS]
        pairs = list(product(self.closest_hazards, moderate_hazards))
        close, *_, closest = self.closest_hazards
        tends_to_zero = closest < _FALLING * close and all(near * _CLEAR_TREND < far for near, far in pairs)
        tends_to_infinity = closest > _RISING * close and all(near > far * _CLEAR_TREND for near, far in pairs)
        return not (tends_to_zero or tends_to_infinity)

    @cached_property
    def _has_settled(self) -> bool:
        """Whether the closest hazards all agree."""
        *others, closest = self.closest_hazards
        return all(abs(hazard - closest) <= self._relative_error * closest for hazard in others)
