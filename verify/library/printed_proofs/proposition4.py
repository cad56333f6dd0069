"""The printed proof of Proposition 4: an order statistic and the spacing above it are negatively associated.

By Rényi's representation the k-th largest of n draws is R(y), and its distance from the next larger draw is
R(y + z) − R(y), for independent y and z. Here R is the inverse of the cumulative hazard, and is concave because the
hazard rate never falls. So the order statistic rises with y and the spacing falls, and Harris' inequality gives the
negative association.

`paper/proposition4.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, `Uses` cites another statement, and `Classical`
cites a textbook fact that nothing checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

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
