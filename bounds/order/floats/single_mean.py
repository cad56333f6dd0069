"""The mean of any formula in one order statistic, in floats. The radius of a result is an estimate of its error.

As in `bounds.order.floats.statistic`, integrals run over z = log(F/S), whose density is the same for every
law. Quadrature gives
a number for any integrand, so poles and far tails are looked at first. A mean that is not seen to be finite or infinite
is NaN.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.intervals import around
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.formulas.asymptotics import Diverges
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws.law import Floats, Law
from bounds.order.certified.general import poles
from bounds.order.floats.draws import Batch, one_draw, values_of
from bounds.order.floats.far_tails import Tail, judge_tail, probes_for
from bounds.order.floats.hazard_extrema import arguments_of_rates, extrema_of, may_have_narrow_features, passing_extrema
from bounds.order.floats.law_values import LOWEST, Rough, centre_and_width, law_error
from bounds.order.floats.quadrature import NEGLIGIBLE, Effort, Panels, Rule, integrate, remainder, sign_changes
from bounds.order.floats.statistic import log_density, log_odds
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, H, f, h, kinks_of, peaks_of, quantile
from bounds.order.integrand.pointwise import Limits
from bounds.order.location import mode_and_spread

RULE = Rule(12)
_EFFORT = Effort(RULE, tolerance=1e-7, rounds=36, most_panels=5000)
_CAREFUL_TOLERANCE = 1e-9
"""For a law that has no balls, whose verdicts rest on floats alone."""

_SAMPLED_SPREADS = np.sinh(np.linspace(-5, 5, 120))
_OUTWARD = np.concatenate([[1.5, 3, 5, 8], 12 * 2.0 ** np.arange(0, 24)])
_NEAR = np.concatenate([-(4.0 ** -np.arange(10)), 4.0 ** -np.arange(10)])
_PROBE_SHARES = np.array([0.1, 0.9])
_FAR_SPREADS = 6
_MOST_KNOTS, _MOST_POLES = 200, 40
_POLE_REACH = 1e-8
"""Within this share of the spread from a pole, the integral comes from the formula's series."""

_DENSITY_ERROR = 3e-11
"""The relative error of the density of z, which is a power of up to 1e5 before it is rearranged."""

_FAINT = 1e-3
"""Near an end at which the formula is unbounded, values with a larger relative error are not used."""


@dataclass(frozen=True)
class End:
    """What is known of the integrand at one end of the support.

    The outermost probes must see the integrand decay. If they do not, the mean is infinite where the `tail` is
    `BORDERLINE`, and is not known where it is `FINITE`.
    `may_lose_digits` says that the formula is unbounded there, so that its values close to the end may be inaccurate.
    """

    tail: Tail = Tail.FINITE
    sign: int = 0
    may_lose_digits: bool = False


def infinity(signs: Iterable[int]) -> arb:
    """The mean that has infinite parts with these signs. Raises `UndefinedTerm` for both."""
    sign, *others = set(signs)
    if others:
        raise UndefinedTerm("a mean is ∞ − ∞")
    return arb(sign * math.inf)


@dataclass
class Integral:
    """The mean of a function of H(X_(k)). `cuts` are values of H at which it may have a kink; the rest are in z.

    `holes` are left out. `infinite` has the signs of parts that are already known to be infinite.
    """

    law: Law
    n: int
    k: int
    function: Callable[[Floats], Rounded]
    cuts: Floats
    smooth: bool
    ends: tuple[End, End] = End(), End()
    limits: tuple[float, float] = -np.inf, np.inf
    holes: Sequence[tuple[float, float]] = ()
    infinite: set[int] = field(default_factory=set)
    may_have_pole: bool = False
    effort: Effort = _EFFORT
    outline: Callable[[Floats], Rounded] | None = None
    """A cheaper `function` that gives only its order of magnitude, which is enough to choose the panels."""
    outward: Floats = field(default_factory=lambda: _OUTWARD)

    def value(self) -> arb:
        """It may be infinite or NaN. Raises `UndefinedTerm` for ∞ − ∞."""
        self.infinite |= {end.sign for end in self.ends if end.tail is Tail.INFINITE}
        if len(self.infinite) > 1:
            return infinity(self.infinite)
        if any(end.tail is Tail.UNKNOWN for end in self.ends):
            return arb.nan()
        if self.infinite and not any(end.tail is Tail.BORDERLINE for end in self.ends):
            return infinity(self.infinite)
        with np.errstate(all="ignore"):
            return self._by_quadrature()

    def _integrand(self, _rows: Any, z: Floats) -> Rounded:
        return self._weighted(self.function, z)

    def _weighted(self, function: Callable[[Floats], Rounded], z: Floats) -> Rounded:
        places = z.ravel()
        factor, error, power = function(np.logaddexp(0, places))
        parts = np.broadcast_arrays(factor, error, power + log_density(self.n, self.k, places))
        return Rounded(*(part.reshape(z.shape) for part in parts))

    def _by_quadrature(self) -> arb:
        low, high = self._panels()
        if not low.size:
            return infinity(self.infinite) if self.infinite else self._unreached()
        places = low[:, None] + (high - low)[:, None] * _PROBE_SHARES
        probes = self._weighted(self.outline or self.function, places)
        heights = probes.log_size().max(axis=1)
        usable = self._usable(probes, heights)
        if usable is None:
            return arb.nan()
        low, high, places, heights = low[usable], high[usable], places[usable], heights[usable]
        probes = Rounded(*(part[usable] for part in probes))
        top = heights.max()
        outside = self._beyond(0, low[0], places, probes, top) + self._beyond(1, high[-1], places, probes, top)
        if not outside.is_finite():
            return arb.nan()
        if self.infinite:
            return infinity(self.infinite)

        next_to_heavy = np.convolve(heights > top - NEGLIGIBLE / 2, [1, 1, 1])[1:-1] > 0
        kept = next_to_heavy | (heights >= top - NEGLIGIBLE)
        panels = Panels(np.zeros(np.count_nonzero(kept), dtype=int), low[kept], high[kept])
        sums = integrate(self._integrand, panels, 1, self.effort, self.smooth)
        total, size, error, unresolved, shift = (float(part[0]) for part in sums)
        if not math.isfinite(total + error) or (self.may_have_pole and unresolved > 1e-4 * size):
            return arb.nan()
        error += size * (_DENSITY_ERROR + EPSILON * abs(shift) + law_error(self.law, self.n, self.k))
        return outside if size == error == 0 else arb(total, error) * arb(shift).exp() + outside

    def _unreached(self) -> arb:
        """The limits leave no panel: they coincide, or lie further to the left than doubles follow."""
        upper_limit = max(self.limits[1], 2 * LOWEST)
        return arb(0, 1) * arb(float(log_density(self.n, self.k, upper_limit))).exp()

    def _panels(self) -> tuple[Floats, Floats]:
        mode, spread = mode_and_spread(self.n, self.k)
        marks = np.concatenate([log_odds(self.cuts), self.limits])
        marks = marks[np.isfinite(marks)]
        steep = marks[(np.abs(marks - mode) > 4 * spread) | np.isin(marks, self.limits)] if marks.size else marks
        knots = self.law.knots[:_MOST_KNOTS]
        groups = [
            mode + spread * np.concatenate([-self.outward, [0], self.outward]),
            marks,
            log_odds(self.law.cumulative_hazard(knots)) if knots.size else knots,
            (steep[:, None] + _NEAR * spread).ravel(),
        ]
        for start, end in self.holes:
            steps = (end - start) * 4.0 ** np.arange(20)
            groups += [np.array([start, end]), start - steps[steps < spread], end + steps[steps < spread]]
        edges = np.concatenate(groups)
        edges = np.unique(edges[(edges >= max(self.limits[0], LOWEST)) & (edges <= self.limits[1]) & (edges < np.inf)])
        low, high = edges[:-1], edges[1:]
        for start, end in self.holes:
            outside = (high <= start) | (low >= end)
            low, high = low[outside], high[outside]
        return low, high

    def _usable(self, probes: Rounded, heights: Floats) -> slice | None:
        """The run of panels around the peak whose values are finite. None if mass reappears outside that run."""
        is_finite = heights < np.inf
        is_sharp = is_finite & (probes.error <= _FAINT * np.abs(probes.factor)).all(axis=1)
        left, right = (
            np.flatnonzero(is_sharp if end.may_lose_digits and is_sharp.any() else is_finite) for end in self.ends
        )
        if not (left.size and right.size):
            return None
        # Far out, values may come and go. The usable panels are the unbroken run around the highest.
        finite_heights = np.where(is_finite, heights, -np.inf)
        peak = int(np.argmax(finite_heights)) if finite_heights.max() > -np.inf else left[len(left) // 2]
        broken = np.flatnonzero(~is_finite)
        first = max(left[0], broken[broken < peak].max(initial=-1) + 1)
        last = min(right[-1], broken[broken > peak].min(initial=len(heights)) - 1)
        beyond = np.concatenate([heights[:first], heights[last + 1 :]])
        is_cut_short = first > left[0] or last < right[-1]
        mass_reappears = is_cut_short and (beyond[beyond < np.inf] > heights[peak] - NEGLIGIBLE).any()
        return None if mass_reappears or last < first else slice(first, last + 1)

    def _beyond(self, side: int, edge: float, places: Floats, probes: Rounded, top: float) -> arb:
        """The integral past the outermost edge on the left (side 0) or the right. One that is infinite is noted."""
        end = self.ends[side]
        if edge == self.limits[side] or end.tail is Tail.INFINITE:
            return arb(0)
        if places.size < 4:
            return arb.nan()
        outermost = [-4, -3, -1] if side else [3, 2, 0]
        nearest = Rounded(*(part.ravel()[outermost] for part in probes))
        *_, inner, outer = nearest.log_size().tolist()
        if outer < inner - NEGLIGIBLE and outer < top - 2 * NEGLIGIBLE:  # the usual case, sooner
            return arb(0)
        rest, persists = remainder(places.ravel()[outermost], nearest, edge)
        mode, spread = mode_and_spread(self.n, self.k)
        is_far_out = abs(places.ravel()[outermost[0]] - mode) > _FAR_SPREADS * spread
        if persists and is_far_out and end.tail is Tail.BORDERLINE:
            self.infinite.add(int(np.sign(nearest.factor[-1])))
            return arb(0)
        factor, error, power = map(float, rest)
        return arb(factor, error) * arb(power).exp() if math.isfinite(factor + error) else arb.nan()


def mean(law: Rough, n: int, k: int, formula: Formula, between: Limits | None = None) -> arb:
    """As `bounds.order.certified.general.single_mean.mean`."""
    if may_meet_pole_of_law(law, formula):
        return arb.nan()
    cuts, _, solved = Crossings(formula, law).kinks()
    features = peaks_of(formula.expr) + (() if solved else kinks_of(formula.expr))
    features += passing_extrema(law.law, formula.expr)
    levels = np.append(levels_at(law, cuts), zero_levels(law, n, k, formula, features))

    def function(levels: Floats) -> Rounded:
        return values_of(law.law, formula, one_draw(law.law, levels))

    integral = Integral(law.law, n, k, function, levels, smooth=solved and law.has_known_knots)
    if not law.law.certifiable:
        integral.effort = _EFFORT._replace(tolerance=_CAREFUL_TOLERANCE)
    if between is not None:
        return _within(law, integral, between)
    integral.may_have_pole = may_be_unbounded(law, formula)
    integral.ends = _end(law, n, k, formula, -1), _end(law, n, k, formula, 1)
    try:
        near_poles = _near_poles(law, formula, integral) if integral.may_have_pole else arb(0)
    except NotShown:
        return arb.nan()
    rest = integral.value()
    return rest + near_poles if rest.is_finite() else rest


def _within(law: Rough, integral: Integral, between: Limits) -> arb:
    """Of a probability, over the draws between two limits. Each limit may be off by its radius."""
    low, high = (None if end is None else float(log_odds(levels_at(law, [end])[0])) for end in between)
    integral.limits = -np.inf if low is None else low, np.inf if high is None else high
    total = integral.value()
    for end in between:
        if isinstance(end, arb) and end.rad() > 1e-12 * abs(end.mid()):
            total += arb(0, 1) * law.between(integral.n, integral.k, end.lower(), end.upper())
    return total


def levels_at(law: Rough, points: Sequence[Real]) -> Floats:
    """H at each point."""
    return law.law.cumulative_hazard([float(arb(point)) for point in points]) if points else np.empty(0)


def zero_levels(law: Rough, n: int, k: int, formula: Formula, parts: Sequence[sp.Expr]) -> Floats:
    """H where these formulas in u change sign. One that cannot be solved is sampled where X_(k) may lie."""
    mode, spread = mode_and_spread(n, k)
    levels = [np.empty(0)]
    for part in parts[:_MOST_KNOTS]:
        try:
            levels.append(levels_at(law, Crossings(formula, law).solve(part, arb(0))))
        except NotShown:

            def values(_rows: Any, z: Floats, part: sp.Expr = part) -> Rounded:
                return values_of(law.law, formula.of(part), one_draw(law.law, np.logaddexp(0, z)))

            grid = np.unique(np.maximum(mode + spread * _SAMPLED_SPREADS, LOWEST))
            with np.errstate(all="ignore"):
                places = sign_changes(values, Panels(np.zeros(len(grid) - 1, dtype=int), grid[:-1], grid[1:]))[1]
            levels.append(np.logaddexp(0, places))
    return np.concatenate(levels)[:_MOST_KNOTS]


@lru_cache(maxsize=1024)
def _has_unbounded_function(expr: sp.Basic) -> bool:
    return expr.has(f, h, H, quantile)


def may_be_unbounded(law: Rough, formula: Formula) -> bool:
    """Whether the formula can be large anywhere but at large draws."""
    return _has_unbounded_function(formula.expr) or bool(poles.singular_factors(law, formula))


def may_meet_pole_of_law(law: Rough, formula: Formula) -> bool:
    """Whether a pole or a zero of the hazard, inside the support, may make the formula unbounded.

    Floats do not show how strong it is, so such a mean has no value.
    """
    if not (arguments_of_rates(formula.expr) and may_have_narrow_features(law.law)):
        return False
    extrema = extrema_of(law.law)
    if extrema.has_pole and not poles.range_of(law, formula, law.extent).ball.is_finite():
        return True
    if not extrema.has_isolated_zero:
        return False
    divisors = (formula.of(divisor) for divisor in poles.divisors(law, formula) if divisor.has(f, h))
    return any(not poles.range_of(law, divisor, law.extent).low > 0 for divisor in divisors)


def _end(law: Rough, n: int, k: int, formula: Formula, side: int) -> End:
    """On the right for side 1, and on the left for -1."""
    is_singular, draws_beyond = may_be_unbounded(law, formula), k if side > 0 else n - k + 1
    if (law.last if side > 0 else law.first) is not None:
        return _finite_end(law, formula, side, draws_beyond) if is_singular else End()
    if (probes := probes_for(law.law, side, formula.expr)) is None:
        return End(Tail.BORDERLINE, may_lose_digits=is_singular)
    with np.errstate(all="ignore"):
        values = values_of(law.law, formula, Batch({"u": probes.scaled()}, {"u": Rounded(probes.level)}))
        tail, sign = judge_tail(formula.expr, values, probes, draws_beyond)
    return End(tail, sign, may_lose_digits=is_singular)


def _finite_end(law: Rough, formula: Formula, side: int, draws_beyond: int) -> End:
    """An end of the support that is a number. Doubles come within only 1e-16 of most, so a series is asked first."""
    end = law.quantile(arb(int(side > 0)))
    if _has_unbounded_function(formula.expr):
        return End(Tail.BORDERLINE, may_lose_digits=True)
    if poles.range_of(law, formula, around(end)).ball.is_finite():
        return End()
    reach = _POLE_REACH * max(abs(float(arb(end))), centre_and_width(law.law, 1, 1)[1])
    if (order := _order_of_tail(law.law, float(arb(end)), -side * reach)) is not None:
        try:
            poles.integral_beside(law, formula, end, -side, arb(reach), order * draws_beyond - 1)
        except Diverges as infinite:
            return End(Tail.INFINITE, infinite.sign)
        except NotShown:
            pass
    return End(may_lose_digits=True)


def _order_of_tail(law: Law, end: float, step: float) -> fmpq | None:
    """The power of the distance from an end that the chance beyond falls as, if that is a simple fraction."""
    points = end + step * np.array([1, 1 / 4, 1 / 16])
    with np.errstate(all="ignore"):
        log_tails = np.sign(step) * log_odds(law.cumulative_hazard(points))
        orders = np.diff(log_tails) / np.diff(np.log(np.abs(points - end)))
    if not np.isfinite(orders).all():
        return None
    order = Fraction(orders[-1]).limit_denominator(100)
    return exact(order) if order > 0 and np.allclose(orders, float(order), rtol=1e-5, atol=0) else None


def _near_poles(law: Rough, formula: Formula, integral: Integral) -> arb:
    """The part of the mean that lies next to poles. The integral is told to leave that out, or that it is infinite."""
    places = poles.interior_poles(law, formula)
    if len(places) > _MOST_POLES:
        raise NotShown("there are too many poles")
    width = centre_and_width(law.law, integral.n, integral.k)[1]
    total, holes = arb(0), []
    for pole in places:
        x = float(arb(pole))
        room = min(width, *(abs(x - end) for end in law.law.ends))
        reach = max(_POLE_REACH * room, 1e3 * (float(arb(pole).rad()) + EPSILON * (abs(x) + law.shift)))
        for side in (-1, 1):
            if law.has_mass(*sorted((arb(x + side * reach / 64), arb(x + side * reach)))) is False:
                continue
            density = _density(law.law, integral.n, integral.k, x + side * reach * np.array([1 / 64, 1]))
            try:
                total += density * poles.integral_beside(law, formula, pole, side, arb(reach))
            except Diverges as infinite:
                integral.infinite.add(infinite.sign)
        start, end = log_odds(law.law.cumulative_hazard([x - reach, x + reach])).tolist()
        holes += [(start, end)] if -np.inf < start < end < np.inf else []
    integral.holes = holes
    return total


def _density(law: Law, n: int, k: int, points: Floats) -> arb:
    """The density of X_(k) on a short stretch with these two points. Raises `NotShown` unless it is nearly constant."""
    with np.errstate(all="ignore"):
        levels = law.cumulative_hazard(points)
        near, far = (log_density(n, k, log_odds(levels)) + np.log(law.hazard(points) / -np.expm1(-levels))).tolist()
    if not abs(near - far) < 0.01:
        raise NotShown("the density vanishes or is unbounded at a pole")
    return arb(near, 2 * abs(near - far) + 1e-9).exp()
