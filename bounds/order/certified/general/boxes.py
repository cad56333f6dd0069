"""Coarse enclosures of the means and probabilities that have no better method, by adaptive subdivision.

v is X_(j), the j-th largest of n draws, and u is X_(j+1). A *cell* is an interval of the support. A *box* is a cell for
u with a cell for v, or just one cell if there is one draw. A box's exact probability, times the formula's range on it,
holds its part of the mean. The box with the widest ball is split, until the sum is sharp or the budget is spent. The
sum is an enclosure at every stage, so no constant of this file bears on its truth.

A cell's edges are rationals or infinities in the standard coordinate z = (x - loc)/scale, and `support.span` gives its
range of x. `range_on_box` encloses a formula's values by interval arithmetic, and for an event those of its indicator.
The law has a density, so u < v, and an edge that two cells share has probability 0.

The error falls only with the width of a box, so two neighbours get two or three correct digits. This file also shows
that a mean in two neighbours is infinite, from one box on which it is.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeVar

from flint import arb, ctx

from bounds.balls import exact, log_size, plus_or_minus, up_to, wanted_bits
from bounds.errors import NotShown, UndefinedTerm
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic.intervals import ONE, ZERO, Range
from bounds.order.certified import exponential_tails
from bounds.order.certified.general import cells, pair_ends
from bounds.order.certified.general.accuracy import target_depth
from bounds.order.certified.general.box_ranges import box_of_pair, range_on_box
from bounds.order.certified.general.cells import Cell
from bounds.order.certified.general.poles import sign_of_divergence_at_ties
from bounds.order.certified.general.support import Place, Support
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula, cost_of
from bounds.order.integrand.pointwise import Pointwise
from bounds.runtime.work import is_running_out

_SPLITS_BY_BITS = ((64, 400), (191, 3200), (255, 7200))
"""Up to each accuracy in bits, at most this many boxes are split."""

_MOST_WORK = 12_800
"""A limit on the number of splits times the cost of one, at any accuracy."""

_LONG_TAIL, _COST_OF_LONG_TAIL = 100, 6
"""With more than `_LONG_TAIL` draws on both sides of a rank, each binomial tail adds `_COST_OF_LONG_TAIL` to the cost
of a split."""

_TAILS_PER_CELL_SPLIT, _TAILS_PER_PAIR_SPLIT = 2, 6
"""About how many binomial tails one split needs, for one draw and for two."""

_MOST_DOUBLINGS = 40
_NEGLIGIBLE_SHARE = 1e-5
"""An unbounded formula is enclosed on a finite window. That is doubled at most 40 times, until the bound on what lies
outside is this share of a typical value. The bound is added to the ball, however large it is."""

_HELD_RELATIVE_RADIUS, _HELD_LEAST_RADIUS = 2**-20, 2**-200
"""The radius of the ball in which one draw is held while a divergence is sought: the first times the draw's size, plus
the second times the law's scale. Any positive radius gives a proof."""


class _PairBox(NamedTuple):
    """A cell for each draw. Either the two are the same, or that of u lies wholly to the left."""

    u: Cell
    v: Cell


_AnyBox = TypeVar("_AnyBox", Cell, _PairBox)


def probability_in_one_draw(support: Support, n: int, k: int, event: Formula) -> arb:
    """The probability of an event in X_(k). Only the cells in which the event changes are split, so this is sharp."""
    mesh = cells.Mesh(support, n, k)

    def enclose(cell: Cell) -> arb:
        indicator = range_on_box(support, event, {"u": support.span(cell.low, cell.high)})
        # The event cannot happen on the cell (high is 0), or it is in doubt (low is 0 and high is 1). Its part is then
        # 0, or between 0 and `mass`, which is a cheap upper bound on the cell's probability.
        if indicator.high == 0 or indicator.low == 0:
            return up_to(cells.mass(support.base, n, k, cell.low, cell.high)) * indicator.high
        return _probability_of_cell(support, n, k, cell)

    def split(cell: Cell) -> Sequence[Cell]:
        return _halves(mesh, cell)

    return _refine(_budget(event, n, k, _TAILS_PER_CELL_SPLIT), cells.cells_between(mesh.edges), enclose, split)


def mean_of_pair(support: Support, n: int, j: int, formula: Formula) -> arb:
    """The mean of a formula in two neighbours, or the probability of an event in them. It may not be finite."""
    mesh = cells.Mesh(support, n, j)
    edges, outside = mesh.edges, ZERO
    is_bounded = _range_on_support(support, formula).ball.is_finite()
    if not is_bounded and mesh.high == math.inf:
        # The formula may have no finite range on an infinite cell. So the boxes cover only the window in which both
        # draws have |z| <= reach, and the ball `outside` holds the rest of the mean.
        reach, outside = _window(support, n, j, formula, mesh)
        if not outside.is_finite():
            return outside
        edges = [max(mesh.low, -reach), *edges[1:-1], reach]

    def enclose(box: _PairBox) -> arb:
        values = range_on_box(support, formula, box_of_pair(support.span(*box.u), support.span(*box.v)))
        return ZERO if values == Range(ZERO, ZERO) else values.ball * _probability_of_box(support, n, j, box)

    def split(box: _PairBox) -> Sequence[_PairBox]:
        return _parts(mesh, box)

    boxes = [_PairBox(*pair) for pair in combinations_with_replacement(cells.cells_between(edges), 2)]
    return _refine(_budget(formula, n, j, _TAILS_PER_PAIR_SPLIT), boxes, enclose, split) + outside


def _budget(formula: Formula, n: int, k: int, tails_per_split: int) -> int:
    """How many boxes may be split. It grows with the accuracy that is wanted, and falls with the cost of a box."""
    splits = next((count for bits, count in _SPLITS_BY_BITS if wanted_bits() <= bits), _MOST_WORK)
    cost = cost_of(formula.expr)
    if min(k, n - k) > _LONG_TAIL:
        cost += tails_per_split * _COST_OF_LONG_TAIL
    return max(min(splits, _MOST_WORK // cost), 1)


def _refine(
    budget: int,
    boxes: Sequence[_AnyBox],
    enclose: Callable[[_AnyBox], arb],
    split: Callable[[_AnyBox], Sequence[_AnyBox]],
) -> arb:
    """The sum of the balls of some boxes, after the widest has been split again and again."""
    heap: list[tuple[float, _AnyBox, arb]] = []  # minus the log of the radius comes first, so the widest is on top
    log_scale = -math.inf
    for _ in range(budget):
        for box in boxes:
            part = enclose(box)
            log_radius = math.inf
            if part.is_finite():
                log_radius = log_size(part.rad())
                log_scale = max(log_scale, log_size(part.abs_lower()))
            heapq.heappush(heap, (-log_radius, box, part))

        minus_log_widest, widest_box, _ = heap[0]
        is_sharp = -minus_log_widest <= log_scale - target_depth()
        is_out_of_work = -minus_log_widest < math.inf and is_running_out()
        if is_sharp or is_out_of_work:
            break
        boxes = split(widest_box)
        last_split = heapq.heappop(heap)
    else:
        heap.append(last_split)  # the budget ran out before its parts were enclosed
    return sum(part for _, _, part in heap)


def _halves(mesh: cells.Mesh, cell: Cell) -> tuple[Cell, Cell]:
    cut = mesh.split(cell.low, cell.high)
    return Cell(cell.low, cut), Cell(cut, cell.high)


def _parts(mesh: cells.Mesh, box: _PairBox) -> list[_PairBox]:
    """A box on the diagonal becomes three. Any other is cut across its longer side."""
    if box.u == box.v:
        left, right = _halves(mesh, box.u)
        return [_PairBox(left, left), _PairBox(left, right), _PairBox(right, right)]
    u_is_infinite, v_is_infinite = box.u.low == -math.inf, box.v.high == math.inf
    if u_is_infinite or (not v_is_infinite and box.u.high - box.u.low > box.v.high - box.v.low):
        return [_PairBox(half, box.v) for half in _halves(mesh, box.u)]
    return [_PairBox(box.u, half) for half in _halves(mesh, box.v)]


def _probability_of_box(support: Support, n: int, j: int, box: _PairBox) -> arb:
    """The probability that u and v lie in their cells, in terms of the law's distribution and survival functions F, S.

    The joint density is the derivative of F(u)^(n-j) times that of -S(v)^j, times the binomial coefficient of n and j.
    """
    u_low, u_high, v_low, v_high = (cells.tails_at(support.base, place) for place in (*box.u, *box.v))
    # `normaliser` is n!/((j - 1)!·(n - j)!).
    binomial = exponential_tails.normaliser(n, j) / j
    factor_in_u = binomial * (u_high.F ** (n - j) - u_low.F ** (n - j))
    if box.u != box.v:
        return factor_in_u * (v_low.S**j - v_high.S**j)
    # Both lie in the cell if u does, unless v lies above it.
    return _probability_of_cell(support, n, j + 1, box.u) - factor_in_u * v_high.S**j


def _probability_of_cell(support: Support, n: int, k: int, cell: Cell) -> arb:
    """The probability that X_(k) lies in a cell. It is a difference of the smaller tails, which have more digits."""
    costs.for_binomial_tail(n, k)

    def tail(place: Place, upper: bool) -> arb:
        return _tail(support, n, k, place, upper, ctx.prec)

    below_high = tail(cell.high, upper=False)
    if below_high < 0.5:
        return below_high - tail(cell.low, upper=False)
    return tail(cell.low, upper=True) - tail(cell.high, upper=True)


@lru_cache(maxsize=4096)
def _tail(support: Support, n: int, k: int, place: Place, upper: bool, _precision: int) -> arb:
    """The probability that X_(k) lies above an edge, or below it. It is cached because many boxes share each edge."""
    if isinstance(place, Fraction):
        return support.tail(n, k, support.x(exact(place)), upper)
    holds_everything = place < 0 if upper else place > 0
    return ONE if holds_everything else ZERO


def _window(support: Support, n: int, j: int, formula: Formula, mesh: cells.Mesh) -> tuple[Fraction, arb]:
    """A size of z that neither draw is likely to pass, and a ball for the part of the mean where one does."""
    reach = max(abs(Fraction(z)) for z in (mesh.edges[1], mesh.edges[-2], 1))
    sides = (1, -1) if support.low < 0 else (1,)
    outside = typical_value = arb.nan()
    for _ in range(_MOST_DOUBLINGS):
        reach *= 2
        try:
            # Outside the window, the draw of larger |z| is past the reach on one of these sides. `bound_past` bounds
            # the mean of |formula| over that event. The events shrink as the reach grows, so a bound from a shorter
            # reach still holds. If none was found, `outside` stays NaN.
            outside = sum(pair_ends.bound_past(support, n, j, formula, reach, side) for side in sides)
        except (NotShown, asymptotics.Diverges):
            continue
        central_draws = (support.span(edge, edge) for edge in mesh.edges[2:4])
        at_central_draws = range_on_box(support, formula, box_of_pair(*central_draws))
        if not typical_value.is_finite():
            typical_value = at_central_draws.ball
        if outside < _NEGLIGIBLE_SHARE * abs(typical_value):
            break
    return reach, plus_or_minus(outside)


def _range_on_support(support: Support, formula: Formula) -> Range:
    whole = support.span(support.low, support.high)
    return range_on_box(support, formula, box_of_pair(whole, whole))


def is_impossible(law: Pointwise, event: Formula) -> bool:
    """Whether an event is shown to happen nowhere, from the range of each of its sides on the whole support."""
    return range_on_box(law, event, box_of_pair(law.extent, law.extent)).high == 0


def cannot_offset_infinity(support: Support, formula: Formula, sign: int) -> bool:
    """Whether the formula is shown to be bounded below if `sign` is 1, or above if it is -1.

    Then an infinite part of its mean with that sign cannot be offset, and the whole mean is infinite.
    """
    values = _range_on_support(support, formula)
    return (values.high if sign < 0 else values.low).is_finite()


def sign_of_infinite_part(support: Support, n: int, j: int, formula: Formula) -> int:
    """The sign of a part of a mean in two neighbours that is shown to be infinite, or 0 if none is.

    One draw is held in a short interval on which the density is positive, while the other closes in on it or runs to an
    end of the support. Raises `UndefinedTerm` if parts of both signs are infinite.
    """
    edges = cells.Mesh(support, n, j).edges
    leftmost, central, rightmost = edges[1], edges[len(edges) // 2], edges[-2]
    signs = set()
    for place in {leftmost, central, rightmost}:
        x = arb(support.x(exact(Fraction(place))))
        held = x * arb(1, _HELD_RELATIVE_RADIUS) + arb(0, _HELD_LEAST_RADIUS) * support.scale
        # The three tests leave out factors of the joint density that depend on the held draw, or on a draw that is
        # within `held.rad()` of it. A positive density f on the doubled ball makes those factors positive, so an
        # integral that is infinite without them is infinite with them. Each test returns 0 if it shows nothing.
        if support.f(held + arb(0, held.rad())) > 0:
            signs.add(sign_of_divergence_at_ties(support, formula, held, held.rad()))
            signs.add(pair_ends.sign_of_divergence(support, n, j, formula, held, rightmost, side=1))
            signs.add(pair_ends.sign_of_divergence(support, n, j, formula, held, leftmost, side=-1))
    signs.discard(0)
    if len(signs) > 1:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return signs.pop() if signs else 0
