"""Analytic continuation of a formula from a panel to a complex rectangle around it, in ball arithmetic.

A *panel* is a real interval that gets a Gauss rule. The rule's error bound needs a function that agrees with the
integrand on the panel, and is analytic and bounded on an ellipse. The arithmetic here evaluates such a function on a
rectangle that holds the ellipse. A finite result proves it analytic there. Any operation that cannot show that gives
NaN, and the panel is then split.

Some operations have branches: `abs`, `min`, `max`, and the law's own functions, which change formula at its knots. If
the formula's kinks have all been *solved* for, and no panel has one inside it, then one branch holds on the whole
panel, and the value at the centre says which. Otherwise one branch must be seen to hold on the whole rectangle.

The law's functions are F (distribution), S (survival), f (density), H = -log S, h = f/S and the quantile. A law is that
of loc + scale·Z, and its formulas are in the standard coordinate z.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from flint import acb, arb, fmpq

from bounds.balls import Real, exact, plus_or_minus
from bounds.formulas.arithmetic.operations import ANALYTIC, BALL, Arithmetic
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw

_NOT_ANALYTIC = acb(arb.nan(), arb.nan())

_TRIAL_REACH, _TRIAL_SLACK = 3, 2
"""A quantile's trial rectangle is 3 times its first-order move, plus twice the radius of its centre. They bear only on
how often the proof succeeds."""

_LOOSE_HAZARD = 4
"""If the radius of a hazard's ball is over a quarter of its size, a second enclosure is tried. Only tightness depends
on it."""


class Continued(NamedTuple):
    """A number of this arithmetic: a function's values at the centre of a panel, and on the rectangle around it."""

    centre: Real
    box: acb
    """The values on the rectangle. They are finite only if the function is analytic there."""


def continued(value: Real) -> Continued:
    """A constant as a number of this arithmetic."""
    return Continued(value, acb(value))


class LawInBalls(Protocol):
    """What is needed here of a `Support`."""

    base: PiecewiseAnalyticLaw
    loc: Real
    scale: Real

    @property
    def balls(self) -> Arithmetic: ...

    @property
    def plain_hazard(self) -> bool: ...

    def z(self, x: Real) -> Real: ...

    def quantile(self, p: Real) -> Real: ...


def continuation_arithmetic(law: LawInBalls, solved: bool) -> Arithmetic:
    """The operations on `Continued` numbers. `solved` says that no kink of the formula lies inside the panel."""
    branches = _Branches(law, solved)
    return {
        **_WITHOUT_BRANCHES,
        "Max": branches.maximum,
        "Min": branches.minimum,
        "Abs": branches.absolute_value,
        "quantile": branches.quantile,
        **{name: partial(branches.law_function, name) for name in ("F", "survival", "H", "f", "h")},
    }


def _analytic_operation(name: str) -> Callable[..., Continued]:
    on_reals, on_rectangles = BALL[name], ANALYTIC[name]

    def apply(*arguments: Continued) -> Continued:
        centres = (argument.centre for argument in arguments)
        rectangles = (argument.box for argument in arguments)
        return Continued(on_reals(*centres), on_rectangles(*rectangles))

    return apply


def _step_function(name: str) -> Callable[[Continued], Continued]:
    """`floor` or `ceiling`. Either continues as a constant, if its argument stays clear of every whole number."""

    def apply(argument: Continued) -> Continued:
        level = arb(BALL[name](argument.box.real))
        is_constant = level.is_exact() and not argument.box.real.contains_integer()
        return Continued(level, acb(level) if is_constant else _NOT_ANALYTIC)

    return apply


_WITHOUT_BRANCHES: Arithmetic = {
    **{name: _analytic_operation(name) for name in ANALYTIC},
    "number": lambda value: continued(exact(value)),
    "ipow": lambda base, power: Continued(BALL["ipow"](base.centre, power), base.box**power),
    "floor": _step_function("floor"),
    "ceiling": _step_function("ceiling"),
}


class _Branches:
    """The operations that must pick a branch before they can be continued."""

    def __init__(self, law: LawInBalls, solved: bool) -> None:
        self._law = law
        self._solved = solved

    def maximum(self, first: Continued, second: Continued) -> Continued:
        return self._by_order(first, second, if_greater=first, if_less=second)

    def minimum(self, first: Continued, second: Continued) -> Continued:
        return self._by_order(first, second, if_greater=second, if_less=first)

    def absolute_value(self, value: Continued) -> Continued:
        negated = Continued(-value.centre, -value.box)
        return self._by_order(value, continued(fmpq(0)), if_greater=value, if_less=negated)

    def _by_order(self, first: Continued, second: Continued, if_greater: Continued, if_less: Continued) -> Continued:
        """One of two results, by whether `first` is greater or less than `second` on the whole panel."""
        difference = first.centre - second.centre if self._solved else (first.box - second.box).real
        # Soundness needs this test even if the kinks are solved. They mark where the difference is 0, but it could also
        # change its sign across a pole or a jump, and then the centre would not speak for the whole panel.
        are_analytic = first.box.is_finite() and second.box.is_finite()
        if are_analytic and difference > 0:
            return if_greater
        if are_analytic and difference < 0:
            return if_less
        return Continued(arb.nan(), _NOT_ANALYTIC)

    def quantile(self, p: Continued) -> Continued:
        """The law's quantile function, by one step of Picard's iteration.

        As a function of p, the quantile z solves z' = 1/f(z). If one step maps a trial rectangle into itself, then the
        solution is analytic, and stays in the image.
        """
        law, base = self._law, self._law.base
        if not (p.box.is_finite() and 0 < p.centre < 1):
            return Continued(arb.nan(), _NOT_ANALYTIC)
        value = law.quantile(p.centre)
        centre = arb(law.z(value))
        step = (p.box - p.centre).union(acb(0))

        reach = (_TRIAL_REACH * step.abs_upper() / base.ball_density(centre)).abs_upper() + _TRIAL_SLACK * centre.rad()
        trial = acb(centre.mid() + arb(0, reach), arb(0, reach))
        low, high = base.ends
        if not (trial.is_finite() and low < trial.real < high):
            return Continued(value, _NOT_ANALYTIC)

        piece, *other_pieces = base.pieces_at(trial.real)
        # Along the segment from the centre to any p, z moves by the mean of (p - p.centre)/f(z). The segment stays in
        # `p.centre + step`, as `step` holds 0. While z is in `trial`, each value averaged lies in the quotient below,
        # and so does their mean, since a rectangle is convex. On two pieces, f would have no one formula to continue.
        image = centre + step / _density_on(piece, trial)
        maps_into_itself = not other_pieces and image.is_finite() and trial.contains(image)
        return Continued(value, law.loc + law.scale * image if maps_into_itself else _NOT_ANALYTIC)

    def law_function(self, name: str, x: Continued) -> Continued:
        """F, survival, H, f or h, continued from the piece in which the argument lies."""
        law = self._law
        centre = arb(law.z(x.centre))
        rectangle = (x.box - law.loc) / law.scale
        value = law.balls[name](x.centre)
        if not rectangle.is_finite():
            return Continued(value, _NOT_ANALYTIC)

        deciding_z = centre if self._solved else rectangle.real
        low, high = law.base.ends
        if deciding_z < low or deciding_z > high:  # outside the support they are constant
            return continued(value)
        if not low < deciding_z < high:
            return Continued(value, _NOT_ANALYTIC)
        piece, *other_pieces = law.base.pieces_at(deciding_z)
        if other_pieces:
            return Continued(value, _NOT_ANALYTIC)
        return Continued(value, self._off_axis(name, piece, centre, rectangle.union(acb(centre)), value))

    def _off_axis(self, name: str, piece: Piece, centre: arb, rectangle: acb, value: arb) -> acb:
        """One of the law's functions on a rectangle of z, given its `value` at the centre.

        Only f and h need complex values. F, S and H have the derivatives f, -f and h in z, and each moves by the mean
        of its derivative along the segment from the centre, times z - centre. The rectangle holds that segment. The
        derivative's enclosure is convex, and so holds the mean.
        """
        rate = self._hazard_on(piece, centre, rectangle) if name in ("h", "H") else _density_on(piece, rectangle)
        if name in ("f", "h"):
            return rate / self._law.scale
        derivative = -rate if name == "survival" else rate
        return value + derivative * (rectangle - centre)

    def _hazard_on(self, piece: Piece, centre: arb, rectangle: acb) -> acb:
        """The hazard of Z on a rectangle that holds the real point `centre`."""
        # A hazard is plain if its own formula encloses well, as it is no ratio of two tiny numbers.
        if self._law.plain_hazard:
            return piece.function(piece.form.exact_hazard, acb)(rectangle)[0]
        _, survival = self._law.base.ball_tails(centre)
        density = _density_on(piece, rectangle)
        # This is f/S, with S continued from the centre as in `_off_axis`.
        as_ratio = density / (survival - density * (rectangle - centre))
        if not density.is_finite() or as_ratio.rad() < abs(as_ratio.mid()) / _LOOSE_HAZARD:
            return as_ratio
        by_gronwall = _hazard_by_gronwall(piece, centre, rectangle, survival)
        return by_gronwall if by_gronwall.is_finite() and not as_ratio.rad() < by_gronwall.rad() else as_ratio


def _hazard_by_gronwall(piece: Piece, centre: arb, rectangle: acb, survival: arb) -> acb:
    """The hazard on a rectangle in a light tail, where f and S are both so steep that their ratio encloses poorly.

    Mills' ratio q = 1/h solves q' = score·q - 1, where score = -f'/f. So its move d = q - q0 from the centre solves
    d' = score·d + (score·q0 - 1). If |score| <= K and |score·q0 - 1| <= A on the rectangle, then Gronwall's inequality
    gives |d| <= A·(exp(K·r) - 1)/K at the distance r.
    """
    mills_ratio = survival / piece.function(piece.form.exact_density, arb)(centre)[0]
    score = piece.function(piece.form.exact_score, acb)(rectangle)[0]
    steepest = score.abs_upper()
    distance = (rectangle - centre).abs_upper()
    move = plus_or_minus(abs(score * mills_ratio - 1) * (steepest * distance).expm1() / steepest)
    return 1 / acb(mills_ratio + move, move)


def _density_on(piece: Piece, rectangle: acb) -> acb:
    return piece.function(piece.form.exact_density, acb)(rectangle)[0]
