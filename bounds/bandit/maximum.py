"""The maximum of a complexity's term over all arms and all gaps, by interval branch and bound.

A *complexity* says how hard a bandit's best arms are to find. An arm's *gap* is the distance from its quantile to the
nearest one on the other side of the line between the best arms and the rest. The gaps are sorted, and Delta is the j-th
smallest, at *place* j. A term (see `bounds.bandit.complexity`) is a formula in j, Delta, the quantile level tau, and an
arm's least hazard rate L and bias constant b (the supremum over n of n·|bias| of its empirical quantile). With K arms
there are up to K² pairs of an arm and a place, which is too many to evaluate in balls (rigorous intervals).

So the arms are put in a binary tree, and so are the places. Each node has balls that hold the values of all its leaves.
A *box* is a node of each tree, and the term on its balls encloses the term at every pair in it. A box is dropped only
if that enclosure is wholly below a value that some single pair is known to reach. So the maximum is never dropped. The
order of the search and the shape of the trees affect only its speed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.program import evaluate


@dataclass(frozen=True)
class Maximum:
    """A complexity, with the pair at which the term is largest: the arm's index, and the place j with its gap."""

    value: arb
    arm: int
    j: int
    gap: arb


class ArmConstants(NamedTuple):
    """The index of an arm in its environment, and the arm's L and b."""

    arm: int
    L: Real
    b: Real


class _Node(NamedTuple):
    """A run of neighbouring leaves of one tree: arms, in the order of their L, or places."""

    values: dict[str, Real]
    """By name, a ball that holds a symbol's value at all those leaves: L and b for arms, j and Delta for places."""
    label: int
    """The index of the arm, or the place j. It is used only at a leaf."""
    relative_width: float = 0
    """The relative radius of the widest of those balls."""
    halves: tuple["_Node", ...] = ()
    """The two children, or none at a leaf."""


class _Box(NamedTuple):
    """Some arms and some places. In a heap, the box whose term may be largest comes first, and of equals the newest."""

    minus_upper_end: float
    minus_serial_number: int
    value: arb
    arms: _Node
    places: _Node


def largest_term(term: sp.Expr, tau: Real, arms: Sequence[ArmConstants], rising_gaps: Sequence[arb]) -> Maximum:
    """Enclose the maximum of a term that does not fall as j rises with Delta fixed.

    `_place_leaves` relies on that condition. Each term of `bounds.bandit.complexity` meets it, being proportional to j
    or free of j. If balls cannot tell which pair attains the maximum, the one with the highest midpoint is reported.
    """
    by_least_hazard = sorted(arms, key=lambda constants: float(arb(constants.L)))
    arm_tree = _tree([_Node({"L": L, "b": b}, arm) for arm, L, b in by_least_hazard])
    place_tree = _tree(_place_leaves(rising_gaps))
    candidates = sorted(_candidates(term, tau, arm_tree, place_tree), key=lambda pair: (pair.arm, pair.j))
    likeliest = max(candidates, key=lambda pair: pair.value.mid())
    enclosure = reduce(arb.max, (pair.value for pair in candidates))
    return Maximum(enclosure, likeliest.arm, likeliest.j, likeliest.gap)


def _place_leaves(rising_gaps: Sequence[arb]) -> list[_Node]:
    """Return a leaf for each place, but only for the last of any places whose gaps are the same ball.

    That ball holds each of their true gaps, and the term does not fall as j rises. So the enclosure at the last place
    reaches at least as high as the term at any of the others.
    """
    leaves = []
    for j, gap in enumerate(rising_gaps, start=1):
        is_repeated_next = j < len(rising_gaps) and _are_identical(gap, rising_gaps[j])
        if not is_repeated_next:
            leaves.append(_Node({"j": fmpq(j), "Delta": gap}, j))
    return leaves


def _are_identical(first: arb, second: arb) -> bool:
    return bool(first.mid() == second.mid() and first.rad() == second.rad())


def _tree(leaves: Sequence[_Node]) -> _Node:
    """Return the root of a balanced binary tree with these leaves, in this order."""
    if len(leaves) == 1:
        return leaves[0]
    middle = len(leaves) // 2
    low, high = _tree(leaves[:middle]), _tree(leaves[middle:])
    hulls = {name: arb(low.values[name]).union(arb(high.values[name])) for name in low.values}
    relative_width = max(float(ball.rad() / ball.abs_upper()) for ball in hulls.values())
    return _Node(hulls, low.label, relative_width, (low, high))


def _candidates(term: sp.Expr, tau: Real, arm_tree: _Node, place_tree: _Node) -> list[Maximum]:
    """Return the term at every single pair that could not be ruled out."""
    serial_numbers = count()

    def evaluated(arms: _Node, places: _Node) -> _Box:
        known = {"tau": tau, **arms.values, **places.values}
        value = arb(evaluate(term, known.__getitem__))
        upper_end = float(value.upper()) if value.is_finite() else math.inf
        return _Box(-upper_end, -next(serial_numbers), value, arms, places)

    candidates = []
    surely_reached = arb.neg_inf()
    heap = [evaluated(arm_tree, place_tree)]
    while heap:
        box = heappop(heap)
        # A comparison of balls is true only if it holds at all their points.
        if box.value < surely_reached:
            continue
        halves = _halves(box.arms, box.places)
        for arms, places in halves:
            heappush(heap, evaluated(arms, places))
        if not halves:
            candidates.append(Maximum(box.value, box.arms.label, box.places.label, arb(box.places.values["Delta"])))
            if box.value.is_finite():
                surely_reached = surely_reached.max(box.value.lower())
    return candidates


def _halves(arms: _Node, places: _Node) -> list[tuple[_Node, _Node]]:
    """Split a box along its relatively wider side. A single pair has no halves."""
    arms_are_wider = not places.halves or arms.relative_width > places.relative_width
    if arms.halves and arms_are_wider:
        return [(half, places) for half in arms.halves]
    return [(arms, half) for half in places.halves]
