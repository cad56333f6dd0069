"""The printed proof of Proposition 2: the spacing S_k below the k-th largest draw has a mean of at most 1/(kL).

S_k is the k-th largest of n draws less the (k + 1)-th, and L > 0 is the least value of the law's hazard rate, which
never falls. By Rényi's representation, S_k is the rise of the inverse cumulative hazard R across a length z/k, where z
is a standard exponential. R is concave, with the slope 1/h for a hazard rate h ≥ L. So S_k is at most z/(kL).

`paper/proposition2.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict
rests on these steps (see `printed_proofs/__init__.py`).
"""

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
"""The steps that bound S_k by z/(kL), for a standard exponential z. Lemmas 1 and 2 use them too."""

_MEAN = Holds(
    "spacing-integral", "The mean of that bound.", equation(Integral(z / (k * L) * exp(-z), (z, 0, oo)), SPACING.right)
)

ROUTES = (Route(SPACING, "printed", (*BELOW_EXPONENTIAL, _MEAN)),)
