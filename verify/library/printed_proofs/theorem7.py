"""The printed proof of Theorem 7, step by step."""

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
