"""From a finding to the record of its case: the digits that are right, and a label that says no more than was done."""

import math
from collections.abc import Sequence

from flint import arb

from bounds.balls import Real, fraction, log10
from bounds.formulas.extended import is_infinite
from simulations.order import Estimate
from verify.checking.looseness import radius_of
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
    return Case(
        part.name, subject, _shown(part, model, found), found.outcome, label, reason=found.reason, cause=found.cause
    )


def measured_case(
    part: Part,
    subject: str,
    model: Model,
    found: Finding,
    evidence: str,
    estimates: Sequence[Estimate | None],
    digits: int,
) -> Case:
    """`found` is about `part.upward`, and the record has the sides as typed. There is an estimate for each of those.

    A simulation can settle an open case, but only against the claim.
    """
    sides = (1 - found.right, 1 - found.left) if part.is_complement else found[1:3]
    sides = sides if part.relation[0] == "<" else sides[::-1]
    (left, right), (estimate, other) = map(arb, sides), estimates
    value, ceiling = figure(sides[0], digits), False
    wide = model.rungs == 1 and not is_sharp(left, digits)
    if (value is None or wide) and (most := ceiling_figure(left, part.bounds_probability)) is not None:
        value, ceiling = most, True
    outcome, evidence = found.outcome, _label(found, evidence)
    infinite = [name for name, side in (("value", left), ("bound", right)) if is_infinite(side)]
    reason = found.reason or (f"the {infinite[0]} is infinite" if infinite else None)
    details = model.details(part.symbols)
    if part.is_complement:
        details |= {"complement": found.left, "complement_bound": found.right}
    if part.is_complement and outcome == "violated" and not reason:
        reason = f"the opposite event has chance {figure(found.left, 6)}, against {figure(found.right, 6)}"
    counted = estimate and not (model.b or estimate.approximate)
    if (
        outcome == "undecided"
        and estimate
        and counted
        and (right < estimate.low if part.relation[0] == "<" else right > estimate.high)
    ):
        outcome, evidence, reason = "violated", "simulated", None
    return Case(
        part.name,
        subject,
        _shown(part, model, found),
        outcome,
        evidence,
        value=value,
        value_is_ceiling=ceiling,
        bound=figure(sides[1], digits),
        looseness=None if found.outcome == "undecided" else 0.0 if found.exact else _looseness(*map(arb, found[1:3])),
        reason=reason,
        details={name: figure(number, digits) for name, number in details.items()} or None,
        simulated=_witness(estimate, left) if estimate else None,
        simulated_bound=_witness(other, right) if other else None,
        b_is_lower_estimate=model.b_is_lower_estimate,
        radius=radius_of(part, model),
    )


def _shown(part: Part, model: Model, found: Finding) -> dict[str, Figure]:
    """A parameter that was solved for is shown exactly if it is rational, and else to 15 digits."""
    shown = {name: parameter_figure(value) for name, value in model.params.items()}
    for name, formula in part.fixed if found.outcome not in ("inapplicable", "undecided") else ():
        value = model.value(formula)
        shown[name] = figure(value) if isinstance(value, arb) else parameter_figure(fraction(value))
    return shown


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
    scale = math.exp(estimate.log_scale) if abs(estimate.log_scale) < 600 else arb(estimate.log_scale).exp()
    low, high = (scale * end if math.isfinite(end) else arb(end) for end in (estimate.low, estimate.high))
    return Simulated(
        method=estimate.method,
        trials=estimate.trials,
        hits=estimate.hits,
        estimate=figure(scale * estimate.estimate, _SIMULATED_DIGITS),
        low=figure(low, _SIMULATED_DIGITS),
        high=figure(high, _SIMULATED_DIGITS),
        approximate=estimate.approximate,
        agrees=not (value < low or value > high),
        **({} if estimate.collapsed is None else {"collapsed": estimate.collapsed}),
    )
