"""The mean of any formula in two neighbours, or the chance of any event in them, in floats.

By Rényi, H(X_(j)) is H(X_(j+1)) plus t/j, where t is an independent standard exponential. The inner integral is over t,
and the outer one is that of `bounds.order.floats.single_mean`. Poles are followed only at s = 0 and at the ends of the
support. A formula that may have any other gets NaN.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import either_way
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, Rounded
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws.law import Floats, Law
from bounds.order.certified.general import poles
from bounds.order.floats import boxes
from bounds.order.floats.draws import Batch, point, two_draws, values_of
from bounds.order.floats.events import chance_given_lower
from bounds.order.floats.far_tails import Tail, judge_tail, probes_for
from bounds.order.floats.hazard_extrema import passing_extrema
from bounds.order.floats.law_values import Rough, centre_and_width
from bounds.order.floats.quadrature import Effort, Integrand, Panels, Rule, cut, integrate, remainder, sign_changes
from bounds.order.floats.single_mean import RULE, End, Integral, may_be_unbounded, may_meet_pole_of_law, zero_levels
from bounds.order.floats.statistic import log_density, log_odds
from bounds.order.integrand.formula import Formula, LawFunction, kinks_of, peaks_of, replaced, s, u, v
from bounds.order.location import around_mode

_OUTER = Effort(RULE, tolerance=1e-3, rounds=20, most_panels=150)
_SMOOTH_TOLERANCE, _TOLERANCE, _CAREFUL_TOLERANCE = 3e-4, 1e-4, 1e-8
"""The last is for a law that has no balls, whose verdicts rest on floats alone."""

_OUTWARD = np.concatenate([[1.5, 3, 5, 8], 12 * 2.0 ** np.arange(0, 6), 12 * 8.0 ** np.arange(2, 6)])
_INNER_RULE = Rule(8)
_STEPS = np.array([0, 0.03, 0.5, 3, 9, 20, 32, 80, 200, 600, 2000, 8000, 40_000])
_BULK = 5
"""How many of those panels are kept even if no probe sees anything on them."""

_OUTLINE_STEPS = np.array([0.5, 3, 20])
_LOG_STEPS = np.concatenate([-(2.0 ** np.arange(8, 0, -0.5)), np.log(_STEPS[2:])])
_NEGLIGIBLE = 19
"""An inner panel that is exp(this) times lower than the highest is bounded, and not integrated."""

_MOST_KNOTS, _MOST_FEATURES = 30, 12
_HELD_SPREADS = (-12, -3, 0, 3, 12)
"""While one draw runs to an end, the other is held at each of these distances from its mode."""


def chance(law: Rough, n: int, j: int, event: Formula) -> arb:
    """Of an event that could not be solved. It is quick, but may miss a small region, so no outcome rests on it."""
    sides = list(sp.ordered({relation.lhs for relation in event.expr.atoms(sp.Rel)}))
    cuts = zero_levels(law, n, j, event, _parts_in_one_draw(sides))
    function = partial(chance_given_lower, law.law, j, event)
    return Integral(law.law, n, j + 1, function, cuts, smooth=False, effort=_OUTER, outward=_OUTWARD).value()


def mean(law: Rough, n: int, j: int, formula: Formula) -> arb:
    """It may be infinite or NaN. Raises `UndefinedTerm` for ∞ − ∞."""
    if may_meet_pole_of_law(law, formula) or _may_have_other_poles(law, formula):
        return arb.nan()
    estimate = _by_quadrature(law, n, j, formula)
    if formula.is_guide or not (estimate.is_finite() and _may_single_out_small_region(formula.expr)):
        return estimate
    enclosure = boxes.enclosure(law.law, n, j, formula)
    if enclosure.overlaps(estimate):
        return estimate + arb(0, (enclosure - estimate.mid()).abs_upper())
    # Either the nodes missed a region, or the boxes missed a far tail. That cannot be much larger than the estimate.
    has_missed_all = abs(estimate) < enclosure.rad()
    return enclosure + either_way(estimate) if has_missed_all else enclosure.union(estimate)


@lru_cache(maxsize=256)
def _may_single_out_small_region(expr: sp.Expr) -> bool:
    """Whether kinks, jumps or bumps may mark off a region that lies between the nodes of the outer integral.

    That takes a curved one, or two that cross. Those in one draw are cut at, and those in s alone meet every node.
    """
    jumps = [node.args[0] for node in expr.atoms(sp.floor, sp.ceiling)]
    bumps = [peak for peak in peaks_of(expr) if peak.is_Add]
    features = {*kinks_of(expr), *jumps, *bumps}
    oblique = [feature for feature in features if _in_one_draw(feature) is None and feature.has(u, v)]
    is_curved = any(not feature.is_polynomial(u, v, s) or sp.total_degree(feature, u, v, s) > 1 for feature in oblique)
    return is_curved or (bool(oblique) and len(features) > 1)


def _by_quadrature(law: Rough, n: int, j: int, formula: Formula) -> arb:
    is_singular = may_be_unbounded(law, formula)
    features = (*kinks_of(formula.expr), *peaks_of(formula.expr), *passing_extrema(law.law, formula.expr))
    knots = law.law.cumulative_hazard(law.law.knots[:_MOST_KNOTS])
    cuts = np.append(zero_levels(law, n, j, formula, _parts_in_one_draw(features))[:_MOST_KNOTS], knots)
    smooth = not _has_kinks(formula.expr) and law.has_known_knots and law.law.knots.size <= _MOST_KNOTS
    tolerance = _CAREFUL_TOLERANCE if not law.law.certifiable else _SMOOTH_TOLERANCE if smooth else _TOLERANCE
    in_both = [feature for feature in features if _in_one_draw(feature) is None][:_MOST_FEATURES]
    inner = _Inner(law.law, n, j, formula, cuts, in_both, smooth, is_singular, tolerance)
    layers = (cuts[:, None] - np.array([0, 1, 6]) / j).ravel()
    effort = _OUTER._replace(tolerance=3 * tolerance)
    integral = Integral(law.law, n, j + 1, inner, layers[layers > 0], smooth, effort=effort, outward=_OUTWARD)
    integral.may_have_pole = is_singular

    ends = []
    for side in (-1, 1):
        tails = _far_tails(law, n, j, formula, side)
        integral.infinite |= {sign for tail, sign in tails if tail is Tail.INFINITE}
        ends.append(_end({tail for tail, _ in tails}, is_singular))
    integral.ends = ends[0], ends[1]
    if smooth and ends == [End(), End()]:
        integral.outline = inner.outline
    integral.infinite |= _signs_at_ties(law, n, j, formula)
    if integral.infinite:  # the inner integrals may then have no value, so the outer ends cannot be probed
        is_sure = all(end.tail is not Tail.UNKNOWN for end in ends) and (not is_singular or _has_one_sign(law, formula))
        integral.ends = (End(), End()) if is_sure else (End(Tail.UNKNOWN), End())
    return integral.value()


def _has_one_sign(law: Rough, formula: Formula) -> bool:
    values = poles.range_of(law, formula, law.extent)
    return values.low.is_finite() or values.high.is_finite()


def _end(tails: set[Tail], is_singular: bool) -> End:
    if Tail.UNKNOWN in tails:
        return End(Tail.UNKNOWN)
    is_open = Tail.BORDERLINE in tails or (is_singular and not tails)
    return End(Tail.BORDERLINE if is_open else Tail.FINITE, may_lose_digits=is_singular)


def _in_one_draw(expr: sp.Expr) -> sp.Expr | None:
    """The same formula in u, if it has only one draw."""
    return None if expr.has(s) or (expr.has(u) and expr.has(v)) else replaced(expr, {v: u})


def _may_have_other_poles(law: Rough, formula: Formula) -> bool:
    for factor in poles.singular_factors(law, formula):
        if not poles.may_vanish(law, formula.of(factor)):
            continue
        if (single := _in_one_draw(factor)) is None:
            return True
        try:
            if poles.interior_poles(law, formula.of(1 / single)):
                return True
        except NotShown:
            return True
    return False


@lru_cache(maxsize=256)
def _has_kinks(expr: sp.Basic) -> bool:
    """Other than at the ends of the support, at the law's knots and at s = 0."""
    may_pass_knot = any(node.args[0] not in (u, v) for node in expr.atoms(LawFunction))
    return may_pass_knot or bool(kinks_of(expr)) or expr.has(sp.floor, sp.ceiling)


def _parts_in_one_draw(parts: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [single for single in map(_in_one_draw, parts) if single is not None]


def _signs_at_ties(law: Rough, n: int, j: int, formula: Formula) -> set[int]:
    """The signs with which the integral over small spacings is infinite."""
    if s not in poles.singular_factors(law, formula):
        return set()
    reach = arb(1e-8 * centre_and_width(law.law, n, j + 1)[1])
    held = law.law.r_transform(around_mode(n, j + 1, _HELD_SPREADS))
    return {poles.sign_at_ties(law, formula, arb(x, reach), reach) for x in held.tolist()} - {0}


def _far_tails(law: Rough, n: int, j: int, formula: Formula, side: int) -> list[tuple[Tail, int]]:
    """How the integrand behaves as the outer draw runs to an infinite end alone, and as both do."""
    if (law.last if side > 0 else law.first) is not None:
        return []
    if (probes := probes_for(law.law, side, formula.expr)) is None:
        return [(Tail.BORDERLINE, 0)]
    outer, other = ("v", "u") if side > 0 else ("u", "v")
    beyond = j if side > 0 else n - j
    with np.errstate(all="ignore"):
        held = law.law.r_transform(around_mode(n, j, _HELD_SPREADS))
        held = held[side * (probes.x[0] - held) > 0]
        far, near = probes.scaled(), point(law.law, held[:, None])
        gap = ROUNDED["Abs"](ROUNDED["add"](far, near.negated()))
        alone = values_of(law.law, formula, Batch({outer: far, other: near, "s": gap}, {outer: Rounded(probes.level)}))
        rows = zip(*(np.broadcast_to(part, (len(held), len(probes.x))) for part in alone), strict=True)
        tails = [judge_tail(formula.expr, Rounded(*row), probes, beyond) for row in rows]

        gap = Rounded(np.float64(1), EPSILON, np.log(probes.slope / beyond))
        further = ROUNDED["add"](far, gap if side > 0 else gap.negated())
        both = values_of(
            law.law, formula, Batch({outer: further, other: far, "s": gap}, {other: Rounded(probes.level)})
        )
        together, sign = judge_tail(formula.expr, both, probes, beyond + 1)
    return [*tails, (together, sign)]


@dataclass(frozen=True)
class _Inner:
    """The mean of the formula given H(X_(j+1)). A singular formula is integrated in log(t), and any other in t.

    Panels are cut where H(X_(j)) is one of the `cuts`, and where one of the `features` changes sign.
    """

    law: Law
    n: int
    j: int
    formula: Formula
    cuts: Floats
    features: Sequence[sp.Expr]
    smooth: bool
    in_logs: bool
    tolerance: float

    @property
    def _edges(self) -> Floats:
        return _LOG_STEPS if self.in_logs else _STEPS

    def _integrand(self, levels: Floats, formula: Formula) -> Integrand:
        """A formula times the density of the variable of integration."""
        lower = self.law.r_transform(levels)

        def integrand(rows: Any, places: Floats) -> Rounded:
            t = np.exp(places) if self.in_logs else places
            draws = two_draws(self.law, levels[rows, None], lower[rows, None], t / self.j)
            factor, error, power = values_of(self.law, formula, draws)
            return Rounded(*np.broadcast_arrays(factor, error, power + (places - t if self.in_logs else -t)))

        return integrand

    def outline(self, levels: Floats) -> Rounded:
        """The largest size of the integrand at a few values of t, as a value that may be wholly wrong."""
        heights = self._integrand(levels, self.formula)(
            slice(None), np.tile(_OUTLINE_STEPS, (len(levels), 1))
        ).log_size()
        top = np.where(heights[:, 0] < np.inf, np.where(heights < np.inf, heights, -np.inf).max(axis=1), np.nan)
        return Rounded(np.ones_like(top), np.ones_like(top), top)

    def __call__(self, levels: Floats) -> Rounded:
        count, edges, integrand = len(levels), self._edges, self._integrand(levels, self.formula)
        probes = integrand(slice(None), np.tile(edges if self.in_logs else np.maximum(edges, 1e-3), (count, 1)))
        heights = probes.log_size()
        first, last = self._reach(probes, heights)
        is_lost = last - first < 2

        index = np.arange(len(edges))
        heights = np.where((index >= first[:, None]) & (index <= last[:, None]), heights, -np.inf)
        tops = np.maximum(heights[:, :-1], heights[:, 1:])
        is_reached = (index[:-1] >= first[:, None]) & (index[1:] <= last[:, None]) & ~is_lost[:, None]
        top = tops.max(axis=1, keepdims=True)
        may_hide = (top == -np.inf) | bool(self.features or self.cuts.size)
        is_kept = is_reached & ((tops > top - _NEGLIGIBLE) | (may_hide & (edges[1:] <= edges[-len(_STEPS) + _BULK])))
        skipped = np.where(is_reached & ~is_kept & (tops > -np.inf), np.exp(tops - top) * np.diff(edges), 0).sum(axis=1)
        total = Rounded(np.where(is_lost, np.nan, 0), skipped, np.where(skipped > 0, top[:, 0], 0))

        if is_kept.any():
            sums = integrate(integrand, self._panels(levels, is_kept), count, self._effort(levels), self.smooth)
            total = ROUNDED["add"](total, Rounded(sums.total, sums.error, sums.shift))
        for outermost, inward in [(last, -1), (first, 1)][: 1 + self.in_logs]:
            columns = np.clip(outermost[:, None] + inward * np.array([2, 1, 0]), 0, len(edges) - 1)
            nearest = Rounded(*(np.take_along_axis(part, columns, axis=1) for part in probes))
            total = ROUNDED["add"](total, remainder(edges[columns], nearest, edges[columns[:, 2]]).value)
        return total

    def _reach(self, probes: Rounded, heights: Floats) -> tuple[Any, Any]:
        """For each row, the first and the last edge of the unbroken run of usable probes around t = 1/2."""
        is_usable = heights < np.inf
        if self.in_logs:
            is_usable &= probes.error <= np.abs(probes.factor) / 8
        middle = len(self._edges) - len(_STEPS) + 2
        is_usable[:, middle - 2 : middle + 2] = heights[:, middle - 2 : middle + 2] < np.inf
        to_right = np.logical_and.accumulate(is_usable[:, middle:], axis=1).sum(axis=1)
        to_left = np.logical_and.accumulate(is_usable[:, middle::-1], axis=1).sum(axis=1)
        first, last = middle - to_left + 1, middle + to_right - 1
        return first, last if self.in_logs else np.where(first == 0, last, 0)

    def _panels(self, levels: Floats, is_kept: Any) -> Panels:
        """The kept panels, cut where the upper draw passes a knot or a kink."""
        row, column = np.nonzero(is_kept)
        panels = Panels(row, self._edges[column], self._edges[column + 1])
        if self.cuts.size:
            t = self.j * (self.cuts - levels[row, None])
            places = np.log(t) if self.in_logs else t
            parents, which = np.nonzero((panels.low[:, None] < places) & (places < panels.high[:, None]))
            panels = cut(panels, parents, places[parents, which])
        for feature in self.features:
            signed = self._integrand(levels, self.formula.of(feature))
            panels = cut(panels, *sign_changes(signed, panels))
        return panels

    def _effort(self, levels: Floats) -> Effort:
        """A row far out in the tails needs fewer digits of its own, unless the ends are judged from such rows."""
        peak = log_density(self.n, self.j + 1, log_odds(around_mode(self.n, self.j + 1, 0)))
        rarity = np.exp(peak - log_density(self.n, self.j + 1, log_odds(levels)))
        tolerance = np.minimum(self.tolerance * rarity, 1e-4 if self.in_logs else 0.02)
        return Effort(_INNER_RULE, tolerance, rounds=20, most_panels=100 * len(levels))
