"""A family's formulas in doubles, and whether doubles are good enough for these parameters."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.balls import accuracy
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.hazard.sampling import BallRate, sharpened
from bounds.laws.law import Floats, Law
from bounds.laws.numeric.float_laws import IntegratedLaw, NumericLaw

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PROBES = np.array([1e-9, 1e-5, 2e-3, 0.1, 1, 30, 1000])
_LEAST, _MOST = 1e-290, 1e290
_STEP, _FIRST, _CELLS = 1 / 32, -1152, 1792
_LOWEST = float(np.exp(_STEP * _FIRST))


def in_doubles(law: PiecedLaw) -> Law:
    """The law in floats: by its formulas or, where those cancel or overflow, by a table made from balls."""
    direct = _Direct(law)
    return direct if direct.matches_balls() else IntegratedLaw(law.name, BallRate(law.ball_hazard, law.knots))


class _Direct(NumericLaw):
    def __init__(self, law: PiecedLaw) -> None:
        self.name, self._law = law.name, law

    @property
    def knots(self) -> Floats:
        return self._law.knots

    def matches_balls(self) -> bool:
        points = np.clip(np.nan_to_num(self.r_transform(_PROBES)), _LEAST, _MOST)
        rows = np.column_stack([_PROBES, points, self.cumulative_hazard(points), self.hazard(points)])
        return all(self._matches(*row) for row in rows.tolist())

    def _matches(self, level: float, point: float, H: float, h: float) -> bool:
        true_H, true_h = (float(sharpened(partial(f, arb(point)))) for f in (self._law.ball_H, self._law.ball_hazard))
        slack = 1e-10 * true_H + 1e-15 * point * true_h
        out_of_range = point == (_MOST if true_H < level else _LEAST)
        found = out_of_range or abs(true_H - level) <= slack
        return found and abs(H - true_H) <= slack and abs(h - true_h) <= 1e-9 * true_h

    def r_transform(self, y: ArrayLike) -> Floats:
        """One Newton step from a spline, where that is seen to be enough."""
        goal = np.asarray(y, dtype=float).ravel()
        with np.errstate(all="ignore"):
            found, covered = self._guess(goal)
            excess = self._cumulative_hazard(found) - goal
            step = excess / self._hazard(found)
            settled = covered & (np.abs(excess) <= 1e-8 * goal) & (np.abs(step) <= 1e-8 * found)
            found -= step
        if settled.all():
            return found.reshape(np.shape(y))
        if self._slope_at_zero:
            tiny = (goal >= 0) & (goal < _LOWEST)
            found[tiny], settled = goal[tiny] * self._slope_at_zero, settled | tiny
        if not settled.all():
            found[~settled] = super().r_transform(goal[~settled])
        return found.reshape(np.shape(y))

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            found, covered = self._guess(np.asarray(y, dtype=float))
        return found if covered.all() and (np.diff(found) > 0).all() else self.r_transform(y)

    @cached_property
    def _slope_at_zero(self) -> float | None:
        """1/h(0), if R is still that straight line where the spline starts."""
        with np.errstate(all="ignore"):
            slope = 1 / self._hazard(np.zeros(1))[0]
            return float(slope) if abs(np.exp(self._spline[0, 0]) / (_LOWEST * slope) - 1) < 1e-13 else None

    def _guess(self, goal: Floats) -> tuple[Floats, Any]:
        """R by the spline, and whether that covers each value."""
        place = np.log(goal) / _STEP - _FIRST
        covered = (place >= 0) & (place < _CELLS)
        place = np.where(covered, place, 0)
        cell = place.astype(int)
        (a, b, c, d), t = self._spline.take(cell, axis=1), place - cell
        found = np.exp(a + t * (b + t * (c + t * d)))
        covered &= (found > _LEAST) & (found < _MOST)
        return np.where(covered, found, 1.0), covered

    @cached_property
    def _spline(self) -> Floats:
        """Cubics for log R, each with its values and slopes at two neighbours on an even grid of log y."""
        ys = np.exp(_STEP * (_FIRST + np.arange(_CELLS + 1)))
        xs = super().r_transform(ys)
        with np.errstate(all="ignore"):
            logs, slopes = np.log(xs), _STEP * ys / (xs * self._floats("float_hazard", xs))
            rise, left, right = np.diff(logs), slopes[:-1], slopes[1:]
            return np.array([logs[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])

    def _floats(self, program: str, points: Floats) -> Floats:
        result, pieces = np.empty_like(points), self._law.pieces
        if len(pieces) == 1:
            result[:] = pieces[0].function(getattr(pieces[0].form, program), float)(points)[0]
            return result
        index = self.knots.searchsorted(points, side="right")
        for number, piece in enumerate(pieces):
            where = index == number
            if (inside := points[where]).size:
                result[where] = piece.function(getattr(piece.form, program), float)(inside)[0]
        return result

    def _hazard(self, points: Floats) -> Floats:
        values = self._floats("float_hazard", points)
        for index in np.flatnonzero(np.isnan(values) & (points < 1e9)) if np.isnan(values).any() else ():
            with accuracy():
                values[index] = float(self._law.ball_hazard(arb(points[index])))
        return values

    def _cumulative_hazard(self, points: Floats) -> Floats:
        values = self._floats("float_H", points)
        near = points < self._flat_until
        if near.any():
            # Near 0 the formula is a difference of nearly equal terms, while the hazard is all but constant.
            close = points[near]
            hazards = self._floats("float_hazard", np.outer(close, (1 + _NODES) / 2).ravel())
            values[near] = close * (hazards.reshape(-1, len(_NODES)) @ _WEIGHTS) / 2
        return values

    @cached_property
    def _flat_until(self) -> float:
        """How far from 0 the hazard is close enough to a straight line for a short quadrature to be exact."""
        ends = np.exp2(np.arange(-100.0, 100, 2))
        at_zero = self._floats("float_hazard", np.zeros(1))[0]
        full, half = self._floats("float_hazard", ends), self._floats("float_hazard", ends / 2)
        flat = (np.abs(full + at_zero - 2 * half) < 1e-7 * at_zero) & (ends * full < 1e-3)
        flat &= ends < min(self.knots, default=np.inf)
        count = int(np.argmin(flat))
        return float(ends[count - 1]) if count else 0.0
