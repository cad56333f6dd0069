"""The standard proof of Proposition 3, which the paper cites from Boucheron and Thomas.

R is the inverse of a law's cumulative hazard H = −log(1 − F), whose derivative is the hazard rate h. The proposition
assumes that h never falls and is at least L > 0. So R rises by at most x/h(R(t)) from t to t + x, and its slope at t is
1/h(R(t)).

`paper/proposition3.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, and `Classical` cites a textbook fact that nothing
checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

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
