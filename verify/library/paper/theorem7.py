"""Theorem 7 of Zhang and Ong (Appendix B): Harris' inequality, E[f(X)·g(X)] ≤ E[f(X)]·E[g(X)].

X is a vector of independent real variables. In each of them, f is non-increasing and g is non-decreasing.
`MeanOfProduct()` and `ProductOfMeans()` are the two sides. The theorem has no erratum. The proof checker takes it as a
textbook rule, so its proof status is `cited`.

A `Part` is one inequality, left ≤ right. `FiniteSpaces` has the claim checked on a few variables with a few values
each, where every mean is a finite sum. `paper/__init__.py` has the rest of the notation.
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
