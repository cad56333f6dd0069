"""Proposition 2: the mean spacing is at most 1/(kL), with equality for the exponential."""

from sympy import Integral, Lambda, exp, oo

from bounds.order.spacings import MAX_N
from bounds.symbols import L, k, n
from verify.claim import Claim, Part
from verify.proofs.common import MONOTONE, h, s, z
from verify.proofs.steps import Holds, Route, Uses, at_most, same
from verify.quantities import Spacing
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

SPACING = Part("spacing", Spacing(k, 0, Lambda(s, s)), 1 / (k * L), where=k < n)

BELOW_EXPONENTIAL = (
    Uses("theorem6", "transform"),
    Uses("proposition3", "concave"),
    Holds("hazard-floor", "The hazard is at least L.", at_most(z / (k * h), z / (k * L)), given=(h >= L,)),
    MONOTONE,
)
"""S_k is stochastically at most an exponential over kL."""

_MEAN = Holds(
    "spacing-integral", "The mean of that bound.", same(Integral(z / (k * L) * exp(-z), (z, 0, oo)), SPACING.right)
)

CLAIM = Claim(
    "proposition2",
    "The mean spacing",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (SPACING,),
    assumes=(ASSUMPTION_1,),
    routes=(Route(SPACING, "printed", (*BELOW_EXPONENTIAL, _MEAN)),),
)
