"""Tables of the tails of an order statistic, which serve for every arm at once.

X_(k) is the k-th largest of n draws, and S is the survival function of one draw. The tails of X_(k) at x depend on the
arm only through the *level* y = -log S(x), its cumulative hazard. They are those of Y_(k), the k-th largest of n
standard exponentials, at y. So arms with the same n and k share one table of tails, and each arm only has to say which
levels it has.

A certified table is rounded up to doubles, and a level between two rows takes the row with the larger tail. So the
number and the placing of the rows affect only tightness.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy import special

from bounds.beta import beta_quantile
from bounds.laws.arrays import Floats
from bounds.order.certified import exponential_tails
from bounds.order.floats.density import tail_probabilities, y_from_log_odds
from bounds.planning.arithmetic import rounded_up
from bounds.planning.envelope import Envelope

Shape = tuple[int, int]
"""A sample size n and a rank k."""

OUTSIDE_BULK = 1e-4
"""On the side away from the tail that is wanted, a table ends where this much of the probability is left."""

_LEAST_SHARE, _GREATEST_SHARE = 1e-100, 1 - 1e-16
"""F and S are kept between these, so that their log-odds are finite."""


class TailTable(NamedTuple):
    """Rising levels y, and a bound at each on P(Y_(k) >= y) if `upper`, and otherwise on P(Y_(k) <= y)."""

    levels: Floats
    tails: Floats
    upper: bool

    def at(self, levels: Floats) -> Floats:
        """Return bounds on the tail at any levels. Past the end where the tail is largest, the bound is 1."""
        if self.upper:
            return np.append(1, self.tails)[np.searchsorted(self.levels, levels, side="right")]
        return np.append(self.tails, 1)[np.searchsorted(self.levels, levels, side="left")]


@lru_cache(maxsize=4096)
def log_odds_at_tail(n: int, k: int, probability: float, upper: bool) -> float:
    """Return log(F/S), with F = 1 - S, at the point where the upper or lower tail of X_(k) has this probability."""
    # The share is S(X_(k)) for the upper tail, and F(X_(k)) for the lower. Each has a beta law.
    share = float(beta_quantile(k, n - k + 1, probability) if upper else beta_quantile(n - k + 1, k, probability))
    log_odds_of_share = float(special.logit(min(max(share, _LEAST_SHARE), _GREATEST_SHARE)))
    return -log_odds_of_share if upper else log_odds_of_share


def tail_table(
    shapes: list[Shape], upper: bool, rows: int, least_tail: float, certified: bool, envelope: Envelope | None
) -> TailTable:
    """Return a table that holds for all the `shapes`, which are in order of size, and goes down to about `least_tail`.

    With an `envelope`, each shape must come from `Envelope.reference`, and the table holds for all the sample sizes
    that they stand for.
    """
    ends = []
    for n, k in (shapes[0], shapes[-1]):
        ends += [log_odds_at_tail(n, k, least_tail, upper), log_odds_at_tail(n, k, OUTSIDE_BULK, not upper)]
    levels = np.unique(y_from_log_odds(np.linspace(min(ends), max(ends), rows)))

    tails_of = _certified_tails if certified else tail_probabilities
    tails_by_shape = []
    for n, k in shapes:
        tails = tails_of(n, k, levels, upper)
        tails_by_shape.append(envelope.widened(n, k, levels, tails) if envelope else tails)
    worst = np.minimum(np.max(tails_by_shape, axis=0), 1)

    # The bounds are to define a law, so they are raised until they are monotone.
    from_far_end = -1 if upper else 1
    return TailTable(levels, np.maximum.accumulate(worst[::from_far_end])[::from_far_end], upper)


def _certified_tails(n: int, k: int, levels: Floats, upper: bool) -> Floats:
    """Bound the tail at each level: enclose it at the far end, and add a bound on the mass of each panel from there.

    The density of Y_(k) is log-concave, so it lies below the exponential that is tangent to it at a panel's middle.
    That exponential integrates to density·width·sinh(u)/u, with u = decay·width/2, and sinh(u)/u <= exp(u²/6). A panel
    is the interval between two levels, and the decay is minus the slope of the log density.
    """
    from_far_end = -1 if upper else 1
    nodes = [arb(y) for y in levels[::from_far_end].tolist()]
    exact_tail = exponential_tails.above if upper else exponential_tails.below
    total = exact_tail(n, k, nodes[0])
    tails = [rounded_up(total)]
    for start, end in pairwise(nodes):
        middle, width = (start + end) / 2, abs(end - start)
        density, decay = exponential_tails.density_and_decay(n, k, (-middle).exp(), -(-middle).expm1())
        twice_u = decay * width
        total += density * width * (twice_u * twice_u / 24).exp()
        tails.append(rounded_up(total))
    return np.array(tails[::from_far_end])
