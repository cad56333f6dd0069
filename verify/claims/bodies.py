"""What stands inside P, E or Var, as `bounds.order.means` takes it: its rank, its shape and its constants."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp

from bounds.errors import InputError
from bounds.order.integrand import formula
from verify.claims.terms import EmpiricalQuantile, F, Functional, OfLaw, Random, S, X, f, h, survival


class Body(NamedTuple):
    """`rank` is the least one in it, and `expr` has the symbols c0, c1, ... for the `constants`."""

    rank: sp.Expr
    expr: sp.Basic
    constants: tuple[sp.Expr, ...]


def draws_in(expr: sp.Basic) -> set[Random]:
    """The random variables that no P, E or Var inside `expr` has turned into a number."""
    if isinstance(expr, Random | Functional):
        return {expr} if isinstance(expr, Random) else set()
    return set().union(*map(draws_in, expr.args))


def with_survival(expr: sp.Basic) -> sp.Basic:
    """`expr` with each 1 - F(x) as one term, which does not cancel in the right tail."""

    def joined(total: sp.Add) -> sp.Expr:
        level = total.as_coeff_Add()[0]
        for term in total.args:
            if level and isinstance(below := term / -level, F):
                return total - level - term + level * survival(*below.args)
        return total

    return expr.replace(lambda node: node.is_Add and node.has(F), joined) if expr.has(F) else expr


@lru_cache(maxsize=512)
def body_of(inner: sp.Basic, estimator: str) -> Body:
    """Raises `InputError` unless it is about one order statistic or two neighbours."""
    plain = {
        draw: draw.definition(estimator) if isinstance(draw, EmpiricalQuantile) else draw for draw in draws_in(inner)
    }
    draws = set().union(*map(draws_in, plain.values()))
    ranks = {sp.expand(draw.args[0] + step) for draw in draws for step in range(1 + isinstance(draw, S))}
    least = next((rank for rank in ranks if {sp.expand(other - rank) for other in ranks} <= {0, 1}), None)
    if ranks and least is None:
        listed = ", ".join(f"X({rank})" for rank in sp.ordered(ranks))
        raise InputError(
            f"one term joins {listed}: P, E and Var take one order statistic or two neighbours, X(r) and X(r+1), "
            "so write a mean of a sum as a sum of means"
        )
    constants: dict[sp.Expr, sp.Symbol] = {}

    def shape(node: sp.Basic, stays_open: Callable[[sp.Basic], bool]) -> sp.Basic:
        """`stays_open` says which parts are written out. Each of the others becomes one constant."""
        inside = partial(shape, stays_open=stays_open)
        if isinstance(node, sp.Not):
            return inside(sp.to_nnf(node, simplify=False))
        if isinstance(node, sp.And | sp.Or | sp.logic.boolalg.BooleanAtom):
            return node.func(*map(inside, node.args), evaluate=False) if node.args else node
        if isinstance(node, sp.Rel):
            return node.func(formula.spaced(inside(node.lhs - node.rhs)), 0, evaluate=False)
        if isinstance(node, Random):
            if isinstance(node, X):
                return formula.v if len(ranks) > 1 and sp.expand(node.args[0]) == least else formula.u
            return formula.s if isinstance(node, S) else inside(plain[node])
        if not stays_open(node):
            return node if node.is_Rational else constants.setdefault(node, sp.Symbol(f"c{len(constants)}", real=True))
        if node.is_Add or node.is_Mul:
            moving, fixed = sp.sift(node.args, stays_open, binary=True)
            number, rest = node.func(*fixed).as_coeff_Mul()
            return node.func(number * inside(rest), *map(inside, moving))
        if isinstance(node, sp.Min | sp.Max):
            return node.func(*map(inside, _options(node, type(node))), evaluate=False)
        function = getattr(formula, type(node).__name__) if isinstance(node, OfLaw) else node.func
        return function(*map(inside, node.args))

    expr = shape(inner, _is_random)
    if _may_tie_with_a_constant(expr):
        constants.clear()
        expr = shape(inner, lambda node: _is_random(node) or _is_value_of_law(node))
    return Body(least or sp.S.One, formula.spaced(expr) if isinstance(expr, sp.Expr) else expr, tuple(constants))


def _options(node: sp.Basic, kind: type[sp.Basic]) -> list[sp.Basic]:
    """The arguments of a `Min` or a `Max`, with those of any such term inside it."""
    return [option for arg in node.args for option in _options(arg, kind)] if isinstance(node, kind) else [node]


def _is_random(node: sp.Basic) -> bool:
    return bool(draws_in(node))


def _is_value_of_law(node: sp.Basic) -> bool:
    """Whether it is F, f or h at some point, or a sum or a product with such a value in it."""
    if node.is_Add or node.is_Mul:
        return any(map(_is_value_of_law, node.args))
    return isinstance(node, F | survival | f | h)


def _may_tie_with_a_constant(expr: sp.Basic) -> bool:
    """F(2·u) can equal F(3/2) on a whole stretch. That is seen only if F(3/2) stays a formula, and is not a ball."""
    if isinstance(expr, sp.Expr) or formula.is_pair(expr):
        return False
    return expr.has(formula.LawFunction) and formula.through_F(expr) is None
