"""`hazard(FORMULA)`: a law from any hazard rate.

Its floats always come from the text as typed. If the text can also be cut into pieces with antiderivatives, every
step of that being proved, the law has balls as well, and the two routes are checked against each other.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.arithmetic.operations import ANALYTIC
from bounds.formulas.program import Program, evaluate
from bounds.formulas.reference.tree import Tree, from_sympy
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.smooth_pieces import NotShown, at, pieces, signs, singular_parts
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import assumptions, crosscheck
from bounds.laws.certified.symbolic import Piece, SymbolicLaw
from bounds.laws.hazard.formula import Form
from bounds.laws.law import COST_OF_ITERATION, Assumptions, Finding, Floats, Law
from bounds.laws.numeric.typed_hazard import TypedLaw
from bounds.symbols import x

_SECONDS = 5
_ELEMENTARY = ANALYTIC.keys() - {"gamma", "uppergamma"}
"""Operations whose only real singularities are those of `singular_parts`."""

_MOST_POWER_BITS = 200_000


class FormulaLaw(SymbolicLaw):
    """A typed hazard with an antiderivative on each piece."""

    quantile_cost = COST_OF_ITERATION

    def __init__(self, typed: TypedLaw, pieces: Sequence[Piece]) -> None:
        super().__init__(typed.name, pieces)
        self._doubles = self._typed = typed
        self.digits, self.far_hazard = typed.digits, typed.far_hazard
        self.relative_error = typed.relative_error
        crosscheck.check_formula(self, typed, typed.rate)

    def error_of_hazard(self, points: Floats) -> Floats:
        return self._typed.error_of_hazard(points)

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        return self._typed.tail_indices

    def _falling(self) -> Finding:
        return assumptions.falling(self, self._typed.falling)

    def least_hazard(self, certified: bool) -> Real:
        """Pieces on which the hazard is still 0 lie before the support, and do not count."""
        first = next(piece for piece in self.pieces if piece.form.hazard != 0)
        if not certified or first is self.pieces[0]:
            return super().least_hazard(certified)
        try:
            at_start = at(first.form.hazard, first.start)
        except NotShown:
            return arb.nan()
        if at_start.is_zero or self.assumptions.monotone.holds:
            return evaluate(at_start)
        return fmpq(0) if self.hazard_limit == 0 else arb.nan()

    @cached_property
    def _estimated_infimum(self) -> arb:
        return arb(self._typed.least_hazard(certified=False))

    @property
    def defect(self) -> str | None:
        return self._typed.defect

    @cached_property
    def assumptions(self) -> Assumptions:
        seen = self._typed.assumptions
        if not seen.support.holds:
            return seen
        found = assumptions.establish(self, seen.monotone)
        # A hazard that never falls, and is not 0 throughout, has an infinite integral.
        return found if found.monotone.evidence == "symbolic" else replace(found, support=seen.support)

    @cached_property
    def tail_kind(self) -> str | None:
        # Integrals name a knot by its double, so each needs one of its own.
        edges = np.array([1e-280, *self.knots, 1e280])
        apart = np.all(edges[1:] > edges[:-1] * (1 + 1e-12))
        return super().tail_kind if apart and not self.defect and assumptions.is_a_rate(self) else None

    @cached_property
    def hazard_limit(self) -> sp.Expr | None:
        """SymPy's limit, believed only if the last piece is shown to stay below it."""
        limit = super().hazard_limit
        return limit if limit is sp.oo or (limit is not None and assumptions.stays_below(self, limit)) else None


def from_hazard(name: str, hazard: sp.Expr | Tree) -> Law:
    """The law with this hazard: symbolic if its pieces and their integrals are proved in time, else numeric."""
    tree = hazard if isinstance(hazard, tuple) else from_sympy(hazard)
    typed = TypedLaw(name, tree)
    try:
        spans = within(_SECONDS, _integrate, tree, typed.at_zero < float("inf"), task="integrating a hazard exactly")
    except Unfinished as error:
        typed.remember_time_limit(error)
        return typed
    return FormulaLaw(typed, [Piece(start, Form(H, rate)) for start, H, rate in spans])


def _integrate(tree: Tree, bounded_at_zero: bool) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """(start, H, h) for each piece. H is analytic inside it, continuous at its ends, and has the derivative h."""
    spans, before = [], sp.S.Zero
    for start, end, rate in pieces(tree):
        area = sp.integrate(rate, x)
        area = area.xreplace({f: sp.log(_side(f.args[0], start, end) * f.args[0]) for f in area.atoms(sp.log)})
        if not Program([start, area, rate]).operations <= _ELEMENTARY or not vanishes(area.diff(x) - rate):
            raise NotShown("the antiderivative was not confirmed")
        for inner in singular_parts(sp.Tuple(area, rate)):
            _side(inner, start, end)
        if any(_side(root.base, start, end) < 0 for root in area.atoms(sp.Pow) if not root.exp.is_Integer):
            raise NotShown("the antiderivative is not real")
        for edge in {start, end} - {sp.oo} - ({sp.S.Zero} if not bounded_at_zero else set()):
            at(rate, edge)
        H = area + before - at(area, start)
        if _bits_of_powers(H) > _MOST_POWER_BITS:
            raise NotShown("the survival function has a constant that is too long to write out")
        spans.append((start, H, rate))
        before = at(H, end) if end is not sp.oo else before
    return spans


def _bits_of_powers(H: sp.Expr) -> sp.Expr:
    """About how long the numbers in exp(-H) are. SymPy turns each term c·log(a) into a**c, and works that out."""
    bits = sp.S.Zero
    for term in sp.Add.make_args(H):
        coefficient, factors = term.as_coeff_mul()
        logs = [factor for factor in factors if factor.has(sp.log)]
        if all(factor.is_number for factor in factors if factor not in logs):
            # Of a sum in x, only the common factor of its terms can leave the power.
            arguments = [log.args[0] for log in sp.Tuple(*logs).atoms(sp.log)]
            constants = [part if part.is_number else part.as_content_primitive()[0] for part in arguments]
            numbers = sp.Tuple(*constants).atoms(sp.Rational)
            bits += abs(coefficient) * sum(math.log2(max(abs(number.p), number.q)) for number in numbers)
    return bits


def _side(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> int:
    (*_, side), *others = signs(expr, start, end)
    if others or not side:
        raise NotShown(f"{expr} may vanish")
    return side
