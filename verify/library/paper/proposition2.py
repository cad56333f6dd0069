"""Proposition 2: the mean spacing is at most 1/(kL), with equality for the exponential."""

from sympy import Lambda

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, n, s
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Spacing

SPACING = Part("spacing", Spacing(k, 0, Lambda(s, s)), 1 / (k * L), where=k < n)

CLAIM = Claim(
    "proposition2", "The mean spacing", Ranks(sizes=(2, 10, 100), most=MAX_N), (SPACING,), assumes=(ASSUMPTION_1,)
)
