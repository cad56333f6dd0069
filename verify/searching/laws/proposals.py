"""Random laws of a claim's class, and ways to vary one or make it plainer. A suspect's membership is proved later."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from bounds.errors import InputError
from bounds.laws import Law, distribution
from bounds.laws.patterns import Pattern, pattern
from bounds.numbers import rational, rounded
from bounds.order.location import around_mode
from verify.claims.assumptions import Assumption, Listed
from verify.searching.laws import hazard_moves
from verify.searching.laws.classes import Range, members_of
from verify.searching.laws.float_hazards import Sketch, sketch
from verify.searching.laws.hazard_moves import Rank, Shaper

_ANY = Range(0, math.inf)
_STEEPEST = 1000
"""How many times over a sigmoid's hazard may rise. Certifying its b takes time and memory in proportion."""


class Laws:
    """The laws that meet some assumptions by construction."""

    def __init__(self, assumes: Sequence[Assumption], rng: np.random.Generator) -> None:
        self.rng, self._shaper = rng, None
        self._listed = next((each for each in assumes if isinstance(each, Listed)), None)
        self._families: dict[Pattern, tuple[Range, ...]]
        if self._listed:
            self._families = {each: (_ANY,) * each.size for each in self._listed.patterns}
            return
        self._families, free_shapes = members_of(assumes)
        if free_shapes:
            self._shaper = Shaper(rng, free_shapes.trend, free_shapes.floored, free_shapes.shifts)

    @property
    def can_shape(self) -> bool:
        return self._shaper is not None

    def plain(self) -> Law:
        """An exponential, or a member of the list."""
        if self._listed:
            return distribution(str(self.rng.choice(self._listed.catalogue)))
        return sketch([float(self.rng.choice([1, 1, 1, 1, 1e-6, 1e6]))]) or self.plain()

    def is_plain(self, law: Law) -> bool:
        return law.name in self._listed.catalogue if self._listed else isinstance(law, Sketch) and not law.places

    def member(self, rank: Rank) -> Law:
        """Of a named family."""
        family = list(self._families)[self.rng.integers(len(self._families))]
        for _ in range(20):
            values = [self._value(dial) for dial in self._families[family]]
            if family.template.startswith("sigmoid") and not self._listed:  # it climbs near the order statistic
                values[2:] = (at := values[2] * float(around_mode(*rank, 0))), at * values[3]
            if law := self._built(family, values, 10 ** self.rng.uniform(-4, 4) if self.rng.random() < 0.3 else 1):
                return law
        return self.plain()

    def shaped(self, rank: Rank) -> Law:
        """Freely shaped, where the class allows that."""
        law = self._shaper.drawn(rank) if self._shaper else None
        if law and self._shaper and self._shaper.shifts and self.rng.random() < 0.3:
            law = self._shaper.shifted(law, rank)
        if law and self.rng.random() < 0.25:
            law = hazard_moves.stretched(law, hazard_moves.cut(10 ** self.rng.uniform(-4, 4), 1))
        return law or self.member(rank)

    def _value(self, dial: Range) -> float:
        rng = self.rng
        if dial is _ANY:
            return float(rng.choice([1, 1, 1, 1, -1, 0])) * 10 ** (rng.normal() * rng.choice([0.5, 1.5]))
        return dial.low * (dial.high / dial.low) ** rng.random() if dial.low > 0 else rng.uniform(dial.low, dial.high)

    def _built(self, family: Pattern, values: Sequence[float], factor: float = 1, digits: int = 3) -> Law | None:
        dials = self._families[family]
        if any(
            not (dial.length or dial is _ANY or dial.low <= v <= dial.high)
            for v, dial in zip(values, dials, strict=True)
        ):
            return None
        if family.template.startswith("sigmoid") and not self._listed and values[1] > _STEEPEST * values[0]:
            return None
        return family.law([rounded(v * factor**dial.length, digits) for v, dial in zip(values, dials, strict=True)])

    def _parts(self, law: Law) -> tuple[Pattern, list[float]] | None:
        for family in self._families:
            if (texts := family.match(law.name)) is not None:
                with suppress(InputError):
                    return family, [float(rational(text)) for text in texts]
        return None

    def varied(self, law: Law, rank: Rank) -> Law | None:
        rng, shaper = self.rng, self._shaper
        factor, move = math.exp(rng.normal() * rng.choice([0.1, 0.4, 1.5])), rng.random()
        if move < 0.12 and not self._listed:
            return self.stretched(law, factor**2)
        if isinstance(law, Sketch):
            if shaper is None:
                return self.member(rank)
            return shaper.shifted(law, rank) if shaper.shifts and move < 0.2 else shaper.varied(law, rank)
        if not (found := self._parts(law)) or not found[1]:
            return self.plain() if len(self._families) > 1 else None
        family, values = found
        index = int(rng.integers(len(values)))
        values[index] = values[index] * factor if values[index] and move < 0.9 else values[index] + math.log(factor)
        return self._built(family, values)

    def stretched(self, law: Law, factor: float) -> Law | None:
        if isinstance(law, Sketch):
            return hazard_moves.stretched(law, factor)
        return (found := self._parts(law)) and self._built(*found, factor)

    def with_knot(self, law: Law, place: float) -> Law | None:
        """A law whose hazard changes sharply here, and is otherwise much like this one."""
        if isinstance(law, Sketch) and self._shaper:
            return self._shaper.with_knot(law, place)
        if self._listed or self._shaper or not place > 0:
            return None
        floor = float(law.hazard(0.0))
        return self._built(
            pattern("sigmoid"), [floor, floor * 10 ** self.rng.uniform(0, 3), place, place / 500], digits=5
        )

    def plainer(self, law: Law) -> Iterator[tuple[Law, float]]:
        """Laws with shorter names, each with the factor by which it is stretched."""
        options: list[tuple[Law | None, float]] = []
        if isinstance(law, Sketch):
            options += hazard_moves.plainer(law)
        elif found := self._parts(law):
            family, values = found
            dials = zip(values, self._families[family], strict=True)
            unit = next((value ** (-1 / dial.length) for value, dial in dials if dial.length and value > 0), 1)
            options += (
                [] if self._listed else [(sketch([1]), float(law.hazard(0.0))), (self._built(*found, unit), unit)]
            )
            for index, value in enumerate(values):
                short = (Fraction(1), rounded(value, 1), rounded(value, 2))
                changes = (
                    [*values[:index], float(other), *values[index + 1 :]] for other in short if float(other) != value
                )
                options += [(self._built(family, changed, digits=5), 1) for changed in changes]
        trend = self._shaper.trend if self._shaper else 1
        for other, factor in options:
            in_order = not isinstance(other, Sketch) or all(trend * step >= 0 for step in np.diff(other.heights))
            if other and in_order and 0 < factor < math.inf and _length(other) < _length(law):
                yield other, factor


def _length(law: Law) -> tuple[int, bool, int]:
    """A sort key for simplicity: a short name, then steps before ramps, and then round numbers."""
    characters = len(law.name) - 12 * law.name.startswith("exponential")
    return characters, "ramps" in law.name, sum(character in "123456789" for character in law.name)
