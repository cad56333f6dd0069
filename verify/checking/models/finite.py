"""The model of a claim about functions of independent variables, on one finite product space.

Its quantities (`verify.claims.quantities.finite`) are finite sums over the space, so the model (the object that gives
each term its value at one point) only has to hold the space.
"""

from dataclasses import dataclass

from simulations.product_spaces import ProductSpace
from verify.checking.models.base import Model


@dataclass(frozen=True, kw_only=True)
class FiniteModel(Model):
    """A few independent variables with a few values each, and the functions W, f and g of them."""

    space: ProductSpace
