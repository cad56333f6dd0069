"""The standard proof of Theorem 7, Harris' inequality, which the paper cites from Boucheron, Lugosi and Massart.

The theorem says that E[fg] ≤ E[f]·E[g], if f is non-increasing and g non-decreasing in independent variables. In one
variable, (f₁ − f₂)(g₁ − g₂) ≤ 0 for their values at any two points. That product's mean over two independent points is
twice the covariance of f and g. Several variables are then taken one at a time.

`paper/theorem7.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Classical` cites a textbook fact that nothing
checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from sympy import symbols

from verify.claims import Route
from verify.library.paper.theorem7 import HARRIS
from verify.proofs.audit.steps import Classical, Holds, at_most

f1, f2, g1, g2 = symbols("f_1 f_2 g_1 g_2", real=True)
_PROOF = (
    Holds(
        "two-copies",
        "In one variable, compare two independent copies, the second being the larger.",
        at_most(f1 * g1 + f2 * g2, f1 * g2 + f2 * g1),
        given=(f1 >= f2, g1 <= g2),
    ),
    Classical("Fubini's theorem", "Average out one variable at a time. Averages of monotone functions stay monotone."),
)

ROUTES = (Route(HARRIS, "printed", _PROOF),)
