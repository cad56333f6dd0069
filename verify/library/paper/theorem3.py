"""Theorem 3: the exponential Efron-Stein inequality. Its left side is false."""

from sympy import Lambda, exp

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n, s
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import LogMgfLeft, LogMgfRight, Spacing, spread

RIGHT = Part(
    "right",
    LogMgfRight(lam),
    lam * k / 2 * Spacing(k, 0, Lambda(s, s * (exp(lam * s) - 1))),
    where=k < n,
    sweep={lam: (1 / (5 * spread), k * L / 2)},
)
LEFT = Part(
    "left",
    LogMgfLeft(lam),
    lam**2 * (n - k + 1) / 2 * Spacing(k - 1, 0, Lambda(s, s**2)),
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
