"""The probability that Q-SAR errs, which is the left side of Theorems 4 and 8 of Zhang and Ong's paper.

Q-SAR is the paper's algorithm. It spends a fixed budget of pulls on some arms, and recommends the m that seem to have
the highest quantiles. The m that truly do are *good*, and the rest *bad*. Q-SAR works in phases, each of which accepts
the best-looking arm or rejects the worst-looking. Its probability of error is not computed exactly, but enclosed
between two bounds from `bounds.bandit.error_bounds`:

    below   the probability that, in the first phase, every bad arm's estimate lies above a fixed cut and every good
            arm's below it. That phase then accepts a bad arm or rejects a good one.
    above   a union bound over the arms and the phases, with each arm's exact tails. By the paper's proof, Q-SAR errs
            only if, in a phase with j arms left, some estimate misses its quantile by a quarter of the j-th smallest
            gap. An arm's gap is the distance from its quantile to the nearest of the other kind, good or bad.
"""

from functools import lru_cache

from flint import arb

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.bandit.error_bounds import error_floor, union_bound
from verify.claims.base import Probability
from verify.claims.model_protocols import BanditProblem

_BITS = 32
"""The accuracy of the two bounds. The enclosure is valid at any accuracy, and more bits would not narrow the gap."""


class Error(Probability):
    """The probability that Q-SAR recommends a wrong set of arms."""

    template = "e_N"
    effort = 15

    @classmethod
    def value(cls, model: BanditProblem) -> arb:
        """Return a wide ball, which reaches from the lower bound to the upper."""
        return _error_enclosure(model.environment, model.budget)


@lru_cache(maxsize=64)
def _error_enclosure(environment: Environment, budget: int) -> arb:
    with accuracy(_BITS):
        lower_bound = error_floor(environment, budget)
        upper_bound = union_bound(environment, budget).min(arb(1))
        return lower_bound.union(upper_bound)
