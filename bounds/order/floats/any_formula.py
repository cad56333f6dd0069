"""The float route to any mean or chance. A result is a ball whose radius estimates its error, or NaN if none is known.

| Term | Where |
|---|---|
| A mean in one order statistic | `float_means` |
| A mean in two neighbours | `float_pairs` |
| An unsolved event in two neighbours | `float_boxes`, or `float_pairs` for a search |
| An unsolved event in one order statistic | `float_events` |
"""

from typing import Any

import sympy as sp
from flint import arb

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.formulas.arithmetic.scaled_floats import Scaled
from bounds.laws.law import Floats, Law
from bounds.order.floats import boxes, events, pair_mean
from bounds.order.floats.draws import Batch, point, truth_of, values_of
from bounds.order.floats.law_values import Rough, location, resolved, rough
from bounds.order.floats.quadrature import Integrand
from bounds.order.floats.single_mean import mean
from bounds.order.integrand.formula import Formula

__all__ = ["Integrand", "Rough", "chance_on_grid", "location", "mean", "mean_of_pair", "on_arrays", "resolved", "rough"]


def mean_of_pair(law: Rough, n: int, j: int, formula: Formula, smooth: bool = False) -> arb:
    """The mean of a formula in X_(j) and X_(j+1), or the chance of an event. Kinks are found whatever `smooth` says."""
    if isinstance(formula.expr, sp.Expr):
        return pair_mean.mean(law, n, j, formula)
    if formula.is_guide:
        return pair_mean.chance(law, n, j, formula)
    return boxes.enclosure(law.law, n, j, formula)


def chance_on_grid(law: Rough, n: int, k: int, event: Formula) -> arb:
    """Of an event in X_(k) that could not be solved."""
    return events.chance_of_one(law.law, n, k, event)


def on_arrays(law: Law, formula: Formula, values: dict[str, Floats], levels: dict[str, Floats]) -> Any:
    """A formula's `Scaled` values, or where an event surely happens. `levels` holds H of some of the variables.

    It is for programs that call it by this released name. The product itself uses `bounds.order.floats.draws`.
    """
    batch = Batch({name: point(law, x) for name, x in values.items()}, {name: Rounded(y) for name, y in levels.items()})
    if not isinstance(formula.expr, sp.Expr):
        return truth_of(law, formula, batch).sure
    factor, _, power = values_of(law, formula, batch)
    return Scaled(factor, power)
