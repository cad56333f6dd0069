"""The bucket sampler: order statistics of a growing uniform sample, drawn exactly from a histogram of it.

[0, 1] is cut into 2**bits equal buckets. A new point costs only the few random bits that name its bucket, and
`counts[arm, bucket]` goes up by one. Given the counts, the points are independent and uniform within their buckets.
So to find the point of a rank (counted from the bottom, starting at 0), it is enough to

1. find the bucket that holds the rank, by moving a *cursor* from where the last such bucket was, and
2. draw the positions of that bucket's few points, and take the right one.

The position of the j-th point of a bucket is a fixed function of a random key, the bucket and j. It is therefore the
same in every phase, as that of a stored point would be. The cost grows with the budget, unlike that of `tree`.

`cursor[arm]` holds the first bucket of a *group* of `BUCKETS_PER_GROUP` neighbours, and the number of points below that
bucket. `state` and keys belong to the counter-based generator `splitmix`, whose j-th word is `mix(state + j * STEP)`.

Here `arm` is any row of `counts` and `cursor`. Indices are unsigned so that Numba skips its test for negative ones.
Which way a comparison of random values goes cannot be predicted, so the hot paths add or mask where they might branch.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inline, inner
from simulations.engine.layout import BUCKETS_PER_GROUP, CURSOR_BELOW, CURSOR_BUCKET
from simulations.engine.selection import select_highest
from simulations.engine.splitmix import STEP, mix, to_unit_interval, uniform

_ONE_IN_EVERY_BYTE = u64(0x0101010101010101)

_FEWEST_FOR_UNROLLED_LOOP = 16
"""With this many new points, it pays to add them eight at a time and then recount. Any value gives the same law."""

_MOST_SORTED = 24
"""The points of a fuller bucket go through quickselect, and not insertion sort. It affects only speed."""

_BUCKET_SHIFT = 20
"""Each bucket owns 2**20 consecutive words of the random stream. Points are independent only if that is more than a
bucket can hold, which its 16-bit count ensures."""

_ARM_SHIFT = 36
"""Each arm owns 2**36 words, which is room for 2**16 buckets. Arms are independent only if they have no more."""


@inline
def fill_buckets(counts: np.ndarray, cursor: np.ndarray, arm: int, bits: u64, fresh: int, state: u64) -> u64:
    """Add `fresh` points to the arm's 2**bits buckets, and return the new state of the generator.

    Each random word gives the buckets of several points. The cursor's count of the points below it is kept true.
    """
    mask = (u64(1) << bits) - u64(1)
    arm_counts = counts[arm]
    cursor_bucket = u64(cursor[arm, CURSOR_BUCKET])
    below = cursor[arm, CURSOR_BELOW]

    if fresh >= _FEWEST_FOR_UNROLLED_LOOP and bits <= 8:
        for _ in range(u64(fresh) >> u64(3)):  # eight points to a word, a byte each
            state += STEP
            word = mix(state) & (mask * _ONE_IN_EVERY_BYTE)
            for byte in range(8):
                arm_counts[np.uint8(word >> u64(8 * byte))] += 1
        fresh = fresh & 7
        # With so few buckets, `batch` keeps the whole sample small enough to be summed in 16 bits, which is faster.
        recounted = np.uint16(0)
        for bucket in range(cursor_bucket):
            recounted = np.uint16(recounted + arm_counts[bucket])
        below = np.int64(recounted)

    points_per_word = _points_per_word(bits)
    while fresh > 0:
        state += STEP
        word = mix(state)
        for _ in range(min(fresh, points_per_word)):
            bucket = word & mask
            word >>= bits
            arm_counts[bucket] += 1
            below += bucket < cursor_bucket
        fresh -= points_per_word
    cursor[arm, CURSOR_BELOW] = below
    return state


@inner
def _points_per_word(bits: u64) -> int:
    """How many bucket numbers, of `bits` bits each, are cut from one 64-bit word."""
    if bits <= 8:
        return 8
    if bits <= 12:
        return 5
    return 1


@inner
def _points_in_group(counts: np.ndarray, arm: int, first_bucket: u64) -> np.int64:
    total = np.uint16(0)  # `batch` uses this sampler only for samples that keep a group far below 2**16 points
    for offset in range(BUCKETS_PER_GROUP):
        total = np.uint16(total + counts[arm, first_bucket + u64(offset)])
    return np.int64(total)


@inner
def move_cursor(counts: np.ndarray, cursor: np.ndarray, arm: int, rank: int) -> None:
    """Move the cursor, a group of buckets at a time, to the first bucket of the group that holds the rank.

    A quantile moves little from one phase to the next, so one turn of the loop is usually enough.
    """
    bucket = u64(cursor[arm, CURSOR_BUCKET])
    below = cursor[arm, CURSOR_BELOW]
    in_group = _points_in_group(counts, arm, bucket)
    while True:
        # Each is 0 or 1, so `x & -goes_up` is x when going up, and otherwise 0.
        goes_up = np.int64(below + in_group <= rank)
        goes_down = np.int64(below > rank)
        bucket += u64(BUCKETS_PER_GROUP * (goes_up - goes_down))
        in_new_group = _points_in_group(counts, arm, bucket)
        below = below + (in_group & -goes_up) - (in_new_group & -goes_down)
        in_group = in_new_group
        if u64(rank - below) < u64(in_group):  # 0 <= rank - below < in_group, as a negative number wraps around
            break
    cursor[arm, CURSOR_BUCKET] = bucket
    cursor[arm, CURSOR_BELOW] = below


@inner
def key_of_arm(run_key: u64, arm: int) -> u64:
    """The key that fixes the positions of one arm's points, given the random key of the whole run."""
    return run_key + (u64(arm) << u64(_ARM_SHIFT)) * STEP


@inner
def point_of_rank(counts: np.ndarray, cursor: np.ndarray, arm: int, rank: int, key: u64, scratch: np.ndarray) -> float:
    """The point of this rank. `move_cursor` must have put the cursor on the group that holds it."""
    bucket = u64(cursor[arm, CURSOR_BUCKET])
    below = cursor[arm, CURSOR_BELOW]
    for _ in range(BUCKETS_PER_GROUP - 1):
        in_bucket = np.int64(counts[arm, bucket])
        goes_up = np.int64(below + in_bucket <= rank)  # 0 or 1
        bucket += u64(goes_up)
        below += in_bucket & -goes_up

    state = key + (bucket << u64(_BUCKET_SHIFT)) * STEP
    size = u64(counts[arm, bucket])
    if size <= 3:
        position = _position_among_three(state, size, rank - below)
    elif size <= _MOST_SORTED:
        position = _position_by_sorting(state, size, rank - below, scratch)
    else:
        position = _position_by_selection(state, size, rank - below, scratch)
    return (np.int64(bucket) + position) / counts.shape[1]


@inner
def _position_among_three(state: u64, size: u64, rank: int) -> float:
    """The order statistic of this rank among `size` uniform draws from `state` on, where `size` is at most 3.

    This is the usual case. Three words are always drawn, and one that stands for no point is set to all ones, so
    that it sorts last.
    """
    first = mix(state)
    second = mix(state + STEP) | u64(-np.int64(size < 2))
    third = mix(state + STEP + STEP) | u64(-np.int64(size < 3))
    lowest = min(min(first, second), third)
    highest = max(max(first, second), third)
    median = first ^ second ^ third ^ lowest ^ highest  # the two extremes cancel
    word = lowest if rank == 0 else highest
    word = median if rank == 1 else word
    return to_unit_interval(word)


@inner
def _position_by_sorting(state: u64, size: u64, rank: int, scratch: np.ndarray) -> float:
    """The order statistic of this rank among `size` uniform draws from `state` on, by insertion sort."""
    for drawn in range(size):
        carried = uniform(state + u64(drawn) * STEP)
        for index in range(u64(drawn)):
            held = scratch[u64(index)]
            scratch[u64(index)] = min(held, carried)
            carried = max(held, carried)
        scratch[u64(drawn)] = carried
    return scratch[u64(rank)]


@inner
def _position_by_selection(state: u64, size: u64, rank: int, scratch: np.ndarray) -> float:
    """The order statistic of this rank among `size` uniform draws from `state` on, by quickselect."""
    for drawn in range(size):
        scratch[drawn] = -uniform(state + u64(drawn) * STEP)  # negated, because the selection is from the top
    select_highest(scratch, np.int64(size), rank)
    return -scratch[u64(rank)]
