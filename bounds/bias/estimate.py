"""The bias constant b: the supremum over n of n·|E X_(floor(n(1 - tau))) - Q|.

The paper only says that b exists. `largest_bias` finds a value that is attained, and so is at most b.
`bounds.bias.upper_bound` proves a value that is at least b.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import count, islice, pairwise

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy, exact, wanted_bits
from bounds.bias.rank_rounding import extreme
from bounds.estimators import least_sample, paper_rank, rank
from bounds.formulas.program import evaluate
from bounds.laws import Law, SymbolicLaw
from bounds.laws.assumptions import jumps_at
from bounds.laws.law import HALF_LINE
from bounds.numbers import MAX_N
from bounds.order import order_statistic
from bounds.order.estimates import best_statistic
from bounds.order.floats.statistic import log_odds, log_shape, panel_rule
from bounds.order.location import mode_and_spread

SCANNED_BLOCKS = 48
_POINTS_PER_BLOCK = 8
_MOST_KNOTS = 12
_FAR_RANK, _LAST_RANK = 10**5, 10**9
"""Past the first, floats may mislead a scan, and past the second they have no digits of the bias left."""

_EDGES = np.array([-40, -20, -10, -6, -3, -1.5, 0, 1.5, 3, 6, 10, 20, 40.0])


def blocks(tau: Fraction) -> Iterator[tuple[int, int]]:
    """The first and last n of each run over which the rank, from the top or from the bottom, is constant.

    Within a run the mean of the order statistic is monotone in n.
    """
    first = least_sample(tau)
    for index in count(1):
        last = math.ceil((index + 1) / (1 - tau)) - 1 if 2 * tau >= 1 else math.floor(index / tau)
        if last >= first:
            yield first, last
            first = last + 1


def bias(law: Law, n: int, tau: Fraction, certified: bool = True) -> arb:
    """E X_(k) - Q at the paper's rank. If it is `certified` and the law has no enclosures, it has its error instead."""
    statistic = best_statistic if certified else partial(order_statistic, certified=False)
    return statistic(law, n, rank(n, tau)).mean() - statistic(law, 1, 1).at_level(tau)


def largest_bias(law: Law, tau: Fraction, also: int | None = None, certified: bool = True) -> tuple[arb, int]:
    """The largest n·|bias| met in a scan over all scales of n and at n = `also`, and the n that has it."""
    in_balls = certified and law.certifiable
    trusted = in_balls or (also or 0) <= _reach(law, tau, 10 * _FAR_RANK)
    candidates = {_scan(law, tau)[1], _far_scan(law, tau) if in_balls else None, also if trusted else None}
    sizes = []
    for n in sorted(filter(None, candidates)):
        with accuracy(wanted_bits() + (0 if n == also else n.bit_length() // 12 * 12)):  # the bias cancels to 1/n
            size = n * abs(bias(law, n, tau, certified))
        if not size.is_finite():  # a law far from 0 can lose its mean at one precision and keep it at another
            with accuracy(2 * wanted_bits() + 96):
                size = n * abs(bias(law, n, tau, certified))
        sizes.append((size, n))
    sizes = [size for size in sizes if size[0].is_finite()] if sizes[0][0].is_finite() else sizes[:1]
    return reduce(arb.max, (size for size, _ in sizes)), max(sizes, key=lambda size: size[0].mid())[1]


@lru_cache(maxsize=1024)
def why_no_b(law: Law, tau: Fraction) -> str | None:
    """The reason why no finite b exists, if the hazard jumps at the quantile, or why none is defined."""
    if law.ends != HALF_LINE:
        return "b is defined only for a law on [0, ∞)"
    if not isinstance(law, SymbolicLaw):
        return None
    for knot in jumps_at(law):
        with accuracy(256):
            if law.ball_H(arb(evaluate(knot))).overlaps(-arb(exact(1 - tau)).log()):
                where = sp.sstr(knot)
                return f"no b exists: the hazard jumps at the quantile, x = {where}, so n·bias grows like √n"
    return None


@lru_cache(maxsize=1024)
def _scan(law: Law, tau: Fraction) -> tuple[float, int]:
    """The largest n·|bias| by a rough float rule, and its n.

    The first runs are sampled. Later, the bias at each scale of n peaks where the rank is rounded down most or least.
    """
    runs = list(islice(blocks(tau), SCANNED_BLOCKS))
    sampled = {n for first, last in runs for n in _spread(first, last)}
    early = _peak(law, tau, sampled | _scales(tau, *runs[0], 1.15), 0)  # at a small tau the first run spans many scales
    start = runs[-1][1]
    end = max(_reach(law, tau, _FAR_RANK), 4 * start)
    return max(early, _peak(law, tau, _scales(tau, start, end, 1.25), early[0]), key=lambda peak: peak[0])


@lru_cache(maxsize=1024)
def _far_scan(law: Law, tau: Fraction) -> int | None:
    """A much larger n that may do better still. Floats may mislead there, so only balls can use it."""
    start, end = (max(_reach(law, tau, rank), least_sample(tau)) for rank in (_FAR_RANK, _LAST_RANK))
    enough = 1.001 * _scan(law, tau)[0]
    size, n = _peak(law, tau, _scales(tau, start, max(end, 2 * start), 2), enough)
    return n if size > enough else None


def _scales(tau: Fraction, start: int, end: int, ratio: float) -> set[int]:
    edges = np.geomspace(start, end, 2 + int(math.log(end / start, ratio)))
    return _extremes(tau, list(pairwise(round(edge) for edge in edges.tolist())))


def _reach(law: Law, tau: Fraction, rank: int) -> int:
    """The n at which floats resolve the bias as well as they do at this rank for the median of an exponential."""
    quantile = float(law.quantile(float(tau)))
    blur = float(law.hazard(quantile)) * quantile + 1e12 * law.uncertainty(quantile)
    return int(min(rank / float(1 - tau) / (blur if blur > float(tau) else float(tau)), MAX_N))


def _peak(law: Law, tau: Fraction, ns: set[int], rival: float) -> tuple[float, int]:
    """The largest n·|bias| among `ns`, and then among closer points around the best, if it may beat `rival`."""
    sizes: dict[int, float] = {}
    for _ in range(12):
        fresh = sorted(ns - sizes.keys())
        sizes |= (
            zip(fresh, np.nan_to_num(np.abs(scaled_biases(law, tau, fresh))).tolist(), strict=True) if fresh else {}
        )
        known = sorted(sizes)
        place = int(np.argmax([sizes[n] for n in known]))
        low, best, high = known[max(place - 2, 0)], known[place], known[min(place + 2, len(known) - 1)]
        if not fresh or high - low < best / 1000 or sizes[best] < 0.95 * rival:
            break
        ns = _extremes(tau, [*pairwise(_spread(low, best)), *pairwise(_spread(best, high))])
    return sizes[best], best


def _extremes(tau: Fraction, ranges: list[tuple[int, int]]) -> set[int]:
    return {extreme(low, high, tau, largest) for low, high in ranges for largest in (True, False)}


def _spread(first: int, last: int) -> list[int]:
    return sorted({first + (last - first) * step // _POINTS_PER_BLOCK for step in range(_POINTS_PER_BLOCK + 1)})


def scaled_biases(law: Law, tau: Fraction, ns: list[int]) -> np.ndarray:
    """n times the bias at each n, by one fixed rule in floats: good for a scan or a plot."""
    knots = log_odds(law.cumulative_hazard(law.knots))
    knots = knots[np.argsort(np.abs(knots - math.log(tau / (1 - tau))))[:_MOST_KNOTS]]
    sizes = np.array(ns, dtype=float)[:, None]
    k = np.array([paper_rank(n, tau) for n in ns], dtype=float)[:, None]
    centres, spreads = mode_and_spread(sizes, k)
    edges = np.sort(
        np.hstack([np.tile(_EDGES, (len(ns), 1)), np.clip((knots - centres) / spreads, _EDGES[0], _EDGES[-1])])
    )
    with np.errstate(all="ignore"):
        rule = panel_rule(edges[:, :-1].ravel(), edges[:, 1:].ravel())
        offsets, log_weights = (part.reshape(len(ns), -1) for part in rule)
        weights = np.exp(log_shape(sizes, k, offsets * spreads) + log_weights)
        errors = law.r_transform(np.logaddexp(0, centres + offsets * spreads)) - law.quantile(float(tau))
        return sizes[:, 0] * np.average(errors, weights=weights, axis=1)
