"""Laws known only in floating point. All evidence about them is numeric."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.balls import Real
from bounds.errors import InputError, quoted
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.laws import crosscheck
from bounds.laws.assumptions import monotone_across, sampled_monotone
from bounds.laws.hazard.chebyshev import Table, Tabulated
from bounds.laws.hazard.sampling import Rate
from bounds.laws.infimum import toward_an_end
from bounds.laws.law import COST_OF_ITERATION, COST_OF_ROOT_SEARCH, Assumptions, Finding, Floats, Law
from bounds.laws.numeric.support_gaps import bin_edges, gaps

_MOST_KNOTS = 2000
_ROUNDING = 1e-13
_MOST_HALVINGS, _MOST_CELLS = 30, 16
_NOTICEABLE, _CLEAR_LEVEL = 1e-9, 12
"""A share of H that no rounding explains, and the H up to which that is so even of a tail that is found as 1 - F."""

_FAR_DECAYS = np.array([1e12, 1e13, 1e14])
"""Distances at which a tail is compared with an exponential one, in units of that one's mean."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_SUBNORMAL = 1e-323
_SUBTRACTION, _LARGEST_ERROR = 1e-15, 1e-7
"""The error of a chance that SciPy finds as 1 minus another, and the most that its quadrature is taken to leave."""


class NumericLaw(Law):
    """A law whose assumptions can only be sampled."""

    _defined_everywhere = True

    def _support(self) -> Finding:
        return Finding(True, "numeric", "H is finite wherever it was sampled")

    @cached_property
    def assumptions(self) -> Assumptions:
        support = self._support()
        if not (support.holds or self._defined_everywhere):
            unchecked = Finding(False, "numeric", "not checked")
            return Assumptions(support, unchecked, unchecked, unchecked)
        monotone = self._monotone()
        positive = monotone.holds and bool(self.hazard(0.0) > 0)
        floor = Finding(positive, "numeric", "L = h(0) > 0" if positive else "L = 0, as the hazard vanishes at 0")
        if not monotone.holds:
            floor = Finding(False, monotone.evidence, "L is not the hazard at 0")
        return Assumptions(support, monotone, floor, self._smooth())

    def _monotone(self) -> Finding:
        return sampled_monotone(self)[0]

    def _smooth(self) -> Finding:
        """A second difference shrinks fourfold with the step where the hazard is smooth, and slower where not."""
        low, high = self.quantile([0.001, 0.999])
        points = np.linspace(low, high, 8193)
        hazards = self.hazard(points)
        fine = np.abs(np.diff(hazards, 2))
        near = np.maximum(np.roll(fine, 3), np.roll(fine, -3))
        rough = np.flatnonzero((fine > 20 * near + 1e-9 * hazards[1:-1])[3:-3])
        if rough.size:
            return Finding(False, "numeric", f"the density is not smooth near x = {points[rough[0] + 4]:.3g}")
        return Finding(True, "numeric", f"no corner in the density across {len(points)} points")


class SciPyLaw(NumericLaw):
    """A frozen `scipy.stats` distribution, or one of SciPy's newer random variables."""

    _defined_everywhere = False
    relative_error = 1e-12
    quantile_cost = COST_OF_ITERATION

    def __init__(self, law: Any) -> None:
        self._law = law
        if not hasattr(law, "logpdf") or not (hasattr(law, "logsf") or hasattr(law, "logccdf")):
            raise InputError(f"{quoted(law)} is not a distribution: give text or a SciPy continuous distribution")
        try:
            self._ends = tuple(map(float, law.support()))
        except TypeError:
            raise InputError("give the SciPy distribution one value for each of its parameters") from None
        if np.isnan(self._ends).any():
            raise InputError("the SciPy distribution has invalid parameters: check their signs")
        self._bin_edges = bin_edges(law)
        if self._bin_edges.size:
            self._ends = float(self._bin_edges[0]), float(self._bin_edges[-1])
        if hasattr(law, "dist"):
            arguments = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
            self.name = f"scipy.{law.dist.name}({','.join(arguments)})"
        else:
            self.name = f"scipy.{getattr(law, 'name', law)}"

    def anywhere(self) -> Law:
        """This law, for claims that allow any support."""
        return self if self._start == 0 and self._ends[1] == np.inf else SciPyLawAnywhere(self)

    @property
    def defect(self) -> str | None:
        support = self.assumptions.support
        return support.reason if self._start is None else None

    def require_support(self) -> None:
        if not (support := self.assumptions.support).holds:
            raise InputError(f"{self.name}: {support.reason}; give a law on [0, ∞)")

    def _inverse(self, levels: Any) -> Floats:
        return (getattr(self._law, "ppf", None) or self._law.icdf)(levels)

    @cached_property
    def _start(self) -> float | None:
        """Where the support starts, or None if that is below 0. `loc + scale*a` may miss 0 by a rounding error."""
        low, options = self._ends[0], getattr(self._law, "kwds", {})
        if low == 0 or not np.isfinite(low):
            return 0.0 if low == 0 else None
        scale = min(
            abs(float(self._inverse(0.5))) * 1e4, max(abs(float(self._inverse(0.5))), abs(options.get("loc", 0)))
        )
        return 0.0 if abs(low) <= _ROUNDING * scale else low if low > 0 else None

    @cached_property
    def knots(self) -> Floats:
        """A point in each wide gap of the support. The quantile function jumps there, so no integral may step over."""
        lower, median, upper = self._inverse([0.25, 0.5, 0.75]).tolist()
        spread, (start, end) = upper - lower, self._ends
        with np.errstate(all="ignore"):
            left = gaps(lambda x: np.log(self._law.cdf(x)), median, -spread, start)
            right = gaps(self._log_survival, median, spread, end)
            # A tail that is found as 1 - F levels off by rounding alone, but its density does not vanish there.
            tails = np.exp(self._log_survival(right))
            is_rounding = (tails > _SUBTRACTION / 100) & (tails < 100 * _SUBTRACTION)
            is_rounding &= self._law.logpdf(right) > np.log(UNDERFLOW)
            last_bin = self._bin_edges[-2:-1]
            lost_bin = last_bin[self._log_survival(last_bin) == -np.inf]
        return np.unique(np.concatenate([left, right[~is_rounding], lost_bin]))

    def _support(self) -> Finding:
        low, high = self._ends[0] if self._start is None else self._start, self._ends[1]
        if holds := (low, high) == (0, np.inf):
            for level in (0.1, 0.5, 0.9):
                theirs = float(self._inverse(level))
                crosscheck.agree(self.name, f"the {level}-quantile", float(self.quantile(level)), theirs, 1e-5 * theirs)
        return Finding(holds, "numeric", f"the support runs from {low:g} to {high:g}")

    def _cumulative_hazard(self, x: Floats) -> Floats:
        below = self._law.cdf(x)
        return np.where(below < 0.5, -np.log1p(-below), -self._log_survival(x))

    def _log_survival(self, x: Floats) -> Floats:
        """A family without its own `logsf` gets one that searches for the median again at every point."""
        from scipy.stats import rv_continuous

        if getattr(type(getattr(self._law, "dist", None)), "_logsf", None) is rv_continuous._logsf:
            return np.log(self._law.sf(x))
        return (getattr(self._law, "logsf", None) or self._law.logccdf)(x)

    def _hazard(self, x: Floats) -> Floats:
        def at(points: Any) -> Floats:
            return np.exp(self._law.logpdf(points) + self._cumulative_hazard(points))

        least = max(8 * abs(self._ends[0]) if self._start == 0 else 0, np.finfo(float).tiny)
        values = at(np.maximum(x, least))
        if (x == 0).any() and at(least) < (1 - 1e-6) * at(max(16 * least, 1e-150)):  # still falling, so towards 0
            return np.where(x == 0, 0.0, values)
        return values

    def uncertainty(self, x: float) -> float:
        """A subtraction costs digits only in the tails. Integrals ask often, so the bulk is spared the check."""
        first, last = self._bulk
        is_in_a_tail = self.ends[0] < x < first or last < x < self.ends[1]
        return float(self._misfit(np.array([x]))[0]) if is_in_a_tail else 0.0

    @cached_property
    def _bulk(self) -> list[float]:
        return self.quantile([0.001, 0.999]).tolist()

    def error_of_H(self, points: Floats) -> Floats:
        return self.relative_error * self.cumulative_hazard(points) + self._misfit(points)

    def _misfit(self, points: Floats) -> Floats:
        """Some tails are found by a subtraction or a quadrature, so a step of each is set against the density."""
        levels = self.cumulative_hazard(points)
        with np.errstate(all="ignore"):
            is_left, survival = levels < np.log(2), np.exp(-levels)
            tail = np.where(is_left, -np.expm1(-levels), survival)
            step = np.minimum(tail / 4 / np.exp(self._law.logpdf(points)), self._room(points) / 2)
            inward = points + np.where(is_left, step, -step)
            half = (inward - points)[:, None] / 2
            mass = np.abs(half * np.exp(self._law.logpdf(points[:, None] + half * (1 + _NODES)))) @ _WEIGHTS
            moved = self.cumulative_hazard(inward)
            change = np.abs(np.where(is_left, -np.expm1(-moved), np.exp(-moved)) - tail)
            misfit = np.minimum(10 * np.abs(change - mass), _LARGEST_ERROR)
            beyond_rounding = np.where(tail > UNDERFLOW, np.nan_to_num(misfit, nan=_SUBTRACTION), _SUBNORMAL)
            beyond_rounding = np.where(survival > 0, beyond_rounding / survival, 0)
        return np.where(levels == 0, _SUBTRACTION, beyond_rounding)

    @cached_property
    def least_overflow(self) -> float:
        """The most that H is seen to reach: about 700 if the tail underflows, and about 30 if it is found as 1 - F."""
        first, last = self._bulk
        most = float(self.cumulative_hazard(last))
        for octave in range(-8, 900, 4):
            points = last + (last - first) * np.exp2(octave + np.arange(32) / 8)
            is_reached = np.logical_and.accumulate(self.cumulative_hazard(points) < np.inf)
            levels = self.cumulative_hazard(points[is_reached]) - self.error_of_H(points[is_reached])
            most = float(np.fmax.reduce(np.append(levels, most)))
            if not is_reached.all():
                break
        return most

    def _room(self, points: Floats) -> Floats:
        """The distance to the nearer end of the support, where the density may have a pole."""
        return np.minimum(np.abs(points - self._ends[0]), np.abs(self._ends[1] - points))

    def error_of_hazard(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.hazard(points) * (10 * self.relative_error + self.error_of_H(points)) + UNDERFLOW

    @cached_property
    def _survey(self) -> Floats:
        """A dip that lies between two points still shows in H, so cells are halved until Simpson's rule gives that."""
        quantiles = self.r_transform(np.concatenate([np.geomspace(1e-9, 0.1, 100), np.geomspace(0.1, 60, 400)]))
        points = np.unique(quantiles[np.isfinite(quantiles)])
        low, high = points[:-1], points[1:]
        for _ in range(_MOST_HALVINGS):
            middle = low / 2 + high / 2
            points = np.union1d(points, middle)
            before, after = self.cumulative_hazard(np.stack([low, high]))
            with np.errstate(all="ignore"):
                simpson = np.array([1, 4, 1]) @ self.hazard(np.stack([low, middle, high])) * (high - low) / 6
                misfit = np.where(after < _CLEAR_LEVEL, np.abs(after - before - simpson) / after, 0)
            worst = np.argsort(-np.nan_to_num(misfit), kind="stable")[:_MOST_CELLS]
            worst = worst[misfit[worst] > _NOTICEABLE]
            if not worst.size:
                break
            low, high = np.append(low[worst], middle[worst]), np.append(middle[worst], high[worst])
        return points

    def _monotone(self) -> Finding:
        sampled = monotone_across(self, self._survey)[0]
        return (sampled.holds and self._fall_far_out()) or sampled

    def _fall_far_out(self) -> Finding | None:
        """If the hazard never fell below its value h at a point, the tail would shrink like exp(-h·distance) or faster.

        The log density shows that it does not, long after the tail itself has underflowed.
        """
        if self._ends[1] < np.inf:
            return None
        last = self._bulk[1]
        hazard = float(self.hazard(last))
        with np.errstate(all="ignore"):
            points = last + _FAR_DECAYS / hazard
            logs = np.asarray(self._law.logpdf(points), dtype=float)
        is_too_heavy = np.all(np.isfinite(logs) & (logs > -_FAR_DECAYS / 2)) and np.all(np.diff(logs) < 0)
        if not is_too_heavy:
            return None
        reason = f"the hazard falls, from {hazard:.3g} at x = {last:.3g}, as the density at x = {points[0]:.3g} shows"
        return Finding(False, "numeric", reason)

    def hazard_floor(self) -> Real:
        return arb(0) if self.ends[0] == -np.inf else self._least_at_start()

    def _least_at_start(self) -> arb:
        start = self.ends[0]
        if start == 0 and self.hazard(0.0) == 0:
            return arb(0)
        nearest = 8 * np.spacing(abs(self._ends[0] if start else 0.0)) + 8 * abs(self._ends[0] - start)
        distances = nearest * np.array([16.0, 1]) if nearest > UNDERFLOW else np.array([1e-150, 1e-300])
        hazards = self._hazard_with_error(start + distances)
        return toward_an_end(hazards) if all(hazard.is_finite() for hazard in hazards) else arb.nan()

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        """From the density, which falls by one power more than the tail does and is known farther out."""
        lower, median, upper = self._inverse([0.25, 0.5, 0.75]).tolist()
        distances = (upper - lower + abs(median)) * 10.0 ** np.arange(16, 113, 16)
        tails = []
        for side, end in zip((-1, 1), self._ends, strict=True):
            if np.isinf(end):
                with np.errstate(all="ignore"):
                    logs = np.asarray(self._law.logpdf(side * distances), dtype=float)
                    indices = -np.diff(logs) / np.diff(np.log(distances)) - 1
                known = indices[np.isfinite(indices)][-3:].tolist()
                if len(known) > 1:
                    tails.append(known)
                elif not known or known[0] > 4:
                    # A density that is gone so soon falls faster than any power that could matter here.
                    tails.append([np.inf, np.inf])
                else:
                    tails.append([])
        return tails


class SciPyLawAnywhere(SciPyLaw):
    """The same, on whatever support it has, for claims that are not about [0, ∞) alone."""

    _defined_everywhere = True
    defect = None

    def __init__(self, law: SciPyLaw) -> None:
        from scipy.stats import rv_continuous

        super().__init__(law._law)
        self.ends = self._ends[0] if self._start is None else self._start, self._ends[1]
        family = type(getattr(self._law, "dist", None))
        if getattr(family, "_ppf", None) is rv_continuous._ppf:  # the family has no formula for its quantiles
            self.quantile_cost = COST_OF_ROOT_SEARCH

    def r_transform(self, y: ArrayLike) -> Floats:
        levels, upper = np.asarray(y, dtype=float), getattr(self._law, "isf", None) or self._law.iccdf
        is_low, points = levels < 0.7, np.empty_like(levels)
        points[is_low] = self._inverse(-np.expm1(-levels[is_low]))
        points[~is_low] = upper(np.exp(-levels[~is_low]))
        return points

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._law.logpdf(x) + self._cumulative_hazard(x))


class IntegratedLaw(NumericLaw, Tabulated):
    """A hazard with no usable antiderivative: H is tabulated."""

    quantile_cost = COST_OF_ITERATION

    def __init__(self, name: str, hazard: Callable[[Floats], Floats] | Rate) -> None:
        self.name = name
        self.rate = hazard if isinstance(hazard, Rate) else Rate(hazard)
        self.table = Table(self.rate)

    @cached_property
    def knots(self) -> Floats:
        reach = float(self.r_transform(1e3))
        return self.table.breaks[self.table.breaks <= reach][:_MOST_KNOTS]

    def uncertainty(self, x: float) -> float:
        return self.table.error(x) if 0 < x < np.inf else 0.0

    def r_transform(self, y: ArrayLike) -> Floats:
        return self.table.inverse(y)

    def _hazard(self, x: Floats) -> Floats:
        return self.rate.sample(x)[0]

    def _cumulative_hazard(self, x: Floats) -> Floats:
        return self.table.cumulative(x)
