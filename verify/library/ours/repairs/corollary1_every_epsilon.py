"""Corollary 1 without its condition gamma >= 1, which is what Lemmas 3 and 4 need.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from bounds.symbols import k
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.library.paper import corollary1

RIGHT = Part("right", corollary1.RIGHT.left, corollary1.RIGHT.right)
LEFT = Part("left", corollary1.LEFT.left, corollary1.LEFT.right, where=k > 1)

CLAIM = Claim(
    "corollary1-every-epsilon", "Corollary 1 for every ε", Levels(), (RIGHT, LEFT), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
