"""Axes. Logarithmic ones take log10 of a figure, as doubles cannot hold the figures themselves."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from matplotlib.ticker import MaxNLocator

from reports.wording.looseness import power_of_ten

_PLAIN_DECADES = 16
_FAR = 3.0
_DEPTHS = [lead * 10**power for power in range(15) for lead in (1, 3)]


@dataclass(frozen=True)
class Scale:
    """`place` puts a figure between `low` and `high`, as a share of the way. `ticks` are figures and their labels.

    `bend` gives what is spaced evenly along the axis, and `unbend` is its inverse. If the scale `takes_logs`, then each
    figure that it is given is log10 of what its labels say.
    """

    kind: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]
    bend: Callable[[float], float] = float
    unbend: Callable[[float], float] = float
    takes_logs: bool = True

    def place(self, figure: float) -> float:
        return (self.bend(figure) - self.bend(self.low)) / (self.bend(self.high) - self.bend(self.low))

    @property
    def foot(self) -> float:
        """A figure just inside the low end, for marks of what lies infinitely far below."""
        return self._figure_at(0.025)

    @property
    def head(self) -> float:
        """The same at the high end."""
        return self._figure_at(0.975)

    def _figure_at(self, share: float) -> float:
        return self.unbend((1 - share) * self.bend(self.low) + share * self.bend(self.high))

    def thousandths(self, figure: float) -> int:
        """`place` for the browser. What lies far off the axis is brought near enough to be drawn."""
        return round(1000 * max(-_FAR, min(self.place(figure), _FAR)))

    def placed_ticks(self) -> list[tuple[int, str]]:
        return [(self.thousandths(at), label) for at, label in self.ticks]


def linear(values: Iterable[float]) -> Scale:
    low, high = _ends(values, 0.05)
    ticks = [float(tick) for tick in MaxNLocator(5).tick_values(low, high) if low <= tick <= high]
    digits = next((d for d in range(4, 16) if len({f"{tick:.{d}g}" for tick in ticks}) == len(ticks)), 16)
    return Scale(
        "linear",
        low,
        high,
        tuple((tick, f"{tick:.{digits}g}" if abs(tick) > 1e-9 * (high - low) else "0") for tick in ticks),
        takes_logs=False,
    )


def logarithmic(logs: Iterable[float]) -> Scale:
    """For a narrow range it is linear in the figures, and for a vast one it is `stretched`."""
    logs = list(logs)
    low, high = _ends(logs, 0.04)
    if high - low > _PLAIN_DECADES and min(map(abs, logs)) < high - low:
        return stretched(logs)
    if high - low < 1 and abs(high) < 290:
        plain = linear(10**log for log in logs)
        ticks = tuple((math.log10(tick), label) for tick, label in plain.ticks if tick > 0)
        return Scale(
            "linear", math.log10(max(plain.low, plain.high / 50)), math.log10(plain.high), ticks, _unlogged, math.log10
        )
    if 1 <= high - low < 2.2:
        marks = (power + math.log10(lead) for power in range(math.floor(low), math.ceil(high)) for lead in (1, 2, 5))
        named = ((m, _label(m)) for m in marks if low <= m <= high)
        return Scale("log", low, high, tuple(named))
    powers = [float(p) for p in MaxNLocator(6, integer=high - low > 2).tick_values(low, high) if low <= p <= high]
    return Scale("log", low, high, tuple((power, _label(power)) for power in powers))


def _label(log: float) -> str:
    power = math.floor(log + 1e-9)
    if abs(log) < 3:
        return f"{10**log:.3g}"
    return f"{10 ** (log - power):.3g}·" * (log - power > 1e-9) + power_of_ten(power)


def stretched(logs: Iterable[float]) -> Scale:
    """Logarithmic near 1, and doubly so far from it: a bound of 0.05 and a truth of 1e-5000 can both be read."""
    bent = _ends(map(_bent, logs), 0.04)
    low, high = map(_unbent, bent)
    ticks = [0] * (low <= 0 <= high)
    for power in (sign * depth for sign in (-1, 1) for depth in _DEPTHS):
        if low <= power <= high and all(abs(_bent(power) - _bent(tick)) > (bent[1] - bent[0]) / 12 for tick in ticks):
            ticks.append(power)
    return Scale("stretched", low, high, tuple((power, power_of_ten(power)) for power in ticks), _bent, _unbent)


def _bent(log: float) -> float:
    return math.asinh(log / 2)


def _unbent(bent: float) -> float:
    return 2 * math.sinh(bent)


def _unlogged(log: float) -> float:
    return float(10 ** min(log, 300))


def _ends(values: Iterable[float], margin: float) -> tuple[float, float]:
    found = list(values) or [0.0]
    low, high = min(found), max(found)
    room = margin * (high - low) if high - low > 1e-9 * abs(high) else abs(high) / 10 or 0.5
    return low - room, high + room
