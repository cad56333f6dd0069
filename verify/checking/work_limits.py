"""How much work a user's claim is given, in the units of `bounds.runtime.work`: about milliseconds on one core.

The amounts are sized so that a whole `check` at the default options takes up to about a minute, and `--effort`
multiplies them. A built-in statement has no limit, because its terms have quick methods of their own. Less work can
leave a case (one inequality at one point) out, undecided or with weaker evidence, but no outcome's truth depends on
these amounts.

A *sweep* checks a grid of points. A *search* looks for a counterexample by hill climbing in floats, in independent runs
called *shards*. `tighten` runs such searches in *rounds*, to find the best value of a constant.
"""

import math
from typing import NamedTuple

from verify.checking.request import Request
from verify.claims import Claim


class Allowance(NamedTuple):
    """An amount of work. Three things happen as it is spent.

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
"""For a sweep of the default grid, with all its laws together. A search follows."""

NARROWED_SWEEP = Allowance(20_000, 36_000)
"""For each law, and each combination of values, that the user named. No search follows."""

SEARCH = Allowance(15_000, 22_000)
"""For the hill climbing of all the shards of a search together."""

ROUND_OF_TIGHTEN = Allowance(7_000, 10_500)
"""For the hill climbing of all the shards of one round together."""

CERTIFYING = 0.7
"""Apart from its climb, a shard may spend this share of its soft limit on judging the violations that floats show.

More effort brings more shards, each with the same soft limit. So `for_certifying` multiplies this share by the effort,
which lets one shard certify a costlier violation.
"""

CASE_OF_SEARCH = 3_000
"""For each thing that a search judges at its end: a violation seen in floats, the ends of the parameters' ranges, and
its tightest point.

Each example of a property test (`verify.testing`) gets the same.
"""

DIRECTION_OF_TIGHTEN = 6_000
"""For finding whether a larger constant or a smaller one makes the claim stronger."""

ALL_ROUNDS_OF_TIGHTEN = 28_000
"""Past this, no further value is tried. It grows with the square of the effort, as rounds get longer and more."""

CURVES = 15_000
"""For all the curves of a claim's page."""


def scale_for(claim: Claim, request: Request) -> float:
    """Return what every amount here is multiplied by: the effort for a user's claim, and else infinity."""
    return request.effort if claim.origin == "user" else math.inf


def for_certifying(climb: Allowance, request: Request) -> float:
    """Return the limit on judging the violations that one shard's climb sees."""
    return CERTIFYING * climb.soft * request.effort


def for_one_law(claim: Claim, request: Request, laws: int) -> Allowance:
    """Return the allowance of one law in a sweep of `laws` laws, for one combination of the values that were named.

    The catalogue's laws share one allowance, while each law that the user named gets its own. Work grows with about the
    square of the number of digits.
    """
    allowance = NARROWED_SWEEP if request.is_narrowed else DEFAULT_SWEEP
    share = 1 if request.populations else 1 / laws
    for_digits = max(request.digits / Request().digits, 1) ** 2
    return allowance.times(scale_for(claim, request) * share * for_digits)
