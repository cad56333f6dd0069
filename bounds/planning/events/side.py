"""The laws of the good arms' estimates, or of the bad arms', once they are rounded to a lattice.

The *good* arms of a bandit are those that should be chosen, for their high quantiles, and the others are *bad*.

A lattice of rising points p_0, ..., p_(M-1) cuts the line into the *cells* 0, ..., M. Cell x lies between p_(x-1) and
p_x, and the first and last reach to infinity. An estimate is replaced by the number of its cell. Errors come from bad
arms that rise and good arms that fall, so at a point itself a bad arm takes the cell above, and a good arm the cell
below. Then for bad estimates B, B' and good ones G, G':

    B >= G             implies  cell(B) >= cell(G)
    B + B' >= G + G'   implies  cell(B) + cell(B') >= cell(G) + cell(G') - 1

The second needs equally spaced points, no bad estimate in the last cell, and no good one in the first. With a step h,
B < p_0 + h·cell(B) and G > p_0 + h·(cell(G) - 1), so the bad cells add up to more than the good cells less 2.

The tails may be upper bounds on the true ones. Each row must still be the tail of some law: monotone, and 1 in the cell
where it covers the whole line. The rows then describe independent arms that are stochastically worse. An error event
stays true if a bad estimate rises or a good one falls, so for those arms it is at least as likely. The tails are exact
doubles, and are taken to define those arms.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bounds.laws.arrays import Floats
from bounds.planning.arithmetic import at_least, convolved


@dataclass(frozen=True)
class Side:
    """All the good arms, or all the bad ones."""

    tails: Floats
    """A row for each distinct arm. For bad arms `tails[i, x]` is P(cell >= x), and for good arms it is P(cell <= x)."""
    copies: np.ndarray
    """How many independent copies there are of each distinct arm."""
    certified: bool
    """Whether whatever is computed from the tails is to be in balls (rigorous intervals), and not in floats."""

    def mirrored(self) -> "Side":
        """Return the side with every estimate negated, so that good arms that fall look like bad arms that rise."""
        return Side(self.tails[:, ::-1], self.copies, self.certified)

    def only(self, chosen: np.ndarray) -> "Side":
        """Return the side that has only the distinct arms of these indices."""
        return Side(self.tails[chosen], self.copies[chosen], self.certified)

    @property
    def size(self) -> int:
        """The number of arms, with copies counted."""
        return int(self.copies.sum())

    @cached_property
    def every(self) -> Floats:
        """The tails, with a row for every copy."""
        return np.repeat(self.tails, self.copies, axis=0)

    @cached_property
    def some(self) -> np.ndarray:
        """For each cell x, the probability that some arm is in its tail: P(highest bad >= x) or P(lowest good <= x)."""
        return at_least(self.every, [1], self.certified)[0]


def masses_from_upper_tail(tail: np.ndarray) -> np.ndarray:
    """Return P(cell = x) for each x, given P(cell >= x)."""
    return tail - np.append(tail[1:], 0)


def masses_from_lower_tail(tail: np.ndarray) -> np.ndarray:
    """Return P(cell = x) for each x, given P(cell <= x). Each row of a matrix is one law."""
    return np.diff(tail, prepend=0)


def sum_reaches(good_sum_masses: np.ndarray, bad_masses: np.ndarray, start: int, stop: int) -> np.ndarray:
    """Return P(x + W >= S - 1) for each cell x from `start` up to `stop`. This is the condition on sums, above.

    S is a sum of two good cells, and W is a bad cell that is independent of it. Each is given by its masses.
    """
    cells = len(bad_masses)
    # Entry i of the convolution is P(S - W = i - (cells - 1)), so its running sum at x + cells is P(S - W <= x + 1).
    return np.cumsum(convolved(good_sum_masses, bad_masses[::-1], 0, stop + cells))[start + cells :]
