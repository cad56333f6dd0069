"""`hazard(FORMULA)`: a law from any hazard rate."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from bounds.errors import InputError, quoted
from bounds.formulas.arithmetic import ANALYTIC, FLOAT
from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.program import Program, evaluate
from bounds.formulas.signs import vanishes
from bounds.laws.assumptions import is_analytic
from bounds.laws.form import Form
from bounds.laws.law import Floats, Law
from bounds.laws.numeric import IntegratedLaw
from bounds.laws.symbolic import Piece, SymbolicLaw
from bounds.symbols import x

_SECONDS = 5
_COMPARE = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
_FLOAT_WITH_BRANCHES: dict[str, Any] = {
    **FLOAT,
    "BooleanTrue": lambda: np.True_,
    "And": lambda *parts: np.logical_and.reduce(np.broadcast_arrays(*parts)),
    "Or": lambda *parts: np.logical_or.reduce(np.broadcast_arrays(*parts)),
    "Not": np.logical_not,
    **{type(sp.Rel(x, 1, op)).__name__: compare for op, compare in _COMPARE.items()},
    "ExprCondPair": lambda value, condition: (condition, value),
    "Piecewise": lambda *pairs: np.select(*map(list, zip(*pairs, strict=True))),
}


def from_hazard(name: str, hazard: sp.Expr) -> Law:
    """The law with this hazard: symbolic if SymPy integrates it in time and it has no singularity, else numeric."""
    numeric = IntegratedLaw(name, partial(_in_floats, hazard))
    _check(numeric)
    try:
        spans = within(_SECONDS, _integrate, hazard)
    except Unfinished:
        return numeric
    pieces = [Piece(start, Form(H, rate)) for start, H, rate in spans]
    for piece in pieces:
        if not Program([piece.start, piece.form.H, piece.form.density]).operations <= ANALYTIC.keys():
            return numeric
    law = SymbolicLaw(name, pieces)
    return law if is_analytic(law) else numeric  # an antiderivative means nothing across a pole


def _in_floats(hazard: sp.Expr, points: Floats) -> Floats:
    return evaluate(hazard, {x.name: points}.__getitem__, _FLOAT_WITH_BRANCHES) + np.zeros_like(points)


def _check(law: Law) -> None:
    points = np.union1d(np.geomspace(1e-12, 1e12, 2000), np.arange(1, 641) / 16)
    values = law.hazard(points)
    overflowed = np.maximum.accumulate(np.nan_to_num(values)) > 1e100
    bad = np.flatnonzero((values < 0) | (np.isnan(values) & ~overflowed & (law.cumulative_hazard(points / 2) < 700)))
    if bad.size:
        problem = "negative" if values[bad[0]] < 0 else "not a real number"
        raise InputError(
            f"{quoted(law.name)} is {problem} at x = {points[bad[0]]:.3g}: give a rate that is ≥ 0 for all x"
        )
    if not law.cumulative_hazard(1e-25) < 1e-3:
        raise InputError(f"{quoted(law.name)} is too large near 0: give a rate with a finite integral there")
    if not law.cumulative_hazard(1e55) > 40:
        raise InputError(f"{quoted(law.name)} is no distribution: give a rate whose integral grows without bound")


def _integrate(hazard: sp.Expr) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """(start, H, h) for each piece. Every antiderivative is checked by differentiating it."""
    hazard = sp.piecewise_fold(hazard.rewrite([sp.Min, sp.Max, sp.Abs], sp.Piecewise))
    knots = {sp.S.Zero}
    for comparison in hazard.atoms(sp.core.relational.Relational):
        roots = sp.solveset(comparison.lhs - comparison.rhs, x, sp.Interval.open(0, sp.oo))
        if not (roots.is_FiniteSet or roots.is_empty) or sp.denom(sp.together(comparison.lhs - comparison.rhs)).has(x):
            raise ValueError("the knots are not known")
        knots.update(roots)
    spans: list[tuple[sp.Expr, sp.Expr, sp.Expr]] = []
    for start, end in pairwise([*sorted(knots), sp.oo]):
        inside = {x: start + 1 if end is sp.oo else (start + end) / 2}
        rate = hazard.xreplace({test: test.xreplace(inside) for test in hazard.atoms(sp.core.relational.Relational)})
        area = sp.integrate(rate, x)
        before = spans[-1][1].xreplace({x: start}) if spans else 0
        offset = area.xreplace({x: start})
        H = area + before - (offset if offset.is_finite else sp.limit(area, x, start))
        if not vanishes(H.diff(x) - rate):
            raise ValueError("the antiderivative was not confirmed")
        spans.append((start, H, rate))
    return spans
