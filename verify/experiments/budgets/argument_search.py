"""The least budget at which some bound on Q-SAR's error is certified to be at most delta.

Q-SAR is the paper's bandit algorithm, and its budget is its number of pulls. The bounds hold for all arms that fit a
`Knowledge`, which is what one *standard* of `plan` takes as known about them.

An *argument* is one way of bounding the error. `decision`, `midpoint` and `crossing` are those of
`bounds.planning.first_error`, from the tightest to the loosest, and `union` is the union bound of the paper's proof of
Theorem 4. For each, a search in floats proposes a budget, and it counts only once the bound has been enclosed in balls
there. So the searches and the constants affect only how small a budget is found.
"""

import math
from functools import cache, cached_property, partial
from typing import NamedTuple

from flint import arb

from bounds.balls import exact
from bounds.planning.arithmetic import FloatOrBall
from bounds.planning.budgets import certified_budget, crossing_budgets, lowest_nearby
from bounds.planning.first_error import ARGUMENTS, FirstError, FirstErrorOnward
from bounds.planning.larger_budgets import safe_from
from bounds.planning.obstacles import why_no_budget
from bounds.planning.union import UnionBound
from verify.experiments.budgets.knowledge import Knowledge
from verify.experiments.budgets.question import Question, no_budget
from verify.results.experiments import Basis
from verify.results.figures import ceiling_figure

_TIGHTEST, *_LOOSER = ARGUMENTS

_JAGGED_BELOW = 10_000
"""Below this budget, rounded ranks make a bound so jagged that budgets below the first one found are tried too."""

_FEW_ARMS, _PATIENCE_WITH_FEW_ARMS, _PATIENCE = 8, 12, 4
"""That downward scan ends once 4 budgets in a row fail. With at most 8 arms a bound is cheap, and it takes 12."""


class Budgets(NamedTuple):
    """The answer for one standard."""

    least: Basis
    by_argument: dict[str, int | None]
    """The budget by each argument that was carried through, or None where one gave no budget."""


def arguments_asked_for(question: Question) -> list[str]:
    """Return the arguments that an answer always lists. `union` needs exact quantiles, which `population` lacks."""
    if not question.all_arguments:
        return [_TIGHTEST]
    return list(ARGUMENTS) if question.standard == "population" else [*ARGUMENTS, "union"]


def least_certified_budget(question: Question, knowledge: Knowledge) -> Budgets:
    """Return the least budget over the arguments, with what it rests on, and the budget by each."""
    environment = question.given.environment
    search = _Search(question, knowledge)
    budgets = search.budgets_by_argument()
    in_order = {argument: budgets[argument] for argument in (*ARGUMENTS, "union") if argument in budgets}
    best_argument = min(budgets, key=lambda argument: budgets[argument] or math.inf)
    budget = budgets[best_argument]
    if budget is None:
        return Budgets(no_budget(why_no_budget(environment, knowledge.profiles, question.estimator)), in_order)

    all_safe_from = None  # the budget from which every larger one meets delta too
    if question.and_larger:
        # The error need not fall as the budget grows, since ranks are rounded. `FirstErrorOnward` gives a bound that
        # holds at a budget and at all larger ones. `safe_from` finds where that meets delta, and then goes down from
        # there for as long as each budget is certified by itself.
        onward = FirstErrorOnward(environment, knowledge.profiles, question.estimator)
        all_safe_from = safe_from(onward, question.delta, budget, partial(search.is_certified, best_argument))
    # The bound was enclosed in balls, but is only as sure as the profiles. `knowledge.is_certified` says whether those
    # too are enclosed or proved, and not just estimated in floats.
    basis = Basis(
        budget=budget,
        safe_from=all_safe_from,
        guarantee=knowledge.is_certified,
        evidence="certified" if knowledge.is_certified else "numeric",
        error_at_most=ceiling_figure(search.bound_in_balls(best_argument, budget)),
        rests_on=knowledge.rests_on,
        argument=best_argument,
    )
    return Budgets(basis, in_order)


class _Search:
    """The searches for one question. Bounds are costly and are asked for repeatedly, so each is kept."""

    def __init__(self, question: Question, knowledge: Knowledge) -> None:
        self._question = question
        self._environment = question.given.environment
        # An arm's profile bounds the tails of its estimate, for every law that fits what is known of the arm.
        self._profiles = knowledge.profiles
        self._target = float(question.delta)
        self._first_error = FirstError(self._environment, self._profiles, question.estimator)
        self._bound = cache(self._compute_bound)

    def budgets_by_argument(self) -> dict[str, int | None]:
        """Return the certified budget by each argument that was asked for or may win. None means that it gave none."""
        question = self._question
        least = question.least_budget
        guess = self._first_error.guess(least, self._target)
        tightest_budget = self._certify(_TIGHTEST, self._propose(_TIGHTEST, least, guess))
        budgets = {_TIGHTEST: tightest_budget}

        if question.standard != "population":
            proposal = self._propose("union", least, guess=tightest_budget or least)
            may_win = (proposal or math.inf) < (tightest_budget or math.inf)
            if question.all_arguments or may_win:
                budgets["union"] = self._certify("union", proposal)

        # The looser arguments bound larger events, so they cannot win, and their searches start from the tightest's.
        if question.all_arguments:
            for argument in _LOOSER:
                proposal = None
                if tightest_budget is not None:
                    proposal = self._propose(argument, least=tightest_budget, guess=2 * tightest_budget)
                budgets[argument] = self._certify(argument, proposal)
        return budgets

    def bound_in_balls(self, argument: str, budget: int) -> arb:
        return self._bound(argument, budget, certified=True)

    def is_certified(self, argument: str, budget: int) -> bool:
        """Whether the argument shows, in balls, that the error at this budget is at most delta."""
        return bool(self.bound_in_balls(argument, budget) <= exact(self._question.delta))

    def _propose(self, argument: str, least: int, guess: int) -> int | None:
        """Return a budget of `least` or more at which the bound meets delta in floats, or None if none does."""

        def float_bound(budget: int) -> float:
            return self._bound(argument, budget, certified=False)

        meeting = crossing_budgets(least, float_bound, self._target, guess).meeting
        if meeting is None or meeting >= _JAGGED_BELOW:
            return meeting
        patience = _PATIENCE_WITH_FEW_ARMS if self._environment.K <= _FEW_ARMS else _PATIENCE
        return lowest_nearby(least, meeting, lambda budget: float_bound(budget) <= self._target, patience)

    def _certify(self, argument: str, proposal: int | None) -> int | None:
        """Return a certified budget at the proposal or somewhat above it, or None if there is none."""
        if proposal is None:
            return None
        return certified_budget(proposal, partial(self.is_certified, argument))

    def _compute_bound(self, argument: str, budget: int, *, certified: bool) -> FloatOrBall:
        if argument == "union":
            return self._union.bound(budget, certified=certified)
        # The bound is true whatever the target is, which only sets how finely it is computed.
        return self._first_error.bound(budget, self._target, argument, certified=certified)

    @cached_property
    def _union(self) -> UnionBound:
        return UnionBound(self._environment, self._profiles, self._question.estimator)
