"""The float version of a distribution given by formulas: its cumulative hazard H, hazard h, and R, the inverse of H.

Usually the formulas are just evaluated in doubles. At some parameters they cancel or overflow, so they are first
compared at a few points with balls, Arb's rigorous intervals. If they fail, H is tabulated from values of h that are
computed in balls.

Simulations ask for millions of quantiles, so R is made fast: a cubic Hermite spline of log R against log y, for a level
(value) y of H, gives a guess that one Newton step completes. Where that step is not seen to be enough, the general root
finder takes over.

The constants are empirical. They set the speed and accuracy of floats, and no enclosure rests on them.
"""

from collections.abc import Callable
from functools import cached_property
from operator import attrgetter

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.balls import accuracy
from bounds.formulas.program import Program
from bounds.laws.arrays import Floats, Mask
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.hazard.double_accuracy import to_double_accuracy
from bounds.laws.hazard.formula import HazardFormulas
from bounds.laws.hazard.sampling import BallHazardSampler
from bounds.laws.inversion import NEWTON_TOLERANCE
from bounds.laws.law import Law
from bounds.laws.numeric.quadrature_law import QuadratureLaw
from bounds.laws.numeric.sampled_law import NumericLaw

_SMALLEST, _LARGEST = 1e-290, 1e290
"""The range in which a quantile is safe from underflow and overflow."""

_COMPARED_LEVELS = np.array([1e-9, 1e-5, 2e-3, 0.1, 1, 30, 1000])
"""The values of H at which floats are compared with balls."""

_TOLERANCE_OF_H = 1e-10
_TOLERANCE_OF_HAZARD = 1e-9
_ROUNDING_OF_A_POINT = 1e-15
"""The relative errors that this comparison allows. Those of H and h are what `Law` reports by default."""

_SPLINE_STEP = 1 / 32
_FIRST_SPLINE_NODE = -1152
_SPLINE_SEGMENTS = 1792
"""The spline's nodes are at log y = i/32, from i = -1152 on. So it covers log y from -36 to 20."""

_LOWEST_SPLINE_LEVEL = float(np.exp(_SPLINE_STEP * _FIRST_SPLINE_NODE))

_LINEAR_TOLERANCE = 1e-13
"""R is taken to be linear below the spline, if it is so to this relative error where the spline starts."""

_FARTHEST_REPAIR = 1e9
"""Up to this x, a hazard that comes out as NaN in floats is computed again in balls."""

_STRAIGHT_TOLERANCE = 1e-7
_SMALL_H = 1e-3
"""H is found by quadrature near 0, as far as h is a straight line to this relative error and H is below this."""

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)

_PROGRAM_OF_H = attrgetter("float_H")
_PROGRAM_OF_HAZARD = attrgetter("float_hazard")


def in_doubles(law: PiecewiseAnalyticLaw) -> Law:
    """Return the law in floats: by its formulas or, where those cancel or overflow, by a table made from balls."""
    by_formulas = _FormulasInDoubles(law)
    if by_formulas.matches_balls():
        return by_formulas
    return QuadratureLaw(law.name, BallHazardSampler(law.ball_hazard, law.knots))


class _FormulasInDoubles(NumericLaw):
    """A law's own formulas, evaluated in doubles."""

    def __init__(self, law: PiecewiseAnalyticLaw) -> None:
        self.name = law.name
        self._law = law

    @property
    def knots(self) -> Floats:
        return self._law.knots

    # The comparison with balls

    def matches_balls(self) -> bool:
        """Whether R, H and h in floats agree with balls at each of the compared levels."""
        points = np.clip(np.nan_to_num(self.r_transform(_COMPARED_LEVELS)), _SMALLEST, _LARGEST)
        rows = np.column_stack([_COMPARED_LEVELS, points, self.cumulative_hazard(points), self.hazard(points)])
        return all(self._matches_balls_at(level, point, H, h) for level, point, H, h in rows.tolist())

    def _matches_balls_at(self, level: float, point: float, H: float, h: float) -> bool:
        """Check one row of floats: `point` is meant to be R(level), and `H` and `h` are the values there."""
        true_H = float(to_double_accuracy(lambda: self._law.ball_H(arb(point))))
        true_h = float(self._law.accurate_hazard(arb(point)))
        slack = _TOLERANCE_OF_H * true_H + _ROUNDING_OF_A_POINT * point * true_h
        # `matches_balls` clipped the point. That is no fault if the true quantile lies beyond the same end.
        is_quantile_out_of_range = point == (_LARGEST if true_H < level else _SMALLEST)
        is_quantile_right = is_quantile_out_of_range or abs(true_H - level) <= slack
        return is_quantile_right and abs(H - true_H) <= slack and abs(h - true_h) <= _TOLERANCE_OF_HAZARD * true_h

    # H and the hazard

    def _evaluate(self, program_of: Callable[[HazardFormulas], Program], points: Floats) -> Floats:
        """Run a program at each point, taking it from the piece in which the point lies."""
        values = np.empty_like(points)
        pieces = self._law.pieces
        if len(pieces) == 1:
            (piece,) = pieces
            values[:] = piece.function(program_of(piece.form), float)(points)[0]
            return values
        piece_of_point = self.knots.searchsorted(points, side="right")
        for index, piece in enumerate(pieces):
            is_inside = piece_of_point == index
            inner_points = points[is_inside]
            if inner_points.size:
                values[is_inside] = piece.function(program_of(piece.form), float)(inner_points)[0]
        return values

    def _hazard(self, points: Floats) -> Floats:
        hazards = self._evaluate(_PROGRAM_OF_HAZARD, points)
        has_failed = np.isnan(hazards)
        if has_failed.any():
            for index in np.flatnonzero(has_failed & (points < _FARTHEST_REPAIR)):
                with accuracy():
                    hazards[index] = float(self._law.ball_hazard(arb(points[index])))
        return hazards

    def _cumulative_hazard(self, points: Floats) -> Floats:
        levels = self._evaluate(_PROGRAM_OF_H, points)
        is_near_zero = points < self._straight_until
        if is_near_zero.any():
            # There the formula for H is a difference of nearly equal terms, while a Gauss rule on h is all but exact.
            ends = points[is_near_zero]
            hazards = self._evaluate(_PROGRAM_OF_HAZARD, np.outer(ends, (1 + _GAUSS_NODES) / 2).ravel())
            levels[is_near_zero] = ends * (hazards.reshape(-1, len(_GAUSS_NODES)) @ _GAUSS_WEIGHTS) / 2
        return levels

    @cached_property
    def _straight_until(self) -> float:
        """How far from 0 the hazard is close enough to a straight line for a short quadrature to be accurate."""
        ends = np.exp2(np.arange(-100.0, 100, 2))
        (at_zero,) = self._evaluate(_PROGRAM_OF_HAZARD, np.zeros(1))
        at_ends = self._evaluate(_PROGRAM_OF_HAZARD, ends)
        at_middles = self._evaluate(_PROGRAM_OF_HAZARD, ends / 2)
        is_straight = np.abs(at_ends + at_zero - 2 * at_middles) < _STRAIGHT_TOLERANCE * at_zero
        has_small_H = ends * at_ends < _SMALL_H
        is_in_first_piece = ends < min(self.knots, default=np.inf)
        # On booleans, `argmin` finds the first False.
        first_failure = int(np.argmin(is_straight & has_small_H & is_in_first_piece))
        return float(ends[first_failure - 1]) if first_failure else 0.0

    # Quantiles

    def r_transform(self, y: ArrayLike) -> Floats:
        levels = np.asarray(y, dtype=float).ravel()
        with np.errstate(all="ignore"):
            points, is_covered = self._by_spline(levels)
            residual = self._cumulative_hazard(points) - levels
            newton_step = residual / self._hazard(points)
            # `NEWTON_TOLERANCE` is 1e-8. A step that is relatively so small leaves an error of about its square.
            has_small_residual = np.abs(residual) <= NEWTON_TOLERANCE * levels
            is_solved = is_covered & has_small_residual & (np.abs(newton_step) <= NEWTON_TOLERANCE * points)
            points -= newton_step
        if is_solved.all():
            return points.reshape(np.shape(y))
        if self._slope_of_R_at_zero:
            is_below_spline = (levels >= 0) & (levels < _LOWEST_SPLINE_LEVEL)
            points[is_below_spline] = levels[is_below_spline] * self._slope_of_R_at_zero
            is_solved |= is_below_spline
        if not is_solved.all():
            points[~is_solved] = super().r_transform(levels[~is_solved])
        return points.reshape(np.shape(y))

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        """Return the spline's guesses if it covers all of y and they increase, and otherwise the accurate R(y)."""
        with np.errstate(all="ignore"):
            points, is_covered = self._by_spline(np.asarray(y, dtype=float))
        return points if is_covered.all() and (np.diff(points) > 0).all() else self.r_transform(y)

    @cached_property
    def _slope_of_R_at_zero(self) -> float | None:
        """The slope 1/h(0), or None if R has already left that straight line where the spline starts."""
        with np.errstate(all="ignore"):
            slope = 1 / self._hazard(np.zeros(1))[0]
            at_first_node = np.exp(self._spline[0, 0])
            is_linear = abs(at_first_node / (_LOWEST_SPLINE_LEVEL * slope) - 1) < _LINEAR_TOLERANCE
        return float(slope) if is_linear else None

    def _by_spline(self, levels: Floats) -> tuple[Floats, Mask]:
        """Return guesses at R, and whether the spline covers each level. Where it does not, the guess is 1."""
        position = np.log(levels) / _SPLINE_STEP - _FIRST_SPLINE_NODE
        is_covered = (position >= 0) & (position < _SPLINE_SEGMENTS)
        position = np.where(is_covered, position, 0)
        segment = position.astype(int)
        t = position - segment
        constant, linear, quadratic, cubic = self._spline.take(segment, axis=1)
        points = np.exp(constant + t * (linear + t * (quadratic + t * cubic)))
        is_covered &= (points > _SMALLEST) & (points < _LARGEST)
        return np.where(is_covered, points, 1.0), is_covered

    @cached_property
    def _spline(self) -> Floats:
        """A column for each segment, with the coefficients of log R as a cubic in t, which runs from 0 to 1 on it.

        The cubic matches the value at both ends, and the slope, which is d(log R)/d(log y) = y/(R·h(R)).
        """
        levels = np.exp(_SPLINE_STEP * (_FIRST_SPLINE_NODE + np.arange(_SPLINE_SEGMENTS + 1)))
        points = super().r_transform(levels)
        with np.errstate(all="ignore"):
            logs = np.log(points)
            slopes = _SPLINE_STEP * levels / (points * self._evaluate(_PROGRAM_OF_HAZARD, points))
            rise = np.diff(logs)
            left_slope, right_slope = slopes[:-1], slopes[1:]
            quadratic = 3 * rise - 2 * left_slope - right_slope
            cubic = left_slope + right_slope - 2 * rise
            return np.array([logs[:-1], left_slope, quadratic, cubic])
