"""The decision procedure for one case: compare the two sides at rising precision, and know when to stop.

`decide` takes an inequality `left <= right` and the model of a point (which gives each term its value there), and
returns the finding to record: an outcome, with the two sides. The sides are computed as balls (Arb's intervals, which
contain the true values), so disjoint balls decide the case for certain, and overlapping ones usually come apart at a
higher precision. The exception is a *coarse* ball: the methods for arbitrary formulas give some terms only a few
digits, or none, at any precision. Floats then give a second opinion.

1. Raise the precision until one of these is true (`_raise_precision`):
   - the limit of work (a count of computing steps, see `work_limits`) is reached;
   - the case is decided, and has the digits that were asked for;
   - the case is decided by coarse balls, which would gain no digits;
   - coarse balls decide nothing, and another attempt is not worth its cost;
   - the model has no higher precision to offer.
2. If the case is decided, and it depends on the paper's bias constant b, which is known only to lie in an interval,
   confirm it on that whole interval (`_confirmed`).
3. If the case is not decided, take the finding in floats if that decides it (`_fallen_back`). Mark a point that fails
   in floats and may meet the claim's condition `where` (`_marked_if_it_may_refute`).

Stopping too early can lose a decision, and cannot make a wrong one: each finding from balls is sound at its own
precision, and a finding from floats comes with a model in floats, whose evidence `judge` labels `numeric`. "Decided"
includes `inapplicable`.
"""

from typing import NamedTuple

from flint import arb

from bounds.balls import accuracy, rising_precisions
from bounds.runtime.work import OutOfWork, is_running_out
from bounds.symbols import L, L_or_zero
from verify.checking.digits import is_sharp, is_wide
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes.comparison import STOPPED, Finding, fails_regardless_of_conditions, finding_at
from verify.checking.outcomes.every_b import is_outcome_for_every_b
from verify.claims import Part
from verify.results.cases import UNSETTLED_CONDITION, UNSETTLED_VIOLATION

_COARSE_BITS = 20
"""A ball with fewer correct bits than this counts as coarse. It says when to stop, and when to ask floats."""

_RADIUS_OF_ROUNDING = 2.0**-30
"""A larger relative radius is put down to the method, and not to rounding. It too affects only when to stop."""

_AGREEMENT = 1e-7
"""The relative distance by which a value in floats may miss its ball, and still be used. No certified finding rests on
it."""

_DEPENDS_ON_B = "the outcome depends on where b lies between b and b_upper"


class Decision(NamedTuple):
    """A finding, with the model and the precision in bits that gave it.

    `in_floats` is the finding in floats at the same point, if one was made. It lends digits to a side whose ball is
    wide.
    """

    model: Model
    finding: Finding
    bits: int
    in_floats: Finding | None = None

    @property
    def is_measured(self) -> bool:
        """Whether the case has sides to record: it is neither inapplicable nor stopped by the limit of work."""
        return self.finding.outcome != "inapplicable" and self.finding is not STOPPED


class _Attempts(NamedTuple):
    """What came of raising the precision."""

    last: Decision
    """The last attempt, whatever it found."""
    decided: Decision | None
    """The last attempt that the limit of work did not stop, if it decided the case."""
    in_floats: Decision | None
    """The second opinion of floats, if coarse balls called for one and do not contradict it."""


def decide(part: Part, point: Model, digits: int) -> Decision:
    """Decide the part (one inequality) at a point, with `digits` correct digits of its left side if they can be had.

    The part must have its smaller side on the left, as `Part.upward` has.
    """
    # L is the law's least hazard rate. With no enclosure of it, balls could decide nothing.
    mentions_L = not part.symbols.isdisjoint({L, L_or_zero})
    if isinstance(point, SampleModel) and mentions_L and point.has_only_an_estimate_of_L:
        point = point.in_floats()
    attempts = _raise_precision(part, point, digits)
    if attempts.decided is not None:
        return _confirmed(part, attempts.decided, attempts.in_floats)
    return _marked_if_it_may_refute(part, _fallen_back(attempts.last, attempts.in_floats))


# Step 1: raising the precision


def _raise_precision(part: Part, point: Model, digits: int) -> _Attempts:
    """Compare the sides at each precision in turn, until there is a reason to stop."""
    decided: Decision | None = None
    in_floats: Decision | None = None
    precision_count = point.precision_count if point.certified else 1
    for number, bits in enumerate(rising_precisions(digits, precision_count)):
        with accuracy(bits):
            # If the part uses b, this gives b the lower end of its interval, and `depends_on_b` becomes true.
            model = point.at_b_met(part.symbols)
            attempt = Decision(model, finding_at(part, model), bits)
            is_out_of_work = attempt.finding is STOPPED
            if is_out_of_work:
                break

            is_coarse = _has_a_coarse_side(part, attempt)
            if attempt.finding.is_decided:
                decided = attempt
                would_gain_no_digits = is_coarse or is_sharp(attempt.finding.left, digits)
                if would_gain_no_digits:
                    break
                continue

            # An earlier attempt may have decided the case with too few digits, and balls need not narrow as the
            # precision rises. That finding is still sound, but only the last finished attempt counts. Dropping it can
            # lose a decision, and cannot make a wrong one.
            decided = None
            # A finding in floats never goes through step 2, so it must not decide a case that depends on b.
            if is_coarse and not model.depends_on_b:
                in_floats = in_floats or _second_opinion(part, attempt)
                if not _is_worth_another_attempt(attempt.finding, in_floats, is_first=number == 0):
                    break
    return _Attempts(attempt, decided, in_floats)


def _has_a_coarse_side(part: Part, attempt: Decision) -> bool:
    """Whether a side has few correct bits, and comes from methods that may not narrow it as the precision rises."""
    model = attempt.model
    if not (isinstance(model, SampleModel) and model.certified):
        return False
    # A shortcut is a built-in quantity's own fast method. Without one, the integrators for any formula are used.
    uses_general_methods = part.is_general or not model.takes_shortcuts
    return uses_general_methods and any(arb(side).rel_accuracy_bits() < _COARSE_BITS for side in attempt.finding.sides)


def _is_worth_another_attempt(in_balls: Finding, in_floats: Decision | None, is_first: bool) -> bool:
    """Whether to raise the precision after coarse balls decided nothing. The next attempt may cost seconds."""
    if in_floats and in_floats.finding.is_decided:
        return in_floats.finding.outcome == "violated"  # only balls can refute
    sides = [arb(side) for side in in_balls.sides]
    is_wider_than_rounding = any(side.rad() > _RADIUS_OF_ROUNDING * abs(side.mid()) > 0 for side in sides)
    return is_first and not is_wider_than_rounding


def _second_opinion(part: Part, in_balls: Decision) -> Decision | None:
    """Compare the sides in floats. Returns None if that cannot be done, or if the balls contradict the floats."""
    if not isinstance(in_balls.model, SampleModel):
        return None
    model = in_balls.model.in_floats()
    finding = finding_at(part, model)
    if finding is STOPPED:
        return None
    for ball, estimate in zip(map(arb, in_balls.finding.sides), map(arb, finding.sides), strict=True):
        if ball.is_finite() and not ball.overlaps(estimate * arb(1, _AGREEMENT)):
            return None
    return Decision(model, finding, in_balls.bits)


# Step 2: a case that was decided


def _confirmed(part: Part, decided: Decision, in_floats: Decision | None) -> Decision:
    """Confirm the outcome for every possible b, or else borrow from floats the digits that a coarse side lacks."""
    model, finding = decided.model, decided.finding
    with accuracy(decided.bits):
        if model.depends_on_b:
            try:
                is_confirmed = is_outcome_for_every_b(part, model, finding.outcome)
            except OutOfWork:
                return decided._replace(finding=STOPPED)
            if not is_confirmed:
                return decided._replace(finding=Finding("undecided", *finding.sides, reason=_DEPENDS_ON_B))
        # `exact` means that the two sides were shown to be equal.
        elif _has_a_coarse_side(part, decided) and _lacks_digits(finding) and not finding.exact:
            in_floats = in_floats or _second_opinion(part, decided)
    return decided._replace(in_floats=in_floats.finding) if in_floats else decided


def _lacks_digits(finding: Finding) -> bool:
    return any(arb(side).is_finite() and is_wide(side) for side in finding.sides)


# Step 3: a case that was not decided


def _fallen_back(undecided: Decision, in_floats: Decision | None) -> Decision:
    """Return the decision in floats if that decides the case, and else the undecided one.

    If work is running out, more of it might have let balls decide, so the reason says so. A true tie cannot be told
    from such a case, and gets the same reason.
    """
    if in_floats and in_floats.finding.is_decided:
        more_work_might_refute = is_running_out() and in_floats.finding.outcome == "violated"
        if more_work_might_refute:
            return in_floats._replace(finding=in_floats.finding._replace(reason=STOPPED.reason))
        return in_floats
    return undecided._replace(finding=STOPPED) if is_running_out() else undecided


def _marked_if_it_may_refute(part: Part, decision: Decision) -> Decision:
    """Mark a possible counterexample: a point that may lie inside `where`, and at which floats show a violation."""
    if decision.finding.cause != UNSETTLED_CONDITION or not isinstance(decision.model, SampleModel):
        return decision
    try:
        with accuracy():
            fails = fails_regardless_of_conditions(part, decision.model.in_floats())
    except OutOfWork:
        return decision._replace(finding=STOPPED)
    if not fails:
        return decision
    reason = f"floating point shows a violation, but {decision.finding.reason}"
    return decision._replace(finding=Finding("undecided", reason=reason, cause=UNSETTLED_VIOLATION))
