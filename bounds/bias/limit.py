"""Closed-form bounds on n·bias that hold for all n from some n on.

Write D = Y_(k) - t with t = -log(1 - tau). The bias is R'(t) E D - E g(D), where g(d) = R(t) + R'(t) d - R(t + d) is
convex, because R is concave, and is 0 at 0. g is squeezed between quartics, and the moments of D are bounded for all
larger n at once. docs/mathematics.md has the details.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np
from flint import arb

from bounds.balls import Real, exact
from bounds.formulas.program import evaluate
from bounds.laws import SymbolicLaw
from bounds.laws.assumptions import jumps_at

_RATIO = 1.1
_CELLS_A_WINDOW = 10


@dataclass(frozen=True)
class _Cell:
    """Where |d| runs from `inner` outward, g(d)/d² lies between `least` and `most`."""

    inner: arb
    least: arb
    most: arb


class Expansion:
    """The bias of one law at one level, expanded about the quantile."""

    def __init__(self, law: SymbolicLaw, tau: Fraction) -> None:
        self.law, self.tau, self.q = law, tau, arb(exact(1 - tau))
        self.t = -self.q.log()
        self.quantile = law.ball_R(self.t)
        self.slope = 1 / law.ball_hazard(self.quantile)
        cells = sorted(self._cells(), key=lambda cell: cell.inner.mid())
        self._quartics = {side: _quartics(cells, side) for side in (1, -1)}

    def drift(self, n: Real, remainder: Real, side: int) -> arb:
        """A bound on n·E D from this n on, at this remainder: from above if `side` is 1, else from below."""
        lost = (remainder + arb(0.5)) / self.q
        return 0.5 + (-n * (-lost / n).log1p() if side > 0 else lost)

    def beyond(self, start: int, side: int) -> arb:
        """A bound on side·n·bias for all n >= start. Each bound on n times a moment of D is monotone in n."""
        n, lost = arb(start), exact(1 - Fraction(1, self.tau.denominator))
        least_rank, mean = n * self.q - lost, self.drift(n, lost, 1)
        variance = n / (least_rank - 0.5) - n / (n + 0.5)
        central = 3 * (variance / n) ** 2 + 6 * variance / (n * least_rank**2)
        fourth = n * (central.root(4) + mean / n) ** 4
        if side > 0:
            bends = [square * (1 / self.q - 1) - quartic * fourth for square, quartic in self._quartics[-1]]
            return self.slope * mean - reduce(arb.max, bends, arb(0))
        bends = [square * (variance + mean**2 / n) + quartic * fourth for square, quartic in self._quartics[1]]
        return reduce(arb.min, bends) - self.slope * self.drift(n, arb(0), -1) if bends else arb.nan()

    def _cells(self) -> list[_Cell]:
        """Bounds on g(d)/d² for all d >= -t: from R'' close to 0, and beyond that from chords and tangents."""
        law, level = self.law, float(self.t)
        if (window := self._window()) is None:
            return []
        reach, low, high, bend = window
        cells = [_Cell(arb(0), bend.lower().max(arb(0)), bend.upper())]
        for sign, start, end in ((-1, low, level), (1, high, 64)):
            steps = np.geomspace(reach, end, math.ceil(math.log(end / reach, _RATIO)))[1:]
            points = [start, *map(arb, law.r_transform(level + sign * steps).tolist())]
            if sign < 0:
                points[-1] = arb(0)
            marks = []
            for point in points:
                d = law.ball_H(point) - self.t
                rise = sign * (self.slope - 1 / law.ball_hazard(point))
                marks.append((sign * d, self.slope * d - (point - self.quantile), rise))
            cells += [_between(*pair) for pair in pairwise(marks)]
        return [*cells, _Cell(marks[-1][0].lower(), arb(0), (self.slope / marks[-1][0]).upper())]  # g(d) <= R'(t) d

    def _window(self) -> tuple[float, arb, arb, arb] | None:
        """A reach in d, its ends in x, and -R''/2 there: the widest that pins that down, and holds no jump."""
        law, level, found = self.law, float(self.t), None
        jumps = [arb(evaluate(knot)) for knot in jumps_at(law)]
        for reach in min(level, 1) * np.geomspace(1e-4, 1e-12, 9):
            low, high = map(arb, law.r_transform([level - reach, level + reach]).tolist())
            window = low.union(high)
            if low < self.quantile < high and not any(window.overlaps(jump) for jump in jumps):
                bend = law.ball_slope(window) / (2 * law.ball_hazard(window) ** 3)
                found = reach, low, high, bend
                if bend.rad() < (abs(bend.mid()) + self.slope) / 2000:
                    break
        return found


def _between(first: tuple[arb, arb, arb], second: tuple[arb, arb, arb]) -> _Cell:
    """From |d|, g and its outward slope at two points. A line over d² is least at an end of any stretch."""
    (d0, g0, rise0), (d1, g1, rise1) = first, second
    middle, half, ends = (d0 + d1) / 2, (d1 - d0) / 2, (g0 / d0**2, g1 / d1**2)
    least = reduce(arb.min, (*ends, (g0 + rise0 * half) / middle**2, (g1 - rise1 * half) / middle**2))
    most = arb.max(*ends) * middle**2 / (d0 * d1)
    return _Cell(d0.min(d1).lower(), least.lower() if least > 0 else arb(0), most.upper())


def _quartics(cells: list[_Cell], side: int) -> list[tuple[arb, arb]]:
    """Pairs (c, K) with g(d) <= c d² + K d⁴ everywhere if `side` is 1, and g(d) >= c d² - K d⁴ if it is -1."""
    ratios = [cell.most if side > 0 else -cell.least for cell in cells]
    found = []
    for size in (*range(1, len(cells), 2 * _CELLS_A_WINDOW), len(cells)) if cells else ():
        square = reduce(arb.max, ratios[:size]).upper()
        rest = zip(ratios[size:], cells[size:], strict=True)
        quartic = reduce(arb.max, ((r - square) / cell.inner**2 for r, cell in rest if not r <= square), arb(0))
        found.append((side * square, quartic.upper()))
    return [pair for pair in found if all(value.is_finite() for value in pair)]
