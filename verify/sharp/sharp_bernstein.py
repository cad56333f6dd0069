"""Lemmas 1 and 2 with the least variance factor: v = sum of 1/(iL)² on both sides, and c = 1/(kL)."""

from sympy import S, Symbol, exp, log, sqrt

from bounds.symbols import L, gamma, k, lam
from verify.claim import Claim, Part
from verify.proofs.common import chernoff, u
from verify.proofs.steps import Holds, Route, Uses, at_most
from verify.quantities import LogMgfLeft, LogMgfRight, OrderLeft, OrderRight, WorstVariance
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

v, c = WorstVariance() / L**2, 1 / (k * L)

RIGHT_MGF = Part(
    "right-mgf", LogMgfRight(lam), lam**2 * v / (2 * (1 - c * lam)), where=lam < 1 / c, sweep={lam: (1 / (4 * c),)}
)
LEFT_MGF = Part("left-mgf", LogMgfLeft(lam), lam**2 * v / 2)
RIGHT = Part("right", OrderRight(sqrt(2 * v * gamma) + c * gamma), exp(-gamma))
LEFT = Part("left", OrderLeft(sqrt(2 * v * gamma)), exp(-gamma))

i = Symbol("i", positive=True)
_RIGHT_PROOF = (
    Uses("sharp-mgf", "right"),
    Holds(
        "log-series",
        "Each term, with u = λ/(iL).",
        at_most(-log(1 - u) - u, u**2 / (2 * (1 - u))),
        (u < 1,),
        from_zero=(u, 1),
    ),
    Holds(
        "largest-scale",
        "The scale 1/(iL) is largest at i = k.",
        at_most(1 / (1 - lam / (i * L)), 1 / (1 - c * lam)),
        (i >= k, lam < 1 / c),
    ),
)
_LEFT_PROOF = (
    Uses("sharp-mgf", "left"),
    Holds("log-series-left", "Each term, with u = λ/(iL).", at_most(u - log(1 + u), u**2 / 2), from_zero=(u, 1)),
)

CLAIM = Claim(
    "sharp-bernstein",
    "Bernstein-form tails with sharp constants",
    Ranks(sizes=(2, 1000)),
    (RIGHT, LEFT, RIGHT_MGF, LEFT_MGF),
    assumes=(ASSUMPTION_1,),
    routes=(
        Route(RIGHT_MGF, "ours", _RIGHT_PROOF),
        Route(LEFT_MGF, "ours", _LEFT_PROOF),
        Route(RIGHT, "ours", (Uses("sharp-bernstein", "right-mgf"), *chernoff(RIGHT_MGF, RIGHT, v, c))),
        Route(LEFT, "ours", (Uses("sharp-bernstein", "left-mgf"), *chernoff(LEFT_MGF, LEFT, v, S.Zero))),
    ),
)
