"""How the formula inside a mean or a probability is written, and what can be read off it without numbers.

It is a SymPy expression in these terms:

    u, v, s         two neighbouring order statistics u = X_(j+1) and v = X_(j), and their spacing s = v - u. X_(j) is
                    the j-th largest draw. A formula in one order statistic has only u.
    F, survival     the law's distribution function, and 1 minus that
    f, h, H         its density, its hazard and its cumulative hazard
    quantile        the inverse of F
    c0, c1, ...     constants, whose values are kept beside the expression

The values are kept apart so that all symbolic work on an expression can be cached, and shared by all the parameter
values at which a claim is checked. u and v are called the *draws*. An event is an `And` or an `Or` of comparisons, each
of which has 0 on its right.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple, TypeVar

import sympy as sp
from flint import arb

from bounds.balls import Real

_Value = TypeVar("_Value")

u, v = sp.symbols("u v", real=True)
s = sp.Symbol("s", positive=True)


class LawFunction(sp.Function):
    """A function of the law, applied to one argument. An arithmetic looks it up by the name of its class."""

    is_real = True


class F(LawFunction):
    """The distribution function."""

    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return f(*self.args)


class survival(LawFunction):
    """The survival function, 1 - F."""

    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -f(*self.args)


class H(LawFunction):
    """The cumulative hazard, -log(1 - F)."""

    is_nonnegative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return h(*self.args)


class f(LawFunction):
    """The density."""

    is_nonnegative = True


class h(LawFunction):
    """The hazard, f/(1 - F)."""

    is_nonnegative = True


class quantile(LawFunction):
    """The inverse of F."""


_OPERATIONS_IN_CALL = {f: 3, h: 3, F: 3, survival: 3, H: 3, quantile: 48}
_OPERATIONS_PER_COST = 16
"""How many plain operations each of the law's functions counts for, and how many add 1 to a formula's cost. They bear
on how long an integral may be refined, and not on whether an enclosure is true."""


def constant_symbol(index: int) -> sp.Symbol:
    """The symbol that stands for the constant with this index."""
    return sp.Symbol(f"c{index}", real=True)


def constant_index(name: str) -> int:
    """The index of the constant whose symbol has this name."""
    return int(name[1:])


def argument_of(call: sp.Expr) -> sp.Expr:
    """The first argument of a function call, such as x in log(x) or F(x)."""
    argument, *_ = call.args
    return argument


@dataclass(frozen=True, eq=False)
class Formula:
    """An expression or an event `expr`, with the values of its `constants`. Equal formulas can share a cached result.

    If it `is_guide`, its mean or probability only steers a search, so floats skip the slow check for small regions.
    """

    expr: sp.Basic
    constants: tuple[Real, ...] = ()
    is_guide: bool = False

    def constant(self, name: str) -> Real:
        """The value of the constant whose symbol has this name."""
        return self.constants[constant_index(name)]

    def lookup_with(self, variables: Mapping[str, _Value]) -> Callable[[str], _Value | Real]:
        """A function from a symbol's name to its value: one of these variables, or else a constant."""
        return lambda name: variables[name] if name in variables else self.constant(name)

    def of(self, expr: sp.Basic, *more: Real) -> "Formula":
        """Another formula with the same constants, followed by any `more`."""
        return Formula(expr, (*self.constants, *more), self.is_guide)

    @property
    def is_pair(self) -> bool:
        """Whether the formula is in two neighbours."""
        return is_pair(self.expr)

    @cached_property
    def _key(self) -> tuple[Hashable, ...]:
        """Inexact balls never compare equal, so each is keyed by its midpoint and radius. A rational gets a triple.

        The triple's length keeps a rational's key from equalling a ball's.
        """
        constants = (
            (value.mid(), value.rad()) if isinstance(value, arb) else (value.p, value.q, 0) for value in self.constants
        )
        return self.expr, self.is_guide, *constants

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._key == other._key


@lru_cache(maxsize=1024)
def is_pair(expr: sp.Basic) -> bool:
    """Whether an expression is in two neighbours."""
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
    """How many operations it takes to evaluate an expression. A part that is repeated counts once."""
    calls = {node for node in sp.preorder_traversal(expr) if node.args}
    return sum(_OPERATIONS_IN_CALL.get(type(call), max(len(call.args) - 1, 1)) for call in calls)


def cost_of(expr: sp.Basic) -> int:
    """About how many times longer a formula takes to evaluate than a short one. Budgets of work are divided by it."""
    return 1 + operations_in(expr) // _OPERATIONS_PER_COST


@lru_cache(maxsize=256)
def in_uniform_draws(expr: sp.Basic) -> sp.Basic | None:
    """The expression with u for F(u) and v for F(v). None unless it has draws, and sees them only through F.

    F(u) and F(v) are order statistics of the uniform law, so the result has the same mean under that law.

    >>> in_uniform_draws(survival(u) ** 2), in_uniform_draws(u * F(u))
    ((1 - u)**2, None)
    """
    F_of_u, F_of_v = sp.symbols("first second", cls=sp.Dummy, real=True)
    in_uniforms = replaced(expr, {F(u): F_of_u, survival(u): 1 - F_of_u, F(v): F_of_v, survival(v): 1 - F_of_v})
    if in_uniforms.has(u, v, s, LawFunction) or in_uniforms == expr:
        return None
    return written_in_spacing(replaced(in_uniforms, {F_of_u: u, F_of_v: v}))


def written_in_spacing(expr: sp.Basic) -> sp.Basic:
    """The expression with each sum that depends on the draws only through v - u written in s, so that less cancels.

    >>> written_in_spacing(sp.exp(2 * v - 2 * u) * (u + v))
    (u + v)*exp(2*s)
    """

    def is_sum_in_both(part: sp.Basic) -> bool:
        return part.is_Add and part.has(u) and part.has(v)

    def in_spacing(total: sp.Expr) -> sp.Expr:
        rewritten = replaced(total, {v: u + s})
        return total if rewritten.has(u) else rewritten

    return expr.replace(is_sum_in_both, in_spacing)


class Switches(NamedTuple):
    """The parts of a formula in u that say where it can stop being analytic."""

    at_zero: tuple[sp.Expr, ...]
    """The formula may have a kink or a pole where one of these is 0."""

    at_corners: tuple[sp.Expr, ...]
    """Arguments of the law's functions, other than u. There may be a kink where one meets an end of the support, or a
    point where the law's formula changes."""

    is_complete: bool
    """False if there may be other kinks, as there are with `floor`, `ceiling` and `quantile`."""


@lru_cache(maxsize=256)
def switches(expr: sp.Basic) -> Switches:
    """The parts of a formula in u at whose values it may change from one analytic branch to another.

    An enclosure needs all the places where `abs`, `min`, `max` or a function of the law changes its branch, since a
    panel's centre then picks the branch for the whole panel. The law's own corners in u are left to the caller. Poles
    and branch points need not all be listed, as complex ball arithmetic gives no finite bound around one.
    """
    at_zero = [argument_of(logarithm) for logarithm in expr.atoms(sp.log)]
    at_zero += [power.base for power in expr.atoms(sp.Pow) if not _is_polynomial_power(power)]
    at_zero += kinks_of(expr)
    may_vanish = {part for part in at_zero if part.has(u) and not part.is_positive}
    at_corners = {argument_of(call) for call in expr.atoms(LawFunction)} - {u}
    is_complete = not expr.has(sp.floor, sp.ceiling, quantile)
    return Switches(tuple(sp.ordered(may_vanish)), tuple(sp.ordered(at_corners)), is_complete)


def _is_polynomial_power(power: sp.Pow) -> bool:
    return bool(power.exp.is_Integer and power.exp > 0)


@lru_cache(maxsize=1024)
def kinks_of(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """The expressions in the draws that change sign where an `abs`, a `min` or a `max` switches branch."""
    kinks = {argument_of(call) for call in expr.atoms(sp.Abs)}
    for extreme in expr.atoms(sp.Min, sp.Max):
        kinks |= {later - earlier for earlier, later in combinations(extreme.args, 2)}
    return tuple(sp.ordered(kink for kink in kinks if kink.has(u, v, s)))


@lru_cache(maxsize=1024)
def peaks_of(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """The expressions that change sign at the top of a bump, or the middle of a step, that nodes in floats may miss.

    For exp(-c·(u - 1)²) and 1/(1 + c·(u - 1)²) that is u - 1. If the square is multiplied out, it is the derivative.
    This is a heuristic. No enclosure in balls relies on it.
    """
    peaks = {argument_of(call) for call in expr.atoms(sp.cosh, sp.erfc, sp.erf, sp.tanh, sp.atan)}
    # A bump of the formula comes from a turning point of one of these.
    inner_parts = {argument_of(call) for call in expr.atoms(sp.exp, sp.log)}
    for power in expr.atoms(sp.Pow):
        if not _is_polynomial_power(power):
            inner_parts |= {power.base, power.exp}
    for inner in inner_parts:
        squared = {power.base for power in inner.atoms(sp.Pow) if power.exp.is_even and power.base.has(u, v, s)}
        peaks |= squared
        is_smooth = not inner.has(sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling, LawFunction)
        if is_smooth and not any(base.is_Add for base in squared):
            peaks |= {inner.diff(draw) for draw in (u, v, s)}
    may_vanish = (peak for peak in peaks if peak.has(u, v, s) and not (peak.is_positive or peak.is_negative))
    return tuple(sp.ordered(may_vanish))
