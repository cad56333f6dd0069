"""Rewrite between the built-in quantities and the terms that define them.

A built-in quantity, such as `OrderRight(r)`, is a name for a term of the language, here P(X(k) - E(X(k)) >= r), where
X(k) is the k-th largest of n draws. The two have the same value, but the quantity has a faster method. So a `Part`
has its sides `folded` into quantities wherever it can, and what a user types runs as fast as a built-in statement.
`unfolded` and `without_shortcuts` go back.

Folding matches patterns, and each pattern is the quantity's own `definition`. A term that is written in another way
is left alone, and still gets its value, from the general integrators.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from bounds.formulas.symbolic.signs import nonnegative
from bounds.order.spacings import exponential_terms
from bounds.symbols import s
from verify.claims.bodies import draws_in
from verify.claims.quantities import (
    Bias,
    LogMgfLeft,
    LogMgfRight,
    OrderLeft,
    OrderRight,
    QuantileBoth,
    QuantileLeft,
    QuantileRight,
    Quantity,
    Spacing,
    Variance,
)
from verify.claims.terms import E, F, Functional, P, S, X, survival

_TAIL_OF_DEVIATION = {
    tail.deviation: tail for tail in (OrderRight, OrderLeft, QuantileRight, QuantileLeft, QuantileBoth)
}
_LOG_MGF_OF_DEVIATION = {OrderRight.deviation: LogMgfRight, OrderLeft.deviation: LogMgfLeft}
_QUANTITY_OF_DEFINITION = {quantity.definition(): quantity for quantity in (Variance(), Bias())}
"""The quantities that have no argument, and so can be looked up whole."""

_MAX_OPERATIONS_IN_G = 12
"""A longer function of a spacing is not folded, as SymPy would have to expand it. The value is the same."""


def unfolded(expr: sp.Basic) -> sp.Basic:
    """Return `expr` with each built-in quantity that has a definition replaced by that definition.

    >>> unfolded(Variance())
    Var(X(k))
    """
    return _unfolded(expr, should_unfold=lambda quantity: True)


@lru_cache(maxsize=1024)
def without_shortcuts(expr: sp.Basic) -> sp.Basic:
    """Return `expr` in a form that can be evaluated for any law and any estimator.

    Only the *shortcuts* are unfolded: the quantities whose own method serves just some laws (`Quantity.is_shortcut`).
    """
    return _unfolded(expr, should_unfold=lambda quantity: quantity.is_shortcut)


def _unfolded(expr: sp.Basic, should_unfold: Callable[[Quantity], bool]) -> sp.Basic:
    def is_chosen(node: sp.Basic) -> bool:
        return isinstance(node, Quantity) and should_unfold(node)

    def written_out(quantity: Quantity) -> sp.Expr:
        definition = quantity.definition()
        return quantity if definition is None else _unfolded(definition, should_unfold)

    return expr.replace(is_chosen, written_out)


def folded(expr: sp.Basic) -> sp.Basic:
    """Return `expr` with each term that is the definition of a built-in quantity replaced by that quantity.

    The body of a P, E or Var that does not fold as a whole is left as it is.

    >>> from bounds.symbols import k
    >>> folded(P(X(k) - E(X(k)) >= 1))
    OrderRight(1)
    """
    if not expr.has(Functional):
        return expr
    quantity = _as_quantity(expr)
    if quantity is not None:
        return quantity
    if isinstance(expr, Functional):
        return expr
    arguments = tuple(map(folded, expr.args))
    return expr if arguments == expr.args else expr.func(*arguments)


def _as_quantity(term: sp.Basic) -> Quantity | None:
    """Return the built-in quantity that the whole of `term` defines, or None if there is none."""
    if term in _QUANTITY_OF_DEFINITION:
        return _QUANTITY_OF_DEFINITION[term]
    match term:
        case P(event=sp.Ge() | sp.Le() as comparison):
            return _as_tail(deviation=comparison.gts, radius=comparison.lts)  # its greater and its lesser side
        case sp.log(args=(E(body=sp.exp(exp=exponent)),)):
            return _as_log_mgf(exponent)
        case E(body=body):
            return _as_spacing(body)
    return None


def _as_tail(deviation: sp.Expr, radius: sp.Expr) -> Quantity | None:
    """Return P(deviation >= radius) as a `Tail`, or None if it is not one."""
    if deviation not in _TAIL_OF_DEVIATION or draws_in(radius):
        return None
    return _TAIL_OF_DEVIATION[deviation](folded(radius))


def _as_log_mgf(exponent: sp.Expr) -> Quantity | None:
    """Return log(E(exp(exponent))) as a centred log-MGF of X(k), or None if it is not one."""
    factors = sp.Mul.make_args(exponent)
    for deviation, log_mgf in _LOG_MGF_OF_DEVIATION.items():
        tilt = sp.Mul(*(factor for factor in factors if factor != deviation))
        if deviation in factors and not draws_in(tilt):
            return log_mgf(folded(tilt))
    return None


def _as_spacing(body: sp.Expr) -> Quantity | None:
    """Return E(body) as a `Spacing`, or None unless the body is exp(tilt·X(j + 1))·g(S(j)) for a g that it can take.

    S(j) is the gap X(j) - X(j + 1), and the tilt is a constant.
    """
    spacings = {draw for draw in draws_in(body) if isinstance(draw, S)}
    if len(spacings) != 1 or body.has(Quantity):
        return None
    if any(symbol.name == s.name for symbol in body.free_symbols):  # a parameter would clash with g's own variable
        return None
    (spacing,) = spacings
    smaller_draw = X(spacing.rank + 1)

    g, factor_in_draw = body.xreplace({spacing: s}).as_independent(smaller_draw, as_Add=False)
    if isinstance(factor_in_draw, sp.exp):
        tilt = factor_in_draw.exp / smaller_draw
    elif factor_in_draw == 1:
        tilt = sp.S.Zero
    else:
        return None

    is_tilt_constant = not draws_in(tilt) and not tilt.has(s)
    if not is_tilt_constant or draws_in(g) or not _suits_spacing_method(g):
        return None
    return Spacing(spacing.rank, tilt, sp.Lambda(s, g))


def _suits_spacing_method(g: sp.Expr) -> bool:
    """Whether g(s) is a short sum of terms c·s^p·exp(r·s) with p <= 2, and is shown not to be negative.

    `bounds.order.spacings` requires that form and that sign.
    """
    if sp.count_ops(g) > _MAX_OPERATIONS_IN_G:
        return False
    powers_other_than_square = g.atoms(sp.Pow) - {s**2}
    if powers_other_than_square:
        return False
    try:
        exponential_terms(sp.Lambda(s, g))
    except ValueError:
        return False
    return nonnegative(g) or _starts_nonnegative_and_rises(g)


def _starts_nonnegative_and_rises(g: sp.Expr) -> bool:
    """Whether g(0) >= 0 and g' >= 0 are shown. This gives the sign of a function such as exp(s) - s - 1."""
    return nonnegative(g.xreplace({s: sp.S.Zero})) and nonnegative(sp.factor(g.diff(s)))


def with_survival(expr: sp.Basic) -> sp.Basic:
    """Return `expr` with c - c·F(x), for a number c, folded into c·survival(x) wherever it is part of a sum.

    F is the distribution function. Far in the right tail it is close to 1, and the subtraction would lose every digit.

    >>> with_survival(2 - 2 * F(3))
    2*survival(3)
    """

    def is_sum_with_F(node: sp.Basic) -> bool:
        return node.is_Add and node.has(F)

    def folded_sum(total: sp.Add) -> sp.Expr:
        constant, _ = total.as_coeff_Add()
        if not constant:
            return total
        for summand in total.args:
            ratio = summand / -constant
            if isinstance(ratio, F):
                return total - constant - summand + constant * survival(ratio.argument)
        return total

    return expr.replace(is_sum_with_F, folded_sum) if expr.has(F) else expr
