"""Claims about functions of independent variables, checked by enumerating finite product spaces."""

from collections.abc import Sequence

from bounds.numbers import integer
from simulations.product_spaces import ProductSpace
from verify.checking.domains.base import Domain
from verify.checking.models.finite import FiniteModel
from verify.checking.request import Params, Request
from verify.claims import Assumption, FiniteSpaces

_DEFAULT_SPACES = 300


class FiniteDomain(Domain[FiniteSpaces]):
    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[ProductSpace]:
        return [ProductSpace(integer(number, "space", 0)) for number in request.populations or range(_DEFAULT_SPACES)]

    def model(self, population: ProductSpace, params: Params, request: Request, rough: bool = False) -> FiniteModel:
        return FiniteModel(params=params, space=population)

    def flags(self, population: ProductSpace) -> list[str]:
        return ["--space", str(population.number)]
