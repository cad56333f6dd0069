"""Theorem 7: Harris' inequality, for non-increasing f and non-decreasing g of independent variables."""

from sympy import symbols

from verify.claim import Claim, Part
from verify.proofs.steps import Classical, Holds, Route, at_most
from verify.quantities import MeanOfProduct, ProductOfMeans
from verify.settings.finite import FiniteSpaces

HARRIS = Part("harris", MeanOfProduct(), ProductOfMeans())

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

CLAIM = Claim(
    "theorem7",
    "Harris' inequality",
    FiniteSpaces(),
    (HARRIS,),
    note="f is non-increasing and g non-decreasing in independent variables. The paper cites Boucheron, "
    "Lugosi and Massart.",
    routes=(Route(HARRIS, "printed", _PROOF),),
)
