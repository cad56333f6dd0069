"""Deciding one case: compare the two sides at rising precision, then let simulation witness the left."""

import shlex
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import Real, accuracy, ladder, log10
from bounds.formulas.program import evaluate, holds
from bounds.numbers import spelled
from simulations.intervals import FALSE_ALARM
from simulations.order import Estimate
from verify.claim import Claim, Part
from verify.equality import sides_are_equal
from verify.every_b import stands
from verify.monotone import HOLDING_B
from verify.records import DOUBLE_DIGITS, Case, Record, ceiling_figure, figure, parameter_figure
from verify.request import MAX_CASES, Params, Request
from verify.settings.base import Model

ALPHA = FALSE_ALARM / MAX_CASES
"""Each interval's share of the false-alarm budget. It is fixed, so a case reads the same in any sweep."""

_SPARE_DIGITS = 3
_NUMERIC_MARGIN = 1e-7
_LOOSEST = 1e15
_DEPENDS_ON_B = "the outcome depends on where b lies between b and b_upper"


@dataclass(frozen=True)
class _Finding:
    outcome: str
    left: Real
    right: Real
    exact: bool = False
    reason: str | None = None


def judge(claim: Claim, part: Part, subject: Any, params: Params, request: Request) -> Case:
    """The record of one case."""
    model = claim.setting.model(subject, params, request)
    shown = {name: parameter_figure(value) for name, value in model.params.items()}
    case = Case(part.name, subject.name, shown, "inapplicable", model.evidence(claim.assumes))
    if reason := model.unmet(claim.assumes, part.symbols):
        return _labelled(replace(case, reason=reason))
    digits = request.digits if model.certified else min(request.digits, 9)
    for bits in ladder(digits, rungs=model.rungs if model.certified else 1):
        with accuracy(bits):
            found = _find(part, model)
            if found.outcome != "undecided" and _sharp(found.left, digits):
                break
    with accuracy(bits):
        if found.outcome != "undecided" and part.symbols & HOLDING_B and not stands(part, model, found.outcome):
            found = replace(found, outcome="undecided", exact=False, reason=_DEPENDS_ON_B)
        if found.outcome == "inapplicable":
            return _labelled(replace(case, reason=found.reason))
        case = _with_figures(case, found, model, part, digits)
        if request.trials and (estimate := model.simulate(part.sides[0], repr((case.dist, shown)), ALPHA)):
            case = replace(case, simulated=_witness(estimate, arb(found.left)))
            open_case = case.outcome == "undecided" and not part.symbols & HOLDING_B
            if open_case and not estimate.approximate and arb(found.right) < estimate.low:
                case = replace(case, outcome="violated", evidence="simulated", reason=None)
    if case.outcome == "violated":
        case = replace(case, replay=replay_command(claim, part, subject, params, request))
    return _labelled(case)


def _labelled(case: Case) -> Case:
    """Balls that settled nothing certify nothing."""
    unsettled = case.outcome in ("inapplicable", "undecided") and case.evidence == "certified"
    return replace(case, evidence="none") if unsettled else case


def replay_command(claim: Claim, part: Part, subject: Any, params: Params, request: Request) -> str | None:
    """The command that checks this one case, if the command line can name the claim and the subject."""
    flags = claim.setting.flags(subject)
    if claim.command is None or flags is None:
        return None
    words = [*claim.command, *(["--part", part.name] if claim.origin != "user" else []), *flags]
    words += [word for name, value in params.items() for word in (f"--{name}", spelled(value))]
    if request.forced_floor:
        words += ["--assume-L", spelled(request.forced_floor)]
    return shlex.join(["python", "-m", "verify", *words])


def _find(part: Part, model: Model) -> _Finding:
    for condition, cause in (
        (part.condition, "the statement needs"),
        (part.defined, "a formula is undefined: it needs"),
    ):
        applies = holds(condition, model.lookup)
        if applies is None:
            return _Finding(
                "undecided", arb.nan(), arb.nan(), reason=f"it was not settled whether {sp.sstr(condition)}"
            )
        if not applies:
            failing = (clause for clause in sp.And.make_args(condition) if holds(clause, model.lookup) is False)
            reason = f"{cause} {' and '.join(map(_spelled_out, failing))}"
            return _Finding("inapplicable", arb.nan(), arb.nan(), reason=reason)
    return _compare(part, model)


def _spelled_out(clause: sp.Basic) -> str:
    return f"{clause.lhs} {clause.rel_op} {clause.rhs}" if clause.is_Relational else sp.sstr(clause)


def _sharp(value: Real, digits: int) -> bool:
    """Whether more precision would add nothing that a reader could use."""
    ball = arb(value)
    needed = digits - _SPARE_DIGITS if digits <= DOUBLE_DIGITS else digits + _SPARE_DIGITS
    return not ball.is_finite() or log10(ball) < -1e6 or ball.rel_accuracy_bits() > 3.33 * needed


def _compare(part: Part, model: Model) -> _Finding:
    left, right = (evaluate(side, model.lookup) for side in part.sides)
    if right == arb.pos_inf() or (part.bounds_probability and right >= 1):
        return _Finding("vacuous", left, right)
    if not model.certified and abs(arb(left - right)) < _NUMERIC_MARGIN * abs(arb(right)):
        return _Finding("undecided", left, right, reason="the sides are too close for floating point")
    if left == right:
        return _Finding("holds", left, right, exact=model.certified)
    if left > right or left < right:
        return _Finding("holds" if left < right and not part.equality else "violated", left, right)
    if model.certified and sides_are_equal(part, model):
        return _Finding("holds", left, right, exact=True)
    known = arb(left).is_finite() and arb(right).is_finite()
    reason = "the sides overlap at the highest precision" if known else "a side is undefined or could not be bounded"
    return _Finding("undecided", left, right, reason=reason)


def _with_figures(case: Case, found: _Finding, model: Model, part: Part, digits: int) -> Case:
    value, ceiling = figure(found.left, digits), False
    wide = model.rungs == 1 and not _sharp(found.left, digits)
    if (value is None or wide) and (most := ceiling_figure(found.left, part.bounds_probability)) is not None:
        value, ceiling = most, True
    details = {name: figure(number, digits) for name, number in model.details(part.symbols).items()}
    reason = found.reason or ("the value is infinite" if found.left == arb.pos_inf() else None)
    return replace(
        case,
        outcome=found.outcome,
        evidence="symbolic" if found.exact and case.evidence == "certified" else case.evidence,
        value=value,
        value_is_ceiling=ceiling,
        bound=figure(found.right, digits),
        looseness=None if found.outcome == "undecided" else _looseness(arb(found.left), arb(found.right), found.exact),
        reason=reason,
        details=details or None,
        b_is_lower_estimate=bool(part.symbols & HOLDING_B) and model.b_is_lower_estimate,
    )


def _looseness(left: arb, right: arb, equal: bool) -> float | None:
    if equal or not (left.is_finite() and right.is_finite() and right > 0 and left.upper() > 0):
        return 0.0 if equal else None
    size = float((right / left.upper()).mid().log() / arb.const_log10())
    return float(f"{max(min(size, _LOOSEST), -_LOOSEST):.6g}")


def _witness(estimate: Estimate, value: arb) -> Record:
    scale = arb(estimate.log_scale).exp()
    low, high = scale * estimate.low, scale * estimate.high
    return {
        "method": estimate.method,
        "trials": estimate.trials,
        "hits": estimate.hits,
        "estimate": figure(scale * estimate.estimate, 9),
        "low": figure(low, 9),
        "high": figure(high, 9),
        "approximate": estimate.approximate,
        "agrees": not (value < low or value > high),
    }
