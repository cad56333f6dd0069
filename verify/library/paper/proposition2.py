"""Proposition 2: the mean spacing is at most 1/(kL), with equality for the exponential.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, S

SPACING = Part("spacing", E(S(k)), 1 / (k * L), where=k < n)

CLAIM = Claim(
    "proposition2", "The mean spacing", Ranks(sizes=(2, 10, 100), most=MAX_N), (SPACING,), assumes=(ASSUMPTION_1,)
)
