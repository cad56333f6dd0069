"""The law of a standardised variable Z on the whole line or on [0, 1], to which a location and a scale are added later.

Laws on [0, ∞) are defined by their cumulative hazard H = -log S alone. That would not do here, because far to the
left S(z) = P(Z > z) rounds to 1. So this kind of law has three formulas in z: F(z) = P(Z < z) for the left tail, S for
the right tail, and the density f. On each side of a middle point the small tail is computed by its own formula, and the
other tail as 1 minus that. The hazard is h = f/S, and R is the inverse of H.

The three formulas, and the functions that give them in floats, are written separately. They are checked against each
other at a few points when the law's `assumptions` are first asked for.

The `ball_` methods compute in balls, Arb's rigorous midpoint-radius intervals. A level is a value of H. A piece is an
interval on which the density has one formula, and a knot is where two pieces meet.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb, ctx, fmpq
from numpy.typing import ArrayLike

from bounds.balls import Real, accuracy, working_precision
from bounds.formulas.program import Program, evaluate
from bounds.formulas.symbolic.signs import nonnegative, vanishes
from bounds.laws import crosscheck
from bounds.laws.arrays import FloatFunction, FloatFunctions, Floats
from bounds.laws.certified import ball_inversion
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.hazard.analytic_pieces import NARROW_BALL_BITS, Piece, PiecewiseAnalyticLaw
from bounds.laws.hazard.formula import HazardFormulas
from bounds.laws.monotonicity import falls_at_an_end, falls_between, sampled_monotone
from bounds.symbols import x

z = sp.Symbol("z", real=True)

_BRACKET_ATTEMPTS = 6
"""How often the bracket around a quantile is widened before bisection takes over. Either way it is verified."""

_CHECK_BITS = 320
_CHECK_STEP_BITS = 100
"""The cross-check works at 320 bits, and takes a difference quotient with a relative step of 2**-100."""

_SMALLEST_CHECKED, _LARGEST_CHECKED = 1e-250, 1e250
_LEAST_DISTANCE_FROM_END = 1e-6
"""The cross-check skips a point of a size outside this range, or so close to the upper end that floats lose digits."""


class FloatFormulas(NamedTuple):
    """The functions of a standardised law in floats. They work with logarithms, so that far tails do not underflow."""

    log_F: FloatFunction
    log_S: FloatFunction
    log_density: FloatFunction
    inverse_of_log_F: FloatFunction
    inverse_of_log_S: FloatFunction


class _DensityFormula(HazardFormulas):
    """A piece's formula that is given by its density. The density is held in the field `H`, and there is no hazard."""

    variable = z

    @cached_property
    def density(self) -> sp.Expr:
        return self.H


@dataclass(frozen=True, eq=False)
class StandardisedFormulas:
    """The formulas that define a standardised law. They are in `z` and in the shape parameters, if there are any.

    Attributes:
        below: P(Z < z), used to the left of `middle`.
        above: P(Z > z), used from `middle` on.
        densities: The density on each piece, by the point at which the piece starts. The first starts the support.
        floats: Takes the shape parameters as floats, and returns the five functions of a `FloatFormulas`.
        middle: A point in the bulk of the law.
        end: The upper end of the support.
        symmetric: Whether the law is symmetric about `middle`. Certified results rely on this.
        variance: The variance in closed form, or None. It only decides exact equalities, if balls agree with it.
        forms: A cache of the compiled densities, which all members share.
        quantile_cost: The `Law.quantile_cost` of the members.
    """

    below: sp.Expr
    above: sp.Expr
    densities: Mapping[sp.Expr, sp.Expr]
    floats: Callable[..., FloatFunctions]
    middle: sp.Expr = sp.S.Zero
    end: sp.Expr = sp.oo
    symmetric: bool = False
    variance: sp.Expr | None = None
    forms: dict[sp.Expr, _DensityFormula] = field(default_factory=dict, repr=False)
    quantile_cost: int = 1

    @cached_property
    def tails(self) -> tuple[Program, Program]:
        """The compiled `below` and `above`."""
        return Program([self.below], z), Program([self.above], z)


class StandardisedLaw(PiecewiseAnalyticLaw):
    """The law of Z, with these `values` for its shape parameters. Users meet it only with a location and a scale."""

    has_hazard_formula = False

    def __init__(self, name: str, shape: StandardisedFormulas, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        pieces = []
        for start, density in shape.densities.items():
            form = shape.forms.setdefault(start, _DensityFormula(density))
            pieces.append(Piece(start, form, values))
        super().__init__(name, pieces)
        self.shape = shape
        self.values = values
        self.quantile_cost = shape.quantile_cost
        self.ends = float(self.pieces[0].start), float(shape.end)
        self._middle = float(shape.middle.xreplace(values))
        self._floats = FloatFormulas(*shape.floats(*map(float, values.values())))

    @property
    def certifiable(self) -> bool:
        return True

    def starts(self) -> list[arb]:
        """Return where each piece begins. That must be -∞ or a number that a double holds exactly."""
        return [arb(float(piece.start)) for piece in self.pieces]

    # Floats

    def _cumulative_hazard(self, x: Floats) -> Floats:
        points = np.minimum(x, self.ends[1])
        is_left = points < self._middle
        levels = np.empty_like(x)
        levels[is_left] = -np.log1p(-np.exp(self._floats.log_F(points[is_left])))
        levels[~is_left] = -self._floats.log_S(points[~is_left])
        return levels

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._floats.log_density(np.minimum(x, self.ends[1])) + self._cumulative_hazard(x))

    def r_transform(self, y: ArrayLike) -> Floats:
        levels = np.maximum(np.asarray(y, dtype=float), 0)
        is_below_median = levels < np.log(2)
        points = np.empty_like(levels)
        with np.errstate(all="ignore"):
            points[is_below_median] = self._floats.inverse_of_log_F(np.log(-np.expm1(-levels[is_below_median])))
            points[~is_below_median] = self._floats.inverse_of_log_S(-levels[~is_below_median])
        return points

    # Balls

    def ball_tails(self, point: arb) -> tuple[arb, arb]:
        start, end = self.ends
        if point <= start:
            return arb(0), arb(1)
        if point >= end:
            return arb(1), arb(0)
        if not point.is_finite():
            return arb.nan(), arb.nan()
        if self.shape.symmetric:
            # Close to the middle the formulas may cancel. By symmetry F is 1/2 at the middle, so by the mean value
            # theorem F = 1/2 + offset·f(u) for some u between the point and the middle. That holds at any distance, so
            # the threshold is a free choice. It needs `_middle` to be exact: a symmetric law's middle is 0 or 1/2.
            offset = point - self._middle
            if abs(offset) < arb((1, -ctx.prec // 3)):  # arb((1, n)) is 2**n
                mass = offset * self.ball_density(point.union(arb(self._middle)))
                return 0.5 + mass, 0.5 - mass
        if point.is_exact() or self._is_narrow_and_on_one_side(point):
            return self._tails_by_formula(point)
        # F and S are monotone, so their values on the ball lie between those at its ends.
        F_at_lower, S_at_lower = self.ball_tails(point.lower())
        F_at_upper, S_at_upper = self.ball_tails(point.upper())
        return F_at_lower.union(F_at_upper), S_at_lower.union(S_at_upper)

    def _is_narrow_and_on_one_side(self, point: arb) -> bool:
        """Whether a ball is narrow, lies inside the support and does not contain the middle."""
        start, end = self.ends
        return bool(start < point < end and point != self._middle and point.rel_accuracy_bits() > NARROW_BALL_BITS)

    def _tails_by_formula(self, point: arb) -> tuple[arb, arb]:
        below, above = self.shape.tails
        # A formula may be true only on its own side, and the caller passes no ball that straddles the middle. Only a
        # beta law's `_middle` is rounded, and both of its formulas are true on the whole support.
        is_left = point < self._middle
        # The piece only supplies the values of the shape parameters, which all pieces share.
        (value,) = self.pieces[0].function(below if is_left else above, arb)(point)
        tail = arb(value)
        return (tail, 1 - tail) if is_left else (1 - tail, tail)

    def columns(self, piece: Piece, points: list[arb]) -> list[list[arb]]:
        F, S = zip(*map(self.ball_tails, points), strict=True)
        (densities,) = piece.function(piece.form.exact_density, arb, many=True)(points)
        return [list(F), list(S), densities]

    def ball_H(self, point: arb) -> arb:
        """Enclose H on a ball, from whichever tail is the smaller."""
        F, S = self.ball_tails(point)
        if S.is_zero():
            return arb.pos_inf()
        return -(-F).log1p() if F < 0.5 else -S.log()

    def ball_hazard(self, point: arb) -> arb:
        density = self.ball_density(point)
        _, S = self.ball_tails(point)
        return density / S

    def ball_R(self, y: arb) -> arb:
        if not (y > 0 and y.is_finite()):
            return arb.nan()
        guess = arb(float(self.r_transform(float(y))))
        # Each step about doubles the correct bits, so about log2(precision) steps are needed. The guess and its radius
        # need not be right: `enclose_near` returns a ball only if H(low) < y < H(high) is shown at its ends, and H
        # never falls.
        guess = ball_inversion.newton_steps(self, guess, y, steps=ctx.prec.bit_length() - 3)
        # The quantile may be 0, where its own rounding gives no room, so that of y is allowed for too.
        residual = abs(self.ball_H(guess) - y) + ball_inversion.rounding_of(y)
        radius = ball_inversion.likely_radius(self, guess, residual, ball_inversion.rounding_of(abs(guess)))
        quantile = (
            ball_inversion.enclose_near(self, guess, y, radius, _BRACKET_ATTEMPTS) if radius.is_finite() else None
        )
        return self._quantile_by_bisection(y) if quantile is None else quantile

    def _quantile_by_bisection(self, y: arb) -> arb:
        """Enclose a quantile that doubles cannot hold, by bisecting a variable w that is logarithmic near the ends."""

        def point_at(w: arb) -> arb:
            is_on_whole_line = self.ends[1] == np.inf
            return (w.sinh() if is_on_whole_line else 1 / (1 + (-w).exp())).mid()

        w_low, w_high = arb(-ball_inversion.BISECTION_RANGE), arb(ball_inversion.BISECTION_RANGE)
        for _ in range(ctx.prec + ball_inversion.EXTRA_BISECTIONS):
            w_middle = ((w_low + w_high) / 2).mid()
            H = self.ball_H(point_at(w_middle))
            if y > H:
                w_low = w_middle
            elif y < H:
                w_high = w_middle
            else:
                break
        # The two ends are only guesses until `brackets_quantile` shows, in balls, that y lies between their levels.
        low, high = point_at(w_low), point_at(w_high)
        return low.union(high) if ball_inversion.brackets_quantile(self, low, high, y) else arb.nan()

    # Assumptions

    def hazard_floor(self) -> Real:
        """Return the hazard where the support starts, which is the density there: 0 at -∞, else NaN if h may fall."""
        if self.ends[0] == -np.inf:
            return fmpq(0)
        if not self._why_hazard_never_falls:
            return arb.nan()
        first = self.pieces[0]
        return evaluate(first.formula(first.form.density).xreplace({z: first.start}))

    @cached_property
    def assumptions(self) -> Assumptions:
        self._cross_check()
        # Assumption 1 of Zhang and Ong's paper asks for the support [0, ∞) and a positive hazard at 0 (`floor`).
        support = AssumptionCheck(False, "symbolic", "the support is not [0, ∞)")
        # The families split a density into pieces only where it has a corner.
        corners = len(self.pieces) - 1
        smooth = AssumptionCheck(corners == 0, "symbolic", f"the density has {corners} corners")
        return Assumptions(support=support, monotone=self._check_never_falls(), floor=support, smooth=smooth)

    def _check_never_falls(self) -> AssumptionCheck:
        if reason := self._why_hazard_never_falls:
            return AssumptionCheck(True, "symbolic", reason)
        sampled, witness = sampled_monotone(self, far=False)
        with accuracy():
            fall = falls_between(lambda point: self.ball_hazard(arb(point)), *witness) if witness else None
            return fall or falls_at_an_end(self) or sampled

    @cached_property
    def _why_hazard_never_falls(self) -> str | None:
        """The reason why the hazard is non-decreasing, or None if that is not shown.

        A log-concave density has a non-decreasing hazard. So does a non-decreasing density, since h = f/S and S falls.
        Both are shown from the slope of log f, which must not jump up at a knot. The density must not jump at all.
        """
        densities = [piece.formula(piece.form.density) for piece in self.pieces]
        log_slopes = [-_DensityFormula(density).score for density in densities]  # the score is -f'/f
        for left, right in pairwise(range(len(self.pieces))):
            knot = self.pieces[right].start
            is_continuous = vanishes((densities[left] - densities[right]).subs(z, knot))
            if not (is_continuous and (log_slopes[left] - log_slopes[right]).subs(z, knot) >= 0):
                return None
        if self._is_nonnegative_on_each_piece([-slope.diff(z) for slope in log_slopes]):
            return "the density is log-concave"
        return "the density never falls" if self._is_nonnegative_on_each_piece(log_slopes) else None

    def _is_nonnegative_on_each_piece(self, formulas: list[sp.Expr]) -> bool:
        """Whether each of these formulas is shown to be at least 0 on the matching piece."""
        edges = [*(piece.start for piece in self.pieces), self.shape.end]
        intervals = zip(formulas, pairwise(edges), strict=True)
        return all(nonnegative(_restricted(formula, start, end)) for formula, (start, end) in intervals)

    def _cross_check(self) -> None:
        """Check the floats, the tails and the density against each other. A disagreement raises `ToolkitFault`."""
        start, end = self.ends
        for level, point in zip(crosscheck.LEVELS.tolist(), self.r_transform(crosscheck.LEVELS).tolist(), strict=True):
            is_of_moderate_size = _SMALLEST_CHECKED < abs(point) < _LARGEST_CHECKED
            if is_of_moderate_size and start < point < end - _LEAST_DISTANCE_FROM_END:
                with working_precision(_CHECK_BITS):
                    self._cross_check_at(point, level)

    def _cross_check_at(self, point: float, level: float) -> None:
        """Make the checks at one point, at which the floats say that H equals `level`."""
        exact_point = arb(point)
        step = abs(exact_point) / 2**_CHECK_STEP_BITS
        H, h = self.ball_H(exact_point), self.ball_hazard(exact_point)
        difference_quotient = (self.ball_H(exact_point + step) - H) / step
        slack_of_H = crosscheck.TOLERANCE * H + crosscheck.ROUNDING_OF_A_POINT * h * abs(point)
        slack_of_h = crosscheck.TOLERANCE * h
        where = f"at z = {point:.6g}"
        crosscheck.agree(self.name, f"H in floats {where}", float(self.cumulative_hazard(point)), H, slack_of_H)
        crosscheck.agree(self.name, f"the level of the quantile {where}", level, H, slack_of_H)
        crosscheck.agree(self.name, f"the hazard in floats {where}", float(self.hazard(point)), h, slack_of_h)
        crosscheck.agree(self.name, f"the hazard {where}", difference_quotient, h, slack_of_h)


def _restricted(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Substitute for z a function of the positive symbol x whose range is the interval from `start` to `end`.

    A sign that is proved for all x > 0 then holds on that interval. On the whole line z itself will do.
    """
    if start is -sp.oo:
        return expr if end is sp.oo else expr.xreplace({z: end - x})
    if end is sp.oo:
        return expr.xreplace({z: start + x})
    return expr.xreplace({z: start + (end - start) * x / (1 + x)})
