"""Settling cases of equality. No precision separates equal sides, so their closed forms are compared."""

from functools import lru_cache

import sympy as sp

from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.signs import vanishes
from verify.checking.models.base import Model
from verify.claims import Part
from verify.claims.quantities import Quantity


def sides_are_equal(part: Part, model: Model) -> bool:
    """Whether both sides reduce to one expression, with the closed forms that hold in this case."""
    forms = ((quantity, model.closed_form(quantity)) for quantity in part.quantities)
    return _vanishes(part.sides, frozenset((quantity, form) for quantity, form in forms if form is not None))


@lru_cache(maxsize=1024)
def _vanishes(sides: tuple[sp.Expr, sp.Expr], forms: frozenset[tuple[Quantity, sp.Expr]]) -> bool:
    difference = (sides[0] - sides[1]).xreplace(dict(forms))
    try:
        return difference == 0 or within(10, vanishes, difference)
    except Unfinished:
        return False
