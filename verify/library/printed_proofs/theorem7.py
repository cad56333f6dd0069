"""The standard proof of Theorem 7, Harris' inequality, which the paper cites from Boucheron, Lugosi and Massart.

If f falls and g rises, then (f₁ − f₂)(g₁ − g₂) ≤ 0 for their values at any two points. Its mean over two independent
points is twice the covariance of f and g. Several variables are then taken one at a time.

`printed_proofs/__init__.py` explains the kinds of step.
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
