"""A budget at which Q-SAR is guaranteed to err with probability at most delta, by one standard of `plan`.

Q-SAR is the bandit algorithm of Zhang and Ong's paper, and its *budget* is its number of pulls. A *standard* says how
much is taken as known about the arms.

The standard `paper` solves the bound of Theorem 4 for the budget. That bound grows with each arm's bias constant b, the
supremum over n of n·|bias| of its empirical quantile. So the budget is a guarantee only if every b is replaced by a
proved upper bound. The other standards put what they know of the arms (`budgets.knowledge`) into our own bounds, and
search for the least budget (`budgets.argument_search`).
"""

import math
from fractions import Fraction
from typing import NamedTuple

from bounds.balls import accuracy, exact
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import log_bar
from bounds.bias.upper_bound import b_upper
from bounds.laws import Law
from verify.checking.models.bandits import why_no_complexity
from verify.experiments.budgets.argument_search import arguments_asked_for, least_certified_budget
from verify.experiments.budgets.knowledge import knowledge_of
from verify.experiments.budgets.question import Question, no_budget
from verify.results.experiments import Argument, Basis

_BITS = 32
"""The accuracy of the balls in our own bounds. Any value gives true bounds, and a lower one gives wider balls."""


class Guarantee(NamedTuple):
    """The budget by one standard, and the budget by each bound on the error that was carried through."""

    basis: Basis
    arguments: list[Argument]


class TheoremBudget(NamedTuple):
    """The budget that one of the paper's theorems asks for."""

    budget: int
    is_certified: bool
    """Whether it rests on a proved upper bound for every arm's b. If not, it uses lower estimates of them all."""


def guaranteed_budget(question: Question) -> Guarantee:
    """Return the least budget that the question's standard gives, or the reason why it gives none."""
    if question.standard == "paper":
        return Guarantee(_by_theorem4(question), [])

    with accuracy(_BITS):
        knowledge_or_reason = knowledge_of(question.given, question.standard)
        if isinstance(knowledge_or_reason, str):
            basis = no_budget(knowledge_or_reason)
            budgets: dict[str, int | None] = dict.fromkeys(arguments_asked_for(question))
        else:
            basis, budgets = least_certified_budget(question, knowledge_or_reason)
    arguments = [Argument(argument=name, standard=question.standard, budget=budget) for name, budget in budgets.items()]
    return Guarantee(basis, arguments)


def _by_theorem4(question: Question) -> Basis:
    environment = question.given.environment
    reason = why_no_complexity(environment)
    if reason:
        return no_budget(reason)
    if question.estimator != "paper":
        return no_budget("Theorem 4 is about the paper's estimator")

    budget, is_certified = theorem_budget(environment, "theorem4", question.delta)
    rests_on = "Theorem 4: Assumptions 1 and 2, and each arm's L, b and gap"
    if not is_certified:
        rests_on += "; b is a lower estimate"
    return Basis(
        budget=budget,
        safe_from=budget,  # the theorem's bound falls as the budget grows
        guarantee=is_certified,
        evidence="certified" if is_certified else "numeric",
        rests_on=rests_on,
    )


def theorem_budget(environment: Environment, theorem: str, delta: Fraction) -> TheoremBudget:
    """Return the least budget at which `theorem4` or `theorem8` applies and bounds the error by delta."""
    upper_bounds = {law: b_upper(law, environment.tau) for law in environment.kinds if isinstance(law, Law)}
    proved_b = {law: exact(upper_bound) for law, upper_bound in upper_bounds.items() if upper_bound}
    is_certified = len(proved_b) == len(upper_bounds)
    with accuracy():
        # Given None in place of each arm's b, `Complexity` uses the largest n·|bias| that a scan meets, which is at
        # most b.
        complexity = Complexity(environment, proved_b.__getitem__ if is_certified else None)
        # The log of the bound is linear in the budget. This solves for delta in balls, and rounds the upper end up.
        budget = complexity.least_budget(theorem, exact(delta))
    if theorem == "theorem4":  # it has a condition on the budget, and Theorem 8 has none
        K = environment.K
        # At a budget N, the first phase pulls each arm ceil((N - K)/(K·log_bar)) times, where log_bar is
        # 1/2 + (1/2 + ... + 1/K). The proof needs 4/(1 - tau) pulls, which gives this N. The paper prints it without
        # the first factor K (erratum `theorem4-budget`).
        least_allowed = math.ceil(4 * K * log_bar(K) / (1 - environment.tau)) + K
        budget = max(budget, least_allowed)
    return TheoremBudget(budget, is_certified)
