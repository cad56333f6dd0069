"""Drawing and moving a claim's free parameters. Their units are not known, so several are tried."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.symbols import epsilon, gamma
from verify.checking.points import default_values, own_parameters
from verify.checking.regions.region import Region
from verify.checking.request import Params
from verify.claims.user.free_parameters import limits_of
from verify.searching.scoring.scorer import Scorer

GAMMA_REACH = (1e-4, 1e6)
_DIGITS = 10


class Frame(NamedTuple):
    """Where the order statistic lies, and the least and the most default value of each standard parameter."""

    centre: float
    spread: float
    n: float
    scales: dict[str, tuple[float, float]]


class Dials:
    def __init__(self, scorer: Scorer, region: Region, rng: np.random.Generator) -> None:
        self._scorer, self._region, self._rng, part = scorer, region, rng, scorer.part
        self._symbols = {symbol.name: symbol for symbol in part.ranges if symbol.name in region.names}
        self.names, self._own = list(self._symbols), own_parameters(part)
        self._limits = {
            name: limits_of(symbol, region.condition, set(part.ranges)) for name, symbol in self._symbols.items()
        }
        self._latest: tuple[Any, Frame | None] = None, None

    def frame(self, population: Any, params: Params) -> Frame:
        key = population, *(params.get(name) for name in ("n", "k", "tau"))
        if key == self._latest[0] and self._latest[1]:
            return self._latest[1]
        found = Frame(0, 1, float(params.get("n", 1)), {})
        if any(symbol != gamma for symbol in self._symbols.values()):
            try:
                model = self._scorer.model(population, params)
                for name in self._symbols.keys() - self._own - {gamma.name}:
                    values = map(float, default_values(model, self._scorer.part.ranges[self._symbols[name]]))
                    if sizes := [value for value in values if 1e-90 < value < 1e90]:
                        found.scales[name] = min(sizes), max(sizes)
                if self._own and 1e-90 < float(model.spread) < 1e90:
                    found = found._replace(centre=float(model.centre), spread=float(model.spread))
            except InputError:
                pass
        self._latest = key, found
        return found

    def _ends(self, name: str, population: Any, params: Params) -> tuple[float, float]:
        values = (None if end is None else self._region.value(end, population, params) for end in self._limits[name])
        low, high = (
            sign * math.inf if value is None else float(value) for sign, value in zip((-1, 1), values, strict=True)
        )
        return low, high

    def drawn(self, population: Any, shape: Params, share: float) -> Params:
        """`share` runs from 0 to 1 over the draws for one shape, so that the first parameter covers its range."""
        shares = [share, *self._rng.random(len(self.names))]
        return shape | {
            name: self.tidy(name, self._draw(name, population, shape, t))
            for name, t in zip(self.names, shares, strict=False)
        }

    def _draw(self, name: str, population: Any, shape: Params, share: float) -> float:
        rng, frame, (low, high) = self._rng, self.frame(population, shape), self._ends(name, population, shape)
        if math.isfinite(high - low) and (name in self._own or rng.random() < 0.7):
            return low + (high - low) / (1 + math.exp(rng.choice([5, 16]) * (0.5 - share)))
        if name not in self._own:
            least, most = (0.02, 3000) if name == gamma.name else frame.scales.get(name, (1, 1))
            if name == epsilon.name and rng.random() < 0.2:  # the far tail, which does not shrink as n grows
                most *= 10 * frame.n**0.5
            return max(low, 0) + least / 10 * (100 * most / least) ** share
        if rng.random() < 0.35 and low < (value := frame.centre + frame.spread * math.sinh(7 * share - 3.5)) < high:
            return value
        unit = 1 if name in self._region.whole else rng.choice([1, 1, frame.spread, 1 / frame.spread, frame.n**-0.5])
        size = unit * 10 ** (4 * share - 2)
        return low + size if low > -math.inf else high - size if high < math.inf else size * rng.choice([-1, 1])

    def jolted(self, population: Any, params: Params) -> tuple[Params, str]:
        """One parameter moves, by a ratio of its distance from 0 or from a limit, or by some spreads."""
        rng, name = self._rng, self.names[self._rng.integers(len(self.names))]
        value, size = float(params[name]), rng.normal() * rng.choice([0.03, 0.2, 1])
        origins = [0.0, *(end for end in self._ends(name, population, params) if math.isfinite(end))]
        if name in self._own and (rng.random() < 0.3 or not value):
            moved = value + size * rng.choice([self.frame(population, params).spread, 1, abs(value)])
        else:
            moved = (origin := origins[rng.integers(len(origins))]) + ((value - origin) or 1e-3) * math.exp(size)
            moved = moved if abs(moved - origin) > 1e-7 * abs(origin) else value  # floats could not follow
        if name == gamma.name and name not in self._own:
            moved = min(max(moved, min(GAMMA_REACH[0], value)), max(GAMMA_REACH[1], value))
        return params | {
            name: self.tidy(name, moved + (rng.integers(-1, 2) if name in self._region.whole else 0))
        }, name

    def carried(self, params: Params, before: Frame, after: Frame) -> Params:
        """The parameters keep their meaning, as far as it can be guessed, when the law or the shape changes."""
        rng, ratio, moved = self._rng, after.spread / before.spread, {}
        for name in self.names:
            value = float(params[name])
            if name in self._own:
                options = [value, value, value * ratio, value / ratio, after.centre + (value - before.centre) * ratio]
                moved[name] = (*options, value * after.n / before.n)[rng.integers(6)]
            elif name in before.scales and name in after.scales and rng.random() < 0.7:
                moved[name] = value * after.scales[name][0] / before.scales[name][0]
            elif name == gamma.name and rng.random() < 0.15:
                moved[name] = min(value * after.n / before.n, GAMMA_REACH[1])
        return params | {name: self.tidy(name, value) for name, value in moved.items()}

    def tidy(self, name: str, value: float) -> Fraction:
        """The nearest value with few digits that the parameter may take."""
        low, high = self._region.limits(name)
        value = math.copysign(min(max(abs(value), 1e-90), 1e90), value) if value and math.isfinite(value) else 0.0
        return min(max(Fraction(round(value)) if name in self._region.whole else rounded(value, _DIGITS), low), high)
