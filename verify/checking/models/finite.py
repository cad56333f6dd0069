"""Functions on a finite product space."""

from dataclasses import dataclass

from simulations.product_spaces import ProductSpace
from verify.checking.models.base import Model


@dataclass(frozen=True, kw_only=True)
class FiniteModel(Model):
    space: ProductSpace
