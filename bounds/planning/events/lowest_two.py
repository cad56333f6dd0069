"""The joint law of the two lowest good estimates, G_1 <= G_2, and a bound on where the other good estimates lie.

The *good* arms of a bandit are those that should be chosen. Their estimates are independent, and are rounded to the
numbered *cells* of a lattice (see `side`). A *bin* is a range of cells. The bound in `decision_event` needs two things
for each bin of G_2:

- The law of G_1 + G_2 there. `LowestTwo` gives it exactly.
- The probability that the l-th lowest, G_l, is at most x. Given which arms are the lowest two, and where, the others
  are independent and at least G_2. To know only that they are in the bin or above can only lower them, and
  `others_at_or_below` uses that.

The doubles in `good.tails` are taken to define the arms exactly, so they may be subtracted and conditioned on. If they
only bound the true tails from above, they define arms that lie lower, for which an error is at least as likely.
"""

import numpy as np

from bounds.laws.arrays import Floats
from bounds.planning.arithmetic import as_balls_if, matrix_product, power
from bounds.planning.events.side import Side, masses_from_lower_tail

_FRACTION_BITS = 30
"""The bits after the point in `others_at_or_below`. That bound is true only if a product of two such numbers fits in 63
bits. Fewer bits would only loosen it."""

_ONE = 2**_FRACTION_BITS


class LowestTwo:
    """The joint law of G_1 and G_2, for at least two good arms. Identical arms are *copies* of one distinct arm."""

    def __init__(self, good: Side) -> None:
        # `good.tails[i, x]` is P(cell <= x) for distinct arm i, and `good.some[x]` is P(G_1 <= x). Differences along x
        # turn either into the probability of each cell.
        tails = as_balls_if(good.tails, good.certified)
        # Entry [i, x] of the next two is about distinct arm i. The first is P(a given copy is in cell x), times the
        # number of copies. The second is P(all arms but that copy are in cell x or above), and has one more column.
        self._copy_is_at = masses_from_lower_tail(tails) * good.copies.astype(tails.dtype)[:, None]
        self._others_from = _all_others_at_or_above(tails, good.copies)
        self._lowest_is_at = masses_from_lower_tail(good.some)
        self.dtype = self._copy_is_at.dtype

    def sum_masses(self, low: int, high: int) -> np.ndarray:
        """Return P(G_1 + G_2 = s and low <= G_2 < high) for each s from 0."""
        others_above = self._others_from[:, low + 1 : high + 1]
        lowest_other_is_at = self._others_from[:, low:high] - others_above
        # Entry [x, y - low] is P(G_1 = x and G_2 = y), wherever x < y. Then exactly one arm is in cell x, and the
        # lowest of the others, which are independent of it, is in cell y. The product sums over which arm that is.
        apart = matrix_product(self._copy_is_at[:, :high].T, lowest_other_is_at)
        # P(G_1 = G_2 = y) is P(G_1 = y), less the probability that one arm is there and all the others are above.
        tied = self._lowest_is_at[low:high] - np.sum(self._copy_is_at[:, low:high] * others_above, axis=0)

        masses = np.zeros(2 * high - 1, self.dtype)
        for y in range(low, high):
            masses[y : 2 * y] += apart[:y, y - low]
            masses[2 * y] += tied[y - low]
        return masses


def _all_others_at_or_above(tails: np.ndarray, copies: np.ndarray) -> np.ndarray:
    """Return, as entry [i, x], the probability that all arms but one copy of distinct arm i are in cell x or above.

    Products over the rows before i and after i take the place of a division, whose divisor could be 0.
    """
    one_copy = 1 - np.hstack([np.zeros_like(tails[:, :1]), tails])
    other_copies = np.array([power(row, int(count) - 1) for row, count in zip(one_copy, copies, strict=True)])
    all_copies = other_copies * one_copy
    ones = np.ones_like(one_copy[:1])
    rows_before = np.cumprod(np.vstack([ones, all_copies[:-1]]), axis=0)
    rows_after = np.cumprod(np.vstack([ones, all_copies[1:][::-1]]), axis=0)[::-1]
    return rows_before * rows_after * other_copies


def others_at_or_below(good: Side, low: int, counts: list[int]) -> Floats:
    """Bound the probability that enough of the arms other than the lowest two are in cell x or below.

    Entry [c, x - low] is for at least `counts[c]` of them, given that they are all in cell `low` or above. The
    arithmetic is in fixed point and always rounds up, so the doubles returned are true bounds and need no balls.
    """
    # P(cell <= x), with a row for each arm, copies included.
    tails = good.every
    # P(cell <= x | cell >= low) = (tail - below)/(1 - below). It rises with the tail, and falls as `below` rises.
    below: np.ndarray | int = 0
    if low:
        below = np.minimum(np.floor(tails[:, low - 1 : low] * _ONE), _ONE - 1).astype(np.int64)
    between = np.ceil(tails[:, low:] * _ONE).astype(np.int64) - below
    conditional = -(-between * _ONE // (_ONE - below))  # the quotient, rounded up

    # Any two arms may be the lowest. The worst case leaves out the two that are least likely to be at or below x.
    others = np.sort(conditional, axis=0)[2:]

    # Row c is P(at least c of the arms so far). An arm with the probability p makes it (1 - p)·row[c] + p·row[c - 1].
    # That rises with both rows, and with p since the true row[c - 1] is the larger, so upper bounds stay upper bounds.
    # The shift rounds down what is subtracted, and so rounds the row up.
    count_tails = np.zeros((max(counts) + 1, others.shape[1]), np.int64)
    count_tails[0] = _ONE
    for probability in others:
        count_tails[1:] -= ((count_tails[1:] - count_tails[:-1]) * probability) >> _FRACTION_BITS
    return count_tails[counts] / _ONE
