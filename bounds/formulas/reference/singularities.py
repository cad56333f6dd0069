"""Where a typed formula jumps, bends, spikes or blows up: what a grid of samples would step over.

An interval is split while some node of the formula may change branch in it, or may reach values that its ends do
not show. Rounding and repeated variables raise false alarms, but those spread over a whole octave where a real
feature stays in one place, so a node is dropped in an octave once it flags too many intervals there.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.reference.float_intervals import Span, spans
from bounds.formulas.reference.tree import COMPARISONS, LEAVES, Tree

FEW = 48
_NARROWEST = 2.0**-46
_WITH_A_POLE = {"/": 2, "**": 1, "sqrt": 1, "log": 1, "abs": 1}


@dataclass(frozen=True)
class Landmarks:
    """`edges` cut the range into intervals that hide nothing. The formula may not be smooth at `breaks`."""

    edges: NDArray[np.float64]
    breaks: NDArray[np.float64]


class _Alarm(NamedTuple):
    """`flags` marks the intervals to split. Those that end as a single point are breaks, if it `is_at_a_point`.

    Where the formula `may_not_be_smooth`, every such point matters. Otherwise a few are enough.
    """

    is_at_a_point: bool
    may_not_be_smooth: bool
    flags: Any


def middle(low: Any, high: Any) -> Any:
    """Where to cut an interval: at a power of two if it spans several octaves, so that round numbers become edges."""
    with np.errstate(all="ignore"):
        return np.where(high > 2 * low, np.exp2(np.round((np.log2(low) + np.log2(high)) / 2)), low / 2 + high / 2)


def find(
    tree: Tree, edges: NDArray[np.float64], most: Any = FEW, charge: Callable[[int], None] = lambda intervals: None
) -> Landmarks:
    """Refine `edges`. Up to `most` changes of branch are followed between each two of them.

    `charge` is told how many intervals the formula is about to be evaluated on, and may raise to stop the search.
    """
    low, high, home = edges[:-1], edges[1:], np.arange(len(edges) - 1)
    followed: Any = True
    cuts, slivers = [], []
    dropped: Any = False
    while low.size:
        charge(3 * low.size)
        kinds, rough, flags = map(np.array, zip(*_alarms(tree, low, high), strict=True))
        flags = flags & followed
        counts = np.array([np.bincount(home[flag], minlength=len(edges) - 1) for flag in flags])
        dropped = dropped | (counts > np.where(rough[:, None], most, FEW))
        flags &= ~dropped[:, home]
        narrow = high - low <= _NARROWEST * high
        slivers.append((low[narrow], high[narrow], home[narrow], flags[:, narrow] & kinds[:, None]))
        split = flags.any(axis=0) & ~narrow
        low, high, home, flags = low[split], high[split], home[split], flags[:, split]
        cut = middle(low, high)
        cuts.append((cut, home, flags & ~kinds[:, None]))
        low, high, home, followed = np.append(low, cut), np.append(cut, high), np.tile(home, 2), np.tile(flags, 2)

    def real(home: Any, flags: Any) -> Any:
        return (flags & ~dropped[:, home]).any(axis=0)

    starts, ends = (np.sort(np.concatenate([part[side][real(*part[2:])] for part in slivers])) for side in (0, 1))
    kept = [cut[real(home, flags)] for cut, home, flags in cuts]
    # Rounding can flag a few neighbouring slivers for one change of branch.
    firsts, lasts = starts[~np.isin(starts, ends)], ends[~np.isin(ends, starts)]
    return Landmarks(np.unique(np.concatenate([edges, firsts, lasts, *kept])), (firsts + lasts) / 2)


def _alarms(tree: Tree, low: Any, high: Any) -> Iterator[_Alarm]:
    """Each kind of alarm, for each node."""
    found = spans(tree, np.stack([low, low, high]), np.stack([high, low, high]))
    yield _Alarm(True, True, np.zeros(len(low), dtype=bool))
    with np.errstate(all="ignore"):
        for node, span in found.items():
            if node[0] in (*LEAVES, "and", "or", "not", "neg") or np.ndim(span[0]) < 2:
                continue
            if node[0] in (*COMPARISONS, "floor", "ceil"):
                yield _Alarm(True, True, span[0][0] != span[1][0])
                continue
            if node[0] in ("min", "max"):
                a, b = found[node[1]], found[node[2]]
                yield _Alarm(True, True, ~((a[1] < b[0]) | (b[1] < a[0]) | ((a[0] == b[1]) & (a[1] == b[0])))[0])
            elif node[0] in _WITH_A_POLE and np.ndim((inner := found[node[_WITH_A_POLE[node[0]]]])[0]) == 2:
                may_vanish = ~((inner[0] > 0) | (inner[1] < 0) | (inner[0] == inner[1]))[0]
                yield _Alarm(True, not _is_whole_power(node), may_vanish)
            yield _Alarm(False, False, _hides(span))


def _is_whole_power(node: Tree) -> bool:
    match node:
        case ("**", _, ("number", exponent)):
            return bool(exponent.denominator == 1)
    return False


def _hides(span: Span) -> Any:
    """Whether the span over an interval reaches well past the values at its two ends."""
    (low, *starts), (high, *ends) = span
    least, most = np.minimum(*starts), np.maximum(*ends)
    room = 2 * (most - least) + 0.01 * np.maximum(np.abs(least), np.abs(most)) + 1e-300
    return (high - most > room) | (least - low > room)
