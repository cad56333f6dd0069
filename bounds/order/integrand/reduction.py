"""Rewriting a mean or a probability into an equal one that has fewer draws, fewer constants or a simpler law.

A *term* is a mean or a probability of a formula in one order statistic u, or in two neighbours u < v with the spacing
s = v - u. These are its *draws*. It is given by a law, a sample size n, a rank and a formula (see `formula`). The rank
is that of v if the formula has two draws, and else that of u. Ranks count from the top, so u's rank is one more than
v's. A rewrite that leaves only the lower of two draws must therefore add 1 to the rank.

Each rewrite is an identity: a constant is replaced by its exact value, or the hazard of an exponential law by its rate,
or F(u) and F(v) by uniform order statistics, where F is the law's continuous distribution function. Which ones are made
bears only on the speed and the sharpness of the method that follows.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from bounds.balls import Real
from bounds.laws import Law, SymbolicLaw, distribution
from bounds.order.integrand.formula import (
    Formula,
    constant_index,
    constant_symbol,
    h,
    in_uniform_draws,
    is_pair,
    replaced,
    s,
    u,
    v,
)

_LARGEST_WRITTEN_POWER = 8
"""A constant exponent that is a whole number up to this size is written into the expression, so it can be expanded."""


class _Rewritten(NamedTuple):
    expr: sp.Basic
    rank_shift: int


def reduced_term(rank: int, formula: Formula) -> tuple[int, Formula]:
    """The same term's rank and formula, with zeros and small whole powers written in, and one draw if one will do."""
    exponents = _indices_of_exponents(formula.expr)
    written_in = tuple(
        (index, int(value))
        for index, value in enumerate(formula.constants)
        if _is_worth_writing_in(value, is_exponent=index in exponents)
    )
    expr, rank_shift = _with_constants_written_in(formula.expr, written_in)
    return rank + rank_shift, formula.of(expr)


def simplest_term(law: Law, n: int, rank: int, formula: Formula) -> tuple[Law, int, int, Formula]:
    """The law, n, rank and formula of an equal term that is as simple as can be found.

    Beyond what `reduced_term` does, a term that sees the draws only through F is moved to the uniform law, and the
    hazard of an exponential law becomes a constant.
    """
    rank, formula = reduced_term(rank, formula)
    in_uniforms = in_uniform_draws(formula.expr)
    if in_uniforms is not None:
        # F and 1 - F can cancel there, and take one of the two draws with them.
        remaining = _with_fewer_draws(in_uniforms, original=formula.expr)
        return distribution("uniform(0,1)"), n, rank + remaining.rank_shift, formula.of(remaining.expr)
    # The law is that of `base`, shifted and stretched by `scale`. The stretch divides the hazard by `scale`.
    base, _, scale = law.placement
    rewritten = _with_constant_hazard(formula.expr, len(formula.constants))
    if rewritten is not None and isinstance(base, SymbolicLaw) and base.is_exponential:
        return law, n, rank + rewritten.rank_shift, formula.of(rewritten.expr, base.hazard_floor() / scale)
    return law, n, rank, formula


def _is_worth_writing_in(value: Real, is_exponent: bool) -> bool:
    if not isinstance(value, fmpq):
        return False
    return value == 0 or (is_exponent and value.q == 1 and abs(value) <= _LARGEST_WRITTEN_POWER)


@lru_cache(maxsize=1024)
def _indices_of_exponents(expr: sp.Basic) -> frozenset[int]:
    """The indices of the constants that are the whole exponent of some power."""
    names = (power.exp.name for power in expr.atoms(sp.Pow) if power.exp.is_Symbol)
    return frozenset(constant_index(name) for name in names if name.startswith("c"))


@lru_cache(maxsize=1024)
def _with_constants_written_in(expr: sp.Basic, values_by_index: tuple[tuple[int, int], ...]) -> _Rewritten:
    """The expression with these values for its constants. It is unchanged if that would leave it undefined."""
    values = {f"c{index}": sp.Integer(value) for index, value in values_by_index}
    try:
        filled = replaced(expr, {symbol: values[symbol.name] for symbol in expr.free_symbols if symbol.name in values})
    except TypeError:  # SymPy refuses to compare an undefined value
        return _Rewritten(expr, 0)
    if filled.has(sp.zoo, sp.nan):
        return _Rewritten(expr, 0)
    return _with_fewer_draws(filled, original=expr)


@lru_cache(maxsize=1024)
def _with_constant_hazard(expr: sp.Basic, index: int) -> _Rewritten | None:
    """The expression with the hazards h(u) and h(v) both replaced by one new constant. None if it has neither.

    The constant is number `index` in the formula's list. The caller gives it the exponential law's rate as its value.
    """
    if not expr.has(h(u), h(v)):
        return None
    rate = constant_symbol(index)
    return _with_fewer_draws(replaced(expr, {h(u): rate, h(v): rate}), original=expr)


def _with_fewer_draws(expr: sp.Basic, original: sp.Basic) -> _Rewritten:
    """The expression in u alone, if the `original` had two draws and at most one is left."""
    has_both_draws = expr.has(s) or (expr.has(u) and expr.has(v))
    if has_both_draws or not is_pair(original):
        return _Rewritten(expr, 0)
    return _Rewritten(replaced(expr, {v: u}), rank_shift=1 if expr.has(u) else 0)
