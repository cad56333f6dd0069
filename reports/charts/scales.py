"""The axes of a chart: their ends, their ticks, and where a value lies along them.

A probability in a report may be 1e-5000, which no double holds. So a chart works in *coordinates*: on an axis from
`linear` a coordinate is the value itself, and on one from `logarithmic` or `stretched` it is log10 of the value.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from matplotlib.ticker import MaxNLocator

from reports.wording.text import power_of_ten

LARGEST_LOG = 300
"""A value within this many powers of ten of 1 is safely in the range of a double."""

_MOST_PLAIN_DECADES = 16
"""A logarithmic axis over more powers of ten than this is stretched, if it comes near 1. The glossary quotes it."""

_MOST_DECADES_WITH_MINOR_TICKS = 2.2
"""Below this span, a logarithmic axis has ticks at 2 and 5 times each power of ten too."""

_STRETCHED_TICK_POWERS = [multiple * 10**power for power in range(15) for multiple in (1, 3)]
"""A stretched axis may have ticks at 10 to plus or minus these powers: 1, 3, 10, 30, and so on."""

_MOST_STRETCHED_TICKS = 12

# The room that is left at each end of an axis, as a share of the range of the data.
_LINEAR_MARGIN = 0.05
_LOG_MARGIN = 0.04

_FURTHEST_PLACE = 3.0
"""A point that lies further off the axis than this many of its lengths is sent to the browser as lying here."""

_ROUNDING = 1e-9
"""A difference below this, in a logarithm or as a share of a value, is put down to rounding."""


class Tick(NamedTuple):
    coordinate: float
    label: str


@dataclass(frozen=True)
class Scale:
    """An axis, from the coordinate `low` to the coordinate `high`."""

    kind: Literal["linear", "log", "stretched"]
    """How the values, which the labels give, are spaced."""
    low: float
    high: float
    ticks: tuple[Tick, ...]
    forward: Callable[[float], float] = float
    """An increasing function from a coordinate to the quantity that is evenly spaced along the axis."""
    inverse: Callable[[float], float] = float
    """The inverse of `forward`."""
    takes_logs: bool = True
    """Whether a coordinate is log10 of the value. It can be so on a `linear` axis too: see `logarithmic`."""

    def place(self, coordinate: float) -> float:
        """Return how far along the axis a coordinate lies: 0 at `low`, and 1 at `high`."""
        start = self.forward(self.low)
        return (self.forward(coordinate) - start) / (self.forward(self.high) - start)

    @property
    def foot(self) -> float:
        """A coordinate just inside the low end, for marks of what lies infinitely far below."""
        return self._coordinate_at(0.025)

    @property
    def head(self) -> float:
        """A coordinate just inside the high end, for marks of what lies far above."""
        return self._coordinate_at(0.975)

    def _coordinate_at(self, share: float) -> float:
        """Invert `place`."""
        return self.inverse((1 - share) * self.forward(self.low) + share * self.forward(self.high))

    def thousandths(self, coordinate: float) -> int:
        """Return `place` in whole thousandths, for the browser. What lies far off the axis is brought nearer."""
        return round(1000 * max(-_FURTHEST_PLACE, min(self.place(coordinate), _FURTHEST_PLACE)))

    def placed_ticks(self) -> list[tuple[int, str]]:
        """Return each tick's place in thousandths, with its label."""
        return [(self.thousandths(coordinate), label) for coordinate, label in self.ticks]


def linear(values: Iterable[float]) -> Scale:
    """Return a linear axis with room for these values."""
    low, high = _padded_range(values, _LINEAR_MARGIN)
    tick_values = _round_numbers(MaxNLocator(5), low, high)
    digits = _digits_to_tell_apart(tick_values)
    ticks = []
    for value in tick_values:
        is_nonzero = abs(value) > _ROUNDING * (high - low)
        ticks.append(Tick(value, f"{value:.{digits}g}" if is_nonzero else "0"))
    return Scale("linear", low, high, tuple(ticks), takes_logs=False)


def logarithmic(logs: Iterable[float]) -> Scale:
    """Return an axis with room for the values that have these log10s. Its coordinates are always log10s.

    It is spaced logarithmically, with two exceptions. A range of less than a factor of 10 is spaced linearly, and a
    vast range that comes near 1 is `stretched`.
    """
    logs = list(logs)
    low, high = _padded_range(logs, _LOG_MARGIN)
    decades = high - low
    # "Near 1" means that some value is fewer powers of ten from 1 than the axis spans.
    if decades > _MOST_PLAIN_DECADES and min(map(abs, logs)) < decades:
        return stretched(logs)
    fits_doubles = abs(high) < LARGEST_LOG - 10
    if decades < 1 and fits_doubles:
        return _linear_in_values(logs)
    if 1 <= decades < _MOST_DECADES_WITH_MINOR_TICKS:
        powers = range(math.floor(low), math.ceil(high))
        candidates = [power + math.log10(multiple) for power in powers for multiple in (1, 2, 5)]
        tick_logs = [log for log in candidates if low <= log <= high]
    else:
        tick_logs = _round_numbers(MaxNLocator(6, integer=decades > 2), low, high)
    return Scale("log", low, high, tuple(Tick(log, _label_of_log(log)) for log in tick_logs))


def stretched(logs: Iterable[float]) -> Scale:
    """Return an axis that is evenly spaced in asinh(log10(value)/2), with room for the values that have these log10s.

    That is like log(value) near 1, and like log|log(value)| far from 1: a bound of 0.05 and a truth of 1e-5000 can both
    be read.
    """
    start, end = _padded_range(map(_stretch, logs), _LOG_MARGIN)
    low, high = _unstretch(start), _unstretch(end)
    least_gap = (end - start) / _MOST_STRETCHED_TICKS
    powers = [0] if low <= 0 <= high else []
    for sign in (-1, 1):
        for size in _STRETCHED_TICK_POWERS:
            power = sign * size
            if low <= power <= high and all(abs(_stretch(power) - _stretch(other)) > least_gap for other in powers):
                powers.append(power)
    ticks = tuple(Tick(power, power_of_ten(power)) for power in powers)
    return Scale("stretched", low, high, ticks, forward=_stretch, inverse=_unstretch)


def _linear_in_values(logs: Sequence[float]) -> Scale:
    """Return an axis that looks like a `linear` one, but whose coordinates are log10s."""
    plain = linear(10**log for log in logs)
    ticks = tuple(Tick(math.log10(value), label) for value, label in plain.ticks if value > 0)
    least_value = max(plain.low, plain.high / 50)  # the margin must not reach 0, which has no logarithm
    return Scale("linear", math.log10(least_value), math.log10(plain.high), ticks, forward=_exp10, inverse=math.log10)


def _round_numbers(locator: MaxNLocator, low: float, high: float) -> list[float]:
    return [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]


def _digits_to_tell_apart(values: Sequence[float]) -> int:
    """Return the fewest significant digits, from 4 to 16, with which the values all look different."""
    for digits in range(4, 16):
        if len({f"{value:.{digits}g}" for value in values}) == len(values):
            return digits
    return 16


def _label_of_log(log: float) -> str:
    """Write the value that has this log10, as `0.02`, `10⁻⁵` or `2·10⁻⁵`."""
    if abs(log) < 3:
        return f"{10**log:.3g}"
    power = math.floor(log + _ROUNDING)
    if log - power > _ROUNDING:
        return f"{10 ** (log - power):.3g}·{power_of_ten(power)}"
    return power_of_ten(power)


def _stretch(log: float) -> float:
    return math.asinh(log / 2)


def _unstretch(position: float) -> float:
    return 2 * math.sinh(position)


def _exp10(log: float) -> float:
    return float(10 ** min(log, LARGEST_LOG))


def _padded_range(values: Iterable[float], margin: float) -> tuple[float, float]:
    """Return the range of the values, widened by this share at each end. It is never a single point."""
    values = list(values) or [0.0]
    low, high = min(values), max(values)
    are_distinct = high - low > _ROUNDING * abs(high)
    padding_of_single_value = abs(high) / 10 or 0.5
    padding = margin * (high - low) if are_distinct else padding_of_single_value
    return low - padding, high + padding
