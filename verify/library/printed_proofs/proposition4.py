"""The printed proof of Proposition 4, step by step."""

from verify.claims import Route
from verify.library.paper.proposition4 import ASSOCIATION
from verify.library.printed_proofs._common import h, w
from verify.proofs.audit.steps import Classical, Holds, Uses, at_most

_PROOF = (
    Uses("theorem6", "exponential"),
    Uses("theorem6", "transform"),
    Classical("the tower property", "Condition on Y_(k), of which the next exponential spacing is independent."),
    Uses("proposition3", "concave"),
    Holds(
        "spacing-shrinks",
        "The slope in y of R(y + z) − R(y) is 1/w − 1/h, for the hazards w above and h below.",
        at_most(1 / w - 1 / h, 0),
        given=(w >= h,),
    ),
    Uses("theorem7", "harris"),
)

ROUTES = (Route(ASSOCIATION, "printed", _PROOF),)
