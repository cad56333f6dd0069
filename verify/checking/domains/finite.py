"""The points of a claim about functions of independent variables.

The *population* of such a point is a small finite product space, on which every mean is a finite sum. A space is
generated from an index, its `number`. There are no *shape* parameters, such as the n and k of a sample.
"""

from collections.abc import Sequence

from bounds.numbers import integer
from simulations.product_spaces import ProductSpace
from verify.checking.domains.base import Domain
from verify.checking.models.finite import FiniteModel
from verify.checking.request import Params, Request
from verify.claims import Assumption, FiniteSpaces

_DEFAULT_SPACES = 300
"""How many spaces are checked if the user names none."""


class FiniteDomain(Domain[FiniteSpaces, ProductSpace]):
    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[ProductSpace]:
        numbers = request.populations or range(_DEFAULT_SPACES)
        return [ProductSpace(integer(number, "space", 0)) for number in numbers]

    def model(self, population: ProductSpace, params: Params, request: Request, rough: bool = False) -> FiniteModel:
        return FiniteModel(params=params, space=population)

    def flags(self, population: ProductSpace) -> list[str]:
        return ["--space", str(population.number)]
