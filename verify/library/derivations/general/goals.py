"""Taking apart the inequality that a proof must show.

A claim's formula is written once, in its own file. A derivation reads the event or the exponent that it needs from
`p.goal` with these functions, and does not write it again. They prove nothing: if one picks the wrong term, the kernel
(the proof checker) refuses the step that uses it.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import Expr, exp

from verify.proofs.formulas import AtMost, Formula, If, Refused, conjuncts
from verify.proofs.theory.terms import P


def event_in(goal: Formula) -> Formula:
    """Return the event A, for a goal with a conjunct P(A) ≤ bound. Raise `Refused` if it has none."""
    for part in conjuncts(goal):
        if isinstance(part, AtMost) and isinstance(part.left, P):
            return part.left.event
    raise Refused("it does not bound a chance")


def rate_in(goal: Formula) -> Expr:
    """Return the rate r, for a goal of the form … ≤ c·exp(−r)."""
    factors = goal.right.as_ordered_factors()
    return -sum(factor.exp for factor in factors if isinstance(factor, exp))


def where_finite(goal: Formula) -> Formula:
    """Return what a goal says if the mean in its bound is finite.

    A goal whose bound may be infinite ends in "if that mean is finite, then the inequality". Any other goal is returned
    whole.
    """
    last_part = conjuncts(goal)[-1]
    return last_part.conclusion if isinstance(last_part, If) else goal
