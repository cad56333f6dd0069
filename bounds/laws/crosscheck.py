"""Checking a law against its definition as typed, by a route that shares no rewrite with it.

A disagreement is a `ToolkitFault`: it says nothing about any claim.
"""

from collections.abc import Callable, Iterable

import numpy as np
from flint import arb, fmpq

from bounds.balls import Real, working_precision
from bounds.errors import ToolkitFault, quoted
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.hazard.chebyshev import Tabulated
from bounds.laws.hazard.sampling import TypedRate, just_right_of, sharpened
from bounds.laws.law import Law

LEVELS = np.array([1e-6, 0.01, 0.7, 5, 40])
"""The values of H at which laws are compared."""

_TOLERANCE = 1e-7
_TIE_BITS = 2**15
_QUOTIENT_BITS = 512
"""A difference quotient loses the 120 bits of its step, so it is no use to try it at 128."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(13)


def agree(name: str, what: str, ours: Real | float, typed: Real | float, slack: Real | float = 0.0) -> None:
    """Raise unless the values are within `slack` of each other. A ball that says nothing agrees with anything."""
    with working_precision(128):
        if abs(arb(ours) - arb(typed)) > arb(slack):
            values = f"{arb(ours).mid().str(9, radius=False)} here and {arb(typed).mid().str(9, radius=False)} as typed"
            raise ToolkitFault(f"{quoted(name)} was not read faithfully: {what} is {values}")


def check_family(law: PiecedLaw, typed_H: Callable[[fmpq], Real]) -> None:
    """Every compiled form of the law, against its H as written and a difference quotient of that."""
    for point in _points(law):
        here, step = just_right_of(point), fmpq(*point.as_integer_ratio()) / 2**120
        H = sharpened(lambda: typed_H(here))  # noqa: B023
        h = sharpened(lambda: (typed_H(here + step) - typed_H(here)) / step, least=_QUOTIENT_BITS)  # noqa: B023
        _compare(law, point, H, h, _TOLERANCE * H + h * point * 1e-15)


def check_formula(law: PiecedLaw, typed: Law, rate: TypedRate) -> None:
    """The pieces, against the text on both sides of every landmark, and H against the integral of the text."""
    for point in _points(law):
        H = float(typed.cumulative_hazard(point))
        _compare(law, point, arb(H), rate.ball(just_right_of(point)), _TOLERANCE * H + 10 * typed.uncertainty(point))
    edges = rate.landmarks(np.exp2(np.arange(-256.0, 1000, 16))).edges
    for point in _thinned((edges[:-1] + np.diff(edges) * 0.47).tolist(), 300):
        here = just_right_of(point)
        ours = sharpened(lambda: law.ball_hazard(arb(here)))  # noqa: B023
        agree(law.name, f"the hazard at x = {point:.6g}", ours, rate.ball(here))


def check_table(law: Tabulated, rate: TypedRate) -> None:
    """The float route, against a Gauss rule of its own on balls of the text."""
    edges = law.table.edges
    for point in _points(law):
        start = float(edges[max(int(np.searchsorted(edges, point)) - 1, 1)])
        places = start + (point - start) * (1 + _NODES) / 2
        heights = [rate.ball(just_right_of(place), guess=True) for place in places.tolist()]
        area = (
            sum(weight * height for weight, height in zip(_WEIGHTS.tolist(), heights, strict=True))
            * (point - start)
            / 2
        )
        before, after = law.cumulative_hazard([start, point]).tolist()
        slack = _TOLERANCE * after + 100 * law.uncertainty(point)
        agree(law.name, f"H at x = {point:.6g}", after, before + area, slack)


def check_ties(law: Law, rate: TypedRate) -> None:
    """Where floats took two sides for equal, many more digits must not tell them apart."""
    low, high = np.clip(law.r_transform(LEVELS[[0, -1]]), 1e-290, 1e290)
    for point in np.geomspace(low, high, 2 + int(np.log(high / low) / np.log(1.5))).tolist():
        here = just_right_of(point)
        guessed, sharper = rate.ball(here, guess=True), rate.ball(here, most=_TIE_BITS)
        agree(law.name, f"the hazard at x = {point:.6g}", guessed, sharper, _TOLERANCE * sharper + 1e-300)


def _points(law: Law) -> list[float]:
    knots = np.array(_thinned(law.knots.tolist(), 60))
    points = np.concatenate([law.r_transform(LEVELS), knots * (1 - 2e-10), knots * (1 + 2e-10)])
    return points[(points > 1e-290) & (points < 1e290) & (law.cumulative_hazard(points) < 1e290)].tolist()


def _thinned(points: list[float], most: int) -> Iterable[float]:
    return points[:: 1 + len(points) // most]


def _compare(law: PiecedLaw, point: float, H: arb, h: arb, slack: Real | float) -> None:
    here, where = just_right_of(point), f"at x = {point:.6g}"
    ours = sharpened(lambda: law.ball_H(arb(here)))
    agree(law.name, f"H {where}", ours, H, slack)
    agree(law.name, f"H in floats {where}", float(law.cumulative_hazard(point)), H, slack)
    agree(law.name, f"the hazard {where}", sharpened(lambda: law.ball_hazard(arb(here))), h, _TOLERANCE * h)
    if H < 100:
        with working_precision(256):
            piece = law.pieces_at(arb(here))[-1]
            survival, density = piece.function(piece.form.survival_and_density, arb)(arb(here))
            agree(law.name, f"the survival function {where}", survival * ours.exp(), 1, _TOLERANCE)
            agree(law.name, f"the density {where}", density, h * survival, _TOLERANCE * h * survival)
