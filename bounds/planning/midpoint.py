"""The midpoint bound on Q-SAR's error.

Give every arm n_p samples. Let G be the least estimate of a good arm, and B_1 >= B_2 >= ... those of the bad
arms. If the first error comes in a phase with A arms active, then B_1 + B_r >= 2G for r = max(1, A - m).
The bound is the chance of that, summed over phases, with bad arms rounded up to a lattice and good arms down.
Taking r = 1 throughout gives the simpler crossing bound.

One piece of code runs on floats, to search, and on arrays of balls, to certify.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial, reduce
from itertools import accumulate
from operator import add, mul
from typing import Any

import numpy as np
from flint import arb

from bounds.bandit.environment import Arm, Environment
from bounds.bandit.error import bracketing_ranks
from bounds.bandit.schedule import Q_SAR
from bounds.planning.profiles import Profile

DEEPEST_RANK = 16
"""A smaller r only enlarges the event, so r is capped to bound the work."""

_LEVELS = 12
_STRIDES = (2, 16)


def witness_rank(active: int, m: int) -> int:
    """The r of a phase with this many active arms."""
    return min(max(1, active - m), DEEPEST_RANK)


@dataclass(frozen=True)
class _Side:
    """The good or the bad arms in one phase, as scores: estimates, negated if the task is to minimise."""

    arms: Mapping[Profile, int]
    n: int
    k: int
    upper: bool
    sign: int

    def reach(self, chance: float) -> list[float]:
        return [self.sign * arm.reach(self.n, self.k, chance, self.upper) for arm in self.arms]

    def tails(self, scores: list[Any], certified: bool) -> dict[Profile, np.ndarray]:
        """For each arm, the chance of a score at least as good as these (bad arms) or as poor (good arms)."""
        if certified:
            return {a: np.array([a.ball(self.n, self.k, self.sign * x, self.upper) for x in scores]) for a in self.arms}
        return {arm: arm.floats(self.n, self.k, self.sign * np.array(scores), self.upper) for arm in self.arms}

    def any_of(self, tails: Mapping[Profile, np.ndarray]) -> np.ndarray:
        none = np.ones_like(next(iter(tails.values())))
        for arm, copies in self.arms.items():
            none = none * _power(1 - tails[arm], copies)
        return 1 - none


def midpoint_bound(
    environment: Environment,
    budget: int,
    profiles: Mapping[Arm, Profile],
    target: float,
    *,
    estimator: str = "paper",
    crossing_only: bool = False,
    certified: bool = True,
) -> Any:
    """A ball (or a float) that is at least Q-SAR's error. `target` only sets how fine the lattices are."""
    K, m, sign = environment.K, environment.m, -1 if environment.minimize else 1
    good, bad = (
        Counter(profiles[arm] for index, arm in enumerate(environment.arms) if (index in environment.best) == best)
        for best in (True, False)
    )
    total = arb(0) if certified else 0.0
    for phase, n in enumerate(Q_SAR.schedule(K, m, budget)):
        low, high = bracketing_ranks(n, environment, estimator)[::sign]
        sides = _Side(good, n, low, sign < 0, sign), _Side(bad, n, high, sign > 0, sign)
        r, slack = 1 if crossing_only else witness_rank(K - phase, m), target / (1000 * K * K)
        rough = _phase(*sides, r, slack, _STRIDES[0], False)
        stride = _STRIDES[1] if rough > target / (100 * K) else _STRIDES[0]
        total += _phase(*sides, r, slack, stride, certified) if certified or stride != _STRIDES[0] else rough
    return total


def _phase(good: _Side, bad: _Side, r: int, slack: float, stride: int, certified: bool) -> Any:
    """A bound on P(B_1 + B_r >= 2G). Any lattice is valid; this one spans where the two sides can meet."""
    start, end = min(good.reach(slack)), max(bad.reach(slack))
    number = arb if certified else float
    if not start < end:
        cut = [number((start + end) / 2)]
        return good.any_of(good.tails(cut, certified))[0] + bad.any_of(bad.tails(cut, certified))[0]
    size = _LEVELS * stride
    origin, step = number(start), number((end - start) / size)
    fine = [origin + index * step for index in range(size + 1)]
    at_most = good.any_of(good.tails(fine, certified))
    upper = bad.tails(fine, certified)
    beaten = bad.any_of(upper)  # P(B_1 >= x_j), which bounds the event when G > x_j
    if r > 1:
        lower = bad.tails([origin + index * step for index in range(-size, 0, stride)], certified)
        beaten = _with_second(bad, upper, lower, beaten, r, stride)
    # G is at most x_0, or in some (x_j, x_j+1], or above the last point.
    return at_most[0] + np.sum(np.diff(at_most) * beaten[:-1]) + (1 - at_most[-1]) * beaten[-1]


def _with_second(
    bad: _Side,
    upper: Mapping[Profile, np.ndarray],
    lower: Mapping[Profile, np.ndarray],
    first: np.ndarray,
    r: int,
    stride: int,
) -> np.ndarray:
    """For each lattice point x_j, a bound on P(B_1 + B_r >= 2 x_j), by where B_r falls on a coarser lattice."""
    size = len(first) - 1
    levels = np.arange(-size, size + 1, stride)
    # Entry [c][a, w]: the chance that some bad arms are all below x_a, and exactly c of them at least x_w, for w <= a.
    # The last row stands for x_a = infinity.
    kinds = []
    for arm, copies in sorted(bad.arms.items(), key=lambda kind: kind[1]):
        over = np.concatenate([lower[arm], upper[arm][::stride]])[None, :]
        kinds.append(_counts(1 - over, over - np.append(upper[arm], 0)[:, None], copies, r))
    fewer = reduce(partial(_together, r), kinds[:-1], [1])
    at_most = list(accumulate(kinds[-1]))
    below_w: Any = sum(chance * at_most[min(r - 1 - c, len(at_most) - 1)] for c, chance in enumerate(fewer))
    # joint[a, w] = P(B_1 >= x_a and B_r < x_w), where w <= a.
    joint = below_w[-1] - below_w[:-1]
    # slab[a, w] = P(B_1 >= x_a and x_(w-1) <= B_r < x_w).
    slab = np.diff(joint, axis=1, prepend=0)
    # G > x_j needs B_1 >= x_j. If also B_r < x_w < x_j, then B_1 must reach 2 x_j - x_w, so take away the rest.
    rows = np.arange(size + 1)[:, None]
    needed = np.minimum(2 * rows - levels, size).clip(0)
    spared = np.where(levels < rows, slab - np.take_along_axis(slab, needed, axis=0), 0)
    return first - spared.sum(axis=1)


def _counts(under: np.ndarray, between: np.ndarray, copies: int, r: int) -> list[np.ndarray]:
    """For c below r, the chance that c copies of an arm lie `between` and the others `under`."""
    number: Any = arb if under.dtype == object else float
    found, powers = [], accumulate([between] * min(copies, r - 1), mul, initial=np.ones(between.shape, int))
    for c, power in enumerate(powers):
        found.append(power * (_power(under, copies - c) * number(math.comb(copies, c))) if c < copies else power)
    return found


def _together(r: int, first: list[Any], second: list[Any]) -> list[Any]:
    """The same for two groups of arms."""
    counts = range(min(r, len(first) + len(second) - 1))
    return [reduce(add, (p * second[c - i] for i, p in enumerate(first) if 0 <= c - i < len(second))) for c in counts]


def _power(values: np.ndarray, exponent: int) -> np.ndarray:
    """By multiplication, which is safe for a ball that holds 0."""
    return values if exponent == 1 else _power(values * values, exponent // 2) * (values if exponent % 2 else 1)
