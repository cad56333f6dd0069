"""The points of a claim about functions of independent variables.

Such a claim is checked on small finite product spaces, where every mean is a finite sum. A *point* is one space, with a
value for each of the claim's parameters. This module tells the checker which spaces to try, through the interface
`Domain`. A space is generated from an index, its `number`, so that the same number always gives the same space.

Every space meets the hypotheses of these claims by construction: its variables are independent, and its functions f and
g are monotone (see `simulations.product_spaces`). So there is no assumption to test, and no space to leave out.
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
    """The finite product spaces, by their numbers."""

    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[ProductSpace]:
        """Return the spaces that the user named, or else the first few hundred. `assumes` is only about laws."""
        numbers = request.populations or range(_DEFAULT_SPACES)
        return [ProductSpace(integer(number, "space", least=0)) for number in numbers]

    def model(self, population: ProductSpace, params: Params, request: Request, rough: bool = False) -> FiniteModel:
        """Return the values at one point. `rough` asks for quick floats, which finite sums do not need."""
        return FiniteModel(params=params, space=population)

    def flags(self, population: ProductSpace) -> list[str]:
        """Return the options with which a replay command names this space."""
        return ["--space", str(population.number)]
