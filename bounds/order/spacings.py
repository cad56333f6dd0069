"""E[exp(tilt X_(j+1)) g(S_j)] for the spacing S_j = X_(j) - X_(j+1), in balls and in floats.

g is a SymPy `Lambda` whose terms have the form c s^p exp(r s), with p at most 2.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
import sympy as sp
from flint import arb, arb_mat

from bounds.balls import either_way, tolerance, up_to, wanted_bits
from bounds.formulas.arithmetic import FLOAT
from bounds.formulas.program import Lookup, evaluate
from bounds.laws.law import Floats
from bounds.order import gauss, order_statistic, tails
from bounds.order.exact import ExactOrderStatistic
from bounds.order.floats import FloatOrderStatistic, from_log, log_sum, panel_rule
from bounds.order.panels import Panel, panel, split_point
from bounds.order.statistic import OrderStatistic

MAX_N = 10**4
"""The certified double integral needs about sqrt(n) panels."""

_MOST_PANELS = 3000
_RHO = 8
_STEPS = np.array([0, 0.05, 0.4, 1.5, 4, 10, 25, 80, 300])


@lru_cache(maxsize=64)
def terms_of(g: sp.Lambda) -> list[tuple[sp.Expr, int, sp.Expr]]:
    """(c, p, r) for each term c s^p exp(r s)."""
    (s,), found = g.variables, []
    for term in sp.Add.make_args(sp.expand(g.expr)):
        rate = sp.Add(*(factor.args[0] / s for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)))
        coefficient, power = (term * sp.exp(-rate * s)).powsimp().as_coeff_exponent(s)
        if coefficient.has(s) or rate.has(s) or power not in (0, 1, 2):
            raise ValueError(f"{term} is not of the form c s^p exp(r s) with p <= 2")
        found.append((coefficient, int(power), rate))
    return found


def spacing_mean(upper: OrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """The expectation for the spacing just below `upper`, in the same arithmetic. g must not be negative."""
    terms = [(arb(evaluate(c, lookup)), p, arb(evaluate(r, lookup))) for c, p, r in terms_of(g)]
    lower = order_statistic(upper.law, upper.n, upper.k + 1, isinstance(upper, ExactOrderStatistic))
    if any(upper.diverges(rate) for _, _, rate in terms) or lower.diverges(tilt):
        return arb.pos_inf()
    if isinstance(lower, FloatOrderStatistic):
        return _in_floats(lower, tilt, g, lookup)
    if not isinstance(upper, ExactOrderStatistic) or not isinstance(lower, ExactOrderStatistic):
        raise TypeError("both ranks must be in the same arithmetic")
    constant = all(rate.is_zero() and (power == 0 or c.is_zero()) for c, power, rate in terms)
    if constant and sum((c for c, _, _ in terms), arb(0)).is_zero():
        return arb(0)
    total = arb(0)
    for coefficient, power, rate in terms:
        plain = power == 0 and rate.is_zero()
        total += coefficient * (
            lower.expectation(0, tilt) if plain else _Pair(lower, upper, tilt - rate, rate, power).integral()
        )
    return total


def _in_floats(lower: FloatOrderStatistic, tilt: arb, g: sp.Lambda, lookup: Lookup) -> arb:
    """By Rényi, Y_(j) is Y_(j+1) plus an independent exponential over j."""
    rate, centre = float(tilt), float(lower.mean())
    z, outer = lower.rule(lambda z: rate * (lower.x_at(z) - centre), 1e-5)
    z, outer = (part[outer > outer.max() - 25] for part in (z, outer))
    steps, inner = (part.ravel() for part in panel_rule(_STEPS[:-1], _STEPS[1:]))
    y = np.logaddexp(0, z)[:, None]
    gaps = lower.law.r_transform(y + steps / (lower.k - 1)) - lower.law.r_transform(y)

    def value(name: str) -> Floats | float:
        return gaps if name == g.variables[0].name else float(lookup(name) * arb(1))

    with np.errstate(all="ignore"):
        logs = np.log(np.maximum(evaluate(g.expr, value, FLOAT), 0)) + outer[:, None] + inner - steps
        return from_log(float(log_sum(logs))) * (tilt * centre).exp()


class _Pair:
    """E[(v - u)^power exp(alpha u + beta v)] for u = X_(j+1) and v = X_(j).

    On u < v the joint density is a function of u times a function of v, so the integral is a sum over
    pairs of panels, plus a triangle for each panel with itself.
    """

    def __init__(
        self, lower: ExactOrderStatistic, upper: ExactOrderStatistic, alpha: arb, beta: arb, power: int
    ) -> None:
        self.lower, self.upper, self.alpha, self.beta, self.power = lower, upper, alpha, beta, power
        self.shapes = (upper.n - lower.k, 0, alpha), (0, upper.k - 1, beta)
        # The integral is at least exp(alpha E u + beta E v), by Jensen's inequality.
        self.scale = (alpha * lower.mean() + beta * upper.mean()).exp()
        # As 0 <= u <= v, the exponent is at most this times v.
        self.steepest = (alpha + beta).max(beta).upper()
        self.size = 4 * math.ceil(wanted_bits() / 8)

    def integral(self) -> arb:
        start, end, outside = self._window()
        inner = sorted({start, end, *(edge for edge in self.upper.moments.edges if start < edge < end)})
        spans = list(pairwise(inner))[::-1]
        earlier, total = [arb(0)] * (self.power + 1), arb(0)
        for _ in range(_MOST_PANELS):
            if not spans:
                return total * tails.normaliser(self.upper.n, self.upper.k) * (self.upper.n - self.upper.k) + outside
            low, high = spans.pop()
            cell = panel(self.upper.law, low, high)
            if not self._resolved(cell, low, high):
                spans += [(split_point(low, high), high), (low, split_point(low, high))]
                continue
            for i in range(self.power + 1):
                area_u, area_v, triangle = self._areas(cell, i, self.power - i)
                total += (-1) ** i * math.comb(self.power, i) * (earlier[i] * area_v + triangle)
                earlier[i] += area_u
        return arb.nan()

    def _window(self) -> tuple[float, float, arb]:
        """Edges that hold u and v all but surely, and a ball for what lies outside them."""
        low, high = self.lower.moments, self.upper.moments
        target = self.scale * (self.upper.mean() - self.lower.mean()) ** self.power * tolerance()
        end = high.edges[-3]
        for _ in range(200):
            if (beyond := high.crude(end, math.inf, self.power, self.steepest)) < target:
                break
            end = high.beyond(end, shortest=True)
        start, step = low.edges[2], low.edges[3] - low.edges[2]
        while True:
            most = (self.beta * end).max((self.alpha + self.beta) * start).max(self.alpha * start + self.beta * end)
            before = low.mass_below(start) * arb(end) ** self.power * most.max(arb(0)).exp()
            if before < target or start < 1e-200:
                return start, end, up_to(before + beyond)
            start, step = max(start - step, start / 4), 1.3 * step

    def _resolved(self, cell: Panel, low: float, high: float) -> bool:
        """Whether the rule is good enough here. A panel far out in the tails needs fewer digits of its own."""
        weight = self.lower.moments.crude(low, high, 0, self.alpha + self.beta)
        weight += self.upper.moments.crude(low, high, 0, self.steepest)
        allowed = tolerance() * (self.scale / weight).max(arb(1)).min(1 / (1024 * tolerance()))
        return all(
            gauss.interpolation_error(cell.peak(_RHO, a, b, 0, tilt), _RHO, self.size)
            < cell.middle(a, b, 0, tilt).abs_upper() * (allowed if allowed.is_finite() else tolerance())
            for a, b, tilt in self.shapes
        )

    def _areas(self, cell: Panel, *powers: int) -> tuple[arb, arb, arb]:
        """Over the panel: the integral of the u part, of the v part, and of their product on u < v."""
        nodes, columns, areas, errors, peaks = cell.nodes(self.size), [], [], [], []
        for (a, b, tilt), power in zip(self.shapes, powers, strict=True):
            column = [(1 - s) ** a * s**b * f * x**power * (tilt * x).exp() for x, s, f, _ in nodes]
            peaks.append(cell.peak(_RHO, a, b, power, tilt))
            area = sum(value * node[3] for value, node in zip(column, nodes, strict=True))
            areas.append(area + either_way(gauss.error(peaks[-1], _RHO, self.size)))
            errors.append(gauss.interpolation_error(peaks[-1], _RHO, self.size))
            columns.append(column)
        triangle = (arb_mat([columns[0]]) * gauss.triangle(self.size) * arb_mat([columns[1]]).transpose())[0, 0]
        triangle += either_way(errors[0] * areas[1] + (areas[0] + errors[0]) * errors[1])
        return areas[0] * cell.half, areas[1] * cell.half, triangle * cell.half**2
