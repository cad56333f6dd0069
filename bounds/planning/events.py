"""The chance that one phase can go wrong, for estimates that lie on a lattice. docs/planner.md has the proofs.

Everything is written for bad arms that rise among good ones. `Side.mirrored` turns it into the other way to err.
An estimate is the number of its cell. The first cell of a good arm, and the last of a bad arm, reach to infinity.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from bounds.laws.law import Floats
from bounds.planning.arithmetic import at_least, convolved, lesser, lifted, power, product

_MOST_STATES, _MOST_ALONE = 16, 2
_BITS = 30
_WHOLE = 2**_BITS


@dataclass(frozen=True)
class Side:
    """Distinct arms, each with its `copies`. For bad arms `tails[i, x]` is P(cell >= x), and for good P(cell <= x)."""

    tails: Floats
    copies: np.ndarray
    certified: bool

    def mirrored(self) -> "Side":
        return Side(self.tails[:, ::-1], self.copies, self.certified)

    def only(self, chosen: np.ndarray) -> "Side":
        return Side(self.tails[chosen], self.copies[chosen], self.certified)

    @property
    def size(self) -> int:
        return int(self.copies.sum())

    @cached_property
    def every(self) -> Floats:
        """A row for each copy."""
        return np.repeat(self.tails, self.copies, axis=0)

    @cached_property
    def some(self) -> np.ndarray:
        """The chance that some arm is in its tail."""
        return at_least(self.every, [1], self.certified)[0]


def _masses(tail: np.ndarray) -> np.ndarray:
    """P(cell = x), from P(cell >= x)."""
    return tail - np.append(tail[1:], 0)


def crossing(bad: Side, good: Side) -> Any:
    """P(B_1 >= G_1)."""
    return np.sum(_masses(bad.some) * good.some)


def midpoint(bad: Side, good: Side, r: int, slack: float) -> Any:
    """A bound on P(B_1 >= G_1 and B_1 + B_r >= 2 G_1), for r of at least 2."""
    tiers, stray = _leaders(bad, good.tails, slack)
    doubled = np.zeros(2 * len(stray) - 1, good.some.dtype)
    doubled[::2] = np.diff(good.some, prepend=0)
    total = np.sum(stray * good.some)
    for tier in tiers:
        beaten = _reached(doubled, _masses(_runners_up(bad, tier, [r])[0]), 0, len(stray)) + good.some[0]
        beaten[-1] = 1
        total += np.sum(tier.leads * lesser(beaten, good.some))
    return total


def decision(bad: Side, good: Side, active: int, slack: float, bins: int) -> Any:
    """A bound on the chance that a bad arm can be accepted or a good one rejected, with at least 3 arms active."""
    return acceptance(bad, good, active, slack, bins) + acceptance(good.mirrored(), bad.mirrored(), active, slack, bins)


def acceptance(bad: Side, good: Side, active: int, slack: float, bins: int) -> Any:
    """A bound on the chance that B_1 >= G_l and B_1 + B_(A-l) >= G_1 + G_2, for some possible l of at least 2."""
    least, most = max(2, active - bad.size), min(good.size, active - 1)
    if least > most:
        return 0
    # A group of states is bounded by its least l in the first condition, and by its least A - l in the second.
    states = list(range(least, most + 1, -(-(most + 1 - least) // _MOST_STATES)))
    ranks = [active - (following - 1) for following in [*states[1:], most + 1]]
    topped = at_least(good.every, states, good.certified)
    if ranks[0] == 1:
        return np.sum(_masses(bad.some) * topped[0])
    tiers, stray = _leaders(bad, good.tails, slack)
    runners_up, total = [_runners_up(bad, tier, ranks) for tier in tiers], np.sum(stray * topped[0])
    tables = _topped_and_outweighed(good, states, runners_up, ranks, _bins(good, bad, bins))
    for tier, both in zip(tiers, tables, strict=True):
        # For each value of B_1, use both conditions up to some state, and only the first beyond it.
        ways = np.cumsum(both, axis=0) + np.vstack([topped[1:], np.zeros_like(topped[0])])
        best = reduce(lesser, ways) + good.some[0]
        best[-1] = 1
        total += np.sum(tier.leads * lesser(best, topped[0]))
    return total


class _Tier(NamedTuple):
    """Some bad arms: the least of their tails, and the chance that one of them leads, in each cell."""

    weakest: Floats
    leads: np.ndarray


def _leaders(bad: Side, good: Floats, slack: float) -> tuple[list[_Tier], np.ndarray]:
    """Tiers of the arms that may well reach a good one, and the chance that another leads. Any split is valid.

    An arm that stands out has a tier of its own. In a tie, the earlier tier leads.
    """
    reach = np.sum(-np.diff(bad.tails, append=0) * good.max(axis=0), axis=1) * bad.copies
    order = np.argsort(-reach, kind="stable")
    near, alone = max(1, int(np.sum(reach > slack / len(reach)))), 0
    while alone < min(near - 1, _MOST_ALONE) and 3 * reach[order[alone]] > reach[order[alone:]].sum():
        alone += 1
    sides = [bad.only(group) for group in np.split(order, [*range(1, alone + 1), near])]
    under, at_most = [1 - side.some for side in sides], [1 - np.append(side.some[1:], 0) for side in sides]
    leads = [reduce(mul, [*under[:t], *at_most[t + 1 :]], _masses(side.some)) for t, side in enumerate(sides)]
    return [_Tier(side.tails.min(axis=0), lead) for side, lead in zip(sides[:-1], leads, strict=False)], leads[-1]


def _runners_up(bad: Side, tier: _Tier, ranks: list[int]) -> np.ndarray:
    """For each rank r, a bound on P(B_r >= w), given that an arm of the tier leads, and whatever its value.

    The other arms are then at most the leader, which only lowers them. So leave one of the tier out, the weakest at w.
    """
    chances = bad.every.copy()
    chances[np.argmax(chances == tier.weakest, axis=0), np.arange(chances.shape[1])] = 0
    return at_least(chances, [r - 1 for r in ranks], bad.certified)


def _bins(good: Side, bad: Side, count: int) -> list[int]:
    """Rising cells from 0, that cut the values of G_2 into about equally dangerous parts."""
    weight = np.cumsum(np.diff(at_least(good.every, [2], False)[0], prepend=0) * bad.tails.max(axis=0))
    shares = np.append(np.arange(1, count) / count, 1 - 1e-4) * weight[-1]
    return list(map(int, np.unique([0, *np.minimum(np.searchsorted(weight, shares) + 1, len(weight))])))


def _reached(sums: np.ndarray, masses: np.ndarray, start: int, stop: int) -> np.ndarray:
    """P(x + W >= S - 1) for x from `start` to `stop`, from the masses of S and W. Rounding to cells costs the 1."""
    cells = len(masses)
    return np.cumsum(convolved(sums, masses[::-1], 0, stop + cells))[start + cells :]


def _topped_and_outweighed(
    good: Side, states: list[int], runners_up: list[np.ndarray], ranks: list[int], edges: list[int]
) -> np.ndarray:
    """Entry [t, s, x] bounds the chance, given that tier t leads at x, that s is the first state to meet the second
    condition, and meets the first too. The two are tied through G_2, but not within a bin of its values."""
    cells = good.tails.shape[1]
    own, others = _lowest_two(good)
    masses = [[_masses(tail) for tail in tier] for tier in runners_up]
    first = np.diff(good.some, prepend=0)
    found, left = np.zeros((len(masses), len(states), cells), own.dtype), 1
    for low, high in pairwise(edges):
        joint = product(own[:, :high].T, others[:, low:high] - others[:, low + 1 : high + 1])
        tied = first[low:high] - np.sum(own[:, low:high] * others[:, low + 1 : high + 1], axis=0)
        sums = np.zeros(2 * high - 1, own.dtype)
        for y in range(low, high):
            sums[y : 2 * y] += joint[:y, y - low]
            sums[2 * y] += tied[y - low]
        whole = np.full(cells - low, np.sum(sums))
        met = [
            [_reached(sums, mass, low, cells) if r > 1 else whole for mass, r in zip(tier, ranks, strict=True)]
            for tier in masses
        ]
        found[:, :, low:] += np.diff(met, axis=1, prepend=0) * _beneath(good.every, low, [s - 2 for s in states])
        left -= whole[0]
    found[:, 0, edges[-1] :] += left
    return found


def _lowest_two(good: Side) -> tuple[np.ndarray, np.ndarray]:
    """For each distinct arm: the chance that one of its copies is in cell x, and that all others are in x or above."""
    tails = lifted(good.tails, good.certified)
    clear = 1 - np.hstack([np.zeros_like(tails[:, :1]), tails])
    fellows = np.array([power(row, int(copies) - 1) for row, copies in zip(clear, good.copies, strict=True)])
    kinds, ones = fellows * clear, np.ones_like(clear[:1])
    before, after = np.cumprod(np.vstack([ones, kinds[:-1]]), axis=0), np.cumprod(np.vstack([ones, kinds[:0:-1]]), 0)
    own = np.diff(tails, axis=1, prepend=0) * good.copies.astype(tails.dtype)[:, None]
    return own, before * after[::-1] * fellows


def _beneath(tails: Floats, low: int, counts: list[int]) -> Floats:
    """Entry [c, x - low] bounds the chance that at least `counts[c]` of the arms other than the lowest two are in cell
    x or below, given that they are in `low` or above. It is exact integer arithmetic, always rounded up."""
    gone = np.minimum(np.floor(tails[:, low - 1 : low] * _WHOLE), _WHOLE - 1).astype(np.int64) if low else 0
    left = np.ceil(tails[:, low:] * _WHOLE).astype(np.int64) - gone
    chances = np.sort(-(-left * _WHOLE // (_WHOLE - gone)), axis=0)[2:]
    found = np.zeros((max(counts) + 1, chances.shape[1]), np.int64)
    found[0] = _WHOLE
    for row in chances:
        found[1:] -= (found[1:] - found[:-1]) * row >> _BITS
    return found[counts] / _WHOLE
