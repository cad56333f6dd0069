"""Settling cases of equality. No precision separates equal sides, so their closed forms are compared."""

from functools import lru_cache

import sympy as sp

from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.signs import vanishes
from verify.claim import Part
from verify.quantities import Quantity
from verify.settings.base import Model


def sides_are_equal(part: Part, model: Model) -> bool:
    """Whether both sides reduce to one expression, with the closed forms that hold in this case."""
    forms = {}
    for quantity in sp.Tuple(*part.sides).atoms(Quantity):
        if (form := model.closed_form(quantity)) is not None:
            forms[quantity] = form
    return _vanishes((part.sides[0] - part.sides[1]).xreplace(forms))


@lru_cache(maxsize=1024)
def _vanishes(difference: sp.Expr) -> bool:
    try:
        return difference == 0 or within(10, vanishes, difference)
    except Unfinished:
        return False
