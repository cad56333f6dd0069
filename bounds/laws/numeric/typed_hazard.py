"""The law (distribution) of a hazard h exactly as a user typed it, with no symbolic step at all.

The formula is evaluated term for term, by `bounds.formulas.reference`. Interval arithmetic finds its singular points,
and its integral H is tabulated between them, on short intervals called panels. A break is a singular point at which h
may jump, bend or have a pole.

This is the numeric route to `hazard(FORMULA)`. It gives the floats of every such law, and all that is known of a hazard
that SymPy cannot integrate. It is also the independent check of the symbolic route in `certified/from_hazard.py`, so it
must stay apart from that route, and never pass the formula through SymPy.

A fall of h that is found is certified, by comparing two balls (Arb's rigorous intervals). So is a rise, unless the
first look at samples in floats already shows it. All other evidence from here is `numeric`, which is no proof, and
depends on the constants, which are empirical.
"""

import math
from functools import cached_property

import numpy as np
from flint import arb, fmpq

from bounds.balls import working_precision
from bounds.errors import InputError, quoted
from bounds.formulas.arithmetic.running_error import UNDERFLOW
from bounds.formulas.reference.float_intervals import spans
from bounds.formulas.reference.infimum import infimum, infimum_in_balls
from bounds.formulas.reference.tree import Tree
from bounds.laws import crosscheck
from bounds.laws.arrays import Floats
from bounds.laws.findings import AssumptionCheck
from bounds.laws.hazard.chebyshev import MOST_WORK
from bounds.laws.hazard.panels import nodes
from bounds.laws.hazard.sample_points import BELOW_GRID, OFF_CENTRE, SURVEY_GRID, just_right_of
from bounds.laws.hazard.sampling import TypedHazardSampler
from bounds.laws.infimum import LARGEST_TRUSTED_ERROR, infimum_toward_an_end, lower_of
from bounds.laws.numeric.limit_at_zero import LimitAtZero
from bounds.laws.numeric.quadrature_law import FARTHEST_LEVEL, QuadratureLaw
from bounds.laws.numeric.typed_monotonicity import first_fall, first_rise
from bounds.laws.numeric.typed_tail import has_finite_integral, least_hazard_beyond, tail_indices_beyond_doubles

_CLOSE_TO_ZERO, _LARGEST_H_CLOSE_TO_ZERO = 1e-25, 1e-3
_FAR_OUT, _LEAST_H_FAR_OUT = 1e55, 40.0
"""Limits on input: H must still be below 1e-3 at x = 1e-25, and must reach 40 before x = 1e55."""

_THREE_NODES = [0, 7, -1]
_EVERY_OTHER_NODE = slice(None, None, 2)
"""The nodes of a panel that are kept as sample points: the two ends and one inside, or half of them all."""

_FEW_PANELS = 1000
"""A table with fewer panels than this keeps every other node, and a larger table three per panel."""

_SMALLEST_SAMPLED_EDGE = 1e-20
"""The panels of the table closer to 0 than this add no sample points."""

_MOST_BREAKS = 200
"""Only this many breaks, the first from the left, are examined for a pole, a jump or a corner."""

_WIDE_STEP_BITS, _NARROW_STEP_BITS = 30, 40
_KEEPS_ITS_SIZE = 0.7
"""A change across a break is real if it keeps this share of its size as the step shrinks from 2**-30 to 2**-40."""

_PAST_A_BREAK = 2.0**-42
"""A relative step that is longer than the error in the position of a break."""

_BEFORE_THE_POLE = 1 - 1e-12
"""A pole that ends the support, times this, is the last point that counts as inside it."""

_MOST_WORK_PER_SEARCH = 10
"""The work allowed for the search for a rise, and for the infimum, in units of about a second."""


class TypedHazardLaw(QuadratureLaw):
    """The law whose hazard is the formula with this syntax tree.

    Raises `InputError` for a formula that is negative or undefined on an interval, whose mass doubles cannot hold, or
    that takes too much work.
    """

    digits = 11
    relative_error = 1e-13
    rate: TypedHazardSampler

    _breaks: Floats
    """The breaks that are known once the law is built."""

    _edges: Floats
    """Points that cut the range of doubles into intervals, none of which hides a singular point."""

    _samples: Floats
    """Points at which to sample the hazard. They crowd at every feature of the formula."""

    _fall: AssumptionCheck | None
    """The finding that the hazard falls somewhere, or None if no fall was found."""

    def __init__(self, name: str, tree: Tree) -> None:
        super().__init__(name, TypedHazardSampler(name, tree))
        with self.rate.limited(MOST_WORK):
            self._explore()
            self._fall = first_fall(self.rate, self._samples, self._edges)
            self._limit_at_zero = LimitAtZero(self.rate, self._fall is not None, self.relative_error)
            self._require_mass_in_range()
            crosscheck.check_table(self, self.rate)
            crosscheck.check_ties(self, self.rate)

    def _explore(self) -> None:
        """Choose sample points at every feature of the formula, and in every panel of the table that matters."""
        singular = self.rate.refined_grid(SURVEY_GRID)
        coarse_points = nodes(singular.edges[:-1], singular.edges[1:])[:, _THREE_NODES].ravel()
        self.rate.sample(coarse_points)  # refuses a bad formula before any table is made of it

        # Extend the table until H reaches this level. Its `totals` are the values of H at its `edges`.
        self.table.reach(y=FARTHEST_LEVEL)
        edges, levels = self.table.edges[1:], self.table.totals[1:]
        edges = edges[(levels < 10 * FARTHEST_LEVEL) & (edges > _SMALLEST_SAMPLED_EDGE)]
        all_nodes = nodes(edges[:-1], edges[1:])
        fine_points = all_nodes[:, _EVERY_OTHER_NODE] if len(edges) < _FEW_PANELS else all_nodes[:, _THREE_NODES]

        self._breaks = np.union1d(singular.breaks, self.table.breaks)
        self._edges = singular.edges
        self._samples = np.union1d(coarse_points, fine_points)

    def _require_mass_in_range(self) -> None:
        if not self.cumulative_hazard(_CLOSE_TO_ZERO) < _LARGEST_H_CLOSE_TO_ZERO:
            raise InputError(f"{quoted(self.name)} is too large near 0: give a rate with a finite integral there")
        grows_enough = self.table.totals[-1] > _LEAST_H_FAR_OUT
        if not (grows_enough and self.r_transform(_LEAST_H_FAR_OUT) < _FAR_OUT):
            raise InputError(
                f"{quoted(self.name)} is no distribution, or has its mass beyond x = 1e55: "
                "give a rate whose integral grows without bound"
            )

    # The hazard

    @cached_property
    def at_zero(self) -> float:
        """The limit of the hazard at 0, or just a value close to 0 if the hazard may oscillate there."""
        return self._limit_at_zero.value

    def _hazard(self, x: Floats) -> Floats:
        """Sample the formula. At 0 the hazard is its limit, and at infinity it is NaN."""
        hazards, _ = self.rate.sample(np.where((x > 0) & (x < np.inf), x, 1.0))
        hazards = np.where(x < np.inf, hazards, np.nan)
        return np.where(x > 0, hazards, self.at_zero)

    def error_of_hazard(self, points: Floats) -> Floats:
        hazards, errors = self.rate.sample(np.clip(points, SURVEY_GRID[0], SURVEY_GRID[-1]))
        errors = errors + self.relative_error * hazards + UNDERFLOW
        # `closest_hazards` are the samples behind the limit at 0. Without them, `at_zero` is the first grid sample.
        if self._limit_at_zero.closest_hazards and (points == 0).any():
            errors[points == 0] = self._limit_at_zero.error
        return errors

    # The upper end of the support

    @cached_property
    def _pole(self) -> float:
        """The point at which H becomes infinite and the support ends, or infinity if there is none."""
        # A hazard falls after a pole, so the table is grown to look for one only if there is a fall.
        last_break = float(np.max(self._breaks[:_MOST_BREAKS], initial=0))
        self.table.reach(x=last_break if self._fall else 0.0)
        return self.table.pole

    @cached_property
    def far_hazard(self) -> float:
        return float(np.nan_to_num(self.hazard(1e300), nan=np.inf, posinf=np.inf))

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        if math.isfinite(self._pole):
            return []
        indices = tail_indices_beyond_doubles(self.rate)
        return super().tail_indices if indices is None else [indices]

    @cached_property
    def defect(self) -> str | None:
        # A hazard that never falls, and is positive somewhere, has an infinite integral. At `_pole`, H is infinite too.
        must_have_infinite_integral = self._fall is None or math.isfinite(self._pole)
        if must_have_infinite_integral or not has_finite_integral(self.rate, self.hazard):
            return None
        return "the hazard falls so fast that H(∞) is finite, which is no distribution"

    # Assumptions

    def _check_support(self) -> AssumptionCheck:
        if self.defect:
            return AssumptionCheck(False, "numeric", self.defect)
        if math.isfinite(self._pole):
            reason = f"the hazard has a pole at x = {self._pole:.6g}, where the support ends"
            if self._fall:
                reason += ", and falls beyond it"
            return AssumptionCheck(False, "numeric", reason)
        return super()._check_support()

    def _check_never_falls(self) -> AssumptionCheck:
        return self._fall or AssumptionCheck(True, "numeric", "the hazard never falls wherever it was sampled")

    def _check_never_rises(self) -> AssumptionCheck:
        at_quantiles = super()._check_never_rises()
        if not at_quantiles.holds:
            return at_quantiles
        with self.rate.limited(_MOST_WORK_PER_SEARCH):
            rise = first_rise(self.rate, self._samples, self._edges)
        return rise or AssumptionCheck(True, "numeric", "the hazard never rises wherever it was sampled")

    def _check_smooth_density(self) -> AssumptionCheck:
        for point in self._breaks[:_MOST_BREAKS]:
            if fault := self._jump_or_corner(float(point)):
                return AssumptionCheck(False, "numeric", f"the density {fault} at x = {point:.6g}")
        return AssumptionCheck(True, "numeric", "no jump or corner was found in the density")

    def _jump_or_corner(self, point: float) -> str | None:
        """Say whether the hazard "jumps" or "has a corner" at a break, or return None if it is smooth there.

        Across a smooth point, the changes of value and of slope both shrink with the step. At a jump the first keeps
        its size, and at a corner the second does.
        """

        def changes_of_value_and_slope(step_bits: int) -> tuple[arb, arb]:
            step = fmpq(1, 2**step_bits)
            far_left, left, right, far_right = (
                self.rate.ball(just_right_of(point) * (1 + steps * step), guess=True) for steps in (-2, -1, 1, 2)
            )
            return abs(right - left), abs((far_right - right) - (left - far_left)) / step

        with working_precision(256):
            wide = changes_of_value_and_slope(_WIDE_STEP_BITS)
            narrow = changes_of_value_and_slope(_NARROW_STEP_BITS)
            for fault, wide_change, narrow_change in zip(("jumps", "has a corner"), wide, narrow, strict=True):
                if narrow_change > _KEEPS_ITS_SIZE * wide_change and narrow_change > 0:
                    return fault
        return None

    # L, the infimum of the hazard over the support

    @cached_property
    def _start_of_mass(self) -> float:
        """Where the support starts: the break up to which the hazard is exactly 0, or else 0."""
        if self.at_zero != 0:
            return 0.0
        hazards, _ = self.rate.sample(self._samples)
        first_positive = np.min(self._samples[hazards > 0], initial=np.inf)
        start = float(np.max(self._breaks[self._breaks <= first_positive * (1 + _PAST_A_BREAK)], initial=0))
        if start == 0:
            return 0.0
        # A float may be 0 by underflow, so balls must confirm it.
        earlier_points = (start * share for share in (2.0**-40, OFF_CENTRE, 1 - _PAST_A_BREAK))
        return start if all(self.rate.ball(just_right_of(point)).is_zero() for point in earlier_points) else 0.0

    def _hazard_at_start(self) -> arb:
        if not self._start_of_mass:
            return super()._hazard_at_start()
        # The support starts at a break. If two samples just past it agree, they give the limit, and their difference
        # its error. Otherwise their trend decides, and a falling one gives a ball that reaches down to 0.
        near, nearer = self._hazard_with_error(self._start_of_mass * (1 + _PAST_A_BREAK * np.array([16.0, 1])))
        change = abs(near - nearer)
        has_settled = change < LARGEST_TRUSTED_ERROR * nearer
        return nearer + arb(0, change.upper()) if has_settled else infimum_toward_an_end([near, nearer])

    @cached_property
    def _estimated_infimum(self) -> arb:
        """The least of the limit at the start, the infimum over the range of doubles, and the hazard beyond that."""
        at_start = self._hazard_at_start()
        # A hazard that never falls is least at the start, and no hazard is below 0.
        if self._fall is None or at_start.is_zero():
            return at_start
        first_point = self._start_of_mass * (1 + _PAST_A_BREAK)
        points = self._samples[(self._samples >= first_point) & (self._samples < self._pole * _BEFORE_THE_POLE)]
        low, high = self._infimum_up_to_last_sample(first_point, points)
        least = arb(low).union(arb(high)).nonnegative_part()
        if at_start.is_finite():
            least = lower_of(at_start, least)
        if math.isfinite(self._pole):
            return least
        return lower_of(least_hazard_beyond(self.rate, points[-1], high), least)

    def _infimum_up_to_last_sample(self, first_point: float, points: Floats) -> tuple[float, float]:
        """Bound the infimum from below and above, by branch and bound, from `first_point` to the last of `points`."""
        hazards, errors = self.rate.sample(points)
        # Each sample plus its error is at least the hazard there, and so is an upper bound on the infimum.
        lowest_seen = float(np.nanmin(hazards + errors + UNDERFLOW))
        edges = np.union1d(self._edges[self._edges < points[-1]], points[-1])
        starts_at_zero = first_point == 0
        if not starts_at_zero:
            edges = np.union1d(first_point, edges[edges > first_point])
        with self.rate.limited(_MOST_WORK_PER_SEARCH):
            low, high, _ = infimum(self.rate, edges, lowest_seen, floor=0.0)

            # The edges begin at the first point of the grid, so the hazard may be lower still between 0 and there.
            # `spans` bounds it on that stretch by interval arithmetic, and gives -inf or NaN if it cannot.
            lower_end, _ = spans(self.rate.tree, np.float64(BELOW_GRID.low), BELOW_GRID.high)[self.rate.tree]
            bound_near_zero = float(lower_end)
            if self._limit_at_zero.may_not_exist:
                # The hazard may oscillate toward 0, so no sample stands for its least value. Only the bound does.
                low = min(low, bound_near_zero) if bound_near_zero > 0 else 0.0
            elif starts_at_zero and -np.inf < bound_near_zero < low:
                # The bound leaves room for a dip, but may just be loose, so search the stretch in balls. Where there is
                # no bound, nothing is searched: the limit at 0, which the caller includes, stands for the stretch.
                low_near_zero, high, _ = infimum_in_balls(self.rate, BELOW_GRID.start, BELOW_GRID.end, high)
                low = max(min(low, low_near_zero), 0.0)
        return low, high
