"""What hill climbing may ask of a search space.

A point is a *population* (a law, a set of arms or a finite space) with values for the parameters: those of its *shape*,
such as the sample size n and the rank k, and the *free* ones, such as the exponent γ of a tail bound. A space proposes
points and never scores them. `Space` itself handles the free parameters, and each subclass adds the populations and
shapes of one kind of claim.

A proposal need not be valid, since the scorer tests the claim's condition `where` in floats, and the *judge*
(`verify.checking.judge`) tests the condition and the assumptions again before a violation counts. So the constants here
bear only on the probability of finding a counterexample, and on how simple it looks.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import sympy as sp

from bounds.numbers import rounded
from verify.checking.models.roots import Root
from verify.checking.populations import Population
from verify.checking.regions.region import Region
from verify.checking.request import Params
from verify.claims import Claim
from verify.searching.scoring.scorer import Scorer
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.free_parameters import FreeParameters

PopulationT = TypeVar("PopulationT", bound=Population)

_DRAWS_IF_CHEAP, _DRAWS_IF_COSTLY = 6, 3
"""How many values of the free parameters are drawn for one population and shape."""

_DIVISORS = (10, 2)
_MOST_DIGITS = 9
"""To shrink a free parameter, it is divided by each of these divisors, and rounded to 1, 2, ..., 9 digits."""


class Stage(NamedTuple):
    """One stage of hill climbing. Each goes on from the best results of the stage before."""

    climbs: int
    """How many points are climbed from."""
    share: float
    """The share of the space's `work` that those climbs divide between them."""


class Niche(NamedTuple):
    """A coarse class of points. The best point of each niche is kept, so that the climbs start from diverse ones."""

    kind: Hashable = None
    """The main distinction, such as the form of the law. Points of different kinds take turns to be climbed from."""
    detail: Hashable = None
    """Any further distinctions, such as the size of n."""


class Coordinates(NamedTuple, Generic[PopulationT]):
    """Real coordinates for the points near a given one, which lies at the origin. A step of 1 is a large one."""

    dimension: int
    point_at: Callable[[Sequence[float]], Candidate[PopulationT] | None]
    """Returns the point with these coordinates, or None if there is none."""


class Space(ABC, Generic[PopulationT]):
    """The points of one inequality of a claim. Its methods must be given populations of the kind that it proposes."""

    work = 2500.0
    """What one run of hill climbing may spend, in the units of `verify.searching.scoring.costs`."""

    stages = (Stage(climbs=24, share=0.2), Stage(climbs=9, share=0.2), Stage(climbs=3, share=0.2))
    """The rest of the work goes to drawing the points from which the first stage starts."""

    def __init__(self, claim: Claim, scorer: Scorer, rng: np.random.Generator, held: Params) -> None:
        """`held` has the parameters that the space must not vary, such as the constant that `tighten` is testing.

        It is shared and not copied, because the caller changes their values during a search.
        """
        self.claim = claim
        self.scorer = scorer
        self.rng = rng
        self.held = held
        self.region = Region(claim, scorer.part, frozenset(held))
        self.free_parameters = FreeParameters(scorer, self.region, rng)

    # Proposals

    @abstractmethod
    def random_points(self, turn: int) -> Iterator[Candidate[PopulationT]]:
        """Yield a few fresh points, which share a population and a shape so that they are cheap to score.

        `turn` numbers the calls, so that a space can cycle through special cases.
        """

    def mutations(self, population: PopulationT, params: Params) -> Iterator[Candidate[PopulationT]]:
        """Yield a few random points that are close to this one."""
        if self.free_parameters.names:
            yield Candidate(population, self.free_parameters.mutated(population, params).params)

    def large_steps(self, population: PopulationT, params: Params) -> Iterator[Candidate[PopulationT]]:
        """Yield distant points, in each direction that small random mutations would be slow to follow."""
        return iter(())

    def coordinates(self, population: PopulationT, params: Params) -> Coordinates[PopulationT] | None:
        """Return coordinates for a simplex search from this point, or None unless a few numbers describe it."""
        return None

    def simplifications(self, population: PopulationT, params: Params) -> Iterator[Candidate[PopulationT]]:
        """Yield simpler points, for shrinking a counterexample. Here a free parameter becomes 1, smaller or rounder."""
        for name in self.free_parameters.names:
            value = params[name]
            if value == 1:
                continue
            smaller = [rounded(value / divisor, 1) for divisor in _DIVISORS if value >= divisor]
            rounder = [rounded(value, digits) for digits in range(1, _MOST_DIGITS + 1)]
            for simpler in dict.fromkeys((Fraction(1), *smaller, *rounder)):
                is_allowed = simpler.denominator == 1 or name not in self.region.whole
                if simpler != value and is_allowed:
                    yield Candidate(population, params | {name: simpler})

    # Questions about a point

    def repaired(self, population: PopulationT, params: Params, keep: str = "") -> Candidate[PopulationT] | None:
        """Return the point if it is inside the claim's region. If not, return one nearby that is, or else None.

        The region is where the claim's conditions hold. The parameter named `keep` is moved only as a last resort. This
        default moves nothing.
        """
        is_inside = self.region.failing(population, params) is None
        return Candidate(population, params) if is_inside else None

    def niche(self, population: PopulationT, params: Params) -> Niche:
        """Return the niche of a point. By default there is only one."""
        return Niche()

    def for_judge(self, population: PopulationT) -> PopulationT:
        """Return the population in a form that can be certified. The search may use a stand-in that has only floats."""
        return population

    # For subclasses and their helpers

    def with_free_parameters(self, population: PopulationT, shape: Params) -> Iterator[Candidate[PopulationT]]:
        """Yield the population and the shape with several draws of the free parameters."""
        for position in self.stratified_positions(self.draws_per_shape(self.scorer.cost.is_cheap)):
            yield Candidate(population, self.free_parameters.drawn(population, shape | self.held, position))

    def draws_per_shape(self, is_cheap: bool) -> int:
        """Return how many times to draw the free parameters for one population and shape."""
        if not self.free_parameters.names:
            return 1
        return _DRAWS_IF_CHEAP if is_cheap else _DRAWS_IF_COSTLY

    def stratified_positions(self, count: int) -> Iterator[float]:
        """Yield one uniform number from each of `count` equal parts of [0, 1], so that few draws cover a range."""
        for stratum in range(count):
            yield (stratum + self.rng.random()) / count

    def can_evaluate(self, expr: sp.Basic) -> bool:
        """Whether a subformula of the claim has a value by itself.

        An equality in `where` may be solved numerically, as a `Root`. A subformula of that equation may then contain
        its unknown, to which a point gives no value.
        """
        unknowns = {name for name, solution in self.scorer.part.fixed if solution.has(Root)}
        return unknowns.isdisjoint(symbol.name for symbol in expr.free_symbols)
