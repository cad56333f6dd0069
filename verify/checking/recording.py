"""From a finding to the record of its case, a `verify.results.cases.Case`.

A *case* is one inequality of a claim (a *part*) at one point, and its *finding* is the outcome with the two sides.

A record claims no more than was shown. A side is rounded to its correct digits, and is given as an interval if it has
few. A figure that is only an estimate inside that interval, or only an upper bound, is flagged. Evidence is `certified`
only where exact values or balls (intervals that contain the true values) decided the case.

A finding is about `part.upward`: the inequality with its smaller side on the left, in which P(A) ≥ 1 − δ has become
P(not A) ≤ δ. The record has the sides as *typed*, that is as the claim states them: the left as `value` and the right
as `bound`.

The outcome is the finding's, with one exception: a simulation can show an undecided case to be violated.
"""

import math
from typing import NamedTuple

from flint import arb

from bounds.balls import Real, fraction
from bounds.formulas.infinities import is_infinite
from reports.wording.sides import side_text
from simulations.order.estimate import Estimate
from verify.checking.digits import (
    FEW_DIGITS,
    digits_to_differ,
    figure_inside,
    figure_of_estimate,
    is_much_sharper,
    is_sharp,
    is_wide,
)
from verify.checking.models.base import Model
from verify.checking.outcomes.comparison import Finding, sides_as_typed
from verify.checking.tail_bounds import radius_of
from verify.claims import Part
from verify.claims.quantities import Probability
from verify.results.cases import Case, Simulated
from verify.results.figures import DOUBLE_DIGITS, Figure, ceiling_figure, figure, interval_figures, parameter_figure

# These constants affect only how a record reads.

_SIMULATED_DIGITS = 9
_DIFFERENCE_DIGITS = 6

_LOOSEST = 1e15
"""The looseness, which is the log10 of a ratio, is clipped to this size."""

_LARGEST_FLOAT_EXPONENT = 600
"""exp(x) is a double with room to spare if |x| is below this."""


class Simulations(NamedTuple):
    """The simulated estimate of each side as typed. It is None for a side that was not simulated."""

    left: Estimate | None
    right: Estimate | None


NOT_SIMULATED = Simulations(None, None)


class _Side(NamedTuple):
    """One side as a case records it."""

    figure: Figure
    interval: list[Figure] | None = None
    is_estimate: bool = False
    """Whether the figure comes from floats, while the interval comes from balls."""
    is_ceiling: bool = False
    """Whether the figure is only an upper bound."""


def unmeasured_case(part: Part, population: str, model: Model, finding: Finding, evidence: str) -> Case:
    """Return the record of a case that has no sides: it is inapplicable, or the limit of work stopped it."""
    return Case(
        part.name,
        population,
        _parameter_figures(part, model, finding),
        finding.outcome,
        _evidence_for(finding, evidence),
        reason=finding.reason,
        cause=finding.cause,
    )


def measured_case(
    part: Part,
    population: str,
    model: Model,
    finding: Finding,
    evidence: str,
    simulations: Simulations,
    digits: int,
    in_floats: Finding | None = None,
) -> Case:
    """Return the record of a case whose sides were computed.

    `evidence` is the best that the model can give. `in_floats` lends its digits to a side whose ball is wide.
    """
    left, right = map(arb, sides_as_typed(part, finding))
    difference = _difference(part, finding)
    value, bound = _recorded_sides(part, model, finding, digits, in_floats, must_differ=bool(difference))

    details = model.details(part.symbols)
    if part.is_complement:
        details |= {"complement": finding.left, "complement_bound": finding.right}

    outcome = finding.outcome
    evidence = _evidence_for(finding, evidence)
    reason = _reason(part, finding, left, right, digits)
    if outcome == "undecided" and _simulation_shows_violation(part, model, simulations.left, right):
        outcome, evidence, reason = "violated", "simulated", None

    return Case(
        part.name,
        population,
        _parameter_figures(part, model, finding),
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
        looseness=_looseness(finding),
        reason=reason,
        cause=finding.cause,
        details={name: figure(number, digits) for name, number in details.items()} or None,
        simulated=_simulation_record(simulations.left, left) if simulations.left else None,
        simulated_bound=_simulation_record(simulations.right, right) if simulations.right else None,
        b_is_lower_estimate=model.b_is_lower_estimate,
        radius=radius_of(part, model),
    )


def _parameter_figures(part: Part, model: Model, finding: Finding) -> dict[str, Figure]:
    """Return the point's parameters. One that an equality fixes is exact if rational, and else has 15 digits."""
    figures = {name: parameter_figure(value) for name, value in model.params.items()}
    if finding.outcome in ("inapplicable", "undecided"):  # the solution may not exist
        return figures
    for name, formula in part.fixed:
        value = model.value(formula)
        figures[name] = figure(value) if isinstance(value, arb) else parameter_figure(fraction(value))
    return figures


def _evidence_for(finding: Finding, best_evidence: str) -> str:
    """Return the case's evidence. Balls that decided nothing certify nothing, and a tie is settled symbolically."""
    if best_evidence != "certified":
        return best_evidence
    if finding.outcome in ("inapplicable", "undecided"):
        return "none"
    # `exact` says that the two sides were shown to be exactly equal.
    return "symbolic" if finding.exact else "certified"


# The two sides


def _recorded_sides(
    part: Part, model: Model, finding: Finding, digits: int, in_floats: Finding | None, must_differ: bool
) -> tuple[_Side, _Side]:
    """Return the left and the right side as typed. If they `must_differ`, they get enough digits to show that."""
    left, right = sides_as_typed(part, finding)
    left_in_floats, right_in_floats = sides_as_typed(part, in_floats) if in_floats else (None, None)
    left_is_probability = isinstance(part.left, Probability)
    value = _recorded_side(left, digits, left_in_floats, left_is_probability)
    bound = _recorded_side(right, digits, right_in_floats, isinstance(part.right, Probability))

    # Only a bandit's model has one precision: its error is known only to lie between a lower and an upper bound.
    is_wide_at_any_precision = model.precision_count == 1 and not is_sharp(left, digits)
    if value.figure is None or is_wide_at_any_precision:
        value = _with_ceiling(value, arb(left), left_is_probability)

    needed = digits_to_differ(left, right) if must_differ else 0
    if needed > digits:
        return _with_long_interval(value, left, needed), _with_long_interval(bound, right, needed)
    return value, bound


def _recorded_side(value: Real, digits: int, estimate: Real | None = None, probability: bool = False) -> _Side:
    """Return one figure if the value has enough correct digits, and else an interval with the best figure inside it.

    `estimate` is the same value from floats. The interval of a `probability` is cut to [0, 1].
    """
    shown = figure(value, digits)
    if shown is not None and not is_wide(value, digits):
        return _Side(shown)
    interval = interval_figures(value)
    if not interval:
        return _Side(shown, interval)
    ball = arb(value)
    if probability:
        low, high = interval
        interval = [low if ball > 0 else 0.0, high if ball < 1 else 1.0]
    if estimate is not None and is_much_sharper(arb(estimate), ball):
        shown = figure_of_estimate(arb(estimate), digits)
        return _Side(figure_inside(interval, shown, arb(estimate)), interval, is_estimate=True)
    return _Side(figure_inside(interval, shown, ball), interval)


def _with_ceiling(side: _Side, value: arb, probability: bool) -> _Side:
    """Replace the side's figure by an upper bound on the value, if there is one."""
    ceiling = ceiling_figure(value, probability)
    if ceiling is None:
        return side
    # That figure bounds the absolute value, which says little about a negative number.
    if value.mid() < 0 and (ends := interval_figures(value, FEW_DIGITS)):
        _, ceiling = ends
    return side._replace(figure=ceiling, is_estimate=False, is_ceiling=True)


def _with_long_interval(side: _Side, value: Real, digits: int) -> _Side:
    """Give the side an interval with at least `digits` digits, unless its figure is an estimate from floats."""
    if side.is_estimate:
        return side
    return side._replace(interval=interval_figures(value, max(digits, DOUBLE_DIGITS)))


def _difference(part: Part, finding: Finding) -> list[Figure] | None:
    """Return the ends of the left side minus the right, as typed, or None unless the outcome says that they differ."""
    holds_strictly = finding.outcome == "holds" and part.relation in ("<", ">")
    if finding.exact or not (finding.outcome == "violated" or holds_strictly):
        return None
    # For > and ≥ the finding has the sides exchanged, or has P(not A) and δ. Either way its right minus its left is the
    # typed difference, since δ − P(not A) = P(A) − (1 − δ).
    excess = arb(finding.left - finding.right if part.relation.startswith("<") else finding.right - finding.left)
    if not excess.is_finite() or excess.contains(0):
        return None
    return interval_figures(excess, _DIFFERENCE_DIGITS)


def _looseness(finding: Finding) -> float | None:
    """Return log10 of the side that is claimed to be larger, over the other. None if that ratio is not known."""
    if finding.outcome == "undecided":
        return None
    if finding.exact:
        return 0.0
    smaller, larger = map(arb, finding.sides)
    if not (smaller.is_finite() and larger.is_finite()):
        return None
    # The top of the ball gives a ratio even if the ball reaches 0, and errs toward calling the claim tight.
    top_of_smaller = smaller.upper()
    if not (larger > 0 and top_of_smaller > 0):
        return None
    log_ratio = float((larger / top_of_smaller).mid().log()) / math.log(10)
    return float(f"{max(min(log_ratio, _LOOSEST), -_LOOSEST):.6g}")


# The reason


def _reason(part: Part, finding: Finding, left: arb, right: arb, digits: int) -> str | None:
    """Return the sentence that explains the case, if its figures need one. `left` and `right` are as typed."""
    if finding.reason:
        return finding.reason
    if is_infinite(left):
        return "the value is infinite"
    if is_infinite(right):
        return "the bound is infinite"
    if part.is_complement and finding.outcome == "violated":  # both sides as typed may print as 1
        return f"the opposite event has chance {_opposite_event_against_its_bound(finding, digits)}"
    return None


def _opposite_event_against_its_bound(finding: Finding, digits: int) -> str:
    """Return the two sides of a violated P(not A) ≤ δ as text."""
    probability = _recorded_side(finding.left, digits, probability=True)
    bound = _recorded_side(finding.right, digits)
    excess = arb(finding.left - finding.right)
    record = {
        "outcome": finding.outcome,
        "value": probability.figure,
        "value_interval": probability.interval,
        "bound": bound.figure,
        "bound_interval": bound.interval,
        "difference": interval_figures(excess, _DIFFERENCE_DIGITS) if excess > 0 else None,
    }
    return f"{side_text(record, 'value')}, against {side_text(record, 'bound')}"


# The simulations


def _simulation_shows_violation(part: Part, model: Model, of_left: Estimate | None, right: arb) -> bool:
    """Whether an exact confidence interval for the left side lies wholly on the wrong side of the right.

    The verdict is wrong only if that interval misses. `judge` gives each case such a small probability of a miss that
    they add up to at most `FALSE_ALARM`, 1e-6, over the largest grid that a claim may have.

    This never decides a case that depends on the bias constant b, as it was simulated at only one possible value of b.
    """
    if of_left is None or of_left.approximate or model.depends_on_b:
        return False
    # Only an approximate estimate has a `log_scale`, so these ends need no scaling.
    return bool(right < of_left.low if part.relation.startswith("<") else right > of_left.high)


def _simulation_record(estimate: Estimate, computed: arb) -> Simulated:
    """Return the record of a simulation, which says whether its interval meets the computed value."""
    if abs(estimate.log_scale) < _LARGEST_FLOAT_EXPONENT:
        scale = math.exp(estimate.log_scale)
    else:
        scale = arb(estimate.log_scale).exp()
    low, high = (scale * end if math.isfinite(end) else arb(end) for end in (estimate.low, estimate.high))
    agrees = not (computed < low or computed > high)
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
