"""The data that the compiled kernel works on: a read-only `Plan`, and a `Workspace` that it overwrites.

The kernel simulates runs of a *policy*, such as Q-SAR, which tries to choose the m arms of a bandit with the highest
quantiles. In each *phase* it samples the active arms, and accepts or rejects one. The engine uses these words
throughout.

- A *point* is one uniform draw on [0, 1]. The arm's quantile function turns it into a reward.
- A *rank* counts from the bottom and starts at 0, unlike the k of X_(k), the k-th largest.
- A *score* is an arm's estimate in one phase. Higher is better: when minimising, the rewards are negated.
- A *kind* is one distinct law, which several arms may share.

An arm has three indices.

- `arm` is its index in the environment.
- `slot` is its position in the random order that breaks ties. It is fixed for one run, and indexes the arm's sample.
- `place` is its position among the arms that are still active. It falls as others leave, and indexes the arm's score.

Both records are tuples of numbers and arrays, because that is what Numba can pass to compiled code.
"""

from typing import NamedTuple

import numpy as np

BUCKETS, TREE, MEANS, LAZY = range(4)
"""The values of `Plan.method`: the sampler of `buckets`; that of `tree`; drawing every reward, for a policy that ranks
by the mean; and the tree, asked only for the estimates that the bounds of `drift` leave in doubt."""

BUCKETS_PER_GROUP = 4
"""The bucket sampler locates a rank to within a group of this many buckets. It affects only speed, but must be a power
of 2 and at most 16, which is the least number of buckets."""

CURSOR_BUCKET, CURSOR_BELOW = range(2)
"""The columns of `Workspace.cursor`."""

NODE_COUNT, NODE_CHILD = range(2)
"""The columns of `Workspace.tree`."""

RANGE_LOW, RANGE_HIGH = range(2)
"""The columns of `Workspace.ranges`."""

POINT, PHASE, EXPIRY, LOW, HIGH = range(5)
"""The columns of `Workspace.anchors`."""


class Plan(NamedTuple):
    """One policy at one budget, as numbers."""

    method: int
    """Which sampler draws the estimates: `BUCKETS`, `TREE`, `MEANS` or `LAZY`."""
    bits: int
    """The bucket sampler divides [0, 1] into 2**bits buckets."""
    m: int
    """How many arms are to be chosen."""
    tau: float
    """The level of the quantile."""
    accepts: bool
    """Whether the policy may accept the best arm, as Q-SAR does, or only ever rejects the worst."""
    sizes: np.ndarray
    """For each phase, how many samples an active arm has by its end."""
    ranks: np.ndarray
    """For each phase, the rank of the order statistic that estimates the quantile."""
    weights: np.ndarray
    """For each phase, the weight that the estimate gives to the next rank up. Only the `linear` estimator gives any."""
    best: np.ndarray
    """For each arm, whether it is truly among the best m."""
    windowed: bool = False
    """Whether points far from the quantile are only counted, and get no bucket (see `drift.fill_window`)."""


class Workspace(NamedTuple):
    """The kernel's memory, which does not grow with the number of runs, and is bounded at any budget."""

    arms: np.ndarray
    """By slot: the arm."""
    active: np.ndarray
    """By place: the slot. Slots rise with places."""
    scores: np.ndarray
    """By place: a lower bound on the score. It is the score itself once it equals `highs`."""
    sums: np.ndarray
    """By slot: the sum of the rewards, for `MEANS`."""
    counts: np.ndarray
    """By slot and bucket: how many points lie in the bucket."""
    cursor: np.ndarray
    """By slot: the first bucket of the group last visited, and how many points lie below that bucket."""
    scratch: np.ndarray
    """Room for the points of one bucket."""
    tree: np.ndarray
    """By slot and node of the tree sampler: how many points the node holds, and its first child."""
    points: np.ndarray
    """By slot and node of the tree sampler: the point that splits the node."""
    chosen: np.ndarray
    """By arm: how many runs have chosen it. This is an output."""
    kinds: np.ndarray = np.empty(0)
    """By slot: the kind."""
    highs: np.ndarray = np.empty(0)
    """By place: an upper bound on the score."""
    picks: np.ndarray = np.empty(0)
    """A list of places whose scores are to be made exact. Its length is passed beside it."""
    ranked: np.ndarray = np.empty(0)
    """Room for a copy of the scores, which quickselect reorders."""
    ranges: np.ndarray = np.empty(0)
    """By kind and group of buckets: a lower and an upper bound on the reward of any point in the group."""
    anchors: np.ndarray = np.empty((0, 5))
    """By slot, for `LAZY`: the last `POINT` drawn and its `PHASE`, and bounds `LOW` and `HIGH` on the score that hold
    up to the phase `EXPIRY`."""
