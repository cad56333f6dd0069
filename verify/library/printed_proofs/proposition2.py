"""The printed proof of Proposition 2, step by step."""

from sympy import Integral, exp, oo

from bounds.symbols import L, k
from verify.claims import Route
from verify.library.paper.proposition2 import SPACING
from verify.library.printed_proofs._common import MONOTONE, h, z
from verify.proofs.audit.steps import Holds, Uses, at_most, equation

BELOW_EXPONENTIAL = (
    Uses("theorem6", "transform"),
    Uses("proposition3", "concave"),
    Holds("hazard-floor", "The hazard is at least L.", at_most(z / (k * h), z / (k * L)), given=(h >= L,)),
    MONOTONE,
)
"""S_k is stochastically at most an exponential over kL."""

_MEAN = Holds(
    "spacing-integral", "The mean of that bound.", equation(Integral(z / (k * L) * exp(-z), (z, 0, oo)), SPACING.right)
)

ROUTES = (Route(SPACING, "printed", (*BELOW_EXPONENTIAL, _MEAN)),)
