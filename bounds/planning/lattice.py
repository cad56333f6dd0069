"""Round the arms' estimates to a lattice, each in the direction that does harm.

The *good* arms of a bandit are those that should be chosen, and the others are *bad*. An arm's estimate is an order
statistic of its samples, whose *shape* (n, k) says that it is the k-th largest of n. Its *score* is the estimate,
negated if the task is to minimise, so that harm always comes from a bad arm's high score or a good arm's low one. A
lattice is a rising array of scores.

`ArmGroup.on` bounds each arm's harmful tail at each point of a lattice, in two steps. The arm's *profile* (what is
taken as known of its law) bounds its *level* there, which is the cumulative hazard -log P(X > x) of one draw. Then a
table turns a level into a tail. All the arms share it, because with independent draws the number beyond x is binomial,
and its law depends only on n and the level. When `certified`, both steps round toward the larger tail. The result is a
`Side`, from which `events` bounds the probability of an error in one phase.

The other methods only help to choose a lattice. They are approximate, and affect only tightness.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
from scipy import special

from bounds.laws.arrays import Floats
from bounds.order.floats.density import y_from_log_odds
from bounds.planning.envelope import Envelope
from bounds.planning.events import Side
from bounds.planning.profiles import Profile
from bounds.planning.tail_tables import OUTSIDE_BULK, Shape, log_odds_at_tail, tail_table

_LOG_ODDS_OFFSETS = np.geomspace(1e-7, 60, 500)
"""Each arm's quantile function is tabulated once, at these distances in log-odds on either side of tau."""


class ArmGroup:
    """All the good arms, or all the bad ones, as profiles with their numbers of copies.

    A score is `sign` times an estimate. `upper` says whether the harmful tail of an *estimate* is its upper one. With
    an `envelope`, each shape (n, k) must come from `Envelope.reference`, and the bounds hold for all the sample sizes
    that it stands for.
    """

    def __init__(
        self, profiles: Mapping[Profile, int], tau: float, sign: int, upper: bool, envelope: Envelope | None = None
    ) -> None:
        self.profiles = list(profiles)
        self.copies = np.array(list(profiles.values()))
        self.sign = sign
        self.upper = upper
        self._envelope = envelope
        self._tabulated_log_odds = special.logit(tau) + np.concatenate([-_LOG_ODDS_OFFSETS[::-1], _LOG_ODDS_OFFSETS])

    def on(self, scores: Floats, shapes: Iterable[Shape], rows: int, least: float, certified: bool) -> Side:
        """Return the arms on the lattice `scores`, with tails that hold for each of the `shapes`.

        The table of tails has this many `rows`, and goes down to a tail of about `least`.
        """
        table = tail_table(list(dict.fromkeys(shapes)), self.upper, rows, least, certified, self._envelope)
        rising_estimates = (self.sign * scores)[:: self.sign]  # a sign of -1 negates and reverses
        level_range = (table.levels[0], table.levels[-1])
        # At a higher level an estimate's upper tail is smaller and its lower tail larger. So the safe level is a lower
        # bound if `upper`, and else an upper bound. If `upper`, the profile bounds -log P(X >= x), so that either tail
        # includes an estimate that equals x, as one from recorded rewards may.
        levels = [profile.levels(rising_estimates, self.upper, level_range, certified) for profile in self.profiles]
        tails_at_points = table.at(np.array(levels))

        # The points cut the line into cells, and cell x lies between the points x - 1 and x. With estimates rising, an
        # upper tail P(cell >= x) is the tail at point x - 1, and is 1 for the first cell. A lower tail P(cell <= x) is
        # the tail at point x, and is 1 for the last cell.
        ones = np.ones((len(tails_at_points), 1))
        tails = np.hstack([ones, tails_at_points] if self.upper else [tails_at_points, ones])
        # Back in the order of scores, a row is P(cell >= x) for a bad arm and P(cell <= x) for a good one.
        return Side(tails[:, :: self.sign], self.copies, certified)

    def reach(self, shapes: Iterable[Shape], chance: float) -> Floats:
        """Return, for each arm, about the score at which its harmful tail has the probability `chance`."""
        return self._scores_at(np.array([self._farthest_log_odds(shapes, chance)]))[:, 0]

    def spread(self, shapes: list[Shape], chance: float, count: int) -> Floats:
        """Return, for each arm, a row of `count` scores from the harmless end of its bulk out to its `reach`."""
        harmless_end = self._farthest_log_odds(shapes, 1 - OUTSIDE_BULK)
        harmful_end = self._farthest_log_odds(shapes, chance)
        return self._scores_at(np.linspace(harmless_end, harmful_end, count))

    def _farthest_log_odds(self, shapes: Iterable[Shape], probability: float) -> float:
        """Return a draw's log-odds where the harmful tail has this probability, for the worst of the shapes."""
        log_odds = [log_odds_at_tail(n, k, probability, self.upper) for n, k in shapes]
        return max(log_odds) if self.upper else min(log_odds)

    def _scores_at(self, log_odds: Floats) -> Floats:
        """Return each arm's scores at these log-odds, from the tabulated neighbour on the harmful side."""
        columns = np.searchsorted(self._tabulated_log_odds, log_odds)
        if not self.upper:
            columns = columns - 1
        return self.sign * self._tabulated_quantiles[:, columns.clip(0, len(self._tabulated_log_odds) - 1)]

    @cached_property
    def _tabulated_quantiles(self) -> Floats:
        levels = y_from_log_odds(self._tabulated_log_odds)
        return np.array([profile.places(levels, self.upper) for profile in self.profiles])
