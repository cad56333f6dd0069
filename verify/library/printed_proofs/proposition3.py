"""The printed proof of Proposition 3, step by step."""

from bounds.symbols import x
from verify.claims import Route
from verify.library.paper.proposition3 import CONCAVE, SLOPE
from verify.library.printed_proofs._common import h, u, w
from verify.proofs.audit.steps import Classical, Holds, at_most, equation

_PROOF = (
    Classical(
        "the mean value theorem for integrals",
        "R inverts H, the integral of h. So if R rises by u, then x = wu for a mean hazard w, and w ≥ h(R(t)).",
    ),
    Holds("tangent", "Divide by the hazard.", at_most(u, x / h), given=(equation(x, w * u), w >= h)),
)
_INVERSE = Classical("the derivative of an inverse", "H(R(t)) = t and H′ = h ≥ L > 0, so h(R(t))·R′(t) = 1.")

ROUTES = (Route(CONCAVE, "printed", _PROOF), Route(SLOPE, "printed", (_INVERSE,)))
