"""A point that the search has tried, with its score.

The score is the *excess*: how far the side that is claimed to be smaller exceeds the other. It is usually the logarithm
of their ratio (see `objective`), so it is negative where the claim holds and positive where it fails. It comes from
floats with no error bound. So a positive excess is only an *apparent* violation, until the *judge*
(`verify.checking.judge`) has certified it in ball arithmetic.
"""

import math
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from bounds.numbers import spelled
from verify.checking.populations import Population
from verify.checking.request import Params

PopulationT = TypeVar("PopulationT", bound=Population, covariant=True)

TIE_TOLERANCE = 1e-6
"""An excess of at most this size is taken for a tie, as floats could not tell it from one.

A slighter violation can be missed. No false one can be reported, whatever this is.
"""

NEAR_TIE = -0.01
"""An excess below this leaves room that coarse enclosures can show. Above it, judging the point may be slow.

It bears only on which tight case is reported, and on speed.
"""

_DEEPEST_PRINTABLE = 1e9
"""Past this `depth`, a counterexample is a last resort, because its sides are too small to print.

It bears only on which counterexample is reported.
"""


class Candidate(NamedTuple, Generic[PopulationT]):
    """A point that has been proposed: a law, a set of arms or a finite space, and the value of every parameter."""

    population: PopulationT
    params: Params


@dataclass(frozen=True)
class Trial:
    """A point with its score. One that was made from the point alone has the worst score."""

    population: Population
    params: Params
    excess: float = -math.inf
    """It is -inf if the sides could not be compared, if the smaller side is 0, or if the bound is vacuous.

    A bound is vacuous if nothing could break it, as with a bound of 2 on a probability.
    """
    depth: float = 0.0
    """How far into a tail the point lies: -log of the bound on a probability. It is 0 for other claims."""
    is_outside: bool = False
    """Whether floats show that the point breaks the claim's condition `where`, or one for the sides to be defined."""
    is_informative: bool = False
    """Whether floats gave two sides that can be compared, and the bound is not vacuous. `excess` may still be -inf."""

    @property
    def fitness(self) -> float:
        """What hill climbing maximises. It has the sign of the excess.

        Deep in a tail, a bound exp(-depth) is loose by a huge factor even if its exponent is within 1% of the true one.
        Dividing by the depth measures the relative gap between the exponents instead.
        """
        return self.excess / (1 + self.depth)

    @property
    def is_apparent_violation(self) -> bool:
        """Whether floats show that the claim fails here, by more than a tie."""
        return self.excess > TIE_TOLERANCE

    @property
    def seems_to_hold(self) -> bool:
        """Whether floats show no violation here. That includes a tie, and a point that got no score."""
        return self.excess <= TIE_TOLERANCE

    @property
    def is_tie(self) -> bool:
        """Whether floats cannot tell the sides apart. Equal sides break a strict inequality."""
        return abs(self.excess) <= TIE_TOLERANCE

    @property
    def is_too_deep(self) -> bool:
        """Whether the point is so far into a tail that its sides are too small to print."""
        return self.depth > _DEEPEST_PRINTABLE

    @property
    def text_length(self) -> int:
        """The number of characters in the population's name and the parameters' values. Fewer is simpler."""
        return len(self.population.name) + sum(len(spelled(value)) for value in self.params.values())


def fittest(*trials: Trial) -> Trial:
    """Return the trial of highest fitness, and the first of several that are equal."""
    return max(trials, key=lambda trial: trial.fitness)
