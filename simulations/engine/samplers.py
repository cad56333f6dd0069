"""Order statistics of a growing uniform sample, drawn exactly without keeping the sample.

Ranks here count from the bottom, starting at 0. Indices are unsigned so that Numba skips its wrap-around test.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inline, inner
from simulations.engine.layout import GROUP
from simulations.engine.tables import GUIDE

STEP = u64(0x9E3779B97F4A7C15)
_BELOW_ONE = 1 - 2.0**-53


@inline
def mix(state: u64) -> u64:
    """The output function of SplitMix64 (Steele, Lea and Flood). States `STEP` apart give a random stream."""
    state = (state ^ (state >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> u64(27))) * u64(0x94D049BB133111EB)
    return state ^ (state >> u64(31))


@inline
def uniform(state: u64) -> float:
    return float(np.int64(mix(state) >> u64(11))) * 2.0**-53


@inline
def quantile(cells: np.ndarray, guide: np.ndarray, kind: int, u: float) -> float:
    """The table's value at u in [0, 1]."""
    u = min(u, _BELOW_ONE)
    slot = u64(int(u * GUIDE))
    cell, last = u64(guide[kind, slot, 0]), u64(guide[kind, slot, 1])
    while cell < last:
        middle = (cell + last + u64(1)) >> u64(1)
        if cells[middle, 0] <= u:
            cell = middle
        else:
            last = middle - u64(1)
    offset = u - cells[cell, 0]
    return cells[cell, 1] + offset * (cells[cell, 2] + offset * (cells[cell, 3] + offset * cells[cell, 4]))


@inline
def fill_buckets(counts: np.ndarray, cursor: np.ndarray, arm: int, bits: u64, fresh: int, state: u64) -> u64:
    """Add points by drawing only their buckets, several from each random word. Returns the new state.

    `cursor[arm]` is a bucket and the number of points below it.
    """
    mask, row = (u64(1) << bits) - u64(1), counts[arm]
    at, below = u64(cursor[arm, 0]), cursor[arm, 1]
    if fresh >= 16 and bits <= 8:  # a byte each, in a loop that is unrolled; it is quicker to count `below` afresh
        for _ in range(u64(fresh) >> u64(3)):
            state += STEP
            word = mix(state) & (mask * u64(0x0101010101010101))
            for turn in range(8):
                row[np.uint8(word >> u64(8 * turn))] += 1
        fresh, total = fresh & 7, np.uint16(0)
        for bucket in range(at):
            total = np.uint16(total + row[bucket])
        below = np.int64(total)
    per_word = 8 if bits <= 8 else 5 if bits <= 12 else 1
    while fresh > 0:
        state += STEP
        word = mix(state)
        for _ in range(min(fresh, per_word)):
            bucket = word & mask
            word >>= bits
            row[bucket] += 1
            below += bucket < at
        fresh -= per_word
    cursor[arm, 1] = below
    return state


@inline
def bucket_order_statistic(
    counts: np.ndarray, cursor: np.ndarray, arm: int, rank: int, key: u64, scratch: np.ndarray
) -> float:
    """Walk to the bucket that holds the rank, then place its few points."""
    while cursor[arm, 0] % GROUP:
        cursor[arm, 0] -= 1
        cursor[arm, 1] -= counts[arm, cursor[arm, 0]]
    walk(counts, cursor, arm, rank)
    return placed(counts, cursor, arm, rank, key, scratch)


@inner
def _group(counts: np.ndarray, arm: int, at: u64) -> np.int64:
    total = np.uint16(0)
    for step in range(GROUP):
        total = np.uint16(total + counts[arm, at + u64(step)])
    return np.int64(total)


@inner
def walk(counts: np.ndarray, cursor: np.ndarray, arm: int, rank: int) -> None:
    """Move the cursor to the first of the `GROUP` buckets that hold the rank. One step, with no branch, is usual."""
    at, below = u64(cursor[arm, 0]), cursor[arm, 1]
    here = _group(counts, arm, at)
    while True:
        up, down = np.int64(below + here <= rank), np.int64(below > rank)
        at += u64(GROUP * (up - down))
        there = _group(counts, arm, at)
        below, here = below + (here & -up) - (there & -down), there
        if u64(rank - below) < u64(here):
            break
    cursor[arm, 0], cursor[arm, 1] = at, below


@inner
def select(values: np.ndarray, count: int, higher: int) -> None:
    """Hoare's selection: of the first `count` values, put the `higher` highest first, and the next after them."""
    left, right = 0, count - 1
    while left < right:
        pivot, up, down = values[higher], left, right
        while up <= down:
            while values[up] > pivot:
                up += 1
            while values[down] < pivot:
                down -= 1
            if up <= down:
                values[up], values[down] = values[down], values[up]
                up, down = up + 1, down - 1
        left, right = up if down < higher else left, down if higher < up else right


@inner
def placed(counts: np.ndarray, cursor: np.ndarray, arm: int, rank: int, key: u64, scratch: np.ndarray) -> float:
    """The point of this rank, which lies in the cursor's group.

    A point's place within its bucket is a fixed function of `key`, the bucket and its turn, so it is never stored.
    """
    at, below = u64(cursor[arm, 0]), cursor[arm, 1]
    for _ in range(GROUP - 1):
        here = np.int64(counts[arm, at])
        past = np.int64(below + here <= rank)
        at, below = at + u64(past), below + (here & -past)
    state, inside = key + (at << u64(20)) * STEP, u64(counts[arm, at])
    if inside <= 3:  # the usual case, with no branch: a point that is not there lies beyond the others
        a = mix(state)
        b = mix(state + STEP) | u64(-np.int64(inside < 2))
        c = mix(state + STEP + STEP) | u64(-np.int64(inside < 3))
        least, most = min(min(a, b), c), max(max(a, b), c)
        word = least if rank == below else a ^ b ^ c ^ least ^ most if rank == below + 1 else most
        return (np.int64(at) + float(np.int64(word >> u64(11))) * 2.0**-53) / counts.shape[1]
    if inside > 24:
        for turn in range(inside):
            scratch[turn] = -uniform(state + u64(turn) * STEP)
        select(scratch, np.int64(inside), rank - below)
        return (np.int64(at) - scratch[u64(rank - below)]) / counts.shape[1]
    for turn in range(inside):
        # Insertion by a chain of min and max: no branch depends on the values.
        value = uniform(state + u64(turn) * STEP)
        for place in range(u64(turn)):
            held = scratch[u64(place)]
            scratch[u64(place)], value = min(held, value), max(held, value)
        scratch[u64(turn)] = value
    return (np.int64(at) + scratch[u64(rank - below)]) / counts.shape[1]


@inline
def tree_order_statistic(
    tree: np.ndarray, points: np.ndarray, arm: int, n: int, rank: int, rng: np.random.Generator
) -> float:
    """The budget-independent sampler: a search tree of the points revealed so far.

    Node i is an interval. `tree[arm, i]` holds its count and its first child (0 for a leaf), and `points[arm, i]`
    the point that splits it. Node 0 holds only the number of nodes. New points are handed down, by one binomial
    draw a level, only along the path to the wanted rank, and a leaf reveals that rank with one beta draw.

    The point found becomes the root, because the next will be near it. So each node on the path is hung from a hook
    on its own side of that point, and keeps only the part of its interval that lies on that side.
    """
    nodes, splits = tree[arm], points[arm]
    pair = u64(nodes[0, 0])
    lower, upper, low, high = pair, pair + u64(1), 0.0, 1.0
    inside, child, point = n, u64(nodes[1, 1]), splits[1]
    while child:
        waiting = inside - nodes[child, 0] - nodes[child + u64(1), 0] - 1
        if waiting:
            left = binomial(waiting, (point - low) / (high - low) if high > low else 0.5, rng)
            nodes[child, 0] += left
            nodes[child + u64(1), 0] += waiting - left
        below = nodes[child, 0]
        if rank == below:
            break
        up = rank > below
        hook, node = lower if up else upper, child + u64(up)
        nodes[hook, 0], nodes[hook, 1], splits[hook] = rank if up else inside - rank - 1, child, point
        lower, low, rank = node if up else lower, point if up else low, rank - below - 1 if up else rank
        upper, high = upper if up else node, high if up else point
        inside, child, point = nodes[node, 0], u64(nodes[node, 1]), splits[node]
    if child:
        nodes[lower, 1], splits[lower] = nodes[child, 1], splits[child]
        nodes[upper, 1], splits[upper] = nodes[child + u64(1), 1], splits[child + u64(1)]
    else:
        point = min(low + (high - low) * rng.beta(rank + 1.0, float(inside - rank)), high)
        nodes[lower, 1] = nodes[upper, 1] = 0
    nodes[lower, 0], nodes[upper, 0] = rank, inside - rank - 1
    nodes[0, 0], nodes[1, 0], nodes[1, 1], splits[1] = pair + u64(2), n, pair, point
    return point
