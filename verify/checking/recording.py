"""From a finding to the record of its case: the digits that are right, and a label that says no more than was done."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from flint import arb

from bounds.balls import Real, fraction, log10, right_digits
from bounds.formulas.infinities import is_infinite
from reports.wording.sides import side_text
from simulations.order.tails import Estimate
from verify.checking.looseness import radius_of
from verify.checking.models.base import Model
from verify.checking.outcomes.comparison import Finding
from verify.claims import Part
from verify.claims.quantities import Probability
from verify.results.cases import Case, Simulated
from verify.results.figures import DOUBLE_DIGITS, Figure, ceiling_figure, figure, interval_figures, parameter_figure

NUMERIC_DIGITS = 9
"""The most digits that are recorded of a value from floats."""

_SPARE_DIGITS = 3
_SIMULATED_DIGITS = 9
_LOOSEST = 1e15
_FEW_DIGITS = 5
"""An enclosure with fewer right digits than this is recorded, and printed, as an interval."""

_DIFFERENCE_DIGITS = 6
_MOST_SHARED_DIGITS = 36


class _Side(NamedTuple):
    """One side as a case records it."""

    figure: Figure
    interval: list[Figure] | None = None
    is_estimate: bool = False
    is_ceiling: bool = False


def is_sharp(value: Real, digits: int) -> bool:
    """Whether more precision would add nothing that a reader could use."""
    ball = arb(value)
    needed = digits - _SPARE_DIGITS if digits <= DOUBLE_DIGITS else digits + _SPARE_DIGITS
    return ball.rel_accuracy_bits() > 3.33 * needed or not ball.is_finite() or log10(ball) < -1e6


def is_wide(value: Real, digits: int = _FEW_DIGITS) -> bool:
    """Whether an enclosure has too few right digits to be shown as one number."""
    needed = min(digits, _FEW_DIGITS)
    if not isinstance(value, arb) or (value.rel_accuracy_bits() > 40 and 1e-300 < abs(float(value)) < 1e300):
        return False
    return all(right_digits(value, most)[1] < needed for most in (needed, needed + 1))


def unmeasured_case(part: Part, population: str, model: Model, found: Finding, evidence: str) -> Case:
    label = _label(found, evidence)
    return Case(
        part.name, population, _shown(part, model, found), found.outcome, label, reason=found.reason, cause=found.cause
    )


def measured_case(
    part: Part,
    population: str,
    model: Model,
    found: Finding,
    evidence: str,
    estimates: Sequence[Estimate | None],
    digits: int,
    in_floats: Finding | None = None,
) -> Case:
    """`found` is about `part.upward`, and the record has the sides as typed. There is an estimate for each of those.

    A simulation can settle an open case, but only against the claim. `in_floats` lends its digits to a wide side.
    """
    sides = _as_typed(part, found)
    rough_left, rough_right = _as_typed(part, in_floats) if in_floats else (None, None)
    (left, right), (estimate, other) = map(arb, sides), estimates
    left_is_chance = isinstance(part.left, Probability)
    value = _side(sides[0], digits, rough_left, left_is_chance)
    bound = _side(sides[1], digits, rough_right, isinstance(part.right, Probability))
    stays_wide = model.rungs == 1 and not is_sharp(left, digits)
    if value.figure is None or stays_wide:
        value = _with_ceiling(value, left, left_is_chance)
    difference = _difference(part, found)
    if difference and (needed := _digits_to_differ(*sides)) > digits:
        value, bound = _with_digits(value, sides[0], needed), _with_digits(bound, sides[1], needed)
    outcome, evidence = found.outcome, _label(found, evidence)
    infinite = [name for name, side in (("value", left), ("bound", right)) if is_infinite(side)]
    reason = found.reason or (f"the {infinite[0]} is infinite" if infinite else None)
    details = model.details(part.symbols)
    if part.is_complement:
        details |= {"complement": found.left, "complement_bound": found.right}
    if part.is_complement and outcome == "violated" and not reason:
        reason = f"the opposite event has chance {_opposite_chances(found, digits)}"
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
        population,
        _shown(part, model, found),
        outcome,
        evidence,
        value=value.figure,
        value_is_ceiling=value.is_ceiling,
        value_interval=value.interval,
        value_is_estimate=value.is_estimate,
        bound=bound.figure,
        bound_interval=bound.interval,
        bound_is_estimate=bound.is_estimate,
        difference=difference,
        looseness=None if found.outcome == "undecided" else 0.0 if found.exact else _looseness(*map(arb, found[1:3])),
        reason=reason,
        cause=found.cause,
        details={name: figure(number, digits) for name, number in details.items()} or None,
        simulated=_witness(estimate, left) if estimate else None,
        simulated_bound=_witness(other, right) if other else None,
        b_is_lower_estimate=model.b_is_lower_estimate,
        radius=radius_of(part, model),
    )


def _as_typed(part: Part, found: Finding) -> tuple[Real, Real]:
    """The left and the right side of the statement, from a finding about `part.upward`."""
    small, large = (1 - found.right, 1 - found.left) if part.is_complement else (found.left, found.right)
    return (small, large) if part.relation.startswith("<") else (large, small)


def _side(value: Real, digits: int, estimate: Real | None = None, probability: bool = False) -> _Side:
    shown = figure(value, digits)
    if shown is not None and not is_wide(value, digits):
        return _Side(shown)
    interval = interval_figures(value)
    if interval and probability:
        low, high = interval
        interval = [low if arb(value) > 0 else 0.0, high if arb(value) < 1 else 1.0]
    if interval and estimate is not None and _is_much_sharper(arb(estimate), arb(value)):
        shown = _inside(interval, _estimate_figure(arb(estimate), digits), arb(estimate))
        return _Side(shown, interval, is_estimate=True)
    return _Side(_inside(interval, shown, arb(value)) if interval else shown, interval)


def _inside(interval: list[Figure], shown: Figure, value: arb) -> Figure:
    """The figure, unless rounding took it out of its interval. Then the shortest rounding of the midpoint within it."""
    if shown is None:
        return None
    low, high = (Decimal(str(end)) for end in interval)
    candidates = chain([shown], (figure(value.mid(), digits) for digits in range(1, DOUBLE_DIGITS + 1)))
    return next((each for each in candidates if each is not None and low <= Decimal(str(each)) <= high), shown)


def _is_much_sharper(estimate: arb, enclosure: arb) -> bool:
    is_inside = enclosure.is_finite() and enclosure.contains(estimate.mid())
    return bool(is_inside and abs(estimate) > 0 and estimate.rad() < enclosure.rad() / 10)


def _estimate_figure(estimate: arb, digits: int) -> Figure:
    """Down to the first digit that its error reaches."""
    reached = 1 + math.floor(log10(estimate)) - math.floor(log10(estimate.rad())) if estimate.rad() > 0 else digits
    return figure(estimate.mid(), min(digits, NUMERIC_DIGITS, reached))


def _with_ceiling(side: _Side, value: arb, probability: bool) -> _Side:
    """The side with a figure that lies above it, if there is one."""
    ceiling = ceiling_figure(value, probability)
    if ceiling is None:
        return side
    if value.mid() < 0 and (ends := interval_figures(value, _FEW_DIGITS)):  # its size would say little of it
        ceiling = ends[1]
    return side._replace(figure=ceiling, is_estimate=False, is_ceiling=True)


def _difference(part: Part, found: Finding) -> list[Figure] | None:
    """The ends of the left side minus the right as typed, where the outcome says that they differ."""
    differ = found.outcome == "violated" or (found.outcome == "holds" and part.relation in ("<", ">"))
    if not differ or found.exact:
        return None
    excess = arb(found.left - found.right if part.relation.startswith("<") else found.right - found.left)
    return interval_figures(excess, _DIFFERENCE_DIGITS) if excess.is_finite() and not excess.contains(0) else None


def _digits_to_differ(left: Real, right: Real) -> int:
    """How many digits show that the sides differ. 0 if that is more than anyone would read."""
    shared = max(log10(left), log10(right)) - log10(arb(left - right).abs_lower())
    return math.ceil(shared) + _SPARE_DIGITS if shared < _MOST_SHARED_DIGITS else 0


def _with_digits(side: _Side, value: Real, digits: int) -> _Side:
    return side if side.is_estimate else side._replace(interval=interval_figures(value, max(digits, DOUBLE_DIGITS)))


def _opposite_chances(found: Finding, digits: int) -> str:
    """The sides of a violated bound on the opposite event, in words."""
    chance, bound = _side(found.left, digits, probability=True), _side(found.right, digits)
    excess = arb(found.left - found.right)
    sides = {
        "outcome": found.outcome,
        "value": chance.figure,
        "value_interval": chance.interval,
        "bound": bound.figure,
        "bound_interval": bound.interval,
        "difference": interval_figures(excess, _DIFFERENCE_DIGITS) if excess > 0 else None,
    }
    return f"{side_text(sides, 'value')}, against {side_text(sides, 'bound')}"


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
    agrees = not (value < low or value > high)
    digits = _SIMULATED_DIGITS if agrees else DOUBLE_DIGITS
    return Simulated(
        method=estimate.method,
        trials=estimate.trials,
        hits=estimate.hits,
        estimate=figure(scale * estimate.estimate, _SIMULATED_DIGITS),
        low=figure(low, digits),
        high=figure(high, digits),
        approximate=estimate.approximate,
        agrees=agrees,
        **({} if estimate.collapsed is None else {"collapsed": estimate.collapsed}),
    )
