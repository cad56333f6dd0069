"""Deciding whether a law (distribution) that is given by formulas meets the assumptions of Zhang and Ong's paper.

Assumption 1 asks for the support [0, ∞) and a hazard h that never falls and starts at L = h(0) > 0. Assumption 2 asks
for a continuously differentiable density.

The law is given in pieces, each with one analytic formula for H, the integral of h. The hazard never falls if it is
non-decreasing inside each piece and does not jump down at any knot between two pieces.
`bounds.laws.certified.hazard_proofs` proves such facts, and gives `symbolic` evidence. A fall is `certified` if
rigorous enclosures show a lower h at a later point, a jump down or a negative slope. If neither monotonicity nor a fall
is proved, samples in floats decide, and the evidence is `numeric`.
"""

from itertools import pairwise

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.laws.certified.hazard_proofs import sign_if_known, sign_of_jump, why_no_piece_falls, why_no_piece_rises
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.monotonicity import falls_at_an_end, falls_between, sampled_monotone

_SLOPE_LEVELS = (1e-3, 0.1, 1, 10)
_SLOPE_BITS = 512
"""h' is enclosed to `_SLOPE_BITS` bits, between the points where H takes the `_SLOPE_LEVELS`. That finds
falls that are too slight for doubles. No certified finding depends on either for its truth."""


def establish(law: PiecewiseAnalyticLaw, sampled: AssumptionCheck | None = None) -> Assumptions:
    """Decide each of the paper's assumptions for a law whose support is known to be [0, ∞).

    `sampled` says whether samples of the hazard never fall. If it is None, the hazard is sampled here.
    """
    monotone = _check_never_falls(law, sampled or _sample_for_a_fall(law))
    support = AssumptionCheck(True, "symbolic", "H(0) = 0 and H is finite on [0, ∞)")
    return Assumptions(support, monotone, _check_positive_floor(law, monotone), _check_smooth_density(law))


def check_never_rises(law: PiecewiseAnalyticLaw, sampled: AssumptionCheck) -> AssumptionCheck:
    """Decide whether the hazard is non-increasing. `sampled` says whether its samples are, and is the fallback."""
    jumps = _signs_of_jumps(law)
    for knot, jump in jumps.items():
        if jump == 1:
            return AssumptionCheck(False, "certified", f"the hazard rises, with a jump at x = {knot}")
    are_jumps_known = None not in jumps.values()
    if sampled.holds and are_jumps_known and (reason := why_no_piece_rises(law)):
        return AssumptionCheck(True, "symbolic", reason)
    return sampled


def _check_never_falls(law: PiecewiseAnalyticLaw, sampled: AssumptionCheck) -> AssumptionCheck:
    """Decide whether the hazard is non-decreasing. `sampled` says whether its samples are, and is the fallback."""
    # Samples can certify only a fall, and never the absence of one.
    is_already_disproved = sampled.evidence == "certified"
    if is_already_disproved:
        return sampled
    jumps = _signs_of_jumps(law)
    for knot, jump in jumps.items():
        if jump == -1:
            return AssumptionCheck(False, "certified", f"the hazard falls, with a jump at x = {knot}")
    reason = why_no_piece_falls(law)
    are_jumps_known = None not in jumps.values()
    if reason and are_jumps_known:
        return AssumptionCheck(True, "symbolic", reason)
    return _find_negative_slope(law) or falls_at_an_end(law) or sampled


def _sample_for_a_fall(law: PiecewiseAnalyticLaw) -> AssumptionCheck:
    """Sample the hazard in floats. A fall that is seen is certified if enclosures confirm it."""
    sampled, witness = sampled_monotone(law)
    if witness is None:
        return sampled
    peak, trough = witness
    return falls_between(law.accurate_hazard, arb(peak), arb(trough)) or sampled


def _find_negative_slope(law: PiecewiseAnalyticLaw) -> AssumptionCheck | None:
    """Enclose h' at a few points, with at least one in each piece. Return None unless it is negative at one."""
    past_last_knot = 2 * max(law.knots, default=0)
    edges = np.union1d(law.r_transform(_SLOPE_LEVELS), [0, *law.knots, past_last_knot])
    with accuracy(_SLOPE_BITS):
        midpoints = (edges[:-1] + np.diff(edges) / 2)[np.isfinite(edges[1:])]
        for point in midpoints.tolist():
            if law.ball_slope(arb(point)) < 0:
                return AssumptionCheck(False, "certified", f"the hazard falls, with a slope below 0 at x = {point:.3g}")
    return None


def _signs_of_jumps(law: PiecewiseAnalyticLaw) -> dict[sp.Expr, int | None]:
    """Map each knot to the sign of the hazard's jump there, or to None if that is not known."""
    return {after.start: sign_of_jump(before, after) for before, after in pairwise(law.pieces)}


def _check_positive_floor(law: PiecewiseAnalyticLaw, monotone: AssumptionCheck) -> AssumptionCheck:
    """Decide whether L = h(0) > 0. The infimum L is h(0) by monotonicity, so it inherits that evidence."""
    if not monotone.holds:
        return AssumptionCheck(False, monotone.evidence, "L is not the hazard at 0")
    sign = sign_if_known(law.L)
    if sign == 0 or (sign is None and law.L.is_zero):
        return AssumptionCheck(False, "symbolic", "L = 0, as the hazard vanishes at 0")
    if sign != 1:
        return AssumptionCheck(False, "numeric", "the hazard at 0 is not known to be positive")
    return AssumptionCheck(True, monotone.evidence, "L = h(0) > 0")


def _check_smooth_density(law: PiecewiseAnalyticLaw) -> AssumptionCheck:
    """Decide Assumption 2. The density h·exp(-H) meets it exactly if h and h' are continuous at every knot."""
    for before, after in pairwise(law.pieces):
        for derivative, fault in ((0, "jumps"), (1, "has a corner")):
            jump = sign_of_jump(before, after, derivative)
            if jump is None:
                return AssumptionCheck(False, "numeric", f"the density was not shown to be smooth at x = {after.start}")
            if jump != 0:
                return AssumptionCheck(False, "symbolic", f"the density {fault} at x = {after.start}")
    return AssumptionCheck(True, "symbolic", "the density is continuously differentiable on (0, ∞)")
