"""Deciding one `Holds` step of a printed proof: is this formula true for all values that meet its hypotheses?

First the step is evaluated at some points, where a certified counterexample makes it `refuted`. Then it is split into
goals, which are the formula itself and that each of its terms is defined. If SymPy or Z3 proves every goal, it is
`established`. Otherwise it is `sampled` if it was true at some points, and `open` if it could be evaluated at none, or
if its time ran out.

The work is done in a helper process, because only killing a process can stop SymPy at a time limit.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

import sympy as sp

from bounds.formulas.symbolic.signs import nonnegative, positive, vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, within
from verify.proofs.audit.counterexamples import PointwiseCheck
from verify.proofs.audit.definitions import Point
from verify.proofs.audit.steps import Holds

SECONDS = 40
"""The processor time for one step. A step that takes longer is left `open`."""

_ENOUGH_TRUE_POINTS = 150
"""The search for a counterexample stops after this many points at which the step is true. No proof rests on them."""

_SMOOTH_FUNCTIONS = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.erf, sp.erfc)
"""Each is infinitely differentiable wherever it is defined. An argument by Taylor's theorem relies on that."""


@dataclass(frozen=True)
class Decision:
    """What became of a step, and by what means. A refuted step has a `witness`: a value for each symbol, as text."""

    status: Literal["established", "refuted", "sampled", "open"]
    by: str
    witness: dict[str, str] | None = None


_unfinished: set[Holds] = set()


@cache
def decide(step: Holds) -> Decision:
    """Decide a step in the helper process, within `SECONDS`."""
    try:
        return within(SECONDS, _decide, step)
    except Unfinished as error:
        _unfinished.add(step)
        return Decision("open", str(error))


def was_cut_short(step: Holds) -> bool:
    """Whether `decide` has left the step open for a limit or a failure, so that another run might decide it."""
    return step in _unfinished


def _decide(step: Holds) -> Decision:
    from verify.proofs.audit.smt import Answer, follows  # only the helper process needs to load Z3

    statement = _worked_out(step.statement)
    goals = _goals(statement, step)
    pointwise = PointwiseCheck(statement, step.given)
    true_points = 0
    for point in pointwise.points():
        truth = pointwise.truth_at(point)
        if truth is False:
            return _refuted(pointwise, point)
        if truth is True:
            true_points += 1
        if true_points >= _ENOUGH_TRUE_POINTS:
            break

    goals_for_z3 = [goal for goal in goals if not _is_shown_by_sympy(goal)]
    for goal in goals_for_z3:
        # `follows` gives Z3 an unknown for each term that is not a quotient of polynomials, and a real for an integer.
        # So its proof is sound, but its counterexample may be spurious, and counts only if balls confirm it.
        answer = Answer(False, None) if goal is sp.false else follows(goal, step.given)
        if answer.is_proved:
            continue
        if answer.suspect_point and pointwise.fails_at(answer.suspect_point):
            return _refuted(pointwise, answer.suspect_point)
        if true_points:
            return Decision("sampled", f"true at {true_points} points")
        return Decision("open", "no method applies")
    return Decision("established", "Z3" if goals_for_z3 else "SymPy")


def _refuted(pointwise: PointwiseCheck, counterexample: Point) -> Decision:
    return Decision("refuted", "a certified witness", pointwise.witness_from(counterexample))


def _worked_out(statement: sp.Basic) -> sp.Basic:
    """Return a relation with the integrals and derivatives on each side done, but with the relation left undecided."""
    if not statement.is_Relational:
        return statement
    return statement.func(statement.lhs.doit(), statement.rhs.doit(), evaluate=False)


def _is_shown_by_sympy(goal: sp.Basic) -> bool:
    """Whether a goal follows from the signs of its symbols alone, with no use of the step's hypotheses."""
    if isinstance(goal, sp.Gt) and goal.rhs == 0:
        return positive(goal.lhs)
    if isinstance(goal, sp.Ne) and goal.rhs == 0:
        return positive(goal.lhs) or positive(-goal.lhs)
    if isinstance(goal, sp.Eq):
        return vanishes(goal.lhs - goal.rhs)
    return isinstance(goal, sp.Le | sp.Ge) and nonnegative(goal.gts - goal.lts)


# What has to be proved


def _goals(statement: sp.Basic, step: Holds) -> list[sp.Basic]:
    """Return goals that together establish the statement, if each follows from the step's hypotheses."""
    if step.from_zero is None:
        return [statement, *_domain_conditions(statement)]
    variable, order = step.from_zero
    return _goals_for_taylor(statement, step.given, variable, order)


def _goals_for_taylor(
    inequality: sp.Basic, given: tuple[sp.Basic, ...], variable: sp.Symbol, order: int
) -> list[sp.Basic]:
    """Return the goals of a proof by Taylor's theorem at variable = 0, or the goal "false" if that does not apply.

    The slack is the larger side less the smaller. If its derivatives below some order are at least 0 at 0, and the one
    of that order is at least 0 all along the interval from 0 to the variable, then the slack is at least 0 too. So the
    slack must be smooth on that interval, at 0 as well.

    Each goal is proved for all values that meet the hypotheses. It covers the inside of the interval only if the
    hypotheses stay true there, which is why that is a goal too.
    """
    slack = inequality.gts - inequality.lts
    if not (isinstance(inequality, sp.Le | sp.Ge) and variable.is_nonnegative and _is_elementary(slack)):
        return [sp.false]
    hypotheses_persist = [_stays_true(hypothesis, variable) for hypothesis in given if hypothesis.has(variable)]
    smooth_here = list(_domain_conditions(inequality, must_be_smooth=True))
    smooth_at_zero = [
        goal.func(goal.lhs.subs(variable, 0), goal.rhs.subs(variable, 0), evaluate=False) for goal in smooth_here
    ]
    derivatives = [slack.diff(variable, lower_order).subs(variable, 0) for lower_order in range(order)]
    derivatives.append(slack.diff(variable, order))
    signs = [sp.Le(0, derivative, evaluate=False) for derivative in derivatives]
    return [*hypotheses_persist, *smooth_here, *smooth_at_zero, *signs]


def _stays_true(hypothesis: sp.Basic, variable: sp.Symbol) -> sp.Basic:
    """Return a goal which shows that a hypothesis stays true as the variable falls toward 0.

    For a smooth strict inequality, the goal is that its slack (the larger side less the smaller) does not shrink as the
    variable falls. For any other hypothesis, it is the hypothesis itself at variable/(1 + s), for an arbitrary s > 0.

    The first kind of goal is shown only where all the hypotheses hold, but that is not circular. Lower the variable to
    the first value at which a strict hypothesis fails. Its slack has not shrunk on the way and is continuous, so it is
    still positive there, which is a contradiction.
    """
    is_smooth_and_strict = (
        isinstance(hypothesis, sp.Lt | sp.Gt)
        and _is_elementary(hypothesis)
        and not any(condition.has(variable) for condition in _domain_conditions(hypothesis))
    )
    if is_smooth_and_strict:
        return sp.Le(0, (hypothesis.lts - hypothesis.gts).diff(variable), evaluate=False)
    return hypothesis.xreplace({variable: variable / (1 + sp.Dummy("later", positive=True))})


def _is_elementary(expr: sp.Basic) -> bool:
    """Whether the only singularities of `expr` are those that `_domain_conditions` rules out."""
    return all(isinstance(call, _SMOOTH_FUNCTIONS) for call in expr.atoms(sp.Function, sp.Min, sp.Max, sp.Integral))


def _domain_conditions(statement: sp.Basic, must_be_smooth: bool = False) -> Iterator[sp.Basic]:
    """Yield what each division, root and logarithm needs to be defined. A root is defined at 0, but is not smooth."""
    for term in sorted(statement.atoms(sp.Pow, sp.log), key=sp.default_sort_key):
        if isinstance(term, sp.log):
            argument, *_ = term.args
            yield sp.Gt(argument, 0, evaluate=False)
        elif not term.exp.is_integer:
            base_may_be_zero = term.exp.is_positive and not must_be_smooth
            yield (sp.Ge if base_may_be_zero else sp.Gt)(term.base, 0, evaluate=False)
        elif not term.exp.is_nonnegative:
            yield sp.Ne(term.base, 0, evaluate=False)
