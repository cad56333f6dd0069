"""What the form of a formula shows about how it depends on one parameter: that it is continuous, or monotone.

`root_finding` needs both. A change of sign shows a zero only if the formula is continuous there, and a monotone formula
changes its sign only once. Sums, products, means and the distribution function F are continuous where they are finite.
What can jump is:

- a floor or a ceiling;
- the density f or the hazard h, at a knot of the law (where one formula gives way to the next) or an end of its
  support;
- the quantile function, where the density is 0;
- a probability P(g > 0), where the random variable g has an atom at 0, as in P(max(X, 1) > γ) at γ = 1.

A *draw* is a random term: an order statistic X(r), a spacing S(r) = X(r) − X(r+1), or the empirical quantile Q_hat.
Both tests are one-sided: a formula that they cannot read is "not shown".
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.bodies import draws_in
from verify.claims.definitions import unfolded

_CONTINUOUS_TERMS = (terms.E, terms.Var, terms.F, terms.survival, terms.harmonic, terms.P)
"""The terms that add no jump of their own. A jump of P is found at the comparisons inside it."""

_MONOTONE_FUNCTIONS = (sp.exp, sp.Min, sp.Max, terms.E, terms.F, terms.P, terms.survival)
_INEQUALITIES = (sp.Lt, sp.Le, sp.Gt, sp.Ge)


class Provisos(NamedTuple):
    """What must be true on an interval, apart from the formula being finite there, for it to be continuous on it."""

    nonzero: tuple[sp.Expr, ...]
    """None of these is 0."""
    smooth_at: tuple[sp.Expr, ...]
    """None of these is a knot of the law or an end of its support."""


@lru_cache(maxsize=256)
def continuity(expr: sp.Expr, symbol: sp.Symbol) -> Provisos | None:
    """Return the provisos under which the formula is continuous in the symbol. None if no provisos are known."""
    nonzero: list[sp.Expr] = []
    smooth_at: list[sp.Expr] = []
    for node in sp.preorder_traversal(unfolded(expr)):
        if not node.has(symbol) or isinstance(node, _CONTINUOUS_TERMS):
            continue
        if isinstance(node, sp.Rel):
            factors = _provisos_for_no_atom(node.lhs - node.rhs)
            if factors is None:
                return None
            nonzero += factors
        elif isinstance(node, terms.f | terms.h) and not draws_in(node):
            smooth_at.append(node.argument)
        elif isinstance(node, terms.quantile) and not draws_in(node):
            nonzero.append(terms.f(node))
        elif isinstance(node, sp.floor | sp.ceiling | Quantity | terms.Random):
            # No other `Quantity` is known to be continuous. That includes f, h and the quantile at a random argument.
            return None
    return Provisos(tuple(nonzero), tuple(smooth_at))


def _provisos_for_no_atom(expr: sp.Expr) -> list[sp.Expr] | None:
    """Return terms such that, if none is 0, a random formula takes each value with probability 0. None if unknown.

    A draw has no atom, and nor has a function of it that takes each value at only a few points.
    """
    if isinstance(expr, terms.Random) or _is_level_of_a_draw(expr):
        return []
    random_arguments, constants = sp.sift(expr.args, lambda argument: bool(draws_in(argument)), binary=True)
    if not random_arguments:
        return None
    if len(random_arguments) > 1:
        return _leading_coefficient(expr)
    (argument,) = random_arguments
    provisos = _provisos_for_no_atom(argument)
    if provisos is None:
        return None
    if expr.is_Add or isinstance(expr, sp.Abs | sp.exp | sp.log):
        return provisos
    if expr.is_Mul:
        return [*provisos, *constants]
    if expr.is_Pow:  # X**0 and 1**X are constant
        return [*provisos, expr.exp if draws_in(expr.base) else sp.log(expr.base)]
    return None


def _is_level_of_a_draw(expr: sp.Expr) -> bool:
    """Whether the formula is F or 1 − F of an order statistic or of Q_hat, and so has a density.

    One exception is not detected. The `linear` estimator can fall in a gap of the law's support, where F is flat.
    """
    return isinstance(expr, terms.F | terms.survival) and isinstance(expr.argument, terms.X | terms.EmpiricalQuantile)


def _leading_coefficient(expr: sp.Expr) -> list[sp.Expr] | None:
    """Return the leading coefficient, in a list, of a formula that is a polynomial in its draws. None if it is not.

    Order statistics of different ranks have a joint density, so a polynomial in them has no atom unless it is constant.
    """
    expr = expr.xreplace({draw: draw.definition() for draw in draws_in(expr) if isinstance(draw, terms.S)})
    draws = list(sp.ordered(draws_in(expr)))
    # Q_hat is itself made of order statistics, so that Q_hat − X(k), say, may be constantly 0.
    may_repeat_a_rank = len(draws) > 1 and terms.Q_hat in draws
    if not draws or may_repeat_a_rank:
        return None
    # A term such as E(X(k)) is a number. It is hidden behind a symbol, or its X(k) would be taken for a variable.
    constants = {term: sp.Dummy(real=True) for term in sp.ordered(expr.atoms(Quantity)) if not draws_in(term)}
    variables = {draw: sp.Dummy(real=True) for draw in draws}
    polynomial = expr.xreplace(constants | variables).as_poly(*variables.values())
    if polynomial is None or polynomial.is_ground:
        return None
    return [polynomial.LC().xreplace({dummy: term for term, dummy in constants.items()})]


@lru_cache(maxsize=256)
def is_monotone(expr: sp.Basic, symbol: sp.Symbol) -> bool:
    """Whether the symbol occurs once, inside functions that are monotone on the whole line. False means "not shown"."""
    if expr == symbol:
        return True
    if isinstance(expr, Quantity) and (definition := unfolded(expr)) != expr:
        return is_monotone(definition, symbol)
    with_symbol, without_symbol = sp.sift(expr.args, lambda argument: argument.has(symbol), binary=True)
    if len(with_symbol) != 1 or not is_monotone(with_symbol[0], symbol):
        return False
    if expr.is_Mul:
        # The other factors must have a fixed sign. A random one that took both signs would make the product rise for
        # some draws and fall for others, and then a mean or a probability of it need not be monotone.
        return all(factor.is_positive or factor.is_negative for factor in without_symbol)
    return expr.is_Add or isinstance(expr, _INEQUALITIES + _MONOTONE_FUNCTIONS)
