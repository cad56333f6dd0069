"""Search spaces whose populations are picked by number or from a list, and have no neighbours.

A *population* is what is sampled, here a finite probability space or a law, and a *shape* is a sample size and a rank.
With no neighbours to move to, both are drawn at random, and hill climbing varies only the other, *free* parameters.
Only the probability of finding a counterexample depends on the constants.
"""

from collections.abc import Iterator

from simulations.product_spaces import ProductSpace
from verify.checking.domains import domain_of
from verify.checking.populations import Population
from verify.checking.request import Request
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Space

FINITE_SPACE_COUNT = 10**6
"""How many finite product spaces there are to draw from. Each is generated from its number."""


class FiniteSpace(Space[ProductSpace]):
    """The points of a claim about functions of a few independent variables, each with a few values."""

    work = 20_000.0

    def random_points(self, turn: int) -> Iterator[Candidate[ProductSpace]]:
        population = ProductSpace(int(self.rng.integers(FINITE_SPACE_COUNT)))
        return self.with_free_parameters(population, shape={})


class ListedSpace(Space[Population]):
    """The points of a built-in claim that is confined to a list of laws (a `LawClass`).

    They are the laws and shapes of its default *sweep*, the grid of points on which `check` tests it.
    """

    def random_points(self, turn: int) -> Iterator[Candidate[Population]]:
        return self.with_free_parameters(*self.draw_law_and_shape())

    def draw_law_and_shape(self) -> Candidate[Population]:
        """Pick one of the sweep's laws, and one of its shapes. The free parameters are still to be added."""
        domain = domain_of(self.claim.setting)
        laws = domain.populations(Request(), self.claim.assumes)
        law = laws[int(self.rng.integers(len(laws)))]
        shapes = list(domain.shapes(law, Request()))
        return Candidate(law, shapes[self.rng.integers(len(shapes))])
