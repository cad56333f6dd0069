"""A formula in two neighbours as a sum of products, each of a formula in one by a formula in the other."""

import math
from functools import lru_cache, reduce

import sympy as sp

from bounds.order.integrand.formula import replaced, s, u, v

MOST_TERMS = 30
_MOST_OPERATIONS = 600
middle = sp.Symbol("c-1", real=True)
"""The last constant. Sums are centred on it, so that the powers of a small difference cancel less."""

Terms = list[tuple[sp.Expr, sp.Expr]]


class _Inseparable(Exception):
    pass


@lru_cache(maxsize=256)
def separated(expr: sp.Expr, positive: bool) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
    """Pairs of a formula in X_(j+1) and one in X_(j), both written in u. `positive` says that draws are."""
    expr = replaced(expr, {s: v - u})
    extremes = expr.atoms(sp.Min, sp.Max)
    if any(node.has(u) and node.has(v) for node in extremes):
        return None
    if not extremes:  # SymPy would compare their arguments again at each rewrite
        expr = expr.rewrite([sp.sinh, sp.cosh], sp.exp)
    if positive and not extremes:
        first, second = sp.symbols("first second", cls=sp.Dummy, positive=True)
        expr = sp.expand_log(sp.expand_power_base(expr.xreplace({u: first, v: second})))
        expr = expr.xreplace({first: u, second: v})
    try:
        return tuple((a, replaced(b, {v: u})) for a, b in _terms(expr))
    except _Inseparable:
        return None


def _terms(expr: sp.Expr) -> Terms:
    if not (expr.has(u) and expr.has(v)):
        return [expr.as_independent(v, as_Add=False)]
    if expr.is_Add:
        terms = _gathered([term for arg in expr.args for term in _terms(arg)])
        return _gathered([*((a, b - middle if b == v else b) for a, b in terms), *_offsets(terms)])
    if expr.is_Mul:
        return reduce(_product, map(_terms, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= MOST_TERMS:
        return _power(_terms(expr.base), int(expr.exp))
    if isinstance(expr, sp.exp) or (expr.is_Pow and not expr.base.has(u, v)):
        power = _terms(expr.args[0] if isinstance(expr, sp.exp) else expr.exp * sp.log(expr.base))
        if all(b == 1 or not a.has(u) for a, b in power):
            left, right = (sp.Add(*(a * b for a, b in power if (b == 1) == side)) for side in (True, False))
            return [(sp.exp(left), sp.exp(right))]
    raise _Inseparable


def _offsets(terms: Terms) -> Terms:
    return [(a * middle, sp.S.One) for a, b in terms if b == v]


def _product(first: Terms, second: Terms) -> Terms:
    return _gathered([(a * c, b * d) for a, b in first for c, d in second])


def _power(terms: Terms, exponent: int) -> Terms:
    """Two terms go by the binomial theorem. Repeated products would double the length of a factor each time."""
    if len(terms) != 2:
        return reduce(_product, [terms] * exponent)
    (a, b), (c, d) = terms
    powers = [(i, exponent - i) for i in range(exponent + 1)]
    return _gathered([(math.comb(exponent, i) * a**i * c**rest, b**i * d**rest) for i, rest in powers])


def _gathered(terms: Terms) -> Terms:
    sums: dict[sp.Expr, sp.Expr] = {}
    for a, b in terms:
        sums[b] = sums.get(b, sp.S.Zero) + a
    if len(sums) > MOST_TERMS or sum(map(sp.count_ops, sums.values())) > _MOST_OPERATIONS:
        raise _Inseparable
    return [(a, b) for b, a in sums.items() if a != 0]
