"""Random laws of a claim's class, their mutations, and their simplifications.

The *class* is the set of laws that meet the claim's assumptions, such as an increasing hazard rate. The search for a
counterexample proposes a law in one of three forms:

- a *default* law, which is an exponential, or one of the laws that the claim lists;
- a member of a named family, such as gamma(2,1), with its parameters drawn from the ranges in `classes`;
- a piecewise hazard, from `hazard_proposals`, if the class has any.

The laws are meant to lie in the class by construction, and that is not checked here: `verify.checking.judge` checks it
before a violation counts. So every constant is a tuning choice, on which only the probability of finding a
counterexample depends.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bounds.errors import InputError
from bounds.laws import Law, distribution
from bounds.laws.patterns import Pattern, pattern
from bounds.numbers import rational, rounded
from bounds.order.location import around_mode
from verify.claims.assumptions import Assumption, ListedLaws
from verify.searching.laws.classes import ParameterRange, members_of
from verify.searching.laws.float_hazards import PiecewiseHazard, piecewise_hazard, round_float, scaled_hazard
from verify.searching.laws.hazard_proposals import HazardProposals, Rank
from verify.searching.laws.shrinking import Simplification, complexity, hazard_simplifications
from verify.searching.random_steps import normal_step

_UNKNOWN_RANGE = ParameterRange(0, math.inf)
"""It marks a *wildcard*, or free parameter, in a claim's own list of laws. That may be any value its family accepts."""

# New laws.
_EXPONENTIAL_RATES = (1, 1, 1, 1, 1e-6, 1e6)  # the extreme ones expose a claim whose units do not match
_MOST_ATTEMPTS_AT_A_MEMBER = 20
_PROBABILITY_OF_SCALING_A_MEMBER = 0.3
_PROBABILITY_OF_SCALING_A_HAZARD = 0.25
_PROBABILITY_OF_SHIFTING_A_HAZARD = 0.3
# The interval in which log10 of a scaling is uniform.
_LOG10_SCALE = (-4, 4)
_SIGNS_OF_A_WILDCARD = (1, 1, 1, 1, -1, 0)
# log10 of a wildcard's size is normal about 0. `normal_step` picks one of these standard deviations at random.
_LOG10_SCALES_OF_A_WILDCARD = (0.5, 1.5)
_DIGITS, _FINE_DIGITS = 3, 5  # of a parameter: usually, and where rounding must not move it much

# Mutations. One uniform number is compared with each of these limits that applies to the law.
_SCALE_BELOW = 0.12
_SHIFT_BELOW = 0.2
_MULTIPLY_PARAMETER_BELOW = 0.9  # otherwise the step is added to it, which can change its sign
# The standard deviations, likewise, of the logarithm of a mutation's factor.
_STEP_SCALES = (0.1, 0.4, 1.5)

# sigmoid(a, c, at, width) is a hazard that climbs smoothly from about a to a + c. It is a smooth stand-in for a step.
# A claim may mention the law's bias constant b, which bounds n times the bias of its empirical quantile for every n.
_LOG10_SIGMOID_RISE = (0, 3)  # the interval in which log10(c/a) is uniform
_SIGMOID_SHARPNESS = 500  # at/width
_STEEPEST_SIGMOID = 1000  # the largest c/a: certifying b takes time and memory in proportion


class _Member(NamedTuple):
    """A law of a named family, as a pattern and the value of each of its wildcards."""

    family: Pattern
    values: list[float]


class LawProposals:
    """Proposes laws that meet some assumptions.

    A `rank` says which order statistic the claim is about, so that a law's features can be put where it lies.
    """

    def __init__(self, assumes: Sequence[Assumption], rng: np.random.Generator) -> None:
        self._rng = rng
        self._listed = next((assumption for assumption in assumes if isinstance(assumption, ListedLaws)), None)
        self._families: dict[Pattern, tuple[ParameterRange, ...]]
        self._hazards: HazardProposals | None = None
        if self._listed:
            self._families = {family: (_UNKNOWN_RANGE,) * family.size for family in self._listed.patterns}
        else:
            members = members_of(assumes)
            self._families = members.families
            if members.hazards:
                self._hazards = HazardProposals(rng, members.hazards)

    @property
    def has_piecewise_hazards(self) -> bool:
        """Whether the class allows hazards with knots."""
        return self._hazards is not None

    def is_default(self, law: Law) -> bool:
        """Whether the law is of the kind that `draw_default` gives."""
        if self._listed:
            return law.name in self._listed.catalogue
        return isinstance(law, PiecewiseHazard) and not law.offsets

    # New laws

    def draw_default(self) -> Law:
        """Draw an exponential, which is in every named class, or else one of the laws that the claim lists."""
        if self._listed:
            return distribution(str(self._rng.choice(self._listed.catalogue)))
        exponential = piecewise_hazard([float(self._rng.choice(_EXPONENTIAL_RATES))])
        assert exponential is not None  # each of the rates is within its limits
        return exponential

    def draw_member(self, rank: Rank) -> Law:
        """Draw a member of a named family, or a default law if the family refuses all the values that are drawn."""
        rng = self._rng
        family = list(self._families)[rng.integers(len(self._families))]
        for _ in range(_MOST_ATTEMPTS_AT_A_MEMBER):
            values = [self._draw_parameter(limits) for limits in self._families[family]]
            if self._is_our_sigmoid(family):
                values = _with_rise_near(rank, values)
            scale = 10 ** rng.uniform(*_LOG10_SCALE) if rng.random() < _PROBABILITY_OF_SCALING_A_MEMBER else 1
            if law := self._build(family, values, scale):
                return law
        return self.draw_default()

    def draw_piecewise(self, rank: Rank) -> Law:
        """Draw a piecewise hazard, or a member of a family if the class has none or the draw fails."""
        rng, hazards = self._rng, self._hazards
        if hazards is None:
            return self.draw_member(rank)
        law = hazards.draw(rank)
        if law and hazards.allowed.shift_signs and rng.random() < _PROBABILITY_OF_SHIFTING_A_HAZARD:
            law = hazards.shifted(law, rank)
        if law and rng.random() < _PROBABILITY_OF_SCALING_A_HAZARD:
            law = scaled_hazard(law, round_float(10 ** rng.uniform(*_LOG10_SCALE), digits=1))
        return law or self.draw_member(rank)

    def _draw_parameter(self, limits: ParameterRange) -> float:
        """Draw a value from a range: uniformly in the logarithm if the range is positive, and else uniformly."""
        rng = self._rng
        if limits is _UNKNOWN_RANGE:
            sign = float(rng.choice(_SIGNS_OF_A_WILDCARD))
            return sign * 10 ** normal_step(rng, _LOG10_SCALES_OF_A_WILDCARD)
        if limits.low > 0:
            return limits.low * (limits.high / limits.low) ** rng.random()
        return rng.uniform(limits.low, limits.high)

    # Mutations. Each returns None if its law cannot be built, or leaves the ranges or the monotonicity of the class.

    def mutated(self, law: Law, rank: Rank) -> Law | None:
        """Scale the law, or change one of its parameters, or mutate its hazard."""
        rng, hazards = self._rng, self._hazards
        factor = math.exp(normal_step(rng, _STEP_SCALES))
        choice = rng.random()
        if choice < _SCALE_BELOW and not self._listed:
            return self.scaled(law, factor**2)

        if isinstance(law, PiecewiseHazard):
            if hazards is None:  # it is the exponential of a smooth class
                return self.draw_member(rank)
            if hazards.allowed.shift_signs and choice < _SHIFT_BELOW:
                return hazards.shifted(law, rank)
            return hazards.mutated(law, rank)

        member = self._as_member(law)
        if member is None or not member.values:
            return self.draw_default() if len(self._families) > 1 else None
        family, values = member
        index = int(rng.integers(len(values)))
        if values[index] != 0 and choice < _MULTIPLY_PARAMETER_BELOW:
            values[index] *= factor
        else:
            values[index] += math.log(factor)
        return self._build(family, values)

    def scaled(self, law: Law, factor: float) -> Law | None:
        """Return the law of `factor` times a draw from this one.

        A law from the claim's own list comes back at its old scale, since the dimensions of its parameters are not
        known.
        """
        if isinstance(law, PiecewiseHazard):
            return scaled_hazard(law, factor)
        member = self._as_member(law)
        return self._build(member.family, member.values, factor) if member else None

    def with_knot_at(self, law: Law, x: float) -> Law | None:
        """Return a law whose hazard changes sharply at x, and that starts much as this one does."""
        if isinstance(law, PiecewiseHazard) and self._hazards:
            return self._hazards.with_knot_at(law, x)
        is_smooth_class = not self._listed and not self._hazards
        if not (is_smooth_class and x > 0):
            return None
        first_rate = float(law.hazard(0.0))
        rise = first_rate * 10 ** self._rng.uniform(*_LOG10_SIGMOID_RISE)
        return self._build(pattern("sigmoid"), [first_rate, rise, x, x / _SIGMOID_SHARPNESS], digits=_FINE_DIGITS)

    # Shrinking

    def simplifications(self, law: Law) -> Iterator[tuple[Law, float]]:
        """Yield laws that are strictly simpler, each with about how many times as large its draws are."""
        if isinstance(law, PiecewiseHazard):
            versions = list(hazard_simplifications(law))
        else:
            versions = list(self._member_simplifications(law))
        trend = self._hazards.allowed.trend if self._hazards else 1
        for other, scale in versions:
            if other is None or not 0 < scale < math.inf:
                continue
            has_left_the_class = isinstance(other, PiecewiseHazard) and not other.follows(trend)
            if not has_left_the_class and complexity(other) < complexity(law):
                yield other, scale

    def _member_simplifications(self, law: Law) -> Iterator[Simplification]:
        """Yield the standard exponential, the law in its natural unit, and the law with one parameter rounder."""
        member = self._as_member(law)
        if member is None:
            return
        family, values = member
        if not self._listed:
            # The law's draws are of the size 1/h(0), so those of the standard exponential are h(0) times as large.
            yield Simplification(piecewise_hazard([1]), scale=float(law.hazard(0.0)))
            scale = self._natural_scale(member)
            yield Simplification(self._build(family, values, scale), scale)
        for index, value in enumerate(values):
            for rounder in map(float, (Fraction(1), rounded(value, 1), rounded(value, 2))):
                if rounder != value:
                    changed = [*values[:index], rounder, *values[index + 1 :]]
                    yield Simplification(self._build(family, changed, digits=_FINE_DIGITS))

    def _natural_scale(self, member: _Member) -> float:
        """Return the scaling that turns the first positive parameter with a dimension into 1, or else 1."""
        for value, limits in zip(member.values, self._families[member.family], strict=True):
            if limits.dimension and value > 0:
                return value ** (-1 / limits.dimension)
        return 1

    # From the values of a family's parameters to a law, and back

    def _build(self, family: Pattern, values: Sequence[float], scale: float = 1, digits: int = _DIGITS) -> Law | None:
        """Return the member with these values, scaled and then rounded. None if they are not allowed."""
        # Scaling a law by c multiplies a parameter by c**dimension: 1 is for a length, and -1 for a rate. A parameter
        # of dimension 0 is a shape, whose range may be what keeps the law in its class.
        parameters = list(zip(values, self._families[family], strict=True))
        for value, limits in parameters:
            must_stay_in_range = limits.dimension == 0 and limits is not _UNKNOWN_RANGE
            if must_stay_in_range and not limits.low <= value <= limits.high:
                return None
        if self._is_our_sigmoid(family):
            first_rate, rise, _, _ = values
            if rise > _STEEPEST_SIGMOID * first_rate:
                return None
        return family.law([rounded(value * scale**limits.dimension, digits) for value, limits in parameters])

    def _as_member(self, law: Law) -> _Member | None:
        """Read a law's name back into a family and its values. None if no family matches with rational values."""
        for family in self._families:
            texts = family.match(law.name)
            if texts is not None:
                with suppress(InputError):
                    return _Member(family, [float(rational(text)) for text in texts])
        return None

    def _is_our_sigmoid(self, family: Pattern) -> bool:
        """Whether it is the sigmoid of `classes`, with four wildcards. A claim's own pattern may fix some values."""
        return family.template.startswith("sigmoid") and not self._listed


def _with_rise_near(rank: Rank, sigmoid_values: Sequence[float]) -> list[float]:
    """Read a sigmoid's position as a multiple of the order statistic's mode, and its width as a multiple of that."""
    first_rate, rise, relative_position, relative_width = sigmoid_values
    # `around_mode` gives the cumulative hazard H(x) at the mode. The first rate is 1, so x is about H(x).
    position = relative_position * float(around_mode(rank.n, rank.k, 0))
    return [first_rate, rise, position, position * relative_width]
