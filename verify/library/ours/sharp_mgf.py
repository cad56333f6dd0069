"""The exact worst-case log-MGF of an order statistic: that of the exponential with rate L.

`WorstLogMgf(u)` is the log-MGF at u of the k-th largest of n standard exponentials, less its mean. `paper/__init__.py`
has the notation, and says how to read a `Part`.
"""

from sympy import exp, log

from bounds.symbols import L, k, lam
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import WorstLogMgf
from verify.claims.terms import E, X

RIGHT = Part(
    "right",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    WorstLogMgf(lam / L),
    where=lam < k * L,
    sweep={lam: (k * L / 100, 4 * k * L / 5)},
)
LEFT = Part("left", log(E(exp(lam * (E(X(k)) - X(k))))), WorstLogMgf(-lam / L))

CLAIM = Claim(
    "sharp-mgf",
    "The worst-case log-MGF",
    Ranks(sizes=(2, 20, 1000)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="Equality holds for the exponential, so neither side can be improved. Every rank from 1 to n is covered.",
)
