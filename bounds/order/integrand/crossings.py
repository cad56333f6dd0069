"""Where a formula in one draw u can pass a level: every such point, and perhaps some more.

A *draw* is an order statistic, and a *crossing* is a point where the formula passes the level. The formula is undone
from the outside in. To solve exp(g) + c = level, say, solve g = log(level - c). Where a step has several cases, as with
an even power or an `abs`, all are followed, and none is checked. So the answer may hold points that are no crossings,
but it misses none, and that is all that callers rely on: between two neighbouring points, the formula stays on one side
of the level. That follows layer by layer, with no need of continuity: a layer keeps to one side for as long as its
argument keeps to one side of each level that is passed inward. Points are rationals or balls, and are rigorous if the
law's functions are enclosures. With a law in floats they are estimates.

A formula that cannot be undone raises `NotShown`, and so does one that passes a limit of this file. `kinks` reports its
list as incomplete instead. Callers then use a slower method or give no value, so no result's truth depends on those
limits.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.arithmetic.operations import BALL
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw
from bounds.laws.law import Law
from bounds.order.integrand.formula import (
    F,
    Formula,
    H,
    argument_of,
    f,
    h,
    quantile,
    replaced,
    survival,
    switches,
    u,
    v,
)
from bounds.order.integrand.pointwise import Pointwise

_MOST_STEPS = 3000
"""The most equations that one solver takes up, counting each one that another is reduced to."""

_MOST_BRANCHINGS = 5
"""The most switches of `abs`, `min` or `max` in one sum. Each multiplies the cases to solve by three."""

_ZERO = fmpq(0)


class _Monotone(NamedTuple):
    """The ends of a monotone function's range, and its inverse."""

    least: float
    greatest: float
    inverse: Callable[[arb], arb]


_MONOTONE_FUNCTIONS: dict[type, _Monotone] = {
    sp.exp: _Monotone(0, math.inf, arb.log),
    sp.log: _Monotone(-math.inf, math.inf, arb.exp),
    sp.sinh: _Monotone(-math.inf, math.inf, arb.asinh),
    sp.tanh: _Monotone(-1, 1, arb.atanh),
    sp.erf: _Monotone(-1, 1, arb.erfinv),
    sp.erfc: _Monotone(0, 2, arb.erfcinv),
}


class Kinks(NamedTuple):
    """The values of u at which a formula may stop being analytic, apart from where the law's formula changes."""

    points: list[Real]
    possible_poles: list[Real]
    """Those of the points at which the formula may also be unbounded."""

    is_complete: bool
    """Whether the points are known to include every kink."""


class Crossings:
    """A solver for the parts of one formula, under one law."""

    def __init__(self, formula: Formula, law: Pointwise) -> None:
        self._formula = formula
        self._law = law
        # The *corners* are the finite ends of the support, and the points where the law's formula changes.
        self._corners = law.corners
        self._steps = 0

    def kinks(self) -> Kinks:
        """Where the formula may change from one analytic branch to another."""
        # `at_zero` has the arguments of logarithms, the bases of roots and divisors, and the switches of `abs`, `min`
        # and `max`. `at_corners` has the arguments of the law's functions, other than u itself.
        parts = switches(self._formula.expr)
        zeros, has_all_zeros = self._solve_those_possible((part, _ZERO) for part in parts.at_zero)
        at_corners, has_all_corners = self._solve_those_possible(
            (part, corner) for part in parts.at_corners for corner in self._corners
        )
        return Kinks(zeros + at_corners, zeros, parts.is_complete and has_all_zeros and has_all_corners)

    def _solve_those_possible(self, equations: Iterable[tuple[sp.Expr, Real]]) -> tuple[list[Real], bool]:
        """The points from each pair of an expression and a level that can be solved, and whether all could be."""
        points: list[Real] = []
        all_solved = True
        for expr, level in equations:
            try:
                points += self.solve(expr, level)
            except NotShown:
                all_solved = False
        return points, all_solved

    def solve(self, expr: sp.Expr, level: Real) -> list[Real]:
        """Values of u, in no order, between whose neighbours the sign of `expr - level` does not change."""
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise NotShown("there are too many cases to solve")
        if arb(level).is_finite():
            points = self._undo_outermost(expr, level)
            if all(arb(point).is_finite() for point in points):
                return points
        raise NotShown(f"where {expr} passes a level is not known")

    def _undo_outermost(self, expr: sp.Expr, level: Real) -> list[Real]:
        match _outermost(expr):
            case _Constant():
                return []
            case _Variable():
                return [level]
            case _Shifted(constant=constant, rest=rest):
                return self.solve(rest, level - self._value(constant))
            case _Scaled(constant=constant, rest=rest):
                factor = self._value(constant)
                return [] if factor == 0 else self.solve(rest, level / factor)
            case _Power(base=base, exponent=exponent):
                # At a base of 0 the power may have a pole, or stop being defined.
                return self._at_levels(base, [_ZERO, *_roots(level, self._value(exponent))])
            case _Extreme(options=options):
                # A min or a max is on one side of the level for as long as each option keeps to its own side.
                return self._for_parts(options, level)
            case _AbsoluteValue(argument=argument):
                return self._at_levels(argument, [level, -level])
            case _Call(function=function, argument=argument):
                return self._at_levels(argument, self._arguments_at(function, level))
            case Branching(switch=switch, first=first, second=second):
                return self._for_parts((first, second), level) + self.solve(switch, _ZERO)
            case _QuadraticRatio(numerator=numerator, denominator=denominator):
                top = [self._value(coefficient) for coefficient in numerator]
                bottom = [self._value(coefficient) for coefficient in denominator]
                # top/bottom - level is (top - level·bottom)/bottom, so it changes sign only at a zero of one of those
                # two.
                difference = (above - level * below for above, below in zip(top, bottom, strict=True))
                return _quadratic_zeros(*difference) + _quadratic_zeros(*bottom)
            case _Product(factors=factors) if level == 0:
                return self._for_parts(factors, level)
        raise NotShown(f"{expr} cannot be solved")

    def _value(self, constant: sp.Expr) -> Real:
        return self._law.value(constant, self._formula.constant)

    def _at_levels(self, expr: sp.Expr, levels: Iterable[Real]) -> list[Real]:
        return [point for level in levels for point in self.solve(expr, level)]

    def _for_parts(self, parts: Iterable[sp.Expr], level: Real) -> list[Real]:
        return [point for part in parts for point in self.solve(part, level)]

    def _arguments_at(self, function: type, level: Real) -> list[Real]:
        """The arguments at which a function may pass the level, or stop being defined."""
        if function in (sp.floor, sp.ceiling):
            # With m = floor(level), a floor reaches or leaves the level only at m or m + 1, and a ceiling at m - 1 or
            # m.
            return [BALL["floor"](level) + step for step in (-1, 0, 1)]
        if function in (F, survival, H):
            return self._arguments_of_tail(function, level)
        if function is quantile:
            # quantile(p) passes the level at p = F(level), and is defined only for p from 0 to 1.
            F_at_level, _ = self._law.tails(level)
            return [_ZERO, F_at_level, fmpq(1)]
        # The law is `base`, shifted and scaled. A function that is constant on each piece changes only at the corners.
        base, _, _ = self._law.law.placement
        if function in (f, h) and _is_piecewise_constant(base, function):
            return self._corners
        if function not in _MONOTONE_FUNCTIONS:
            raise NotShown(f"{function} cannot be undone")

        least, greatest, inverse = _MONOTONE_FUNCTIONS[function]
        end_of_domain = [_ZERO] if function is sp.log else []
        is_out_of_range = arb(level) <= least or arb(level) >= greatest
        return end_of_domain if is_out_of_range else [*end_of_domain, inverse(arb(level))]

    def _arguments_of_tail(self, function: type, level: Real) -> list[Real]:
        """Where the law's F, survival function or cumulative hazard H may pass the level."""
        is_extreme_level = level <= 0 or (function is not H and level >= 1)
        if is_extreme_level:  # it can be met only at an end of the support, or of a gap in it
            return self._corners
        if function is F:
            level_of_H = -arb(-level).log1p()
        elif function is survival:
            level_of_H = -arb(level).log()
        else:
            level_of_H = arb(level)
        # H never falls, so this is its inverse at the level, or both ends of a gap on which H may equal the level.
        return self._law.crossings_of_H(level_of_H)


@lru_cache(maxsize=256)
def _is_piecewise_constant(base: Law, function: type) -> bool:
    """Whether the density f, or the hazard h, is constant on each piece of the law."""
    if not isinstance(base, PiecewiseAnalyticLaw) or (function is h and not base.has_hazard_formula):
        return False
    formulas = (piece.formula(piece.form.density if function is f else piece.form.hazard) for piece in base.pieces)
    return not any(formula.free_symbols for formula in formulas)


def _roots(level: Real, power: Real) -> list[Real]:
    """The nonzero numbers whose size, raised to this power, is the size of the level."""
    if level == 0 or power == 0:
        return []
    stays_rational = power == 1 or power == -1
    root = abs(level) ** int(power) if stays_rational else arb(abs(level)) ** arb(1 / power)
    return [root, -root]


def _quadratic_zeros(a: Real, b: Real, c: Real) -> list[Real]:
    """The real zeros of a·u² + b·u + c. They are NaN if balls cannot tell how many there are."""
    if a == 0:
        return [] if b == 0 else [-c / b]
    discriminant = b * b - 4 * a * c
    if discriminant < 0:
        return []
    return [(-b + side * arb(discriminant).sqrt()) / (2 * a) for side in (-1, 1)]


class Branching(NamedTuple):
    """A formula with one `abs`, `min` or `max` taken out. At every point it equals `first` or `second`."""

    switch: sp.Expr
    """The formula can change from one to the other only where this is 0."""

    first: sp.Expr
    second: sp.Expr


def first_branching(expr: sp.Expr) -> Branching | None:
    """The two branches of one `abs`, `min` or `max` of a draw. None if there is none; `NotShown` if too many."""
    choices = [call for call in expr.atoms(sp.Abs, sp.Min, sp.Max) if call.has(u, v)]
    if not choices:
        return None
    if sum(max(len(choice.args) - 1, 1) for choice in choices) > _MOST_BRANCHINGS:
        raise NotShown("there are too many cases to solve")
    choice = next(sp.ordered(choices))
    first, *others = choice.args
    second = -first if isinstance(choice, sp.Abs) else choice.func(*others, evaluate=False)
    return Branching(first - second, replaced(expr, {choice: first}), replaced(expr, {choice: second}))


# The forms that the outermost layer of an expression in u can have. A field named `constant` is free of u.


class _Constant:
    pass


class _Variable:
    pass


@dataclass(frozen=True)
class _Shifted:
    """constant + rest."""

    constant: sp.Expr
    rest: sp.Expr


@dataclass(frozen=True)
class _Scaled:
    """constant·rest."""

    constant: sp.Expr
    rest: sp.Expr


@dataclass(frozen=True)
class _Power:
    """base^exponent, where the exponent is free of u."""

    base: sp.Expr
    exponent: sp.Expr


@dataclass(frozen=True)
class _Extreme:
    """The least or the greatest of some options."""

    options: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class _AbsoluteValue:
    argument: sp.Expr


@dataclass(frozen=True)
class _Call:
    function: type
    argument: sp.Expr


@dataclass(frozen=True)
class _QuadraticRatio:
    """A ratio of two polynomials, each given by its coefficients of u², u and 1."""

    numerator: tuple[sp.Expr, ...]
    denominator: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class _Product:
    """A product of several factors in u. It can be solved only at the level 0."""

    factors: tuple[sp.Expr, ...]


_Layer = (
    _Constant
    | _Variable
    | _Shifted
    | _Scaled
    | _Power
    | _Extreme
    | _AbsoluteValue
    | _Call
    | Branching
    | _QuadraticRatio
    | _Product
)


@lru_cache(maxsize=4096)
def _outermost(expr: sp.Expr) -> _Layer | None:
    """The outermost layer of an expression, or None if it has no form that can be undone."""
    if expr == u:
        return _Variable()
    if not expr.has(u):
        return _Constant()
    if expr.is_Add or expr.is_Mul:
        constant, rest = expr.as_independent(u, as_Add=expr.is_Add)
        if rest != expr:
            return _Shifted(constant, rest) if expr.is_Add else _Scaled(constant, rest)
    if expr.is_Pow and not expr.exp.has(u):
        return _Power(expr.base, expr.exp)
    if expr.is_Pow and not expr.base.has(u):
        return _Scaled(sp.S.One, sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
    if isinstance(expr, sp.Min | sp.Max):
        return _Extreme(expr.args)
    if isinstance(expr, sp.Abs):
        return _AbsoluteValue(argument_of(expr))
    if expr.is_Function:
        return _Call(type(expr), argument_of(expr))
    layer = first_branching(expr) or _as_quadratic_ratio(expr)
    if layer is None and expr.is_Mul:
        return _Product(expr.args)
    return layer


def _as_quadratic_ratio(expr: sp.Expr) -> _QuadraticRatio | None:
    if not expr.is_rational_function(u):
        return None
    if not all(abs(power.exp) <= 2 for power in expr.atoms(sp.Pow) if power.base.has(u)):  # too costly to expand
        return None
    numerator, denominator = (sp.Poly(side, u).all_coeffs() for side in sp.fraction(sp.together(expr)))
    if max(len(numerator), len(denominator)) > 3:
        return None

    def padded(coefficients: list[sp.Expr]) -> tuple[sp.Expr, ...]:
        return (sp.S.Zero,) * (3 - len(coefficients)) + tuple(coefficients)

    return _QuadraticRatio(padded(numerator), padded(denominator))
