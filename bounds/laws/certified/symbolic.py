"""`SymbolicLaw`: a law (distribution) on [0, ∞) whose cumulative hazard H is given by formulas, piece by piece.

Here H = -log S for S(x) = P(X > x), h = H' is the hazard, R is the inverse of H, and L is the infimum of h. The
attribute `L` is h(0), which is that infimum if h never falls. The one definition is evaluated in three ways: in balls
(Arb's rigorous intervals) by the base class, in floats by `numeric/double_precision.py`, and in mpmath.

Results about such a law can be certified if its far tail can be bounded, since no quadrature reaches infinity. Either
of two bounds will do, for u > x:

    S(u) ≤ S(x)·exp(-h(x)·(u - x))    if h never falls
    S(u) ≤ S(x)·(x/u)**(x·h(x))       if x·h(x) never falls
"""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import Literal

import mpmath
import sympy as sp
from flint import arb, ctx, fmpq
from numpy.typing import ArrayLike

from bounds.balls import Real, accuracy
from bounds.formulas.arithmetic.operations import BALL, MPMATH
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.arithmetic.stable_logs import underflows
from bounds.formulas.program import evaluate
from bounds.formulas.reference.tree import ball, from_sympy
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import crosscheck
from bounds.laws.arrays import Floats
from bounds.laws.certified import ball_inversion
from bounds.laws.certified.assumptions import check_never_rises, establish
from bounds.laws.certified.hazard_proofs import corner_heights, has_power_tail
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw
from bounds.laws.hazard.double_accuracy import NEARLY_ALL_BITS
from bounds.laws.law import Law
from bounds.laws.numeric.double_precision import in_doubles
from bounds.symbols import x

TailKind = Literal["light", "power"]
"""What bounds the far tail: a non-decreasing h(x), or a non-decreasing x·h(x)."""

_SECONDS_FOR_A_LIMIT = 10
"""The processor time that SymPy gets for the limit of a hazard. It affects only whether the limit is known."""

_LIMIT_CHECK_EXPONENT = 1000
_LIMIT_CHECK_BITS = 2048
_LIMIT_CHECK_TOLERANCE = 1e-6
"""SymPy's finite limit is believed only if the hazard at 2**1000 is this close to it. That guards against a gross
error of SymPy's. It is not a proof, so what is certified from the limit still trusts SymPy."""

_FAR_EXPONENTS = (64, 128, 256, 1024, 2**60)
"""The trend of the hazard is read at a typical point times these powers of two. Only the estimate of L uses them."""

_SMALLEST, _LARGEST = 1e-290, 1e290
"""A float outside this range may have lost digits to underflow or overflow, so balls are used in its place."""

_BRACKET_ATTEMPTS = 12
"""How often the bracket around a quantile is widened before bisection takes over. Either way it is verified."""


class SymbolicLaw(PiecewiseAnalyticLaw):
    """A law on [0, ∞) that is given by formulas, so that its functions can be enclosed in ball arithmetic.

    `distribution` returns one for most families. Beyond what every `Law` has, it offers the cumulative hazard `H` and
    the hazard `h` as SymPy expressions, and the enclosures `ball_H`, `ball_hazard` and `ball_R`.

    Args:
        name: Text that `distribution` reads back to the same law.
        pieces: The formulas for H, from left to right. The first starts at 0.
        typed_H: The definition that the compiled pieces are checked against. By default it is their own formulas,
            evaluated with no rewrite.

    >>> from bounds.laws import distribution
    >>> law = distribution("linear(1,2)")
    >>> law.H, law.h, law.L
    (x**2 + x, 2*x + 1, 1)
    >>> with accuracy():
    ...     law.ball_R(arb(6)).contains(2)
    True
    """

    def __init__(self, name: str, pieces: Sequence[Piece], typed_H: Callable[[fmpq], Real] | None = None) -> None:
        super().__init__(name, pieces)
        self._typed_H = typed_H or self._H_as_written

    # Formulas

    @cached_property
    def H(self) -> sp.Expr:
        """The cumulative hazard, as a SymPy expression in `x`."""
        return self._piecewise([piece.formula(piece.form.H) for piece in self.pieces])

    @cached_property
    def h(self) -> sp.Expr:
        """The hazard, as a SymPy expression in `x`."""
        return self._piecewise([piece.formula(piece.form.hazard) for piece in self.pieces])

    def _piecewise(self, formulas: list[sp.Expr]) -> sp.Expr:
        """Join one formula for each piece into one expression."""
        conditions = [x < piece.start for piece in self.pieces[1:]]
        return sp.Piecewise(*zip(formulas, [*conditions, True], strict=True))

    @cached_property
    def is_exponential(self) -> bool:
        """Whether the hazard is constant."""
        return not self.h.has(x)

    @cached_property
    def hazard_limit(self) -> sp.Expr | None:
        """The limit of the hazard at infinity, which may be infinite. It is None if SymPy finds none that we trust."""
        last = self.pieces[-1]
        hazard = last.formula(last.form.hazard)
        try:
            limit = within(_SECONDS_FOR_A_LIMIT, sp.limit, hazard, x, sp.oo, task="finding a hazard's limit")
        except Unfinished as error:
            self.remember_time_limit(error)
            return None
        if limit is sp.oo:
            return limit
        return limit if limit.is_comparable and self._comes_close_to(limit) else None

    def _comes_close_to(self, limit: sp.Expr) -> bool:
        """Whether the hazard far out agrees with a supposed limit, on the scale of that and of a typical hazard."""
        with accuracy(_LIMIT_CHECK_BITS):
            typical_hazard = self.ball_hazard(self._typical_point())
            difference = self.ball_hazard(arb(2) ** _LIMIT_CHECK_EXPONENT) - evaluate(limit)
            return bool(abs(difference) < _LIMIT_CHECK_TOLERANCE * (typical_hazard + evaluate(limit)))

    def _typical_point(self) -> arb:
        """Return the point, in the bulk of the law, at which H is about 1."""
        return arb(float(self.r_transform(1.0)))

    def mpmath_H(self, point: mpmath.mpf) -> mpmath.mpf:
        """Evaluate H at a point x ≥ 0, at mpmath's working precision."""
        begun = [piece for piece in self.pieces if evaluate(piece.start, arithmetic=MPMATH) <= point]
        piece = begun[-1]
        return evaluate(piece.formula(piece.form.H), {x.name: point}.__getitem__, MPMATH)

    def _H_as_written(self, point: fmpq) -> Real:
        """Evaluate H term for term, with none of the rewrites of its compilation, for the cross-check."""
        piece = self.pieces_at(arb(point))[-1]
        parameters = {symbol.name: ball(from_sympy(value), {}) for symbol, value in piece.values.items()}
        return ball(piece.form.written, {**parameters, x.name: point})

    # Assumptions

    @cached_property
    def assumptions(self) -> Assumptions:
        crosscheck.check_family(self, self._typed_H)
        return establish(self)

    def _check_never_rises(self) -> AssumptionCheck:
        return check_never_rises(self, sampled=super()._check_never_rises())

    @cached_property
    def tail_kind(self) -> TailKind | None:
        """`light` if h(x) is proved non-decreasing, else `power` if x·h(x) is on the last piece, else None."""
        monotone = self.assumptions.monotone
        if monotone.holds and monotone.evidence == "symbolic":
            return "light"
        return "power" if has_power_tail(self) else None

    @property
    def certifiable(self) -> bool:
        return self.tail_kind is not None

    # L, the least hazard

    def least_hazard(self, certified: bool) -> Real:
        # For a hazard that never falls, the base class gives h(0). If only samples showed that it never falls, this is
        # no proof of L, and `SampleModel.evidence` labels the result `numeric`.
        if not certified or self.assumptions.monotone.holds:
            return super().least_hazard(certified)
        # The hazard falls somewhere, or may. Its infimum is still known in three cases: it tends to 0 at an end, it
        # never rises and has a limit, or it is piecewise linear. NaN means that none applies.
        vanishes_at_an_end = self.L.is_zero or self.hazard_limit == 0
        if vanishes_at_an_end:
            return fmpq(0)
        is_proved_falling = self.falling.holds and self.falling.evidence == "symbolic"
        if is_proved_falling and self.hazard_limit is not None:
            return evaluate(self.hazard_limit)
        if heights := corner_heights(self):
            # The hazard is a line on each piece, and these are its values at their finite ends. The last piece cannot
            # slope down, or the hazard would turn negative, so the least of them is the infimum.
            return reduce(BALL["Min"], map(evaluate, heights))
        return arb.nan()

    def _hazard_at_start(self) -> arb:
        in_floats = super()._hazard_at_start()
        may_have_underflowed = in_floats < _SMALLEST and self.L.is_finite
        return arb(self.hazard_floor()) if may_have_underflowed else in_floats

    def _far_hazards(self) -> list[arb]:
        scale = self._typical_point()
        # arb((1, n)) is 2**n.
        hazards = [self.accurate_hazard(scale * arb((1, exponent))) for exponent in _FAR_EXPONENTS]
        return [hazard for hazard in hazards if hazard.rel_accuracy_bits() > NEARLY_ALL_BITS]

    # Floats

    @cached_property
    def _in_floats(self) -> Law:
        """The same law in floats, to which the methods below hand their work."""
        return in_doubles(self)

    def _cumulative_hazard(self, points: Floats) -> Floats:
        return self._in_floats._cumulative_hazard(points)

    def _hazard(self, points: Floats) -> Floats:
        return self._in_floats._hazard(points)

    def r_transform(self, y: ArrayLike) -> Floats:
        return self._in_floats.r_transform(y)

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        return self._in_floats.rough_r_transform(y)

    def uncertainty(self, x: float) -> float:
        return self._in_floats.uncertainty(x)

    def error_of_hazard(self, points: Floats) -> Floats:
        if self._hazard_is_a_ratio:
            return super().error_of_hazard(points)
        return self._relative_error_of_hazard * self.hazard(points) + UNDERFLOW

    @cached_property
    def _hazard_is_a_ratio(self) -> bool:
        """Whether the hazard is computed as a density over a tail probability, both of which may be tiny."""
        forms = {piece.form for piece in self.pieces}
        return any(underflows(form.hazard) for form in forms)

    # Quantiles in balls

    def ball_R(self, y: arb) -> arb:
        """Enclose R(y), the x with H(x) = y, for y > 0. The result is NaN if no enclosure is found."""
        guess = float(self.r_transform(float(y)))
        quantile = self._quantile_by_newton(arb(guess), y) if _SMALLEST < guess < _LARGEST else arb.nan()
        if quantile.is_finite() or not y > 0:
            return quantile
        return self._quantile_by_bisection(y)

    def _quantile_by_newton(self, guess: arb, y: arb) -> arb:
        # Each step about doubles the correct bits, so about log2(precision) steps are needed. The bracket is verified.
        guess = ball_inversion.newton_steps(self, guess, y, steps=ctx.prec.bit_length() - 2)
        residual = abs(self.ball_H(guess) - y)
        radius = ball_inversion.likely_radius(self, guess, residual, ball_inversion.rounding_of(guess))
        quantile = ball_inversion.enclose_near(self, guess, y, radius, _BRACKET_ATTEMPTS)
        return arb.nan() if quantile is None else quantile

    def _quantile_by_bisection(self, y: arb) -> arb:
        """Bisect log x. This is for a quantile that doubles cannot hold, or at which the hazard is 0 or infinite."""
        low, high = arb((1, -ball_inversion.BISECTION_RANGE)), arb((1, ball_inversion.BISECTION_RANGE))
        for _ in range(ctx.prec + ball_inversion.EXTRA_BISECTIONS):
            middle = (low * high).sqrt().mid()
            H = self.ball_H(middle)
            if H.is_finite() and H.overlaps(y):
                break
            if y > H:
                low = middle
            else:
                high = middle
        # A comparison above that balls could not decide may have gone the wrong way. This test, that
        # H(low) < y < H(high) is certain, is what makes the result an enclosure.
        return low.union(high) if ball_inversion.brackets_quantile(self, low, high, y) else arb.nan()
