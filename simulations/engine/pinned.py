"""An arm's estimates in the phases up to one in which an order statistic is known.

Given that statistic, the other samples are a known number below it and above it, in random order. Each side is then
a growing uniform sample, which the tree sampler draws exactly.
"""

import math

import numpy as np

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inner, kernel
from simulations.engine.samplers import tree_order_statistic


@inner
def _hypergeometric(marked: int, total: int, wanted: int, rng: np.random.Generator) -> int:
    """How many of `wanted` items, drawn from `total` with no replacement, are marked. The cost barely grows.

    Keeping each item by a coin takes about the right number. What is too many or too few is the same problem, smaller.
    """
    found, sign = 0, 1
    while wanted > 6 and 0 < marked < total:
        first, second = binomial(marked, wanted / total, rng), binomial(total - marked, wanted / total, rng)
        found += sign * first
        if first + second > wanted:
            marked, total, wanted, sign = first, first + second, first + second - wanted, -sign
        else:
            marked, total, wanted = marked - first, total - first - second, wanted - first - second
    if marked == 0 or marked == total:
        return found + sign * min(marked, wanted)
    for turn in range(wanted):
        hit = rng.random() * (total - turn) < marked
        found, marked = found + sign * hit, marked - hit
    return found


@kernel
def draw_paths(
    sizes: np.ndarray,
    ranks: np.ndarray,
    phases: np.ndarray,
    pinned: np.ndarray,
    pins: np.ndarray,
    tree: np.ndarray,
    points: np.ndarray,
    paths: np.ndarray,
    rng: np.random.Generator,
) -> None:
    """Fill `paths[run, arm, phase, step]` with -log S at rank `ranks[phase, step]`, counted from the bottom.

    In phase `phases[run]`, that of rank `pinned[run, arm]` is `pins[run, arm]`. Later phases are left as they are.
    """
    for run in range(len(phases)):
        total = sizes[phases[run]]
        for arm in range(pins.shape[1]):
            pin, arrival, below, seen = pins[run, arm], int(rng.random() * total), 0, 0
            share = -math.expm1(-pin)
            for side in range(2):
                tree[side, 0, 0], tree[side, 1, 1] = 2, 0
            for phase in range(phases[run] + 1):
                there = int(arrival < sizes[phase])
                fresh = sizes[phase] - there - seen
                below += _hypergeometric(pinned[run, arm] - below, total - 1 - seen, fresh, rng)
                seen += fresh
                for step in range(ranks.shape[1]):
                    rank, value = ranks[phase, step], pin
                    if rank < below or rank >= below + there:
                        side = int(rank >= below)
                        count = seen - below if side else below
                        u = tree_order_statistic(tree, points, side, count, rank - side * (below + there), rng)
                        value = pin - math.log1p(-u) if side else -math.log1p(-share * u)
                    paths[run, arm, phase, step] = value
