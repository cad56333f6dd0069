"""Rewriting a term into an equal one that has fewer draws, fewer constants or a simpler law."""

from functools import lru_cache

import sympy as sp
from flint import fmpq

from bounds.laws import Law, SymbolicLaw, distribution
from bounds.order.integrand.formula import Formula, h, is_pair, replaced, s, through_F, u, v


def reduced(rank: int, formula: Formula) -> tuple[int, Formula]:
    """The same term, with zeros and small whole powers written in, and with one draw if one is enough."""
    powers = _exponents(formula.expr)
    small = tuple(
        (index, int(c))
        for index, c in enumerate(formula.constants)
        if isinstance(c, fmpq) and (c == 0 or (index in powers and c.q == 1 and abs(c) < 9))
    )
    expr, step = _rewritten(formula.expr, small)
    return rank + step, formula.of(expr)


def simplest(law: Law, n: int, rank: int, formula: Formula) -> tuple[Law, int, int, Formula]:
    """A term that sees the draws only through F is the same for every law. An exponential's hazard is a constant."""
    rank, formula = reduced(rank, formula)
    if (uniform := through_F(formula.expr)) is not None:
        return distribution("uniform(0,1)"), n, rank, formula.of(uniform)
    base, _, scale = law.placement
    rewritten = _with_constant_hazard(formula.expr, len(formula.constants))
    if rewritten and isinstance(base, SymbolicLaw) and base.is_exponential:
        expr, rank_shift = rewritten
        return law, n, rank + rank_shift, formula.of(expr, base.hazard_floor() / scale)
    return law, n, rank, formula


@lru_cache(maxsize=1024)
def _with_constant_hazard(expr: sp.Basic, index: int) -> tuple[sp.Basic, int] | None:
    """With the constant of this index for h of a draw, and how far the rank then moves. None if it has no such h."""
    rate = sp.Symbol(f"c{index}", real=True)
    return _with_fewer_draws(replaced(expr, {h(u): rate, h(v): rate}), expr) if expr.has(h(u), h(v)) else None


def _with_fewer_draws(expr: sp.Basic, before: sp.Basic) -> tuple[sp.Basic, int]:
    """In u alone if only one draw of two is left, and how far the rank then moves."""
    if is_pair(before) and not expr.has(s) and not (expr.has(u) and expr.has(v)):
        return replaced(expr, {v: u}), int(expr.has(u))
    return expr, 0


@lru_cache(maxsize=1024)
def _exponents(expr: sp.Basic) -> frozenset[int]:
    return frozenset(
        int(node.exp.name[1:]) for node in expr.atoms(sp.Pow) if node.exp.is_Symbol and node.exp.name[0] == "c"
    )


@lru_cache(maxsize=1024)
def _rewritten(expr: sp.Basic, small: tuple[tuple[int, int], ...]) -> tuple[sp.Basic, int]:
    values = {f"c{index}": sp.Integer(value) for index, value in small}
    try:
        filled = replaced(expr, {c: values[c.name] for c in expr.free_symbols if c.name in values})
    except TypeError:
        return expr, 0
    return (expr, 0) if filled.has(sp.zoo, sp.nan) else _with_fewer_draws(filled, expr)
