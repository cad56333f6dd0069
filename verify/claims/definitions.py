"""Between the built-in quantities and the terms that define them. A built-in has the faster method."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from bounds.formulas.symbolic.signs import nonnegative
from bounds.order.spacings import terms_of
from bounds.symbols import s
from verify.claims import quantities as q
from verify.claims.bodies import draws_in
from verify.claims.terms import E, Functional, P, S, X

_TAILS = {tail.deviation: tail for tail in (q.OrderRight, q.OrderLeft, q.QuantileRight, q.QuantileLeft, q.QuantileBoth)}
_PLAIN = {quantity.definition(): quantity for quantity in (q.Variance(), q.Bias())}


def unfolded(expr: sp.Basic) -> sp.Basic:
    """`expr` with each built-in quantity that has a definition replaced by it.

    >>> unfolded(q.Variance())
    Var(X(k))
    """
    return _unfolded(expr, lambda quantity: True)


@lru_cache(maxsize=1024)
def in_general(expr: sp.Basic) -> sp.Basic:
    """The same, for only those whose own method needs a light tail on [0, ∞) and a single rank."""
    return _unfolded(expr, lambda quantity: quantity.is_shortcut)


def _unfolded(expr: sp.Basic, chosen: Callable[[q.Quantity], bool]) -> sp.Basic:
    def step(node: q.Quantity) -> sp.Expr:
        found = node.definition()
        return node if found is None else _unfolded(found, chosen)

    return expr.replace(lambda node: isinstance(node, q.Quantity) and chosen(node), step)


def folded(expr: sp.Basic) -> sp.Basic:
    """`expr` with each term that is the definition of a built-in quantity replaced by that quantity.

    >>> from bounds.symbols import k
    >>> folded(P(X(k) - E(X(k)) >= 1))
    OrderRight(1)
    """
    if not expr.has(Functional):
        return expr
    if (found := _built_in(expr)) is not None:
        return found
    if isinstance(expr, Functional):
        return expr
    args = tuple(map(folded, expr.args))
    return expr if args == expr.args else expr.func(*args)


def _built_in(term: sp.Basic) -> sp.Expr | None:
    inner = term.args[0] if term.args else None
    if isinstance(term, P) and isinstance(inner, sp.Ge | sp.Le) and inner.gts in _TAILS and not draws_in(inner.lts):
        return _TAILS[inner.gts](folded(inner.lts))
    if term in _PLAIN:
        return _PLAIN[term]
    if isinstance(term, sp.log) and isinstance(inner, E) and isinstance(inner.args[0], sp.exp):
        factors = sp.Mul.make_args(inner.args[0].args[0])
        for kind, tail in ((q.LogMgfRight, q.OrderRight), (q.LogMgfLeft, q.OrderLeft)):
            tilt = sp.Mul(*(factor for factor in factors if factor != tail.deviation))
            if tail.deviation in factors and not draws_in(tilt):
                return kind(folded(tilt))
    return _spacing(inner) if isinstance(term, E) else None


def _spacing(inner: sp.Expr) -> sp.Expr | None:
    """As `Spacing`, if its method serves."""
    gaps = {draw for draw in draws_in(inner) if isinstance(draw, S)}
    if len(gaps) != 1 or inner.has(q.Quantity) or any(symbol.name == s.name for symbol in inner.free_symbols):
        return None
    (gap,) = gaps
    below = X(gap.args[0] + 1)
    g, rest = inner.xreplace({gap: s}).as_independent(below, as_Add=False)
    tilt = rest.args[0] / below if isinstance(rest, sp.exp) else rest - 1
    if draws_in(tilt) or tilt.has(s) or draws_in(g) or sp.count_ops(g) > 12 or g.atoms(sp.Pow) - {s**2}:
        return None
    try:
        terms_of(sp.Lambda(s, g))
    except ValueError:
        return None
    return q.Spacing(gap.args[0], tilt, sp.Lambda(s, g)) if nonnegative(g) or _rises_from_zero(g) else None


def _rises_from_zero(g: sp.Expr) -> bool:
    return nonnegative(g.xreplace({s: sp.S.Zero})) and nonnegative(sp.factor(g.diff(s)))
