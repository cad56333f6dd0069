"""`Law`, the interface of every distribution, with all that follows in floats from its cumulative hazard.

The notation of this package, for a variable X with a density:

    S(x) = P(X > x)       the survival function, and F = 1 - S the distribution function
    H(x) = -log S(x)      the cumulative hazard. A value of H is called a level.
    h(x) = H'(x)          the hazard rate, or just the hazard
    f(x) = h(x) S(x)      the density
    R(y)                  the inverse of H. If Y is a standard exponential variable, R(Y) has the law of X.
    L                     the infimum of h over the support

A law is a distribution. A knot is a point at which h changes formula. A ball is an interval of Arb, held as a midpoint
and a radius. "The paper" is Zhang and Ong's, whose assumptions `findings.py` states.

H is the defining function because it stays in the range of doubles long after S has underflowed. A subclass supplies
H, h and its `assumptions`. Every error in this file is an estimate, so what rests on one is labelled `numeric`, and
never `certified`.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import ArrayLike

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished
from bounds.laws.arrays import Floats
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.infimum import LARGEST_TRUSTED_ERROR, infimum_from_samples
from bounds.laws.inversion import Brackets, invert, tabulate_brackets

HALF_LINE = (0.0, np.inf)

COST_OF_ITERATION = 10
"""The `Law.quantile_cost` of a law that inverts a special function or a table, on a whole array at once."""

COST_OF_ROOT_SEARCH = 5000
"""The `Law.quantile_cost` of a law for which SciPy runs a separate root search at each point."""

MONOTONE_TOLERANCE = 1e-7
"""A sampled hazard must move by more than this share of itself to count as rising or falling. A smaller move is
taken for rounding, so a `numeric` finding of monotonicity can miss it."""

_SURVEY_LEVELS = np.concatenate([np.geomspace(1e-9, 0.1, 30), np.linspace(0.1, 60, 200)])
"""The levels at which the hazard is sampled by default. A `numeric` finding can miss what lies between them."""

_FAR_LEVELS = (10.0, 20, 40, 80, 160, 320, 640)
"""The levels from which the trend of the hazard far out is estimated. S is still a normal double at the last."""

_TAIL_INDEX_POINTS = (1e90, 1e180, 1e270)
"""Where the tail index is estimated."""

_HORIZON_LEVEL = 2.4e9
"""exp(-2.4e9) is below 1e-999999999, the smallest number that is printed. Past `Law.horizon`, where H has this value, a
tail is only bounded by its value there. So only tightness depends on it."""

_LEVEL_NEAR_MEDIAN = 0.7
_LIGHT_TAIL_SHARE = 0.999
"""A tail looks light if the hazard far out is at least this share of that near the median. It only picks a method."""

_SAFETY_FACTOR = 10
"""An empirical margin on estimated errors. The radii of `numeric` values depend on it."""

_ERROR_PER_LEVEL = 1e-14
"""The estimated relative error of exp(H) for each unit of H. The radii of `numeric` hazards depend on it."""


class Placement(NamedTuple):
    """Says that a law is that of `loc` + `scale`·Z, where Z has the law `base`."""

    base: "Law"
    loc: Real
    scale: Real


class Law(ABC):
    """A continuous probability distribution on the real line.

    Get one from `distribution`, and pass it wherever a function takes a distribution. Its methods compute in floats.
    They take a number or an array, and return a NumPy array of the same shape, or a NumPy scalar:

    - `survival`, `density`, `hazard` and `cumulative_hazard` are functions of a point x.
    - `quantile`, `inverse_survival` and `r_transform` go from a probability, or a cumulative hazard, back to x.

    `assumptions` says which of the paper's assumptions the law meets, and `least_hazard` gives the paper's L.
    `certifiable` says whether results about the law can be certified in ball arithmetic.

    Attributes:
        name: The law as text. Except for a SciPy law, `distribution` reads this back to the same law.
        ends: The lower and the upper end of the support.

    >>> from bounds.laws import distribution
    >>> law = distribution("linear(1,2)")  # the hazard is 1 + 2x
    >>> law.hazard([0, 1, 2]).tolist()
    [1.0, 3.0, 5.0]
    >>> round(float(law.survival(law.quantile(0.9))), 12)
    0.1
    >>> law.assumptions.monotone
    AssumptionCheck(holds=True, evidence='symbolic', reason="h' ≥ 0")
    >>> law.least_hazard(certified=True)
    1
    """

    name: str
    ends: tuple[float, float] = HALF_LINE

    digits = 7
    """How many digits of a quantile, and of L, to show when they are known only in floats."""

    relative_error = 1e-10
    """An estimate of the relative error that rounding causes in the float H."""

    quantile_cost = 1
    """About how many times longer its float quantiles take than a simple family's. It is used to count work."""

    _time_limits: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.name

    # What a subclass must supply

    @abstractmethod
    def _cumulative_hazard(self, x: Floats) -> Floats:
        """Compute H on a flat array of points, none of which lies before the support."""

    @abstractmethod
    def _hazard(self, x: Floats) -> Floats:
        """Compute h on a flat array of points, none of which lies before the support."""

    @property
    @abstractmethod
    def assumptions(self) -> Assumptions:
        """Which of the paper's assumptions the law meets, and how that is known."""

    # The functions of the distribution

    def cumulative_hazard(self, x: ArrayLike) -> Floats:
        """Return H(x) = -log P(X > x). It is infinite where floats cannot compute it."""
        points = np.asarray(x, dtype=float)
        start = self.ends[0]
        with np.errstate(all="ignore"):
            levels = self._cumulative_hazard(np.maximum(points, start).ravel()).reshape(points.shape)
        levels = np.where(np.isnan(levels), np.inf, np.maximum(levels, 0))
        return np.where(points <= start, 0.0, levels)

    def hazard(self, x: ArrayLike) -> Floats:
        """Return the hazard rate h(x) = H'(x). At a jump it is the value on the right."""
        points = np.asarray(x, dtype=float)
        start = self.ends[0]
        with np.errstate(all="ignore"):
            hazards = self._hazard(np.maximum(points, start).ravel()).reshape(points.shape)
        return np.where(points < start, 0.0, hazards)

    def survival(self, x: ArrayLike) -> Floats:
        """Return P(X > x)."""
        return np.exp(-self.cumulative_hazard(x))

    def density(self, x: ArrayLike) -> Floats:
        """Return the density f(x) = h(x) exp(-H(x))."""
        survival = self.survival(x)
        return np.where(survival > 0, self.hazard(x), 0.0) * survival

    def quantile(self, tau: ArrayLike) -> Floats:
        """Return the x with P(X ≤ x) = tau."""
        return self.r_transform(-np.log1p(-np.asarray(tau, dtype=float)))

    def inverse_survival(self, p: ArrayLike) -> Floats:
        """Return the x with P(X > x) = p. For a small p this is more accurate than `quantile(1 - p)`."""
        return self.r_transform(-np.log(np.asarray(p, dtype=float)))

    def r_transform(self, y: ArrayLike) -> Floats:
        """Return R(y), the x at which the cumulative hazard H(x) equals y."""
        points, levels = self._brackets
        return invert(self._cumulative_hazard, self._hazard, points, levels, y)

    def rough_r_transform(self, y: ArrayLike) -> Floats:
        """Return R(y) to a few digits only, if that is quicker."""
        return self.r_transform(y)

    @cached_property
    def _brackets(self) -> Brackets:
        return tabulate_brackets(self.cumulative_hazard, self.knots)

    # What kind of law it is

    @property
    def knots(self) -> Floats:
        """The points at which the hazard changes formula. A quadrature must not step over one."""
        return np.empty(0)

    @property
    def placement(self) -> Placement:
        """The law as a base law with a location and a scale. Most laws are their own base."""
        return Placement(self, fmpq(0), fmpq(1))

    @property
    def certifiable(self) -> bool:
        """Whether results about this law can be enclosed in balls, tails included."""
        return False

    @property
    def defect(self) -> str | None:
        """Why this is no distribution on [0, ∞) at all, or None. No waiver of the assumptions covers a defect."""
        # A law has no defect unless a subclass finds one.
        self.assumptions  # noqa: B018  (establishing them runs the cross-check, which raises if the law is faulty)
        return None

    def require_support(self) -> None:
        """Raise `InputError` for a law whose quantiles and means cannot be computed."""
        if self.defect:
            raise InputError(f"{self.name}: {self.defect}; give a law on [0, ∞)")

    @property
    def nonnegative(self) -> AssumptionCheck:
        """Whether the law has no mass below 0."""
        start = self.ends[0]
        return AssumptionCheck(start >= 0, "symbolic", f"the support starts at {start:g}")

    @cached_property
    def falling(self) -> AssumptionCheck:
        """Whether the support is [0, ∞) and the hazard never rises on it."""
        support = self.assumptions.support
        return self._check_never_rises() if support.holds else support

    def _check_never_rises(self) -> AssumptionCheck:
        """Look for a sampled hazard that is higher than one to its left."""
        points = self._survey
        hazards = self.hazard(points)
        lowest_so_far = np.fmin.accumulate(hazards)
        rises = np.flatnonzero(hazards > lowest_so_far * (1 + MONOTONE_TOLERANCE))
        if rises.size:
            return AssumptionCheck(False, "numeric", f"the hazard rises, near x = {points[rises[0]]:.3g}")
        return AssumptionCheck(True, "numeric", f"the hazard never rises across {len(points)} points")

    @cached_property
    def _survey(self) -> Floats:
        """Increasing points at which to sample the hazard: all over the support, and on both sides of each knot."""
        quantiles = self.r_transform(_SURVEY_LEVELS)
        just_before_knots = np.nextafter(self.knots, -np.inf)
        return np.unique([*quantiles[np.isfinite(quantiles)], *self.knots, *just_before_knots])

    @property
    def time_limits(self) -> tuple[str, ...]:
        """A sentence for each symbolic computation on this law that was stopped by its time limit."""
        return self._time_limits

    def remember_time_limit(self, error: Unfinished) -> None:
        """Add to `time_limits`, if it was a limit that stopped the computation and not a failure of SymPy."""
        if isinstance(error, OutOfTime):
            self._time_limits += (str(error),)

    # The far tail

    @cached_property
    def far_hazard(self) -> float:
        """An estimate of the limit of the hazard: its value 10,000 times farther out than where H reaches 30.

        That place must be positive. For a law that lies almost wholly below 0, this looks at the wrong tail.
        """
        far_point = min(1e4 * float(self.r_transform(30.0)), 1e300)
        hazard = float(self.hazard(far_point))
        return np.inf if np.isnan(hazard) else hazard

    @cached_property
    def looks_light(self) -> bool:
        """Whether the support is [0, ∞) and the hazard seems no lower far out than near the median.

        This is a guess, which only picks a method.
        """
        if self.ends != HALF_LINE:
            return False
        return self.far_hazard >= _LIGHT_TAIL_SHARE * float(self.hazard(self.r_transform(_LEVEL_NEAR_MEDIAN)))

    @cached_property
    def horizon(self) -> float:
        """A point beyond which the probability is below 1e-999999999."""
        return float(self.r_transform(_HORIZON_LEVEL))

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        """For each unbounded tail, estimates of the power of 1/|x| at which it falls, from points ever farther out.

        If S(x) is a constant times 1/x^a, then x·h(x) = a.
        """
        points = np.array(_TAIL_INDEX_POINTS)
        with np.errstate(all="ignore"):
            indices = np.nan_to_num(points * self.hazard(points), nan=np.inf, posinf=np.inf)
        return [indices.tolist()] if self.ends[1] == np.inf else []

    # Estimates of the errors of floats

    def uncertainty(self, x: float) -> float:
        """Estimate the error in the float H(x) that is not due to rounding, such as that of a quadrature."""
        return 0.0

    def error_of_H(self, points: Floats) -> Floats:
        """Estimate the whole error in the float H, at points inside the support."""
        beyond_rounding = np.array([self.uncertainty(point) for point in points.tolist()])
        return self.relative_error * self.cumulative_hazard(points) + _SAFETY_FACTOR * beyond_rounding + UNDERFLOW

    def error_of_hazard(self, points: Floats) -> Floats:
        """Estimate the whole error in the float hazard, at points inside the support.

        The hazard may be computed as f·exp(H), whose relative error grows in proportion to H.
        """
        with np.errstate(all="ignore"):
            hazards = self.hazard(points)
            share = self._relative_error_of_hazard + _ERROR_PER_LEVEL * self.cumulative_hazard(points)
            return hazards * share + UNDERFLOW

    @property
    def _relative_error_of_hazard(self) -> float:
        """The relative error of the float hazard, apart from what it inherits from H."""
        return _SAFETY_FACTOR * self.relative_error

    @cached_property
    def least_overflow(self) -> float:
        """A level that the true H is taken to exceed wherever the float H is infinite. S underflows soon after it."""
        return 700.0

    def _hazard_with_error(self, points: Floats) -> list[arb]:
        """Return the float hazards as balls whose radii are estimates. A ball is NaN if the hazard is not finite."""
        balls = []
        for hazard, error in zip(self.hazard(points).tolist(), self.error_of_hazard(points).tolist(), strict=True):
            if hazard == 0:
                balls.append(arb(0))
            elif np.isfinite(hazard) and np.isfinite(error):
                balls.append(arb(hazard, error))
            else:
                balls.append(arb.nan())
        return balls

    # L, the least hazard

    def hazard_floor(self) -> Real:
        """Return the hazard where the support starts, which is the paper's L if the hazard never falls."""
        start = self.ends[0]
        if start == -np.inf:
            return arb(0)
        return self._hazard_with_error(np.array([start]))[0]

    def least_hazard(self, certified: bool) -> Real:
        """Return L, the infimum of the hazard over the support, whether or not the hazard is monotone.

        With `certified`, which is meant for a law that is `certifiable`, the result is a rational or an enclosure,
        or NaN if none is known. Otherwise it may be a ball whose radius is only an estimate.
        """
        if self.ends[0] == -np.inf:  # h has a finite integral from -∞, so it comes arbitrarily close to 0
            return fmpq(0)
        # A certifiable subclass overrides `hazard_floor` with an exact value or an enclosure. That is L only as surely
        # as the hazard never falls, so a caller must also look at the evidence of `assumptions.monotone`.
        if certified:
            return self.hazard_floor() if self.assumptions.monotone.holds else arb.nan()
        return self._estimated_infimum

    @cached_property
    def _estimated_infimum(self) -> arb:
        """L as estimated from samples of the hazard."""
        return infimum_from_samples(self, self._survey, self._hazard_at_start(), self._far_hazards)

    def _hazard_at_start(self) -> arb:
        """Estimate the limit of the hazard where the support starts, as a ball. It is NaN if the limit is infinite."""
        return arb(Law.hazard_floor(self))  # in floats, even if a subclass has an exact `hazard_floor`

    def _far_hazards(self) -> list[arb]:
        """Return the hazard at points ever farther out, leaving out those at which floats lose its digits."""
        points = self.r_transform(_FAR_LEVELS)
        hazards = self._hazard_with_error(points[np.isfinite(points)])
        return [hazard for hazard in hazards if hazard.rad() <= LARGEST_TRUSTED_ERROR * hazard]
