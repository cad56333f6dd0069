"""The printed proof of Corollary 1, step by step."""

from bounds.symbols import gamma, w_n
from verify.claims import Route
from verify.library.paper.corollary1 import LEFT, RIGHT
from verify.library.printed_proofs._common import c, u, v, w
from verify.proofs.audit.steps import Holds, Uses, at_most

_ABSORB = (
    Holds("absorb-bias", "For γ ≥ 1 the bias joins the linear term.", at_most(w_n, w_n * gamma), (gamma >= 1,)),
    Holds(
        "radius-to-epsilon",
        "At the radius for γ = w²v/2, the exponent is at most γ.",
        at_most((u**2 / (2 * (v + c * u))).subs(u, v * w + c * w**2 * v / 2), w**2 * v / 2),
    ),
)

ROUTES = (
    Route(RIGHT, "printed", (Uses("theorem2", "right"), *_ABSORB)),
    Route(LEFT, "printed", (Uses("theorem2", "left"), *_ABSORB)),
)
