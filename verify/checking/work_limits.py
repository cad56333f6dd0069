"""How much work a user's claim is given, in the units of `bounds.runtime.work`: about milliseconds on one core.

The amounts are sized so that a whole `check` ends within a minute, and `--effort` multiplies them. A built-in statement
has no limit, because its terms have quick methods of their own.
"""

import math
from typing import NamedTuple

from verify.checking.request import Request
from verify.claims import Claim


class Allowance(NamedTuple):
    """Three things happen as it is spent.

    - Past the `soft` limit, no new point is begun.
    - Past `bounds.runtime.work.RUNNING_OUT` of the `hard` limit, integrators stop refining and give a wider enclosure.
    - At the `hard` limit, whatever is still running is stopped.
    """

    soft: float
    hard: float

    def times(self, factor: float) -> "Allowance":
        return Allowance(self.soft * factor, self.hard * factor)


UNLIMITED = Allowance(math.inf, math.inf)

DEFAULT_SWEEP = Allowance(10_000, 18_000)
"""For all the laws together. A search follows."""

NARROWED_SWEEP = Allowance(20_000, 36_000)
"""For each law, and each combination of values, that the user named. No search follows."""

SEARCH = Allowance(15_000, 22_000)
ROUND_OF_TIGHTEN = Allowance(7_000, 10_500)
"""For the climbs of all the shards together."""

CERTIFYING = 0.7
"""Apart from its climb, a shard may spend this share of its soft limit on judging the violations that floats show.

More effort brings more shards, each with the same soft limit. So `for_certifying` multiplies this share by the effort,
which lets one shard certify a costlier violation.
"""

CASE_OF_SEARCH = 3_000
"""For each thing that a search judges at its end: a suspect, the ends of the ranges, and its tightest point.

An example of a property test gets the same.
"""

DIRECTION_OF_TIGHTEN = 6_000
"""For finding which way the claim gets stronger."""

ALL_ROUNDS_OF_TIGHTEN = 28_000
"""Past this, no further value is tried. It grows with the square of the effort, for longer rounds and more."""

CURVES = 15_000
"""For all the curves of a claim's page."""


def scale_for(claim: Claim, request: Request) -> float:
    """What every amount here is multiplied by."""
    return request.effort if claim.origin == "user" else math.inf


def for_certifying(climb: Allowance, request: Request) -> float:
    """The limit on judging the violations that one shard's climb sees."""
    return CERTIFYING * climb.soft * request.effort


def for_one_law(claim: Claim, request: Request, laws: int) -> Allowance:
    """In a sweep of so many laws, for one combination of the values that were asked for.

    The catalogue's laws share one allowance. More digits take about the square of their ratio in work.
    """
    allowance = NARROWED_SWEEP if request.is_narrowed else DEFAULT_SWEEP
    share = 1 if request.populations else 1 / laws
    for_digits = max(request.digits / Request().digits, 1) ** 2
    return allowance.times(scale_for(claim, request) * share * for_digits)
