"""The tree sampler: order statistics of a growing uniform sample, at a cost that barely depends on its size.

Only the points that have been asked for are ever drawn. They are kept in a binary search tree. A node is an interval
of [0, 1] with a count of the points in it, and unless it is a leaf, a revealed point splits it into two children.
Given all that, the unrevealed points of a leaf are independent and uniform on its interval. So the sampler is exact,
by two facts:

- Of w new uniform points in a node, the number below its splitting point is binomial.
- The point of rank r (from the bottom, starting at 0) among c uniform points is Beta(r + 1, c - r).

Counts are updated lazily. A node may count more points than its children and its splitting point do, and the excess
is handed down only when a search passes through it. Each search also makes the point found the root, as in Allen and
Munro's move-to-root trees, because the next rank asked for will be near it.

`tree[arm, node]` holds a node's count and its lower child, which is 0 for a leaf. The upper child is the next node.
`points[arm, node]` is its splitting point. Each search takes two new nodes, for which the caller must have left room
(`batch.tree_nodes`). Indices are unsigned so that Numba skips its test for negative ones.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inline, inner
from simulations.engine.layout import NODE_CHILD, NODE_COUNT

_HEADER = 0
"""This row is no node: its count is the number of rows in use."""

_ROOT = 1


@inner
def clear_tree(tree: np.ndarray, arm: int) -> None:
    """Start a new sample, in which no point has been revealed."""
    tree[arm, _HEADER, NODE_COUNT] = _ROOT + 1
    tree[arm, _ROOT, NODE_CHILD] = 0


@inline
def tree_order_statistic(
    tree: np.ndarray, points: np.ndarray, arm: int, n: int, rank: int, rng: np.random.Generator
) -> float:
    """The point of this rank among the arm's first n. From one call to the next, n must not fall.

    The tree is rebuilt on the way down. The point sought will be the root, with one subtree below it and one above.
    Each of the two has a *vacancy*: the node next to the point sought, which is still to be filled in. A splitting
    point that the search passes fills the vacancy on its own side, and keeps its far child. Its near child, into which
    the search goes on, becomes the new vacancy.
    """
    nodes = tree[arm]
    splits = points[arm]
    root_children = u64(nodes[_HEADER, NODE_COUNT])
    lower_vacancy, upper_vacancy = root_children, root_children + u64(1)

    # The node that the search is in. From here on, `rank` counts within it.
    low, high = 0.0, 1.0
    count = n
    child = u64(nodes[_ROOT, NODE_CHILD])
    point = splits[_ROOT]

    while child:
        new_points = count - nodes[child, NODE_COUNT] - nodes[child + u64(1), NODE_COUNT] - 1
        if new_points:
            share_below = (point - low) / (high - low) if high > low else 0.5
            new_below = binomial(new_points, share_below, rng)
            nodes[child, NODE_COUNT] += new_below
            nodes[child + u64(1), NODE_COUNT] += new_points - new_below
        below = nodes[child, NODE_COUNT]
        if rank == below:
            break

        # The direction cannot be predicted, so each line selects a value, where an `if` block would branch.
        goes_up = rank > below
        vacancy = lower_vacancy if goes_up else upper_vacancy
        nodes[vacancy, NODE_COUNT] = rank if goes_up else count - rank - 1  # the points on that side of the one sought
        nodes[vacancy, NODE_CHILD] = child
        splits[vacancy] = point

        near_child = child + u64(goes_up)
        lower_vacancy = near_child if goes_up else lower_vacancy
        upper_vacancy = upper_vacancy if goes_up else near_child
        low = point if goes_up else low
        high = high if goes_up else point
        rank = rank - below - 1 if goes_up else rank
        count = nodes[near_child, NODE_COUNT]
        child = u64(nodes[near_child, NODE_CHILD])
        point = splits[near_child]

    if child:  # the point had been revealed before, and its two subtrees fill the vacancies
        nodes[lower_vacancy, NODE_CHILD] = nodes[child, NODE_CHILD]
        splits[lower_vacancy] = splits[child]
        nodes[upper_vacancy, NODE_CHILD] = nodes[child + u64(1), NODE_CHILD]
        splits[upper_vacancy] = splits[child + u64(1)]
    else:  # the search ended in a leaf, which the new point cuts into two leaves
        point = min(low + (high - low) * rng.beta(rank + 1.0, float(count - rank)), high)
        nodes[lower_vacancy, NODE_CHILD] = 0
        nodes[upper_vacancy, NODE_CHILD] = 0
    nodes[lower_vacancy, NODE_COUNT] = rank
    nodes[upper_vacancy, NODE_COUNT] = count - rank - 1

    nodes[_HEADER, NODE_COUNT] = root_children + u64(2)
    nodes[_ROOT, NODE_COUNT] = n
    nodes[_ROOT, NODE_CHILD] = root_children
    splits[_ROOT] = point
    return point
