"""Checking a law (distribution) against its definition as written, by a route that shares no rewrite with it.

SymPy rewrites a formula as it differentiates, integrates and simplifies, and a wrong rewrite would lead to a certified
result about the wrong law. So before a law is used, its cumulative hazard H, hazard h, survival function and density
are compared at some points with the definition, evaluated term for term by `bounds.formulas.reference`. "Typed" marks
such a reference value, and `rate` evaluates a hazard as a user typed it. A knot is a point where the formula changes,
and a ball is an interval of Arb. Agreement at some points guards against a fault, but is no proof.

This module is an independent check, and must stay one: it deliberately has its own difference quotient and its own
quadrature, and must not take its reference values from the code that it checks. A disagreement raises `ToolkitFault`,
as it means a bug in this package. The constants decide which faults are noticed. No value of a law depends on them.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from flint import arb, fmpq

from bounds.balls import Real, working_precision
from bounds.errors import ToolkitFault, quoted
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.hazard.chebyshev import LawWithTable
from bounds.laws.hazard.double_accuracy import to_double_accuracy
from bounds.laws.hazard.sample_points import OFF_CENTRE, just_right_of
from bounds.laws.hazard.sampling import TypedHazardSampler
from bounds.laws.law import Law

LEVELS = np.array([1e-6, 0.01, 0.7, 5, 40])
"""The values of H at which laws are compared."""

TOLERANCE = 1e-7
"""The relative difference that counts as a disagreement."""

ROUNDING_OF_A_POINT = 1e-15
"""The relative error of a point in doubles. It moves H(x) by this times x·h(x)."""

_SMALLEST, _LARGEST = 1e-290, 1e290
"""Laws are compared only where x and H are safely inside the range of doubles."""

_BESIDE_A_KNOT = 2e-10
"""The relative distance from a knot of the points that are checked on either side of it."""

_MOST_KNOTS = 60
_MOST_INTERVALS = 300
"""Longer lists of places to check are thinned to about these lengths."""

_COARSE_EDGES = np.exp2(np.arange(-256.0, 1000, 16))
"""The intervals in which the singularities of a typed formula are looked for."""

_STEP_BITS = 120
_QUOTIENT_BITS = 512
"""A difference quotient with a relative step of 2**-120 loses 120 bits, so it starts at this precision."""

_TIE_BITS = 2**15
"""The precision, about 10,000 digits, at which two sides that floats took for equal are compared again."""

_TIE_SPACING = 1.5
"""The greatest ratio of neighbouring points at which that is done."""

_LARGEST_H_FOR_DENSITY = 100
"""The density is checked only where H is below this, since exp(-H) magnifies the error of H."""

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(13)


def agree(name: str, what: str, ours: Real | float, typed: Real | float, slack: Real | float = 0.0) -> None:
    """Raise `ToolkitFault` if two values certainly differ by more than `slack`. NaN agrees with anything.

    `name` is the law's and `what` says which value it is, for the message.
    """
    with working_precision(128):
        if abs(arb(ours) - arb(typed)) > arb(slack):
            values = f"{arb(ours).mid().str(9, radius=False)} here and {arb(typed).mid().str(9, radius=False)} as typed"
            raise ToolkitFault(f"{quoted(name)} was not read faithfully: {what} is {values}")


def check_family(law: PiecewiseAnalyticLaw, typed_H: Callable[[fmpq], Real]) -> None:
    """Check a family's compiled formulas against its H as written, and against a difference quotient of that."""

    def difference_quotient(point: fmpq, step: fmpq) -> Real:
        return (typed_H(point + step) - typed_H(point)) / step

    for point in _points_to_check(law):
        rational = just_right_of(point)
        step = fmpq(*point.as_integer_ratio()) / 2**_STEP_BITS
        H = to_double_accuracy(partial(typed_H, rational))
        h = to_double_accuracy(partial(difference_quotient, rational, step), least=_QUOTIENT_BITS)
        _check_at_point(law, point, H, h, TOLERANCE * H + h * point * ROUNDING_OF_A_POINT)


def check_formula(law: PiecewiseAnalyticLaw, typed: Law, rate: TypedHazardSampler) -> None:
    """Check the pieces that SymPy made of a user's hazard.

    H is compared with that of `typed`, which integrates the text numerically. The hazard is compared with `rate`, the
    text itself, between each two of its singularities, so that a missing piece shows.
    """
    for point in _points_to_check(law):
        H = float(typed.cumulative_hazard(point))
        h = rate.ball(just_right_of(point))
        _check_at_point(law, point, arb(H), h, TOLERANCE * H + 10 * typed.uncertainty(point))
    edges = rate.refined_grid(_COARSE_EDGES).edges
    inner_points = edges[:-1] + np.diff(edges) * OFF_CENTRE
    for point in _thinned(inner_points.tolist(), _MOST_INTERVALS):
        rational = just_right_of(point)
        # Both values are enclosures, so no slack is needed.
        agree(law.name, f"the hazard at x = {point:.6g}", law.accurate_hazard(rational), rate.ball(rational))


def check_table(law: LawWithTable, rate: TypedHazardSampler) -> None:
    """Check a tabulated H against a Gauss-Legendre rule on balls of the text, from an edge of the table to a point."""
    edges = law.table.edges
    for point in _points_to_check(law):
        # The last edge before the point. Edge 0 is never taken, as the hazard may have a pole at x = 0.
        start = float(edges[max(int(np.searchsorted(edges, point)) - 1, 1)])
        nodes = start + (point - start) * (1 + _GAUSS_NODES) / 2
        hazards = [rate.ball(just_right_of(node), guess=True) for node in nodes.tolist()]
        weighted_sum = sum(weight * hazard for weight, hazard in zip(_GAUSS_WEIGHTS.tolist(), hazards, strict=True))
        integral = weighted_sum * (point - start) / 2
        H_at_start, H_at_point = law.cumulative_hazard([start, point]).tolist()
        slack = TOLERANCE * H_at_point + 100 * law.uncertainty(point)
        agree(law.name, f"H at x = {point:.6g}", H_at_point, H_at_start + integral, slack)


def check_ties(law: Law, rate: TypedHazardSampler) -> None:
    """Check that where floats take the two sides of a comparison for equal, many more digits do not part them."""
    low, high = np.clip(law.r_transform(LEVELS[[0, -1]]), _SMALLEST, _LARGEST)
    count = 2 + int(np.log(high / low) / np.log(_TIE_SPACING))
    for point in np.geomspace(low, high, count).tolist():
        rational = just_right_of(point)
        # With `guess`, two sides that the usual precision cannot part count as equal. Without it the result is an
        # enclosure, computed with up to `most` bits.
        guessed = rate.ball(rational, guess=True)
        enclosed = rate.ball(rational, most=_TIE_BITS)
        agree(law.name, f"the hazard at x = {point:.6g}", guessed, enclosed, TOLERANCE * enclosed + 1e-300)


def _points_to_check(law: Law) -> list[float]:
    """Return the points at which H takes the `LEVELS`, and points on both sides of the knots."""
    knots = np.array(_thinned(law.knots.tolist(), _MOST_KNOTS))
    points = np.concatenate([law.r_transform(LEVELS), knots * (1 - _BESIDE_A_KNOT), knots * (1 + _BESIDE_A_KNOT)])
    is_in_range = (points > _SMALLEST) & (points < _LARGEST) & (law.cumulative_hazard(points) < _LARGEST)
    return points[is_in_range].tolist()


def _thinned(points: list[float], most_points: int) -> list[float]:
    return points[:: 1 + len(points) // most_points]


def _check_at_point(law: PiecewiseAnalyticLaw, point: float, H: arb, h: arb, slack_of_H: Real | float) -> None:
    """Compare the law's compiled functions at one point with the reference values `H` and `h`."""
    rational = just_right_of(point)
    where = f"at x = {point:.6g}"
    compiled_H = to_double_accuracy(lambda: law.ball_H(arb(rational)))
    agree(law.name, f"H {where}", compiled_H, H, slack_of_H)
    agree(law.name, f"H in floats {where}", float(law.cumulative_hazard(point)), H, slack_of_H)
    agree(law.name, f"the hazard {where}", law.accurate_hazard(rational), h, TOLERANCE * h)
    if H < _LARGEST_H_FOR_DENSITY:
        with working_precision(256):
            piece = law.pieces_at(arb(rational))[-1]
            survival, density = piece.function(piece.form.survival_and_density, arb)(arb(rational))
            # The survival function is exp(-H), so this product must be 1.
            agree(law.name, f"the survival function {where}", survival * compiled_H.exp(), 1, TOLERANCE)
            agree(law.name, f"the density {where}", density, h * survival, TOLERANCE * h * survival)
