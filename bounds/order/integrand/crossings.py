"""Where a formula in u can pass a level: every such point, and perhaps some more."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.law import Law
from bounds.order.integrand.formula import F, Formula, H, f, h, quantile, replaced, survival, switches, u, v
from bounds.order.integrand.pointwise import Pointwise

_MOST_STEPS = 3000
_MOST_BRANCHINGS = 5
"""Each `abs`, `min` or `max` in a sum multiplies the cases to solve by three."""

_ZERO = fmpq(0)
_INVERSES: dict[type, tuple[float, float, Callable[[arb], arb]]] = {
    sp.exp: (0, float("inf"), arb.log),
    sp.log: (-float("inf"), float("inf"), arb.exp),
    sp.sinh: (-float("inf"), float("inf"), arb.asinh),
    sp.tanh: (-1, 1, arb.atanh),
    sp.erf: (-1, 1, arb.erfinv),
    sp.erfc: (0, 2, arb.erfcinv),
}
"""Monotone functions, each with the ends of its range."""


class Crossings:
    """For the parts of one formula, under one law."""

    def __init__(self, formula: Formula, law: Pointwise) -> None:
        self._formula, self._law, self._corners = formula, law, law.corners
        self._steps = 0

    def kinks(self) -> tuple[list[Real], list[Real], bool]:
        """Where the formula may change its branch, which of those may be poles, and whether all were found."""
        signs, places, whole = switches(self._formula.expr)
        found: list[list[Real]] = [[], []]
        for index, goals in enumerate(([(e, _ZERO) for e in signs], [(e, c) for e in places for c in self._corners])):
            for expr, level in goals:
                try:
                    found[index] += self.solve(expr, level)
                except NotShown:
                    whole = False
        return found[0] + found[1], found[0], whole

    def solve(self, expr: sp.Expr, level: Real) -> list[Real]:
        """Between two neighbours of these points, the sign of `expr - level` does not change."""
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise NotShown("there are too many cases to solve")
        found = self._solve(expr, level) if arb(level).is_finite() else [level]
        if not all(arb(point).is_finite() for point in found):
            raise NotShown(f"where {expr} passes a level is not known")
        return found

    def _value(self, expr: sp.Expr) -> Real:
        return self._law.value(expr, self._formula.constant)

    def _each(self, expr: sp.Expr, *levels: Real) -> list[Real]:
        return [point for level in levels for point in self.solve(expr, level)]

    def _solve(self, expr: sp.Expr, level: Real) -> list[Real]:
        kind, *parts = _plan(expr)
        match kind:
            case "constant" | "variable":
                return [level] if kind == "variable" else []
            case "sum":
                return self.solve(parts[1], level - self._value(parts[0]))
            case "product":
                factor = self._value(parts[0])
                return [] if factor == 0 else self.solve(parts[1], level / factor)
            case "power":
                return self._each(parts[0], _ZERO, *_roots(level, self._value(parts[1])))
            case "extreme":
                return [point for branch in parts for point in self.solve(branch, level)]
            case "size":
                return self._each(parts[0], level, -level)
            case "branches":
                return [point for branch in parts[1:] for point in self.solve(branch, level)] + self._each(
                    parts[0], _ZERO
                )
            case "ratio":
                top, bottom = ([self._value(c) for c in side] for side in parts)
                return _zeros(*(a - level * b for a, b in zip(top, bottom, strict=True))) + _zeros(*bottom)
            case "factors" if level == 0:
                return [point for factor in parts for point in self.solve(factor, level)]
            case "function":
                return self._each(expr.args[0], *self._undone(type(expr), level))
        raise NotShown(f"{expr} cannot be solved")

    def _undone(self, function: type, level: Real) -> list[Real]:
        """Where a function of one argument passes the level, or stops being defined."""
        if function in (sp.floor, sp.ceiling):
            return [BALL["floor"](level) + step for step in (-1, 0, 1)]
        if function in (F, survival, H):
            if level <= 0 or (function is not H and level >= 1):
                return self._corners
            depth = {F: lambda: -arb(-level).log1p(), survival: lambda: -arb(level).log(), H: lambda: arb(level)}
            return self._law.crossings_of_H(depth[function]())
        if function is quantile:
            return [_ZERO, self._law.tails(level)[0], fmpq(1)]
        if function in (f, h) and _is_stepped(self._law.law.placement[0], function):
            return self._corners
        if function not in _INVERSES:
            raise NotShown(f"{function} cannot be undone")
        least, most, inverse = _INVERSES[function]
        outside = arb(level) <= least or arb(level) >= most
        return [_ZERO] * (function is sp.log) + ([] if outside else [inverse(arb(level))])


@lru_cache(maxsize=256)
def _is_stepped(base: Law, function: type) -> bool:
    """Whether the density, or the hazard, is constant on each piece."""
    if not isinstance(base, PiecedLaw) or (function is h and not base.has_hazard_formula):
        return False
    formulas = (piece.formula(piece.form.density if function is f else piece.form.hazard) for piece in base.pieces)
    return not any(formula.free_symbols for formula in formulas)


def _roots(level: Real, power: Real) -> list[Real]:
    if level == 0 or power == 0:
        return []
    root = abs(level) ** int(power) if power == 1 or power == -1 else arb(abs(level)) ** arb(1 / power)
    return [root, -root]


def _zeros(a: Real, b: Real, c: Real) -> list[Real]:
    """Of a·u² + b·u + c."""
    if a == 0:
        return [] if b == 0 else [-c / b]
    square = b * b - 4 * a * c
    return [] if square < 0 else [(-b + side * arb(square).sqrt()) / (2 * a) for side in (-1, 1)]


def first_branching(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """For one `abs`, `min` or `max` of a draw: what is 0 where it switches, and the formula on either side."""
    choices = [node for node in expr.atoms(sp.Abs, sp.Min, sp.Max) if node.has(u, v)]
    if not choices:
        return None
    if sum(max(len(node.args) - 1, 1) for node in choices) > _MOST_BRANCHINGS:
        raise NotShown("there are too many cases to solve")
    node = next(sp.ordered(choices))
    first, *others = node.args
    second = -first if isinstance(node, sp.Abs) else node.func(*others, evaluate=False)
    return first - second, replaced(expr, {node: first}), replaced(expr, {node: second})


@lru_cache(maxsize=4096)
def _plan(expr: sp.Expr) -> tuple[Any, ...]:
    """How to take one layer off the formula."""
    if not expr.has(u) or expr == u:
        return ("variable" if expr == u else "constant",)
    if expr.is_Add or expr.is_Mul:
        fixed, rest = expr.as_independent(u, as_Add=expr.is_Add)
        if rest != expr:
            return "sum" if expr.is_Add else "product", fixed, rest
    if expr.is_Pow and not (expr.exp.has(u) and expr.base.has(u)):
        if expr.exp.has(u):
            return "product", sp.S.One, sp.exp(expr.exp * sp.log(expr.base), evaluate=False)
        return "power", expr.base, expr.exp
    if isinstance(expr, sp.Min | sp.Max):
        return "extreme", *expr.args
    if isinstance(expr, sp.Abs):
        return "size", expr.args[0]
    if expr.is_Function:
        return ("function",)
    if (branches := first_branching(expr)) is not None:
        return "branches", *branches
    if expr.is_rational_function(u) and all(abs(node.exp) <= 2 for node in expr.atoms(sp.Pow) if node.base.has(u)):
        sides = [sp.Poly(side, u).all_coeffs() for side in sp.fraction(sp.together(expr))]
        if max(map(len, sides)) <= 3:
            return "ratio", *(tuple([sp.S.Zero] * (3 - len(side)) + side) for side in sides)
    return ("factors", *expr.args) if expr.is_Mul else ("unknown",)
