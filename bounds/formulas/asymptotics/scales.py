"""Scales of growth: positive functions of t >= 16, such as t², 1/log(t) or t·exp(-3t²), with exact exponents.

`bounds.formulas.asymptotics` bounds a formula by sums of such scales, in order to integrate it out to infinity.

Scales are closed under products and rational powers. `trend` and `BY_GROWTH` order them by their behaviour as t tends
to infinity. That order says nothing about moderate t, so it only chooses what to try:
`bounds.formulas.asymptotics.series.maximum_if_falling` is what shows that one scale stays below another.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key, lru_cache

from flint import arb

from bounds.balls import exact

START = 16
"""The least t. It must be above exp(e) = 15.2, as the logarithm of a scale is bounded by 1 < log(log(t)) < log(t)."""


class Scale:
    """The function t**power · log(t)**logs · exp(the sum of rate·inner).

    `exps` gives the pairs (inner, rate), where each inner is itself a scale that grows, and each rate a rational.
    """

    def __init__(
        self, power: Fraction | int = 0, logs: Fraction | int = 0, exps: Iterable[tuple["Scale", Fraction | int]] = ()
    ) -> None:
        self.power = power
        self.logs = logs
        self.exps: dict[Scale, Fraction | int] = {inner: rate for inner, rate in exps if rate != 0}
        self._key = power, logs, frozenset(self.exps.items())
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scale) and self._key == other._key

    def __mul__(self, other: "Scale") -> "Scale":
        if self is CONSTANT:
            return other
        if other is CONSTANT:
            return self
        inners = self.exps | other.exps
        exps = [(inner, self.exps.get(inner, 0) + other.exps.get(inner, 0)) for inner in inners]
        return Scale(self.power + other.power, self.logs + other.logs, exps)

    def __pow__(self, by: Fraction | int) -> "Scale":
        if self is CONSTANT:
            return self
        exps = [(inner, rate * by) for inner, rate in self.exps.items()]
        return Scale(self.power * by, self.logs * by, exps)


CONSTANT = Scale()
"""The function 1."""

LINEAR = Scale(power=1)
"""The function t."""

LOG = Scale(logs=1)
"""The function log(t)."""


def trend(scale: Scale) -> int:
    """Guess whether the scale grows (1), decays (-1) or is constant (0), from the exponent of its fastest factor."""
    if scale.exps:
        fastest_inner = max(scale.exps, key=BY_GROWTH)
        exponent = scale.exps[fastest_inner]
    else:
        exponent = scale.power or scale.logs
    if exponent == 0:
        return 0
    return 1 if exponent > 0 else -1


@lru_cache(maxsize=4096)
def _compare_growth(first: Scale, second: Scale) -> int:
    return trend(first * second**-1)


BY_GROWTH = cmp_to_key(_compare_growth)
"""A key that sorts scales from the slowest to the fastest."""


def value_at_start(scale: Scale) -> arb:
    """Enclose the scale's value at t = `START`."""
    log_t = arb(START).log()
    exponent = sum(exact(rate) * value_at_start(inner) for inner, rate in scale.exps.items())
    return (exact(scale.power) * log_t + exact(scale.logs) * log_t.log() + exponent).exp()
