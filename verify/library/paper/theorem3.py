"""Theorem 3: the exponential Efron-Stein inequality. Its left side is false.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import exp, log

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import spread
from verify.claims.terms import E, S, X

RIGHT = Part(
    "right",
    log(E(exp(lam * (X(k) - E(X(k)))))),
    lam * k / 2 * E(S(k) * (exp(lam * S(k)) - 1)),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part(
    "left",
    log(E(exp(lam * (E(X(k)) - X(k))))),
    lam**2 * (n - k + 1) / 2 * E(S(k - 1) ** 2),
    where=k > 1,
    erratum="theorem3-left",
)

CLAIM = Claim(
    "theorem3",
    "Exponential Efron-Stein inequality",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
)
