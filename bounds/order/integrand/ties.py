"""Comparisons whose two sides are exactly equal on a whole stretch, as where F, f or h is flat.

Balls can never show that. Here each of the law's functions is replaced by its formula on the piece that its argument
lies in, and the difference of the sides is seen to cancel.
"""

import math
from collections.abc import Mapping
from functools import lru_cache

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction
from bounds.formulas.symbolic.signs import cannot_cancel, vanishes
from bounds.laws.certified.location_scale import PlacedLaw
from bounds.laws.certified.standardised import StandardLaw
from bounds.laws.hazard.analytic_pieces import Piece, PiecedLaw
from bounds.order.integrand.closed_forms import power
from bounds.order.integrand.formula import Formula, LawFunction, quantile, s, u, v
from bounds.order.integrand.pointwise import Pointwise

_MOST_OPERATIONS, _MOST_DEGREE = 150, 64
"""Nothing larger is multiplied out."""

_CHOICES = (sp.Abs, sp.Min, sp.Max)
_STEPS = (sp.floor, sp.ceiling)


def is_tied(law: Pointwise, side: Formula, draws: Mapping[str, Real]) -> bool:
    """Whether a formula is shown to be exactly 0 for all draws in these balls."""
    if not (law.has_formula and may_be_flat(side.expr)):
        return False
    return _cancels(_Exact(law, side, draws).of(side.expr))


@lru_cache(maxsize=1024)
def may_be_flat(expr: sp.Basic) -> bool:
    return expr.has(LawFunction, *_CHOICES, *_STEPS)


@lru_cache(maxsize=1024)
def _cancels(expr: sp.Expr) -> bool:
    if expr == 0:
        return True
    degree = math.prod(abs(node.exp.p) for node in expr.atoms(sp.Pow) if node.base.is_Add and node.exp.is_Rational)
    is_small = sp.count_ops(expr) <= _MOST_OPERATIONS and degree <= _MOST_DEGREE
    return is_small and not expr.has(sp.nan, sp.zoo, sp.oo) and not cannot_cancel(expr) and vanishes(expr)


def _opaque(node: sp.Expr, args: list[sp.Expr]) -> sp.Expr:
    """The same function under a name of which SymPy knows nothing, so that it decides nothing about it."""
    return sp.Function(f"{type(node).__name__}_of", real=True)(*args)


class _Exact:
    """A formula without its branches, for draws in given balls."""

    def __init__(self, law: Pointwise, formula: Formula, draws: Mapping[str, Real]) -> None:
        self._law, self._formula, self._draws = law, formula, draws

    def of(self, node: sp.Expr) -> sp.Expr:
        if node.is_Symbol:
            return self._symbol(node)
        if isinstance(node, _CHOICES) and (branch := self._branch(node)) is not None:
            return self.of(branch)
        if isinstance(node, _STEPS) and (whole := self._ball(node).unique_fmpz()) is not None:
            return sp.Integer(int(whole))
        args = [self.of(arg) for arg in node.args]
        if isinstance(node, LawFunction):
            value = None if isinstance(node, quantile) else self._of_law(node, *args)
            return _opaque(node, args) if value is None else value
        if node.is_Pow:
            return power(*args)
        if isinstance(node, (*_CHOICES, *_STEPS)) and not all(arg.is_Rational for arg in args):
            return _opaque(node, args)
        return node.func(*args) if args else node

    def _symbol(self, symbol: sp.Symbol) -> sp.Expr:
        if symbol in (u, v, s):
            return v - u if symbol == s else symbol
        value = self._formula.constant(symbol.name)
        is_short = isinstance(value, fmpq) or (value.is_exact() and (value.is_zero() or 1e-300 < abs(value) < 1e300))
        return sp.Rational(fraction(value)) if is_short else symbol

    def _value(self, node: sp.Expr) -> Real:
        return self._law.value(
            node, lambda name: self._draws[name] if name in self._draws else self._formula.constant(name)
        )

    def _ball(self, node: sp.Expr) -> arb:
        return arb(self._value(node))

    def _branch(self, node: sp.Expr) -> sp.Expr | None:
        """The argument that is taken throughout, if balls show one."""
        options = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
        sizes = [self._ball(-option if isinstance(node, sp.Min) else option) for option in options]
        for index, option in enumerate(options):
            if all(sizes[index] >= size for other, size in enumerate(sizes) if other != index):
                return option
        return None

    def _of_law(self, node: sp.Expr, argument: sp.Expr) -> sp.Expr | None:
        law, name = self._law.law, type(node).__name__
        base, loc, scale = law.placement
        place = arb((self._value(node.args[0]) - loc) / scale)
        if place < base.ends[0]:
            return sp.Integer(name == "survival")
        if place > base.ends[1]:
            return {"F": sp.S.One, "survival": sp.S.Zero, "f": sp.S.Zero}.get(name)
        if not (isinstance(base, PiecedLaw) and base.ends[0] <= place < base.ends[1]):
            return None
        piece, *others = base.pieces_at(place)
        if others or (formula := _on_piece(base, piece, name, place)) is None:
            return None
        exact_loc, exact_scale = (law.loc, law.scale) if isinstance(law, PlacedLaw) else (sp.S.Zero, sp.S.One)
        value = piece.formula(formula).xreplace({piece.form.variable: (argument - exact_loc) / exact_scale})
        return value / exact_scale if name in ("f", "h") else value


def _on_piece(base: PiecedLaw, piece: Piece, name: str, place: arb) -> sp.Expr | None:
    """The formula of one of the law's functions, in the standard coordinate."""
    form = piece.form
    if not isinstance(base, StandardLaw):
        return {"f": form.density, "h": form.hazard, "H": form.H, "survival": form.survival, "F": 1 - form.survival}[
            name
        ]
    if name == "f":
        return form.density
    middle = piece.formula(base.shape.middle)
    if not middle.is_Rational:
        return None
    is_left, is_right = place <= fmpq(middle.p, middle.q), place >= fmpq(middle.p, middle.q)
    if not (is_left or is_right):
        return None
    above = 1 - base.shape.below if is_left else base.shape.above
    return {"h": form.density / above, "survival": above, "F": 1 - above}.get(name)
