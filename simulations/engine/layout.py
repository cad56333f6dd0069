"""What the kernel is given."""

from typing import NamedTuple

import numpy as np

BUCKETS, TREE, MEANS, LAZY = range(4)
POINT, PHASE, EXPIRY, LOW, HIGH = range(5)
"""An arm's anchor: the last point drawn and its phase, then bounds on the estimate and the last phase they hold in."""

GROUP = 4
"""A cursor moves over this many buckets at a time."""


class Plan(NamedTuple):
    """A policy at one budget. The estimate of phase p mixes ranks[p] and the next, from the bottom, by weights[p]."""

    method: int
    bits: int
    m: int
    tau: float
    accepts: bool
    sizes: np.ndarray
    ranks: np.ndarray
    weights: np.ndarray
    best: np.ndarray
    windowed: bool = False


class Workspace(NamedTuple):
    """The kernel's memory, which does not grow with the budget or the number of runs."""

    arms: np.ndarray
    active: np.ndarray
    scores: np.ndarray
    sums: np.ndarray
    counts: np.ndarray
    cursor: np.ndarray
    scratch: np.ndarray
    tree: np.ndarray
    points: np.ndarray
    chosen: np.ndarray
    kinds: np.ndarray = np.empty(0)
    highs: np.ndarray = np.empty(0)
    picks: np.ndarray = np.empty(0)
    ranked: np.ndarray = np.empty(0)
    ranges: np.ndarray = np.empty(0)
    anchors: np.ndarray = np.empty((0, 5))
