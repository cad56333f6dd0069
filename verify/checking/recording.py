"""From a finding to the record of its case: the digits that are right, and a label that says no more than was done."""

import math

from flint import arb

from bounds.balls import Real, log10
from simulations.order import Estimate
from verify.checking.models.base import Model
from verify.checking.outcomes import Finding
from verify.claims import Part
from verify.results.cases import Case, Simulated
from verify.results.figures import DOUBLE_DIGITS, Figure, ceiling_figure, figure, parameter_figure

_SPARE_DIGITS = 3
_SIMULATED_DIGITS = 9
_LOOSEST = 1e15


def is_sharp(value: Real, digits: int) -> bool:
    """Whether more precision would add nothing that a reader could use."""
    ball = arb(value)
    needed = digits - _SPARE_DIGITS if digits <= DOUBLE_DIGITS else digits + _SPARE_DIGITS
    return ball.rel_accuracy_bits() > 3.33 * needed or not ball.is_finite() or log10(ball) < -1e6


def unmeasured_case(part: Part, subject: str, model: Model, found: Finding, evidence: str) -> Case:
    label = _label(found, evidence)
    return Case(part.name, subject, _shown(model), found.outcome, label, reason=found.reason, cause=found.cause)


def measured_case(
    part: Part, subject: str, model: Model, found: Finding, evidence: str, estimate: Estimate | None, digits: int
) -> Case:
    """A simulation can settle an open case, but only against the claim."""
    left, right = arb(found.left), arb(found.right)
    value, ceiling = figure(found.left, digits), False
    wide = model.rungs == 1 and not is_sharp(left, digits)
    if (value is None or wide) and (most := ceiling_figure(left, part.bounds_probability)) is not None:
        value, ceiling = most, True
    outcome, evidence = found.outcome, _label(found, evidence)
    reason = found.reason or ("the value is infinite" if left == arb.pos_inf() else None)
    if outcome == "undecided" and estimate and not (model.b or estimate.approximate) and right < estimate.low:
        outcome, evidence, reason = "violated", "simulated", None
    return Case(
        part.name,
        subject,
        _shown(model),
        outcome,
        evidence,
        value=value,
        value_is_ceiling=ceiling,
        bound=figure(found.right, digits),
        looseness=None if found.outcome == "undecided" else 0.0 if found.exact else _looseness(left, right),
        reason=reason,
        details={name: figure(number, digits) for name, number in model.details(part.symbols).items()} or None,
        simulated=_witness(estimate, left) if estimate else None,
        b_is_lower_estimate=model.b_is_lower_estimate,
    )


def _shown(model: Model) -> dict[str, Figure]:
    return {name: parameter_figure(value) for name, value in model.params.items()}


def _label(found: Finding, evidence: str) -> str:
    """Balls that settled nothing certify nothing."""
    if evidence != "certified":
        return evidence
    return "none" if found.outcome in ("inapplicable", "undecided") else "symbolic" if found.exact else evidence


def _looseness(left: arb, right: arb) -> float | None:
    if not (left.is_finite() and right.is_finite() and right > 0 and (most := left.upper()) > 0):
        return None
    size = float((right / most).mid().log()) / math.log(10)
    return float(f"{max(min(size, _LOOSEST), -_LOOSEST):.6g}")


def _witness(estimate: Estimate, value: arb) -> Simulated:
    scale = math.exp(estimate.log_scale) if estimate.log_scale > -600 else arb(estimate.log_scale).exp()
    low, high = scale * estimate.low, scale * estimate.high
    return Simulated(
        method=estimate.method,
        trials=estimate.trials,
        hits=estimate.hits,
        estimate=figure(scale * estimate.estimate, _SIMULATED_DIGITS),
        low=figure(low, _SIMULATED_DIGITS),
        high=figure(high, _SIMULATED_DIGITS),
        approximate=estimate.approximate,
        agrees=not (value < low or value > high),
    )
