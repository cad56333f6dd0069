"""An arm's order statistics in earlier phases, conditioned on the value of one order statistic in a later phase.

A bandit arm's sample grows from phase to phase. To simulate rare errors, `simulations.rare` begins by drawing the
estimates of the phase of the error, and then needs the history that led to them. The order statistic that is given is
called the *pin*. Say it has rank r (from the bottom, starting at 0) among n samples. Then r of the others are below it
and the rest above, each side is an independent sample of the law cut off at the pin, and all n arrived in a uniformly
random order. So the history is drawn exactly, as follows:

1. The pin's own time of arrival is uniform.
2. The number of a phase's new samples that lie below the pin is hypergeometric.
3. Each side is a growing uniform sample, of which `tree` draws any order statistic.

Values are on the scale y = -log S(x), where S is the arm's survival function. On it every continuous law is the
standard exponential, and a value far out in the upper tail keeps its relative accuracy.
"""

import math

import numpy as np

from simulations.engine.binomial import binomial
from simulations.engine.compiling import inner, kernel
from simulations.engine.tree import clear_tree, tree_order_statistic

_BELOW_PIN, _ABOVE_PIN = range(2)
"""The rows of the tree sampler's arrays."""

_MOST_DRAWN_SINGLY = 6
"""A hypergeometric draw of no more items than this takes them one by one. Any value gives the same law."""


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
    """Fill `paths[run, arm, phase, column]` with y at the rank `ranks[phase, column]` among `sizes[phase]` samples.

    The condition is that in phase `phases[run]`, the sample of rank `pinned[run, arm]` has y = `pins[run, arm]`. Later
    phases are left as they are. `tree` and `points` are memory for the tree sampler, with a row for each side.
    """
    for run in range(len(phases)):
        final_size = sizes[phases[run]]
        for arm in range(pins.shape[1]):
            pin = pins[run, arm]
            mass_below_pin = -math.expm1(-pin)
            pin_arrival = int(rng.random() * final_size)
            clear_tree(tree, _BELOW_PIN)
            clear_tree(tree, _ABOVE_PIN)
            others = 0  # the samples so far, without the pin
            below = 0  # those of them that are below the pin

            for phase in range(phases[run] + 1):
                pins_so_far = 1 if pin_arrival < sizes[phase] else 0
                fresh = sizes[phase] - pins_so_far - others
                below += _hypergeometric(pinned[run, arm] - below, final_size - 1 - others, fresh, rng)
                others += fresh
                first_rank_above = below + pins_so_far

                for column in range(ranks.shape[1]):
                    rank = ranks[phase, column]
                    if below <= rank < first_rank_above:
                        paths[run, arm, phase, column] = pin
                        continue
                    is_above = rank >= below
                    side = _ABOVE_PIN if is_above else _BELOW_PIN
                    side_size = others - below if is_above else below
                    side_rank = rank - first_rank_above if is_above else rank
                    u = tree_order_statistic(tree, points, side, side_size, side_rank, rng)
                    # The u-quantile of the exponential law, given that it is above the pin or below it.
                    y = pin - math.log1p(-u) if is_above else -math.log1p(-mass_below_pin * u)
                    paths[run, arm, phase, column] = y


@inner
def _hypergeometric(marked: int, total: int, wanted: int, rng: np.random.Generator) -> int:
    """How many of `wanted` items, drawn from `total` with no replacement, are among the `marked` ones.

    Keeping each item with probability wanted/total gives a uniformly random subset of about the right size, for two
    binomial draws. Putting back its surplus, or making up its shortfall, is the same problem with about the square
    root of the size. So the cost barely grows. The answer is always `hits` plus `sign` times that of the problem left.
    """
    hits = 0
    sign = 1
    while wanted > _MOST_DRAWN_SINGLY and 0 < marked < total:
        kept_marked = binomial(marked, wanted / total, rng)
        kept = kept_marked + binomial(total - marked, wanted / total, rng)
        hits += sign * kept_marked
        if kept > wanted:  # draw the surplus from those kept, and subtract
            marked, total, wanted = kept_marked, kept, kept - wanted
            sign = -sign
        else:  # draw the shortfall from the rest
            marked, total, wanted = marked - kept_marked, total - kept, wanted - kept
    if marked == 0 or marked == total:
        return hits + sign * min(marked, wanted)
    for drawn in range(wanted):
        if rng.random() * (total - drawn) < marked:
            hits += sign
            marked -= 1
    return hits
