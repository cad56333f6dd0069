"""Theorem 7: Harris' inequality, for non-increasing f and non-decreasing g of independent variables.

`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from verify.claims import Claim, FiniteSpaces, Part
from verify.claims.quantities import MeanOfProduct, ProductOfMeans

HARRIS = Part("harris", MeanOfProduct(), ProductOfMeans())

CLAIM = Claim(
    "theorem7",
    "Harris' inequality",
    FiniteSpaces(),
    (HARRIS,),
    note="f is non-increasing and g non-decreasing in independent variables. The paper cites Boucheron, "
    "Lugosi and Massart.",
)
