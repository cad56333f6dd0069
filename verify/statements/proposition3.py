"""Proposition 3: the R-transform has the slope 1/h(R), and lies below its tangents."""

from sympy import Rational

from bounds.symbols import t, x
from verify.claim import Claim, Part
from verify.proofs.common import h, u, w
from verify.proofs.steps import Classical, Holds, Route, at_most, same
from verify.quantities import HazardAtR, RiseOfR, SlopeOfR
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Laws

_VALUES = (Rational(1, 1000), Rational(3, 10), 2, 40)

CONCAVE = Part("concave", RiseOfR(t, x), x / HazardAtR(t), sweep={x: _VALUES, t: _VALUES})
SLOPE = Part("slope", SlopeOfR(t), 1 / HazardAtR(t), sweep={t: _VALUES}, equality=True)

_PROOF = (
    Classical(
        "the mean value theorem for integrals",
        "R inverts H, the integral of h. So if R rises by u, then x = wu for a mean hazard w, and w ≥ h(R(t)).",
    ),
    Holds("tangent", "Divide by the hazard.", at_most(u, x / h), given=(same(x, w * u), w >= h)),
)
_INVERSE = Classical("the derivative of an inverse", "H(R(t)) = t and H′ = h ≥ L > 0, so h(R(t))·R′(t) = 1.")

CLAIM = Claim(
    "proposition3",
    "The R-transform is concave",
    Laws(),
    (CONCAVE, SLOPE),
    assumes=(ASSUMPTION_1,),
    note="Where the hazard jumps, R′ and h are taken from the right. The paper cites Boucheron and Thomas for this.",
    routes=(Route(CONCAVE, "printed", _PROOF), Route(SLOPE, "printed", (_INVERSE,))),
)
