"""Turn a condition that a random formula needs into a condition on the law.

log(X(1)) needs X(1) > 0, and 1/S(k) needs S(k) != 0, where X(r) is the r-th largest draw and S(r) the gap below it.
Such a condition is itself random. A mean or a probability of the formula is defined if the condition holds with
probability 1, and `almost_surely` says that with the term `Possible(event)`, which is 1 if the event has a positive
probability and else 0.

Deciding `Possible` costs a search for roots at each point. So two kinds of comparison that hold with probability 1
for every continuous law are dropped first:

- An analytic function of the draws that is not identically 0 is nonzero, because its zeros have probability 0. A
  formula in which SymPy has left a draw is taken not to be identically 0, and that is not tested.
- The density f and the hazard h are positive at a draw, because draws do not fall where the density is 0.
"""

import sympy as sp

from verify.claims import terms
from verify.claims.bodies import body_of, draws_in

_POSSIBLY_FLAT = (sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling, terms.OfLaw)
"""The functions that are not analytic, so that a formula in them may be 0 on a whole interval."""


def almost_surely(condition: sp.Basic, estimator: str) -> sp.Basic:
    """Return a condition, not itself random, which says that `condition` holds with probability 1.

    `estimator` says what Q_hat is. Raises `InputError` if what is left joins draws that are not neighbours.

    >>> almost_surely(terms.X(1) > 0, "paper")
    Eq(Possible(X(1) <= 0), 0)
    >>> almost_surely(sp.Ne(terms.X(1), 0), "paper")
    True
    """
    if not draws_in(condition):
        return condition
    condition = condition.replace(_is_sure_inequation, lambda _: sp.true)
    condition = condition.replace(_is_sure_positivity, lambda _: sp.true)
    if not draws_in(condition):
        return condition
    body_of(condition, estimator)  # called for its refusal alone
    failure = sp.to_nnf(~condition, simplify=False)
    return sp.Eq(terms.Possible(failure), 0)


def _is_sure_inequation(node: sp.Basic) -> bool:
    """Whether the node is a != b, and is known to hold with probability 1."""
    return isinstance(node, sp.Ne) and _is_almost_surely_nonzero(node.lhs - node.rhs)


def _is_sure_positivity(node: sp.Basic) -> bool:
    """Whether the node is a > 0, and is known to hold with probability 1."""
    return isinstance(node, sp.Gt) and node.rhs == 0 and _is_positive_at_draws(node.lhs)


def _is_almost_surely_nonzero(term: sp.Expr) -> bool:
    """Whether the term is known to be 0 with probability 0. False means only that its form does not show it."""
    if not draws_in(term):
        return term.is_zero is False
    if term.is_Mul:
        return all(map(_is_almost_surely_nonzero, term.args))
    if term.is_Pow:
        return _is_almost_surely_nonzero(term.base)
    if isinstance(term, sp.Abs):
        (inner,) = term.args
        return _is_almost_surely_nonzero(inner)
    if _is_positive_at_draws(term):
        return True
    # The distribution function F may be flat, but F(X(r)) is an order statistic of the uniform law, and so is as good
    # as a draw.
    uniform_draws = {value for value in term.atoms(terms.F) if isinstance(value.argument, terms.X)}
    possibly_flat = term.atoms(*_POSSIBLY_FLAT) - uniform_draws
    return not any(draws_in(part) for part in possibly_flat)


def _is_positive_at_draws(expr: sp.Expr) -> bool:
    """Whether `expr` has f or h at a draw in it, and is positive given that those values are."""
    positive_stand_ins = {
        value: sp.Dummy(positive=True) for value in expr.atoms(terms.f, terms.h) if isinstance(value.argument, terms.X)
    }
    return bool(positive_stand_ins) and bool(expr.xreplace(positive_stand_ins).is_positive)
