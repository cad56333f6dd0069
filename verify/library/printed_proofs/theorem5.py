"""The standard proof of Theorem 5, the modified logarithmic Sobolev inequality, which the paper cites from Ledoux.

W is a function of independent variables, and W_i is a function of all of them but the i-th. The theorem bounds the
entropy of exp(λW) by the sum over i of E[exp(λW)·φ(−λ(W − W_i))]. That entropy is at most a sum of entropies in one
variable each. Each of those is at most what its variational formula gives at exp(λW_i), which is constant in that
variable. Here φ(x) = exp(x) − x − 1.

`paper/theorem5.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Classical` cites a textbook fact that nothing
checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from sympy import exp, log, symbols

from bounds.constants import phi
from verify.claims import Route
from verify.library.paper.theorem5 import IDENTITIES, NEGATIVE, POSITIVE
from verify.library.printed_proofs._common import u
from verify.proofs.audit.steps import Classical, Holds, at_most, equation

a, d = symbols("a d", real=True)
_PROOF = (
    Classical("tensorisation of entropy", "The entropy is at most the sum of the mean entropies in one variable each."),
    Holds(
        "variational",
        "For Y with mean u, and any constant exp(a), Ent Y ≤ E[Y(log Y − a) − Y + exp(a)]: the gap is uφ(a − log u).",
        at_most(0, u * phi(d)),
    ),
    Holds(
        "phi-form",
        "Take log Y = λW = d and a = λW_i.",
        equation(exp(d) * (d - a) - exp(d) + exp(a), exp(d) * phi(-(d - a))),
    ),
)
_DEFINITION = Holds(
    "entropy",
    "Ent Y is E[Y log Y] − E[Y] log E[Y]. Take Y = exp(λW), with d for λ and a for W.",
    equation(exp(d * a) * log(exp(d * a)), d * a * exp(d * a)),
)

ROUTES = (
    *(Route(part, "printed", _PROOF) for part in (POSITIVE, NEGATIVE)),
    *(Route(part, "printed", (_DEFINITION,)) for part in IDENTITIES),
)
