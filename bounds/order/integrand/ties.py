"""Showing that the two sides of a comparison are exactly equal on a whole interval, as where a density is flat.

Balls (interval arithmetic) cannot show an equality on an interval. So the difference of the sides is made into a plain
formula, and SymPy is asked whether that cancels. To make it plain, each `abs`, `min`, `max`, `floor` and `ceiling` is
replaced by the branch that balls show it to take, and each of the law's functions by its formula on the piece (an
interval with one formula) in which its argument lies. Whatever cannot be replaced becomes an unknown function, so a
cancellation is an identity that holds whatever that function is.

The formula is in the draws, two neighbouring order statistics u < v, and their spacing s = v - u (see `formula`).
"""

import math
from collections.abc import Mapping
from functools import lru_cache

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction
from bounds.formulas.symbolic.signs import cannot_cancel, vanishes
from bounds.laws.certified.standardised import StandardisedLaw
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw
from bounds.order.integrand.closed_forms import exact_placement, power, unknown_function
from bounds.order.integrand.formula import Formula, LawFunction, argument_of, quantile, s, u, v
from bounds.order.integrand.pointwise import Pointwise

_MOST_OPERATIONS, _MOST_DEGREE = 150, 64
"""Nothing larger is multiplied out. A tie may then be missed, but none is ever wrongly found."""

_CHOICES = (sp.Abs, sp.Min, sp.Max)
_STEPS = (sp.floor, sp.ceiling)

_PAST_SUPPORT = {"F": sp.S.One, "survival": sp.S.Zero, "f": sp.S.Zero}
"""The law's functions to the right of the support. The hazard and its integral have no value there."""


def is_tied(law: Pointwise, side: Formula, draws: Mapping[str, Real]) -> bool:
    """Whether a formula is shown to be exactly 0 for all draws in these balls. False means only: not shown."""
    if not (law.has_formula and may_be_flat(side.expr)):
        return False
    return _cancels(_BranchResolver(law, side, draws).plain(side.expr))


@lru_cache(maxsize=1024)
def may_be_flat(expr: sp.Basic) -> bool:
    """Whether an expression has branches, so that it can be constant on one interval and not on another."""
    return expr.has(LawFunction, *_CHOICES, *_STEPS)


@lru_cache(maxsize=1024)
def _cancels(expr: sp.Expr) -> bool:
    if expr == 0:
        return True
    powers_of_sums = (node for node in expr.atoms(sp.Pow) if node.base.is_Add and node.exp.is_Rational)
    degree = math.prod(abs(node.exp.p) for node in powers_of_sums)
    is_small = sp.count_ops(expr) <= _MOST_OPERATIONS and degree <= _MOST_DEGREE
    if not is_small or expr.has(sp.nan, sp.zoo, sp.oo):
        return False
    return not cannot_cancel(expr) and vanishes(expr)


class _BranchResolver:
    """Rewrites the parts of one formula without their branches, for draws in given balls."""

    def __init__(self, law: Pointwise, formula: Formula, draws: Mapping[str, Real]) -> None:
        self._law = law
        self._formula = formula
        self._lookup = formula.lookup_with(draws)

    def plain(self, node: sp.Expr) -> sp.Expr:
        """An expression that equals this part of the formula for all those draws."""
        if node.is_Symbol:
            return self._plain_symbol(node)
        if isinstance(node, _CHOICES) and (branch := self._branch_taken(node)) is not None:
            return self.plain(branch)
        if isinstance(node, _STEPS) and (whole_number := self._ball(node).unique_fmpz()) is not None:
            return sp.Integer(int(whole_number))

        args = [self.plain(arg) for arg in node.args]
        if isinstance(node, LawFunction):
            value = None if isinstance(node, quantile) else self._plain_law_function(node, *args)
            return unknown_function(node, args) if value is None else value
        if node.is_Pow:
            return power(*args)
        if isinstance(node, (*_CHOICES, *_STEPS)) and not all(arg.is_Rational for arg in args):
            return unknown_function(node, args)
        return node.func(*args) if args else node

    def _plain_symbol(self, symbol: sp.Symbol) -> sp.Expr:
        """The spacing becomes v - u, and a constant becomes a rational if it is exactly one of moderate length."""
        if symbol == s:
            return v - u
        if symbol in (u, v):
            return symbol
        value = self._formula.constant(symbol.name)
        if isinstance(value, fmpq):
            return sp.Rational(fraction(value))
        is_moderate = value.is_zero() or 1e-300 < abs(value) < 1e300
        return sp.Rational(fraction(value)) if value.is_exact() and is_moderate else symbol

    def _value(self, node: sp.Expr) -> Real:
        return self._law.value(node, self._lookup)

    def _ball(self, node: sp.Expr) -> arb:
        return arb(self._value(node))

    def _branch_taken(self, choice: sp.Expr) -> sp.Expr | None:
        """The option that an `abs`, `min` or `max` takes throughout, or None if balls show none."""
        options = (argument_of(choice), -argument_of(choice)) if isinstance(choice, sp.Abs) else choice.args
        # A `min` takes the option whose negative is greatest, and an `abs` is the `max` of x and -x.
        merits = [self._ball(-option if isinstance(choice, sp.Min) else option) for option in options]
        for index, option in enumerate(options):
            rivals = merits[:index] + merits[index + 1 :]
            if all(merits[index] >= rival for rival in rivals):
                return option
        return None

    def _plain_law_function(self, call: sp.Expr, plain_argument: sp.Expr) -> sp.Expr | None:
        """The formula of a call of F, survival, H, f or h. None if no one formula is known to hold throughout."""
        law, name = self._law.law, type(call).__name__
        # The law is that of loc + scale·Z, where Z has the law `base`. Its formulas are in z = (x - loc)/scale, so as
        # rates per unit of x, f and h are divided by the scale.
        base, loc, scale = law.placement
        z = arb((self._value(argument_of(call)) - loc) / scale)
        low, high = base.ends
        if z < low:
            return sp.S.One if name == "survival" else sp.S.Zero
        if z > high:
            return _PAST_SUPPORT.get(name)
        if not (isinstance(base, PiecewiseAnalyticLaw) and low <= z < high):
            return None
        piece, *other_pieces = base.pieces_at(z)
        formula = None if other_pieces else _formula_on_piece(base, piece, name, z)
        if formula is None:
            return None
        exact_loc, exact_scale = exact_placement(law)
        value = piece.formula(formula).xreplace({piece.form.variable: (plain_argument - exact_loc) / exact_scale})
        return value / exact_scale if name in ("f", "h") else value


def _formula_on_piece(base: PiecewiseAnalyticLaw, piece: Piece, name: str, z: arb) -> sp.Expr | None:
    """The formula of one of the law's functions near z, in the standard coordinate. None if it has none there."""
    form = piece.form
    if not isinstance(base, StandardisedLaw):
        formulas = {"f": form.density, "h": form.hazard, "H": form.H, "survival": form.survival, "F": 1 - form.survival}
        return formulas[name]
    if name == "f":
        return form.density

    # A `StandardisedLaw` has the formula `shape.below` for F up to a middle point, and `shape.above` for 1 - F from
    # there on. The whole ball z must lie on one side. H is left unknown.
    middle = piece.formula(base.shape.middle)
    if not middle.is_Rational:
        return None
    if z <= fmpq(middle.p, middle.q):
        above = 1 - base.shape.below
    elif z >= fmpq(middle.p, middle.q):
        above = base.shape.above
    else:
        return None
    return {"h": form.density / above, "survival": above, "F": 1 - above}.get(name)
