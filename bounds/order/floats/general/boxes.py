"""A mean or a probability in two neighbours, X_(j) and X_(j+1), from interval arithmetic on boxes in floats.

X_(j) is the j-th largest of n draws. Formulas call X_(j+1) u, X_(j) v and their spacing s. With F, S and H the law's
distribution function, survival function and cumulative hazard, a box is an interval of z = log(F/S) at u, times an
interval of t = j·(H(v) - H(u)). By Rényi's representation z and t are independent, and t is a standard exponential.

Each box contributes its probability times the formula's range on it, and the boxes with the largest errors are split.
Quadrature can step over a small region, whereas a range takes it in. The price is that the error falls only with the
width of a box: a probability gets three or four correct digits, and a mean about two. The ranges and the probabilities
are in floats, so the result's radius is still an estimate, and not a proof.
"""

from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.formulas.arithmetic.operations import Arithmetic
from bounds.formulas.arithmetic.running_error import EPSILON, ROUNDED, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import COST_OF_ROOT_SEARCH, Law
from bounds.order.floats.array_types import Bools, Indices
from bounds.order.floats.density import LOWEST_LOG_ODDS, log_density, log_exponential_mass, y_from_log_odds
from bounds.order.floats.draws import Batch, truth_of, two_draws, values_of
from bounds.order.floats.general.events import EDGES_IN_T
from bounds.order.floats.quadrature.adaptive import refine
from bounds.order.floats.quadrature.gauss import GaussRule
from bounds.order.floats.resolution import error_from_law
from bounds.order.integrand.formula import Formula, cost_of, s
from bounds.order.location import mode_and_spread
from bounds.runtime.work import is_running_out

# These bear only on speed, and on the width of the result.

_EDGES_IN_SPREADS = np.sinh(np.linspace(-7, 7, 57))
"""The starting edges in z, in spreads (about standard deviations) from its mode."""

_SPLIT_SHARES = np.linspace(0, 1, 4)
"""A box is split in three along each side."""

_TOLERANCE = 2e-4
"""The relative error at which splitting stops."""

_WORST_SHARE = 0.1
"""A round splits the boxes whose error is at least this share of the largest."""

_MOST_ROUNDS_OF_SPLITS = 24
_MOST_SPLITS = 16_000
_COST_OF_SLOW_QUANTILE = 100
"""The limit on splits is divided by the formula's cost, plus this if SciPy finds each quantile by a root search."""

_WIDE_EXPONENT = 30
"""On an interval with a larger radius than this, exp is taken to run all the way down to 0."""

# These are empirical, and whether the estimated radius holds the true value depends on them.

_MASS_RULE = GaussRule(4)
_GENTLE_LOG_CHANGE = 2
_MASS_ERROR = 1e-6
"""Where the log density changes by less than `_GENTLE_LOG_CHANGE` on a box, `_MASS_RULE` has this relative error."""

_UNBOUNDED = 4
"""On a box with no finite range, a formula's mean is taken to be off by this times max(|central value|, 1)."""


class _Boxes(NamedTuple):
    z_low: Floats
    z_high: Floats
    t_low: Floats
    t_high: Floats

    @classmethod
    def from_grids(cls, z_edges: Floats, t_edges: Floats) -> "_Boxes":
        """Return the boxes of several grids. Each row of the two arrays has the edges of one grid."""
        z, t = z_edges[:, :, None], t_edges[:, None, :]
        sides = np.broadcast_arrays(z[:, :-1], z[:, 1:], t[..., :-1], t[..., 1:])
        return cls(*(side.ravel() for side in sides))

    def where(self, chosen: Bools | Indices) -> "_Boxes":
        return _Boxes(*(side[chosen] for side in self))

    def followed_by(self, others: "_Boxes") -> "_Boxes":
        return _Boxes(*map(np.append, self, others))

    def split(self) -> "_Boxes":
        z_edges = np.outer(self.z_low, 1 - _SPLIT_SHARES) + np.outer(self.z_high, _SPLIT_SHARES)
        t_edges = np.outer(self.t_low, 1 - _SPLIT_SHARES) + np.outer(self.t_high, _SPLIT_SHARES)
        return _Boxes.from_grids(z_edges, t_edges)


def enclosure(law: Law, n: int, j: int, formula: Formula) -> arb:
    """Return the probability of an event, or a mean that is known to be finite. A mean's far tails are left out."""
    mode, spread = mode_and_spread(n, j + 1)
    z_edges = np.unique(np.maximum(mode + spread * _EDGES_IN_SPREADS, LOWEST_LOG_ODDS))
    partition = _Partition(law, n, j, formula)
    with np.errstate(all="ignore"):
        grid = _Boxes.from_grids(z_edges[None], EDGES_IN_T[None])
        refine(grid, partition.examine, _Boxes.split, rounds=1 + _MOST_ROUNDS_OF_SPLITS)
        # What the grid leaves out: P(t > the last edge), and the two tails of z, each taken as the density at its edge
        # times one spread. It is added as if the formula were of size 1 there.
        mass_outside = np.exp(-EDGES_IN_T[-1]) + spread * np.exp(log_density(n, j + 1, z_edges[[0, -1]])).sum()
        error_of_masses = np.abs(partition.contributions).sum() * (_MASS_ERROR + error_from_law(law, n, j + 1))
        error = partition.errors.sum() + error_of_masses + mass_outside
    return arb(float(partition.contributions.sum()), float(error)) if np.isfinite(error) else arb.nan()


class _Partition:
    """All the boxes so far, with the contribution of each and its error. Any of them may be split in a later round."""

    def __init__(self, law: Law, n: int, j: int, formula: Formula) -> None:
        self._law, self._n, self._j, self._formula = law, n, j, formula
        cost = cost_of(formula.expr)
        if law.quantile_cost >= COST_OF_ROOT_SEARCH:
            cost += _COST_OF_SLOW_QUANTILE
        self._splits_left = _MOST_SPLITS // cost
        empty = np.empty(0)
        self._boxes = _Boxes(empty, empty, empty, empty)
        self.contributions: Floats = empty
        self.errors: Floats = empty

    def examine(self, new_boxes: _Boxes, is_last_round: bool) -> _Boxes | None:
        """Add the new boxes, and take out the worst of all to be split. Return None if no more are to be."""
        contributions, errors = _contributions(self._law, self._n, self._j, self._formula, new_boxes)
        self._boxes = self._boxes.followed_by(new_boxes)
        self.contributions = np.append(self.contributions, contributions)
        self.errors = np.append(self.errors, errors)

        is_accurate = self.errors.sum() <= _TOLERANCE * abs(self.contributions.sum())
        is_out_of_work = is_last_round or not self._splits_left or is_running_out()
        return None if is_accurate or is_out_of_work else self._take_out_worst()

    def _take_out_worst(self) -> _Boxes:
        worst = np.flatnonzero(self.errors >= _WORST_SHARE * self.errors.max())
        worst = worst[np.argsort(-self.errors[worst], kind="stable")[: self._splits_left]]
        self._splits_left -= len(worst)
        taken = self._boxes.where(worst)
        is_kept = np.ones(len(self.errors), dtype=bool)
        is_kept[worst] = False
        self._boxes = self._boxes.where(is_kept)
        self.contributions = self.contributions[is_kept]
        self.errors = self.errors[is_kept]
        return taken


def _contributions(law: Law, n: int, j: int, formula: Formula, boxes: _Boxes) -> tuple[Floats, Floats]:
    """Return each box's part of the result, and a bound on the error of that part."""
    draws = _draws_on(law, j, boxes, has_spacing=formula.expr.has(s))
    log_mass, is_mass_known = _log_mass(n, j, boxes)
    # A `Rounded` is the interval (centre ± radius)·exp(power). Its first two fields are `factor` and `error`.
    centre, radius, power = _range_on(law, formula, draws)
    unit = np.exp(log_mass + power)
    # A mass that is only bounded above is taken to be half its bound, give or take the other half.
    contributions = np.where(is_mass_known, centre, centre / 2) * unit
    errors = np.where(is_mass_known, radius, radius + np.abs(centre) / 2) * unit
    has_value = np.isfinite(contributions + errors)  # floats lose the far tails, which the caller has found finite
    return np.where(has_value, contributions, 0), np.where(has_value, errors, np.exp(log_mass))


def _range_on(law: Law, formula: Formula, draws: Batch) -> Rounded:
    """Return the range of a formula on each box, or that of an event's indicator."""
    if isinstance(formula.expr, sp.Expr):
        centre, radius, power = values_of(law, formula, draws, _ON_WIDE_INTERVALS)
        return Rounded(centre, np.where(radius < np.inf, radius, _UNBOUNDED * np.maximum(np.abs(centre), 1)), power)
    truth = truth_of(law, formula, draws, _ON_WIDE_INTERVALS)
    least, greatest = np.where(truth.sure, 1.0, 0.0), np.where(truth.possible, 1.0, 0.0)
    return Rounded((least + greatest) / 2, (greatest - least) / 2)


def _log_mass(n: int, j: int, boxes: _Boxes) -> tuple[Floats, Bools]:
    """Return the log of each box's probability, and whether it is known. If not, the log is an upper bound."""
    low, high = boxes.z_low, boxes.z_high
    mode, _ = mode_and_spread(n, j + 1)
    log_highest = log_density(n, j + 1, np.clip(mode, low, high))  # the density is unimodal
    nodes, _ = _MASS_RULE.on_panels(low, high)
    log_relative = log_density(n, j + 1, nodes) - log_highest[:, None]
    is_gentle = log_relative.min(axis=1) > -_GENTLE_LOG_CHANGE
    # The rule's weights add up to 2. Where the density is too steep for the rule, its highest value bounds its mean.
    mean_over_highest = np.where(is_gentle, np.exp(log_relative) @ _MASS_RULE.weights / 2, 1)
    log_mass_in_z = log_highest + np.log(mean_over_highest * (high - low))
    return log_mass_in_z + log_exponential_mass(boxes.t_low, boxes.t_high), is_gentle


def _draws_on(law: Law, j: int, boxes: _Boxes, has_spacing: bool) -> Batch:
    """Return the ranges of the draws on each box, from its corners.

    u and v rise with z and t, so two corners give theirs. The spacing needs all four, and is taken to be monotone in z.
    """

    def H_and_u_at(z: Floats) -> tuple[Floats, Floats]:
        distinct, index = np.unique(y_from_log_odds(z), return_inverse=True)
        return distinct[index], law.r_transform(distinct)[index]

    left, right = H_and_u_at(boxes.z_low), H_and_u_at(boxes.z_high)
    corners = [(left, boxes.t_low), (right, boxes.t_high)]
    variables = ["u", "v"]
    if has_spacing:
        corners += [(left, boxes.t_high), (right, boxes.t_low)]
        variables.append("s")
    # `two_draws` puts v where H is y + t/j. Its `levels` are the values of H at u and at v.
    at_corners = [two_draws(law, y, lower, t / j) for (y, lower), t in corners]
    values = {name: _hull([corner.values[name] for corner in at_corners]) for name in variables}
    levels = {name: _hull([corner.levels[name] for corner in at_corners]) for name in ("u", "v")}
    return Batch(values, levels)


def _hull(values: list[Rounded]) -> Rounded:
    """Return the smallest intervals that hold all these, entry by entry."""
    low = np.min([value.factor - value.error for value in values], axis=0)
    high = np.max([value.factor + value.error for value in values], axis=0)
    return Rounded((low + high) / 2, (high - low) / 2 + EPSILON * np.abs(high))


# Running error analysis centres each result on the value at the centre. On wide intervals that is too loose for these.


def _exp(exponent: Rounded) -> Rounded:
    """Return exp. On a wide interval it is the range from 0 to its top, which is 1/2 ± 1/2 times that top."""
    centre, radius, _ = exponent.unscaled()
    is_wide = radius > _WIDE_EXPONENT
    if_wide, if_narrow = Rounded(0.5, 0.5, centre + radius), ROUNDED["exp"](exponent)
    return Rounded(*(np.where(is_wide, wide, narrow) for wide, narrow in zip(if_wide, if_narrow, strict=True)))


def _integer_power(base: Rounded, exponent: int) -> Rounded:
    """Return a power from the ends of the interval, so that an even power stays at 0 or above."""
    if exponent % 2:
        least, greatest = base.factor - base.error, base.factor + base.error
    else:
        size = np.abs(base.factor)
        least, greatest = np.maximum(size - base.error, 0), size + base.error
    low, high = least ** float(exponent), greatest ** float(exponent)
    rounding = exponent * EPSILON * (np.abs(low) + np.abs(high))
    return Rounded((low + high) / 2, (high - low) / 2 + rounding, base.power * exponent)


_ON_WIDE_INTERVALS: Arithmetic = {**ROUNDED, "exp": _exp, "ipow": _integer_power}
