"""Reading an event as one or two tails of an order statistic or a spacing, for the proof search.

The lemmas of the library bound events of the form "X(k) ≥ threshold" or "X(k) ≤ threshold", where X(k) is the k-th
largest draw, and likewise for the spacing S(k) = X(k) - X(k + 1). A user may write |X(k) - E[X(k)]| > r, or
2·X(k) - 1 ≥ r. `tails_of` solves such an event for its statistic.

This only guesses: it may take a factor's sign from how the factor is written. That is safe, because the kernel (the
proof checker) later checks each implication. `Order` and `Spacing` are its terms for X and S, and a term is random if
it has the variable `OUTCOME`.
"""

from dataclasses import dataclass
from itertools import permutations
from typing import Literal

import sympy as sp

from verify.proofs.formulas import (
    OUTCOME,
    AtMost,
    Both,
    Compare,
    Either,
    Expression,
    Formula,
    Less,
    Not,
    Term,
    formal,
    variables,
)
from verify.proofs.theory.terms import E, Order, P, Spacing, position_of


@dataclass(frozen=True)
class Tail:
    """An event that implies statistic ≥ threshold if the sign is 1, and statistic ≤ threshold if it is -1."""

    event: Formula
    statistic: Term
    """An order statistic or a spacing."""

    sign: Literal[1, -1]
    threshold: sp.Expr

    def distance_from(self, centre: sp.Expr) -> sp.Expr:
        """Return how far beyond the centre the threshold lies, in the direction of the tail."""
        return formal(sp.expand_mul(self.sign * (self.threshold - centre), deep=False))

    @property
    def is_about_the_mean(self) -> bool:
        """Whether the threshold is written with the mean of the statistic."""
        return bool(self.threshold.has(E(self.statistic)))


def size_and_rank(statistic: Term) -> dict[str, Expression]:
    """Return the keywords with which to cite a lemma about X(k) or S(k) among n draws, for this statistic."""
    position = position_of(statistic)
    return {"n": position.size, "k": position.rank}


def is_next_below(lower: Term, upper: Term) -> bool:
    """Whether the rank of one order statistic is plainly 1 more than that of another."""
    return bool(position_of(lower).rank - position_of(upper).rank == 1)


def tails_of(event: Formula) -> list[Tail]:
    """Return one tail that the event implies, or two of which it implies one. Failing both, return an empty list."""
    match event:
        case Not(operand=AtMost(left=left, right=right)):
            return tails_of(Less(right, left))
        case Not(operand=Less(left=left, right=right)):
            return tails_of(AtMost(right, left))
        case Not(operand=Both(args=parts)):
            return tails_of(Either(*map(Not, parts)))
        case Not(operand=Either(args=parts)):
            return tails_of(Both(*map(Not, parts)))
        case Either(args=(first, second)):
            first_tails, second_tails = tails_of(first), tails_of(second)
            return [*first_tails, *second_tails] if len(first_tails) == len(second_tails) == 1 else []
        case AtMost() | Less():
            return _tails_of_inequality(event)
    return []


def _tails_of_inequality(event: Compare) -> list[Tail]:
    """Split an inequality with a random |u| into the cases u and -u. Solve any other for its statistic."""
    excess = event.right - event.left  # the event says that this is positive, or is not negative
    for absolute_value in sp.ordered(excess.atoms(sp.Abs)):
        if OUTCOME in variables(absolute_value):
            (inner,) = absolute_value.args
            cases = (type(event)(0, excess.xreplace({absolute_value: sign * inner})) for sign in (1, -1))
            return tails_of(Either(*cases))
    tail = _solved_for_statistic(event, excess)
    return [] if tail is None else [tail]


def _solved_for_statistic(event: Formula, excess: sp.Expr) -> Tail | None:
    """Return the tail where `excess` is positive, or None unless that is linear in one order statistic or spacing."""
    unknown = sp.Dummy(real=True)
    # A statistic inside a mean or a probability is not random, so those are hidden behind symbols for now.
    stand_ins = {mean: sp.Dummy(real=True) for mean in excess.atoms(E, P)}
    excess = _with_spacings(excess.xreplace(stand_ins))
    statistics = excess.atoms(Order, Spacing)
    if len(statistics) != 1:
        return None
    (statistic,) = statistics
    excess = excess.xreplace({statistic: unknown})
    if any(unknown in variables(call) for call in excess.atoms(sp.Function)):
        return None
    slope = excess.diff(unknown)
    if slope.has(unknown):
        return None
    root = -excess.xreplace({unknown: 0}) / slope
    threshold = root.xreplace({stand_in: mean for mean, stand_in in stand_ins.items()})
    return Tail(event, statistic, -1 if slope.could_extract_minus_sign() else 1, formal(threshold))


def _with_spacings(expr: sp.Expr) -> sp.Expr:
    """Write X(k) as S(k) + X(k + 1) if both order statistics occur, so that their difference becomes the spacing."""
    for upper, lower in permutations(sp.ordered(expr.atoms(Order, Spacing)), 2):
        if type(upper) is type(lower) is Order and is_next_below(lower, upper):
            expr = sp.expand_mul(expr.xreplace({upper: Spacing(*position_of(upper)) + lower}))
    return expr
