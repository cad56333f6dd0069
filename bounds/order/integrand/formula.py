"""A formula in u = X_(j+1), v = X_(j) and s = v - u, with the law's functions and numbered constants."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import Real

u, v = sp.symbols("u v", real=True)
s = sp.Symbol("s", positive=True)
"""A formula in one order statistic has only u."""


class LawFunction(sp.Function):
    is_real = True


class F(LawFunction):
    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return f(*self.args)


class survival(LawFunction):
    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -f(*self.args)


class H(LawFunction):
    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return h(*self.args)


class f(LawFunction):
    is_nonnegative = True


class h(LawFunction):
    is_nonnegative = True


class quantile(LawFunction):
    pass


@dataclass(frozen=True, eq=False)
class Formula:
    """`expr` is a number or an event. Its symbols c0, c1, ... stand for the `constants`.

    If it `is_guide`, its mean or chance only steers a search, so floats skip the slow check for small regions.
    """

    expr: sp.Basic
    constants: tuple[Real, ...] = ()
    is_guide: bool = False

    def constant(self, name: str) -> Real:
        return self.constants[int(name[1:])]

    def of(self, expr: sp.Basic, *more: Real) -> "Formula":
        """Another formula with the same constants, and perhaps some more."""
        return Formula(expr, (*self.constants, *more), self.is_guide)

    @property
    def is_pair(self) -> bool:
        return is_pair(self.expr)

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        constants = ((c.mid(), c.rad()) if isinstance(c, arb) else (c.p, c.q, 0) for c in self.constants)
        return self.expr, self.is_guide, *constants

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._key == other._key


@lru_cache(maxsize=1024)
def is_pair(expr: sp.Basic) -> bool:
    return expr.has(v, s)


def replaced(expr: sp.Basic, changes: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """`xreplace`, but SymPy does not compare the arguments of a `Min` or `Max` again, which takes it seconds."""
    if expr in changes:
        return changes[expr]
    args = [replaced(arg, changes) for arg in expr.args]
    if all(new is old for new, old in zip(args, expr.args, strict=True)):
        return expr
    return expr.func(*args, evaluate=False) if isinstance(expr, sp.Min | sp.Max) else expr.func(*args)


@lru_cache(maxsize=1024)
def operations_in(expr: sp.Basic) -> int:
    """How many it takes to evaluate a formula. Each of the law's functions counts for several."""
    weights = {f: 3, h: 3, F: 3, survival: 3, H: 3, quantile: 48}
    nodes = {node for node in sp.preorder_traversal(expr) if node.args}
    return sum(weights.get(type(node), max(len(node.args) - 1, 1)) for node in nodes)


def cost_of(expr: sp.Basic) -> int:
    """About how many times longer a formula takes to evaluate than a short one. Budgets of work are divided by it."""
    return 1 + operations_in(expr) // 16


@lru_cache(maxsize=256)
def through_F(expr: sp.Basic) -> sp.Basic | None:
    """The formula in F(u) and F(v), if it sees the draws only so. Those are order statistics of a uniform law."""
    first, second = sp.symbols("first second", cls=sp.Dummy, real=True)
    seen = replaced(expr, {F(u): first, survival(u): 1 - first, F(v): second, survival(v): 1 - second})
    if seen.has(u, v, s, LawFunction) or seen == expr:
        return None
    return spaced(replaced(seen, {first: u, second: v}))


def spaced(expr: sp.Basic) -> sp.Basic:
    """`expr` with s in place of v, in each sum that this rids of u."""

    def shorter(total: sp.Expr) -> sp.Expr:
        return other if not (other := replaced(total, {v: u + s})).has(u) else total

    return expr.replace(lambda e: e.is_Add and e.has(u) and e.has(v), shorter)


@lru_cache(maxsize=256)
def switches(expr: sp.Basic) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...], bool]:
    """What changes sign at a kink or a pole, the arguments of the law's functions, and whether that is all."""
    signs = [node.args[0] for node in expr.atoms(sp.log)]
    signs += [node.base for node in expr.atoms(sp.Pow) if not (node.exp.is_Integer and node.exp > 0)]
    signs += kinks_of(expr)
    places = {node.args[0] for node in expr.atoms(LawFunction) if node.args[0] != u}
    whole = not expr.has(sp.floor, sp.ceiling, quantile)
    kinks = {sign for sign in signs if sign.has(u) and not sign.is_positive}
    return tuple(sp.ordered(kinks)), tuple(sp.ordered(places)), whole


@lru_cache(maxsize=1024)
def kinks_of(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """What changes sign where an `abs`, a `min` or a `max` switches."""
    kinks = {node.args[0] for node in expr.atoms(sp.Abs)}
    for node in expr.atoms(sp.Min, sp.Max):
        kinks |= {a - b for index, a in enumerate(node.args) for b in node.args[:index]}
    return tuple(sp.ordered(kink for kink in kinks if kink.has(u, v, s)))


@lru_cache(maxsize=1024)
def peaks_of(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """What changes sign at the top of a bump, which may be too narrow for any node to meet.

    For exp(-c·(u - 1)²) and 1/(1 + c·(u - 1)²) that is u - 1. If the square is multiplied out, it is the derivative.
    """
    peaks = {node.args[0] for node in expr.atoms(sp.cosh, sp.erfc, sp.erf, sp.tanh, sp.atan)}
    insides = {node.args[0] for node in expr.atoms(sp.exp, sp.log)}
    for power in expr.atoms(sp.Pow):
        if not (power.exp.is_Integer and power.exp > 0):
            insides |= {power.base, power.exp}
    for inside in insides:
        squared = {node.base for node in inside.atoms(sp.Pow) if node.exp.is_even and node.base.has(u, v, s)}
        peaks |= squared
        is_smooth = not inside.has(sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling, LawFunction)
        if is_smooth and not any(base.is_Add for base in squared):
            peaks |= {inside.diff(draw) for draw in (u, v, s)}
    may_vanish = (peak for peak in peaks if peak.has(u, v, s) and not (peak.is_positive or peak.is_negative))
    return tuple(sp.ordered(may_vanish))
