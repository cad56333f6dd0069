"""`b_upper`: a bound on n·|E X_(k) - Q| that is proved for every n.

Small n are enclosed one run at a time. For the rest, write D = Y_(k) - t with t = -log(1 - tau), so that
the bias is R'(t) E D - E g(D), where g(d) = R(t) + R'(t) d - R(t + d) is at least 0 because R is concave.
The moments of D are bounded for all larger n at once, and g is squeezed between two quartics.
docs/mathematics.md has the details.
"""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import islice, pairwise

import numpy as np
from flint import arb

from bounds.balls import accuracy, exact, fraction
from bounds.bias import bias, blocks, largest_bias, why_no_b
from bounds.formulas.program import evaluate
from bounds.laws import Law, SymbolicLaw
from bounds.laws.assumptions import jumps_at
from bounds.numbers import rounded

_ROUGH_BLOCKS, _LEAST_BLOCKS, _MOST_BLOCKS = 8, 16, 96
_GOOD_ENOUGH = 1.1
_WINDOWS = (0.1, 0.2, 0.4, 0.8, 1.6, 3.2)


@dataclass(frozen=True)
class _Cell:
    """Where |d| runs from `inner` outward, g(d)/d² lies between `least` and `most`."""

    inner: arb
    least: arb
    most: arb


@lru_cache(maxsize=1024)
def b_upper(law: Law, tau: Fraction, rough: bool = False) -> Fraction | None:
    """The bound, rounded up to 7 digits; `rough` gives a looser one sooner.

    None without a proved non-decreasing hazard, or where no b exists.
    """
    if not isinstance(law, SymbolicLaw) or law.tail_kind != "light" or why_no_b(law, tau):
        return None
    with accuracy():
        t = -arb(exact(1 - tau)).log()
        quantile = law.ball_R(t)
        slope = 1 / law.ball_hazard(quantile)
        cells = _cells(law, t, quantile, slope)
        if cells is None:
            return None
        scanned = attained = largest_bias(law, tau)[0].abs_upper()
        for number, (first, last) in enumerate(islice(blocks(tau), _MOST_BLOCKS), start=1):
            scanned = scanned.max(_over_run(law, tau, first, last, attained))
            if number % (_ROUGH_BLOCKS if rough else _LEAST_BLOCKS) == 0:
                rest = _beyond(last + 1, tau, slope, cells, float(t))
                if rough or rest < _GOOD_ENOUGH * scanned:
                    break
        bound = scanned.max(rest).abs_upper()
        return rounded(fraction(bound), 7, ROUND_CEILING) if bound.is_finite() else None


def _over_run(law: SymbolicLaw, tau: Fraction, first: int, last: int, attained: arb) -> arb:
    """A bound over one run. The bias is monotone there, so its size peaks at an end of any stretch."""
    sizes = [abs(bias(law, n, tau)) for n in (first, last)]
    if last - first <= 1:
        return (first * sizes[0]).max(last * sizes[1])
    bound = last * sizes[0].max(sizes[1])
    if bound < attained or not bound.is_finite() or last - first < first / 200:
        return bound
    middle = (first + last) // 2
    return _over_run(law, tau, first, middle, attained).max(_over_run(law, tau, middle, last, attained))


def _cells(law: SymbolicLaw, t: arb, quantile: arb, slope: arb) -> list[_Cell] | None:
    """Bounds on g(d)/d² for all d >= -t: from R'' close to 0, and beyond that because g and d² are monotone."""
    level, jumps = float(t), [arb(evaluate(knot)) for knot in jumps_at(law)]
    for reach in min(level, 1) * np.geomspace(1e-3, 1e-10, 8):
        low, high = map(arb, law.r_transform([level - reach, level + reach]).tolist())
        window = low.union(high)
        if low < quantile < high and not any(window.overlaps(jump) for jump in jumps):
            break
    else:
        return None
    bend = law.ball_slope(window) / (2 * law.ball_hazard(window) ** 3)
    cells = [_Cell(arb(0), bend.lower().max(arb(0)), bend.upper())]
    for sign, start, end in ((-1, low, level), (1, high, 64)):
        steps = np.geomspace(reach, end, math.ceil(math.log(end / reach) / 0.07))[1:]
        points = [start, *map(arb, law.r_transform(level + sign * steps).tolist())]
        if sign < 0:
            points[-1] = arb(0)
        ds = [law.ball_H(point) - t for point in points]
        gs = [slope * d - (point - quantile) for d, point in zip(ds, points, strict=True)]
        for (d0, g0), (d1, g1) in pairwise(zip(ds, gs, strict=True)):
            cells.append(_Cell(abs(d0).lower(), (g0 / d1**2).lower().max(arb(0)), (g1 / d0**2).upper()))
    cells.append(_Cell(ds[-1].lower(), arb(0), (slope / ds[-1]).upper()))  # g(d) <= R'(t) d
    return cells


def _beyond(start: int, tau: Fraction, slope: arb, cells: list[_Cell], t: float) -> arb:
    """A bound for all n >= start. Each moment bound below, of n times a moment of D, is monotone in n."""
    n, q, half = arb(start), arb(exact(1 - tau)), arb(0.5)
    fraction_lost = arb(exact(1 - Fraction(1, tau.denominator)))
    least_rank = n * q - fraction_lost
    mean_most = n * (q / 2 + half + fraction_lost) / (least_rank - half)
    mean_least = (1 + 1 / q) / 2
    variance_most = n / (least_rank - half) - n / (n + half)
    variance_least = 1 / q - 1
    central = 3 * (variance_most / n) ** 2 + 6 * variance_most / (n * least_rank**2)
    fourth = n * (central.root(4) + mean_most / n) ** 4
    second = variance_most + mean_most**2 / n
    steepest = reduce(arb.max, (cell.most for cell in cells))
    above, below = slope * mean_most, steepest * second - slope * mean_least
    for width in (arb(share * min(t, 1)) for share in _WINDOWS):
        near = [cell for cell in cells if not cell.inner > width]
        least = reduce(arb.min, (cell.least for cell in near))
        most = reduce(arb.max, (cell.most for cell in near))
        above = above.min(slope * mean_most - least * (variance_least - fourth / width**2))
        below = below.min(most * second + steepest * fourth / width**2 - slope * mean_least)
    return above.max(below)
