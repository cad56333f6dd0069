"""What Zhang and Ong's Theorems 4 and 8 say about one set of arms, as fields of the record that `bandit` returns.

Each theorem bounds the probability of error of Q-SAR, their bandit algorithm, by way of *complexities*, which say how
hard the best arms are to find: H for Theorem 4, and H_tilde and C for Theorem 8. Each is a maximum over the arms and
over their gaps. `bounds.bandit.complexity` has the formulas, and encloses them in balls. This file raises the
precision, and shows only the digits that a whole ball agrees on.

The formulas use each arm's bias constant b, a supremum over the sample size. Here it is the largest value that a scan
finds. The record's `b_is_lower_estimate` is set if that is not shown to be within 1% of the supremum.
"""

import sympy as sp
from flint import fmpq

from bounds import symbols
from bounds.balls import accuracy, to_digits
from bounds.bandit.complexity import BOUNDS, TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.maximum import Maximum
from bounds.bandit.schedule import Q_SAR, Policy
from bounds.bias.upper_bound import is_lower_estimate
from bounds.constants import expanded
from bounds.laws import SymbolicLaw
from verify.checking.models.bandits import why_no_complexity
from verify.results.experiments import Attained, Complexities
from verify.results.figures import Figure, figure, figure_from_text
from verify.results.record import Json

_NUMERIC_DIGITS = 6
"""The most digits that are shown if some law is known only in floats."""


def complexity_record(environment: Environment, digits: int = 15, symbolic: bool = False) -> Complexities:
    """Return the complexities, where each is attained, and the budget at which each theorem's bound falls below 1.

    With `symbolic`, their formulas are included. If they do not exist for these arms, the record says why.
    """
    reason = why_no_complexity(environment)
    if reason:
        return Complexities(H=None, H_tilde=None, C=None, why_no_H=reason, b_is_lower_estimate=False)
    if not all(isinstance(arm, SymbolicLaw) and arm.certifiable for arm in environment.kinds):
        digits = min(digits, _NUMERIC_DIGITS)

    with accuracy():
        complexity = Complexity(environment)
        maxima = {symbol: complexity.maximum(symbol) for symbol in TERMS}
        # A bound on a probability *bites*, or says something, from the least budget at which it is surely below 1.
        bites_at = {theorem: complexity.least_budget(theorem, fmpq(1)) for theorem in BOUNDS}
    attained = {
        symbol.name: Attained(
            arm=maximum.arm,
            name=environment.arms[maximum.arm].name,
            j=maximum.j,
            gap=_gap_figure(environment, symbol, digits),
            **(_formulas(environment, symbol, maximum) if symbolic else {}),
        )
        for symbol, maximum in maxima.items()
    }
    return Complexities(
        H=_value_figure(environment, symbols.H, digits),
        H_tilde=_value_figure(environment, symbols.H_tilde, digits),
        C=_value_figure(environment, symbols.C, digits),
        attained=attained,
        bites_at=bites_at,
        b_is_lower_estimate=any(is_lower_estimate(law, environment.tau) for law in complexity.laws),
    )


# A `Complexity` keeps the precision at which it was made, so these two make a new one at each precision.


def _value_figure(environment: Environment, symbol: sp.Symbol, digits: int) -> Figure:
    return figure_from_text(to_digits(lambda: Complexity(environment).maximum(symbol).value, digits), digits)


def _gap_figure(environment: Environment, symbol: sp.Symbol, digits: int) -> Figure:
    return figure_from_text(to_digits(lambda: Complexity(environment).maximum(symbol).gap, digits), digits)


def _formulas(environment: Environment, symbol: sp.Symbol, maximum: Maximum) -> dict[str, str]:
    """Return a complexity's term in general, and with the j, tau and L that attain its maximum."""
    arm = environment.arms[maximum.arm]
    known = {symbols.j: maximum.j, symbols.tau: sp.Rational(environment.tau)}
    if isinstance(arm, SymbolicLaw):
        known[symbols.L] = arm.L
    return {"general": str(TERMS[symbol]), "here": str(expanded(TERMS[symbol]).subs(known))}


def theorem_fields(environment: Environment, policy: Policy, budget: int, estimator: str) -> Json:
    """Return the theorems' bounds at this budget, as fields of a `PolicyError`.

    They are None unless the policy is Q-SAR with the paper's estimator, and the arms have complexities.
    """
    if policy is not Q_SAR or estimator != "paper" or why_no_complexity(environment):
        return {"bound": None, "bound_theorem8": None, "vacuous": None}
    with accuracy():
        complexity = Complexity(environment)
        theorem4 = complexity.bound("theorem4", budget)
        theorem8 = complexity.bound("theorem8", budget)
        # `vacuous` is about Theorem 4 alone. Balls compare as true only if that is sure, so a ball that holds 1 is
        # vacuous.
        return {"bound": figure(theorem4), "bound_theorem8": figure(theorem8), "vacuous": not theorem4 < 1}
