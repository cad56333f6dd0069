"""A formula in two neighbouring order statistics u < v, written as a sum of products p(u)·q(v).

Their joint density is such a product too, so the mean of each term needs little more than single integrals. The formula
is taken apart by exact identities: sums and products are multiplied out, whole powers are expanded, and the exponential
of a sum becomes a product. Anything else that mixes u with v is inseparable, and is left to a coarser method.

The limits in this file bear only on which method is used.
"""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp

from bounds.order.integrand.formula import constant_symbol, replaced, s, u, v

MOST_TERMS = 30
_MOST_OPERATIONS = 600
"""A sum with more products than this, or more operations in its factors in u, counts as inseparable."""

centre_symbol = constant_symbol(-1)
"""A constant that the caller appends to the formula's own. Its index -1 picks the last constant. Any value gives the
same sum.

With c for this constant, v - u is written as (v - c) + (c - u). If c is close to u and v, both parts are small, and the
expanded powers of a small spacing cancel less.
"""


class Product(NamedTuple):
    in_u: sp.Expr
    in_v: sp.Expr


Terms = list[Product]
"""A sum of products."""


class _Inseparable(Exception):
    pass


@lru_cache(maxsize=256)
def separated(expr: sp.Expr, positive: bool) -> tuple[Product, ...] | None:
    """The products that add up to an expression, or None if none were found. Both factors are written in the symbol u.

    `positive` says that the draws are positive, so that a logarithm or a power of a product may be split.

    >>> separated(sp.log(u * v), positive=True)
    (Product(in_u=log(u), in_v=1), Product(in_u=1, in_v=log(u)))
    """
    expr = replaced(expr, {s: v - u})
    extremes = expr.atoms(sp.Min, sp.Max)
    if any(extreme.has(u) and extreme.has(v) for extreme in extremes):
        return None
    if not extremes:  # SymPy would compare their arguments again at each rewrite
        expr = expr.rewrite([sp.sinh, sp.cosh], sp.exp)
        if positive:
            expr = _with_logs_and_powers_split(expr)
    try:
        return tuple(Product(in_u, replaced(in_v, {v: u})) for in_u, in_v in _terms(expr))
    except _Inseparable:
        return None


def _with_logs_and_powers_split(expr: sp.Expr) -> sp.Expr:
    """log(uv) as log u + log v, and (uv)^c as u^c v^c. That is valid only for positive draws."""
    positive_u, positive_v = sp.symbols("first second", cls=sp.Dummy, positive=True)
    expanded = sp.expand_log(sp.expand_power_base(expr.xreplace({u: positive_u, v: positive_v})))
    return expanded.xreplace({positive_u: u, positive_v: v})


def _terms(expr: sp.Expr) -> Terms:
    if not (expr.has(u) and expr.has(v)):
        return [Product(*expr.as_independent(v, as_Add=False))]
    if expr.is_Add:
        return _centred(_gathered([term for part in expr.args for term in _terms(part)]))
    if expr.is_Mul:
        return reduce(_multiplied, map(_terms, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= MOST_TERMS:
        return _raised(_terms(expr.base), int(expr.exp))
    if isinstance(expr, sp.exp):
        return _exponential(_terms(expr.exp))
    if expr.is_Pow and not expr.base.has(u, v):
        return _exponential(_terms(expr.exp * sp.log(expr.base)))
    raise _Inseparable


def _centred(terms: Terms) -> Terms:
    """The same sum, with each term p·v written as p·(v - c) + p·c, where c is `centre_symbol`."""
    shifted = [Product(in_u, v - centre_symbol if in_v == v else in_v) for in_u, in_v in terms]
    offsets = [Product(in_u * centre_symbol, sp.S.One) for in_u, in_v in terms if in_v == v]
    return _gathered([*shifted, *offsets])


def _exponential(exponent: Terms) -> Terms:
    """The exponential of a sum in which no term has both draws."""
    if any(in_v != 1 and in_u.has(u) for in_u, in_v in exponent):
        raise _Inseparable
    without_v = sp.Add(*(in_u for in_u, in_v in exponent if in_v == 1))
    with_v = sp.Add(*(in_u * in_v for in_u, in_v in exponent if in_v != 1))
    return [Product(sp.exp(without_v), sp.exp(with_v))]


def _multiplied(first: Terms, second: Terms) -> Terms:
    return _gathered([Product(left.in_u * right.in_u, left.in_v * right.in_v) for left in first for right in second])


def _raised(terms: Terms, exponent: int) -> Terms:
    """A whole power of a sum. Two terms go by the binomial theorem, which keeps the factors short."""
    if len(terms) != 2:
        return reduce(_multiplied, [terms] * exponent)
    first, second = terms
    expansion = []
    for i in range(exponent + 1):
        in_u = math.comb(exponent, i) * first.in_u**i * second.in_u ** (exponent - i)
        in_v = first.in_v**i * second.in_v ** (exponent - i)
        expansion.append(Product(in_u, in_v))
    return _gathered(expansion)


def _gathered(terms: Terms) -> Terms:
    """The same sum, with one term for each factor in v. Raises `_Inseparable` if it is too long."""
    by_factor_in_v: dict[sp.Expr, sp.Expr] = {}
    for in_u, in_v in terms:
        by_factor_in_v[in_v] = by_factor_in_v.get(in_v, sp.S.Zero) + in_u
    if len(by_factor_in_v) > MOST_TERMS or sum(map(sp.count_ops, by_factor_in_v.values())) > _MOST_OPERATIONS:
        raise _Inseparable
    return [Product(in_u, in_v) for in_v, in_u in by_factor_in_v.items() if in_u != 0]
