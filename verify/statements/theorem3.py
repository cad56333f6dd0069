"""Theorem 3: the exponential Efron-Stein inequality. Its left side is false."""

from sympy import Derivative, Lambda, exp

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, lam, n
from verify.claim import Claim, Part
from verify.proofs.common import HERBST, HERBST_AS_PRINTED, MONOTONE, PHI_BELOW_SQUARE, phi, s, u, zeta
from verify.proofs.steps import Holds, Route, Uses, at_most, same
from verify.quantities import LogMgfLeft, LogMgfRight, Spacing, spread
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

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

_RIGHT_PROOF = (
    Uses("proposition1", "right"),
    Holds(
        "zeta-rises",
        "Both factors rise, so Proposition 4 applies to their negatives.",
        at_most(0, Derivative(zeta(u), u)),
    ),
    Uses("proposition4", "association"),
    MONOTONE,
    HERBST,
    Holds(
        "zeta-integral",
        "φ(us)/u, which tends to 0 with u, is an antiderivative.",
        same(Derivative(phi(u * s) / u, u), zeta(u * s) / u**2),
    ),
    Holds(
        "phi-below-chord",
        "So ψ ≤ k E φ(λS_k), which is at most the bound.",
        at_most(phi(u), u * (exp(u) - 1) / 2),
        from_zero=(u, 2),
    ),
)
PHI_FALLS = Holds(
    "phi-falls",
    "Proposition 4 is applied to φ(−λs), which must then be non-increasing in s.",
    at_most(Derivative(phi(-lam * s), s), 0),
)
_LEFT_PROOF = (
    Uses("proposition1", "left"),
    PHI_FALLS,
    Uses("proposition4", "association"),
    PHI_BELOW_SQUARE,
    HERBST_AS_PRINTED,
)

CLAIM = Claim(
    "theorem3",
    "Exponential Efron-Stein inequality",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    routes=(Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF)),
)
