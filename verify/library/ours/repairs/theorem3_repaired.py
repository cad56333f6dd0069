"""The left side of Theorem 3, repaired: the mean squared spacing becomes its worst case over where X_(k) falls.

That worst case is `SquaredMinimum(k - 1)`, the mean square of the least of k - 1 draws. `paper/__init__.py` has the
notation, and says how to read a `Part`.
"""

from bounds.symbols import k, lam, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import LogMgfLeft, SquaredMinimum

LEFT = Part("left", LogMgfLeft(lam), lam**2 * (n - k + 1) / 2 * SquaredMinimum(k - 1), where=k > 1)

CLAIM = Claim(
    "theorem3-repaired",
    "Exponential Efron-Stein on the left, repaired",
    Ranks(sizes=(2, 10, 100)),
    (LEFT,),
    assumes=(ASSUMPTION_1,),
)
