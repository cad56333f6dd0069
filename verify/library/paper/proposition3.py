"""Proposition 3 of Zhang and Ong (Appendix B): the R-transform of a law lies below its tangents.

For a law with the distribution function F, the R-transform R is the inverse of the cumulative hazard −log(1 − F). The
hazard rate h is the derivative of the cumulative hazard. For t > 0 and x > 0,

    R(t + x) − R(t) ≤ x/h(R(t))   and   R′(t) = 1/h(R(t))

`RiseOfR(t, x)` is R(t + x) − R(t), `HazardAtR(t)` is h(R(t)), and `SlopeOfR(t)` is R′(t). Assumption 1 is that the law
has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The proposition has no erratum,
and `derivations/proposition3.py` has its proof.

A `Part` is one inequality, left ≤ right. With `equality`, it is an equation. `Laws` makes the claim one about a law
alone, with no sample. `sweep` only chooses the values at which it is checked by default. `paper/__init__.py` has the
rest of the notation.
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
