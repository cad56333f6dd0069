"""Find where a user's formula in x jumps, bends, spikes or blows up: the features that a grid of samples would miss.

`refine_grid` takes a coarse grid on x > 0 and refines it by bisection, in the interval arithmetic of
`bounds.formulas.reference.float_intervals`. That gives each node of the formula a span, an interval that contains its
values. Each node has up to two *tests* of an interval: whether it may change branch or be singular there, and whether
it may reach values that the interval's ends do not show. An interval is split while some test flags it. An interval too
narrow to split is a *sliver*. If a test of the first kind still flags it, it marks a *break*: a point where the formula
may not be smooth.

Rounding and repeated variables make a test flag intervals falsely. But false flags spread over a whole cell of the
coarse grid, whereas a real feature stays in one place. So a test is dropped in a cell once it flags too many intervals
there at once. That makes the search a heuristic, which can miss a feature, so no proof may rest on it.

This package is an independent check of the compiler in `bounds.formulas.program`, and must share no rewrite with it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.reference.float_intervals import Span, spans
from bounds.formulas.reference.tree import COMPARISONS, LEAVES, Tree

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

MAX_FLAGS_PER_CELL = 48
"""A test that flags more intervals than this in one cell is dropped there. All that it found there is then lost."""

NARROWEST = 2.0**-46
"""The relative width at which an interval of doubles counts as a single point. It is 64 or more doubles wide."""

_RISE_FACTOR = 2
_SIZE_SHARE = 0.01
_NEGLIGIBLE = 1e-300
"""How far a span may reach past the values at its ends without being flagged: this many times their difference, plus
this share of their size, plus this much. A spike that is smaller gets no edges of its own."""

_UNTESTED = (*LEAVES, "and", "or", "not", "neg")
"""These have no feature that their operands do not have."""

_WHOLE_INTERVAL = 0
"""The row of a span that is for the whole interval. The other two are for its left and right ends."""


@dataclass(frozen=True)
class RefinedGrid:
    """A grid that is refined at a formula's features.

    Attributes:
        edges: Increasing points. Between neighbours that are not the ends of a sliver, no test that was kept found
            anything.
        breaks: The points at which the formula may not be smooth. Each lies between two edges that nearly coincide.
    """

    edges: Floats
    breaks: Floats


class _Test(NamedTuple):
    """The outcome of one test of one node, on all current intervals."""

    flags: Flags
    """The intervals to split."""
    seeks_a_break: bool
    """True if it closes in on single points. False if it looks for a spike, and so wants every cut on the way."""
    may_not_be_smooth: bool
    """Whether the formula may jump or bend at the points that it finds. If so, the `most` of `refine_grid` limits their
    number, in place of `MAX_FLAGS_PER_CELL`.
    """


class _Flagged(NamedTuple):
    """Intervals or points that were met in the search, and which tests asked for them."""

    low: Floats
    high: Floats
    cell: NDArray[np.intp]
    """The index of the cell of the coarse grid in which each lies."""
    flags: Flags
    """A row for each test, and a column for each interval."""

    def is_wanted(self, is_dropped: Flags) -> Flags:
        """Which were flagged by a test that was never dropped in their cell."""
        return np.asarray((self.flags & ~is_dropped[:, self.cell]).any(axis=0))


def split_point(low: Floats | float, high: Floats | float) -> Any:
    """Where to cut each interval: at a power of two if it spans over an octave, so that round numbers become edges.

    The result has the shape of the arguments, so for two floats it can be used as a float.
    """
    with np.errstate(all="ignore"):
        power_of_two = np.exp2(np.round((np.log2(low) + np.log2(high)) / 2))
        return np.where(high > 2 * low, power_of_two, low / 2 + high / 2)


def refine_grid(
    tree: Tree,
    edges: Floats,
    most: float | NDArray[np.number] = MAX_FLAGS_PER_CELL,
    charge: Callable[[int], None] = lambda intervals: None,
) -> RefinedGrid:
    """Refine the coarse grid `edges` at the formula's features.

    Args:
        tree: The formula.
        edges: Rising positive points. The interval between two neighbours is a cell.
        most: How many changes of branch of one node to follow in a cell. It may be an array, with one for each cell.
        charge: Is told how many intervals the formula is about to be evaluated on, and may raise to stop the search.
    """
    cell_count = len(edges) - 1
    low, high = edges[:-1], edges[1:]
    cell = np.arange(cell_count)
    # These two gain a row for each test in the first round, by broadcasting.
    flagged_parent = np.ones((1, cell_count), dtype=bool)  # a test follows only the halves of what it flagged
    is_dropped = np.zeros((1, cell_count), dtype=bool)  # its columns are the cells
    cuts: list[_Flagged] = []
    slivers: list[_Flagged] = []
    while low.size:
        charge(3 * low.size)  # each interval, and its two ends
        tests = list(_tests(tree, low, high))
        seeks_a_break = np.array([[test.seeks_a_break] for test in tests])
        may_not_be_smooth = np.array([[test.may_not_be_smooth] for test in tests])
        flags = np.array([test.flags for test in tests]) & flagged_parent

        flags_per_cell = np.array([np.bincount(cell[row], minlength=cell_count) for row in flags])
        is_dropped = is_dropped | (flags_per_cell > np.where(may_not_be_smooth, most, MAX_FLAGS_PER_CELL))
        flags &= ~is_dropped[:, cell]

        is_sliver = high - low <= NARROWEST * high
        slivers.append(_Flagged(low[is_sliver], high[is_sliver], cell[is_sliver], flags[:, is_sliver] & seeks_a_break))

        is_split = flags.any(axis=0) & ~is_sliver
        low, high, cell, flags = low[is_split], high[is_split], cell[is_split], flags[:, is_split]
        cut = split_point(low, high)
        cuts.append(_Flagged(cut, cut, cell, flags & ~seeks_a_break))
        low, high = np.append(low, cut), np.append(cut, high)
        cell = np.tile(cell, 2)
        flagged_parent = np.tile(flags, 2)

    starts, ends = _joined_slivers(slivers, is_dropped)
    cuts_at_spikes = [points.low[points.is_wanted(is_dropped)] for points in cuts]
    return RefinedGrid(
        edges=np.unique(np.concatenate([edges, starts, ends, *cuts_at_spikes])), breaks=(starts + ends) / 2
    )


def _joined_slivers(slivers: list[_Flagged], is_dropped: Flags) -> tuple[Floats, Floats]:
    """The starts and the ends of the runs of wanted slivers. Rounding can flag several neighbours for one break."""
    starts = np.sort(np.concatenate([batch.low[batch.is_wanted(is_dropped)] for batch in slivers]))
    ends = np.sort(np.concatenate([batch.high[batch.is_wanted(is_dropped)] for batch in slivers]))
    # Inside a run, each sliver starts where another ends.
    return starts[~np.isin(starts, ends)], ends[~np.isin(ends, starts)]


def _tests(tree: Tree, low: Floats, high: Floats) -> Iterator[_Test]:
    """Run every test of every node on these intervals. The tests come in the same order at each call."""
    # Three rows: the whole interval, its left end alone, and its right end alone.
    span_of = spans(tree, np.stack([low, low, high]), np.stack([high, low, high]))
    # One test that flags nothing, so that there is a row even for a constant formula.
    yield _Test(np.zeros(len(low), dtype=bool), seeks_a_break=True, may_not_be_smooth=True)
    with np.errstate(all="ignore"):
        for node, span in span_of.items():
            name, *operands = node
            if name in _UNTESTED or not _depends_on_x(span):
                continue
            if name in COMPARISONS or name in ("floor", "ceil"):
                may_jump = span.low[_WHOLE_INTERVAL] != span.high[_WHOLE_INTERVAL]
                yield _Test(may_jump, seeks_a_break=True, may_not_be_smooth=True)
                continue
            if name in ("min", "max"):
                left, right = operands
                yield _Test(_may_cross(span_of[left], span_of[right]), seeks_a_break=True, may_not_be_smooth=True)
            elif (operand := _operand_singular_at_zero(node)) is not None and _depends_on_x(span_of[operand]):
                may_vanish = _may_vanish(span_of[operand])
                yield _Test(may_vanish, seeks_a_break=True, may_not_be_smooth=not _is_whole_power(node))
            yield _Test(_may_hide_a_spike(span), seeks_a_break=False, may_not_be_smooth=False)


def _depends_on_x(span: Span) -> bool:
    """The span of a constant is a pair of scalars."""
    return np.ndim(span.low) == 2


def _operand_singular_at_zero(node: Tree) -> Tree | None:
    """The operand at whose zeros the node may be singular, or None if it has no such operand."""
    match node:
        case ("/", _, operand) | ("**", operand, _) | ("sqrt" | "log" | "abs", operand):
            return operand
    return None


def _is_whole_power(node: Tree) -> bool:
    match node:
        case ("**", _, ("number", exponent)):
            return bool(exponent.denominator == 1)
    return False


def _may_cross(a: Span, b: Span) -> Flags:
    """On which intervals the two operands of a minimum or a maximum may change places."""
    are_apart = (a.high < b.low) | (b.high < a.low)
    are_one_constant = (a.low == b.high) & (a.high == b.low)
    return ~(are_apart | are_one_constant)[_WHOLE_INTERVAL]


def _may_vanish(a: Span) -> Flags:
    """On which intervals a value may reach 0, other than by being 0 throughout."""
    has_one_sign = (a.low > 0) | (a.high < 0)
    is_constant = a.low == a.high
    return ~(has_one_sign | is_constant)[_WHOLE_INTERVAL]


def _may_hide_a_spike(span: Span) -> Flags:
    """On which intervals the span reaches well past the values at the two ends."""
    low, low_at_left, low_at_right = span.low
    high, high_at_left, high_at_right = span.high
    lowest_end = np.minimum(low_at_left, low_at_right)
    highest_end = np.maximum(high_at_left, high_at_right)
    size = np.maximum(np.abs(lowest_end), np.abs(highest_end))
    allowance = _RISE_FACTOR * (highest_end - lowest_end) + _SIZE_SHARE * size + _NEGLIGIBLE
    return (high - highest_end > allowance) | (lowest_end - low > allowance)
