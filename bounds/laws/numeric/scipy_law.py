"""A continuous distribution of `scipy.stats` as a `Law`. Results about it are `numeric`: estimates, and not proofs.

With SciPy's distribution function F, survival function S and density f, the cumulative hazard is H = -log S and the
hazard is h = f/S. Both are computed through logarithms. SciPy gives no error bounds, so `scipy_tails.py` estimates
them. The constants are empirical, and the evidence depends on them.

`SciPyLaw` serves the results of Zhang and Ong's paper, which are about distributions on [0, ∞). `SciPyLawOnAnySupport`
serves inequalities that allow any support. A level is a value of H, the survey is the set of points at which h is
sampled, and the bulk lies between the 0.001 and 0.999 quantiles.
"""

from functools import cached_property
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.laws import crosscheck
from bounds.laws.arrays import Floats
from bounds.laws.findings import AssumptionCheck
from bounds.laws.infimum import infimum_toward_an_end
from bounds.laws.law import COST_OF_ITERATION, COST_OF_ROOT_SEARCH, HALF_LINE, Law
from bounds.laws.monotonicity import monotone_across
from bounds.laws.numeric.sampled_law import BULK, NumericLaw
from bounds.laws.numeric.scipy_adapter import SciPyAdapter
from bounds.laws.numeric.scipy_tails import error_from_density, fall_beyond, tail_indices_from_density
from bounds.laws.numeric.support_gaps import points_in_gaps

_ROUNDING_OF_START = 1e-13
"""A support that misses 0 by less than this share of the law's size counts as starting at 0."""

_MOST_MEDIANS_IN_SIZE = 1e4
"""For that purpose the size is the larger of the median and the location, but at most this many medians."""

_CLEARANCE = 8
"""Near the start of the support, the hazard is sampled no closer than this many times the error of that start."""

_STILL_FALLING = 1 - 1e-6
"""A hazard that shrinks below this share of itself, between two points very close to 0, is taken to tend to 0."""

_CHECKED_PROBABILITIES = (0.1, 0.5, 0.9)
_QUANTILE_TOLERANCE = 1e-5
"""At these probabilities, our quantiles must agree with SciPy's own to this relative error."""

_SURVEY_LEVELS = np.concatenate([np.geomspace(1e-9, 0.1, 100), np.geomspace(0.1, 60, 400)])
"""The values of H at which the survey of the hazard starts."""

_MOST_HALVINGS = 30
_INTERVALS_PER_HALVING = 16
"""The survey is refined in at most this many rounds, each of which halves this many intervals."""

_NOTICEABLE_SHARE = 1e-9
_HIGHEST_CLEAR_LEVEL = 12
"""An error above 1e-9 of H is too large to be rounding. Up to H = 12 that holds even if S is computed as 1 - F."""

_LEVEL_NEAR_MEDIAN = 0.7
"""Below this H a quantile is found from F, and above it from S."""


class SciPyLaw(NumericLaw):
    """A frozen `scipy.stats` distribution, or one of SciPy's newer random variables, taken as a law on [0, ∞).

    If its support is another, `assumptions` says so, and `anywhere` gives a law that can be used.
    """

    _works_on_any_support = False
    relative_error = 1e-12
    quantile_cost = COST_OF_ITERATION

    def __init__(self, law: Any) -> None:
        self._scipy = SciPyAdapter(law)
        self.name = self._scipy.name

    # The support

    def anywhere(self) -> Law:
        """Return this law on its own support, for claims that allow any support."""
        return self if self._true_ends == HALF_LINE else SciPyLawOnAnySupport(self)

    @cached_property
    def _true_ends(self) -> tuple[float, float]:
        """The ends of SciPy's support, where a start that misses 0 only by rounding in loc and scale is put at 0."""
        start, end = self._scipy.start, self._scipy.end
        if start == 0:
            return 0.0, end
        if not np.isfinite(start):
            return start, end
        median = abs(float(self._scipy.quantile(0.5)))
        size = min(median * _MOST_MEDIANS_IN_SIZE, max(median, abs(self._scipy.loc)))
        is_zero_but_for_rounding = abs(start) <= _ROUNDING_OF_START * size
        return (0.0 if is_zero_but_for_rounding else start), end

    def _check_support(self) -> AssumptionCheck:
        start, end = self._true_ends
        is_half_line = (start, end) == HALF_LINE
        if is_half_line:
            self._cross_check_quantiles()
        return AssumptionCheck(is_half_line, "numeric", f"the support runs from {start:g} to {end:g}")

    def _cross_check_quantiles(self) -> None:
        """Check our inverse of H against SciPy's own quantile function. A disagreement raises `ToolkitFault`."""
        for probability in _CHECKED_PROBABILITIES:
            theirs = float(self._scipy.quantile(probability))
            ours = float(self.quantile(probability))
            crosscheck.agree(self.name, f"the {probability}-quantile", ours, theirs, _QUANTILE_TOLERANCE * theirs)

    @property
    def defect(self) -> str | None:
        support = self.assumptions.support
        start, _ = self._true_ends
        # Only mass below 0 is a defect. Any other support is just a failed assumption, which `require_support` refuses.
        return support.reason if start < 0 else None

    def require_support(self) -> None:
        support = self.assumptions.support
        if not support.holds:
            raise InputError(f"{self.name}: {support.reason}; give a law on [0, ∞)")

    @cached_property
    def knots(self) -> Floats:
        """A point in each wide gap of the support. The quantile function jumps there, so no integral may step over."""
        return points_in_gaps(self._scipy)

    # H and the hazard

    def _cumulative_hazard(self, x: Floats) -> Floats:
        F = self._scipy.cdf(x)
        return np.where(F < 0.5, -np.log1p(-F), -self._scipy.log_survival(x))

    def _density_over_survival(self, x: Floats) -> Floats:
        return np.exp(self._scipy.log_density(x) + self._cumulative_hazard(x))

    def _hazard(self, x: Floats) -> Floats:
        """Compute the hazard. At 0 it is the limit from the right, which is read from two points very close by."""
        start, _ = self._true_ends
        error_of_start = abs(self._scipy.start) if start == 0 else 0
        closest = np.float64(max(_CLEARANCE * error_of_start, np.finfo(float).tiny))
        hazards = self._density_over_survival(np.maximum(x, closest))
        if (x == 0).any() and self._tends_to_zero(closest):
            return np.where(x == 0, 0.0, hazards)
        return hazards

    def _tends_to_zero(self, closest: np.float64) -> bool:
        """Whether the hazard is still shrinking as x comes down to the `closest` point that can be sampled."""
        farther = max(16 * closest, np.float64(1e-150))
        at_closest, at_farther = (self._density_over_survival(np.asarray(point)) for point in (closest, farther))
        return bool(at_closest < _STILL_FALLING * at_farther)

    def hazard_floor(self) -> Real:
        return arb(0) if self.ends[0] == -np.inf else self._hazard_at_start()

    def _hazard_at_start(self) -> arb:
        """Estimate the limit of the hazard at the start of the support, from two points just inside it."""
        start = self.ends[0]
        if start == 0 and self.hazard(0.0) == 0:
            return arb(0)
        # `start` is where we take the support to begin, and `_scipy.start` is SciPy's, which may miss it by rounding.
        # Stay clear of the start by more than that error. Where there is none, go as close as doubles allow.
        spacing_of_doubles = np.spacing(abs(self._scipy.start if start else 0.0))
        closest = _CLEARANCE * spacing_of_doubles + _CLEARANCE * abs(self._scipy.start - start)
        distances = closest * np.array([16.0, 1]) if closest > UNDERFLOW else np.array([1e-150, 1e-300])
        hazards = self._hazard_with_error(start + distances)
        # This is the nearer point's hazard. If the hazard is still falling there, the ball reaches down to 0.
        return infimum_toward_an_end(hazards) if all(hazard.is_finite() for hazard in hazards) else arb.nan()

    # Errors

    @cached_property
    def _bulk(self) -> list[float]:
        """The two ends of the bulk of the law."""
        return self.quantile(BULK).tolist()

    def uncertainty(self, x: float) -> float:
        """Estimate the error in H(x) beyond rounding. It arises in the tails, so the bulk is spared the work."""
        start, end = self.ends
        bulk_start, bulk_end = self._bulk
        if start < x < bulk_start or bulk_end < x < end:
            return float(error_from_density(self._scipy, self.cumulative_hazard, np.array([x]))[0])
        return 0.0

    def error_of_H(self, points: Floats) -> Floats:
        from_rounding = self.relative_error * self.cumulative_hazard(points)
        return from_rounding + error_from_density(self._scipy, self.cumulative_hazard, points)

    def error_of_hazard(self, points: Floats) -> Floats:
        """Estimate the error in the hazard f·exp(H). The absolute error of H is a relative error in it."""
        with np.errstate(all="ignore"):
            return self.hazard(points) * (self._relative_error_of_hazard + self.error_of_H(points)) + UNDERFLOW

    @cached_property
    def least_overflow(self) -> float:
        """The most that H is seen to reach: about 700 if S underflows, and about 30 if S is computed as 1 - F.

        The tail is followed outward, at eight points to each doubling of the distance, until H is infinite in floats.
        """
        bulk_start, bulk_end = self._bulk
        highest_level = float(self.cumulative_hazard(bulk_end))
        for first_octave in range(-8, 900, 4):
            points = bulk_end + (bulk_end - bulk_start) * np.exp2(first_octave + np.arange(32) / 8)
            is_before_overflow = np.logical_and.accumulate(self.cumulative_hazard(points) < np.inf)
            reached = points[is_before_overflow]
            sure_levels = self.cumulative_hazard(reached) - self.error_of_H(reached)
            highest_level = float(np.fmax.reduce(np.append(sure_levels, highest_level)))
            if not is_before_overflow.all():
                break
        return highest_level

    # The shape of the hazard

    @cached_property
    def _survey(self) -> Floats:
        """Points at which to sample the hazard, which crowd at its narrow features.

        A dip or spike between two points still shows in H. So intervals are halved for as long as Simpson's rule on
        the hazard fails to give the rise of H.
        """
        quantiles = self.r_transform(_SURVEY_LEVELS)
        points = np.unique(quantiles[np.isfinite(quantiles)])
        low, high = points[:-1], points[1:]
        for _ in range(_MOST_HALVINGS):
            middle = low / 2 + high / 2
            points = np.union1d(points, middle)
            errors = self._error_of_simpsons_rule(low, middle, high)
            worst = np.argsort(-np.nan_to_num(errors), kind="stable")[:_INTERVALS_PER_HALVING]
            worst = worst[errors[worst] > _NOTICEABLE_SHARE]
            if not worst.size:
                break
            low, high = np.append(low[worst], middle[worst]), np.append(middle[worst], high[worst])
        return points

    def _error_of_simpsons_rule(self, low: Floats, middle: Floats, high: Floats) -> Floats:
        """Return the rule's error on each interval as a share of H, or 0 where H has too few digits to tell."""
        H_low, H_high = self.cumulative_hazard(np.stack([low, high]))
        with np.errstate(all="ignore"):
            simpson = np.array([1, 4, 1]) @ self.hazard(np.stack([low, middle, high])) * (high - low) / 6
            return np.where(H_high < _HIGHEST_CLEAR_LEVEL, np.abs(H_high - H_low - simpson) / H_high, 0)

    def _check_never_falls(self) -> AssumptionCheck:
        sampled = monotone_across(self, self._survey).finding
        if not sampled.holds or self._scipy.end < np.inf:
            return sampled
        _, bulk_end = self._bulk
        return fall_beyond(self._scipy, bulk_end, float(self.hazard(bulk_end))) or sampled

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        return tail_indices_from_density(self._scipy)


class SciPyLawOnAnySupport(SciPyLaw):
    """A SciPy distribution on whatever support it has. It takes its quantiles from SciPy, and does not invert H."""

    _works_on_any_support = True
    defect = None

    def __init__(self, law: SciPyLaw) -> None:
        super().__init__(law._scipy.original)
        self.ends = self._true_ends
        if self._scipy.searches_for_quantiles:
            self.quantile_cost = COST_OF_ROOT_SEARCH

    def r_transform(self, y: ArrayLike) -> Floats:
        levels = np.asarray(y, dtype=float)
        is_low = levels < _LEVEL_NEAR_MEDIAN
        points = np.empty_like(levels)
        points[is_low] = self._scipy.quantile(-np.expm1(-levels[is_low]))
        points[~is_low] = self._scipy.inverse_survival(np.exp(-levels[~is_low]))
        return points

    def _hazard(self, x: Floats) -> Floats:
        return self._density_over_survival(x)
