"""Proposition 3: the R-transform has the slope 1/h(R), and lies below its tangents.

R is the inverse of the cumulative hazard, and h is the hazard rate. `RiseOfR(t, x)` is R(t + x) - R(t).
`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import Rational

from bounds.symbols import t, x
from verify.claims import ASSUMPTION_1, Claim, Laws, Part
from verify.claims.quantities import HazardAtR, RiseOfR, SlopeOfR

_VALUES = (Rational(1, 1000), Rational(3, 10), 2, 40)

CONCAVE = Part("concave", RiseOfR(t, x), x / HazardAtR(t), sweep={x: _VALUES, t: _VALUES})
SLOPE = Part("slope", SlopeOfR(t), 1 / HazardAtR(t), sweep={t: _VALUES}, equality=True)

CLAIM = Claim(
    "proposition3",
    "The R-transform is concave",
    Laws(),
    (CONCAVE, SLOPE),
    assumes=(ASSUMPTION_1,),
    note="Where the hazard jumps, R′ and h are taken from the right. The paper cites Boucheron and Thomas for this.",
)
