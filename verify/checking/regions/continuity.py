"""What the form of a formula shows about how it depends on one parameter: that it is continuous, or monotone.

A change of sign shows a zero only if the formula is continuous there. A chance can jump, as P(max(X, 1) > γ) does at
γ = 1, and so can a density, a hazard or a quantile.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.bodies import draws_in
from verify.claims.definitions import unfolded

_CONTINUOUS_TERMS = (terms.E, terms.Var, terms.F, terms.survival, terms.harmonic)
_INCREASING = (sp.exp, sp.Min, sp.Max, terms.E, terms.F)


class Provisos(NamedTuple):
    """A formula is continuous on a ball where it is finite, none of the `nonzero` terms is 0, and none of the
    `smooth_at` terms is a knot of the law or an end of its support."""

    nonzero: tuple[sp.Expr, ...]
    smooth_at: tuple[sp.Expr, ...]


@lru_cache(maxsize=256)
def continuity(expr: sp.Expr, symbol: sp.Symbol) -> Provisos | None:
    """None if the formula may jump in a way that no proviso rules out."""
    nonzero: list[sp.Expr] = []
    smooth_at: list[sp.Expr] = []
    for node in sp.preorder_traversal(unfolded(expr)):
        if not node.has(symbol) or isinstance(node, (*_CONTINUOUS_TERMS, terms.P)):
            continue
        if isinstance(node, sp.Rel):
            if (factors := _has_no_atom_if(node.lhs - node.rhs)) is None:
                return None
            nonzero += factors
        elif isinstance(node, terms.f | terms.h) and not draws_in(node):
            smooth_at.append(node.args[0])
        elif isinstance(node, terms.quantile) and not draws_in(node):
            nonzero.append(terms.f(node))
        elif isinstance(node, sp.floor | sp.ceiling | Quantity | terms.Random):
            return None
    return Provisos(tuple(nonzero), tuple(smooth_at))


def _has_no_atom_if(expr: sp.Expr) -> list[sp.Expr] | None:
    """Terms such that, if none is 0, a random formula takes each value with chance 0. None if none are known."""
    if isinstance(expr, terms.Random) or (isinstance(expr, terms.F | terms.survival) and _is_draw(expr.args[0])):
        return []
    random, constant = sp.sift(expr.args, lambda argument: bool(draws_in(argument)), binary=True)
    if len(random) != 1:
        return _leading_coefficient(expr) if random else None
    if (inner := _has_no_atom_if(random[0])) is None:
        return None
    if expr.is_Add or isinstance(expr, sp.Abs | sp.exp | sp.log):
        return inner
    if expr.is_Mul:
        return [*inner, *constant]
    if expr.is_Pow:
        return [*inner, expr.exp if draws_in(expr.base) else sp.log(expr.base)]
    return None


def _is_draw(expr: sp.Expr) -> bool:
    return isinstance(expr, terms.X | terms.EmpiricalQuantile)


def _leading_coefficient(expr: sp.Expr) -> list[sp.Expr] | None:
    """Order statistics of different ranks have a joint density, so a polynomial in them has no atom unless constant."""
    expr = expr.xreplace({draw: draw.definition() for draw in draws_in(expr) if isinstance(draw, terms.S)})
    draws = list(sp.ordered(draws_in(expr)))
    if not draws or (len(draws) > 1 and terms.Q_hat in draws):
        return None
    constants = {term: sp.Dummy(real=True) for term in sp.ordered(expr.atoms(Quantity)) if not draws_in(term)}
    variables = {draw: sp.Dummy(real=True) for draw in draws}
    polynomial = expr.xreplace(constants | variables).as_poly(*variables.values())
    if polynomial is None or polynomial.is_ground:
        return None
    return [polynomial.LC().xreplace({name: term for term, name in constants.items()})]


@lru_cache(maxsize=256)
def is_monotone(expr: sp.Basic, symbol: sp.Symbol) -> bool:
    """Whether the symbol occurs once, inside functions that are monotone on the whole line. False is "not shown"."""
    if expr == symbol:
        return True
    if isinstance(expr, Quantity) and (definition := unfolded(expr)) != expr:
        return is_monotone(definition, symbol)
    holding, others = sp.sift(expr.args, lambda argument: argument.has(symbol), binary=True)
    if len(holding) != 1 or not is_monotone(holding[0], symbol):
        return False
    if expr.is_Mul:
        return all(factor.is_positive or factor.is_negative for factor in others)
    is_inequality = isinstance(expr, sp.Lt | sp.Le | sp.Gt | sp.Ge)
    return expr.is_Add or is_inequality or isinstance(expr, (*_INCREASING, terms.P, terms.survival))
