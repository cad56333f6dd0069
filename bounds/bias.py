"""The bias constant b: the supremum over n of n·|E X_(floor(n(1 - tau))) - Q|.

The paper only says that b exists. `largest_bias` finds a value that is attained, and so is at most b.
`bounds.bias_upper` proves a value that is at least b.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy, exact
from bounds.estimators import least_sample, rank
from bounds.formulas.program import evaluate
from bounds.laws import Law, SymbolicLaw
from bounds.laws.assumptions import jumps_at
from bounds.order import order_statistic
from bounds.order.floats import log_density, panel_rule

SCANNED_BLOCKS = 48
_POINTS_PER_BLOCK = 8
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
    """E X_(k) - Q at the paper's rank."""
    statistic = order_statistic(law, n, rank(n, tau), certified)
    return statistic.mean() - statistic.quantile(arb(exact(tau)))


def largest_bias(law: Law, tau: Fraction, also: int | None = None, certified: bool = True) -> tuple[arb, int]:
    """The largest n·|bias| met in a scan of `SCANNED_BLOCKS` runs and at n = `also`, and the n that has it."""
    candidates = {_scan(law, tau), also or _scan(law, tau)}
    sizes = [(n * abs(bias(law, n, tau, certified)), n) for n in sorted(candidates)]
    return sizes[0][0].max(sizes[-1][0]), max(sizes, key=lambda size: size[0].mid())[1]


@lru_cache(maxsize=256)
def why_no_b(law: Law, tau: Fraction) -> str | None:
    """The reason why no finite b exists, if the hazard jumps at the quantile."""
    if not isinstance(law, SymbolicLaw):
        return None
    for knot in jumps_at(law):
        with accuracy(256):
            if law.ball_H(arb(evaluate(knot))).overlaps(-arb(exact(1 - tau)).log()):
                where = sp.sstr(knot)
                return f"no b exists: the hazard jumps at the quantile, x = {where}, so n·bias grows like √n"
    return None


@lru_cache(maxsize=1024)
def _scan(law: Law, tau: Fraction) -> int:
    """The n with the largest n·|bias|, by a rough float rule. Long runs are sampled, then zoomed into."""
    spans = list(islice(blocks(tau), SCANNED_BLOCKS))
    while True:
        ns = sorted({n for first, last in spans for n in _spread(first, last)})
        best = int(np.argmax(np.abs(scaled_biases(law, tau, ns))))
        low, high = ns[max(best - 1, 0)], ns[min(best + 1, len(ns) - 1)]
        if high - low <= 2:
            return ns[best]
        spans = [(low, ns[best]), (ns[best], high)]


def _spread(first: int, last: int) -> list[int]:
    return [first + (last - first) * step // _POINTS_PER_BLOCK for step in range(_POINTS_PER_BLOCK + 1)]


def scaled_biases(law: Law, tau: Fraction, ns: list[int]) -> np.ndarray:
    """n times the bias at each n, by one fixed rule in floats: good for a scan or a plot."""
    offsets, log_weights = (part.ravel() for part in panel_rule(_EDGES[:-1], _EDGES[1:]))
    nodes, weights = [], []
    for n in ns:
        k = n * (tau.denominator - tau.numerator) // tau.denominator
        nodes.append(math.log((n - k + 1) / k) + offsets * math.sqrt(1 / k + 1 / (n - k + 1)))
        weights.append(np.exp(log_density(n, k, nodes[-1]) + log_weights))
    errors = law.r_transform(np.logaddexp(0, nodes)) - law.quantile(float(tau))
    return np.array(ns, dtype=float) * np.average(errors, weights=weights, axis=1)
