"""Released functions of the float route for any formula, written in terms of their successors.

The parameter `law` of the first three is a `FloatPointwise`, and not a `Law`.
"""

import numpy as np
import sympy as sp
from flint import arb

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.formulas.arithmetic.scaled_floats import Scaled
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Bools
from bounds.order.floats.draws import Batch, rounded_points, truth_of, values_of
from bounds.order.floats.general import boxes, events, pair_mean, single_mean
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Limits


def mean(law: FloatPointwise, n: int, k: int, formula: Formula, between: Limits | None = None) -> arb:
    """Return the mean of a formula in X_(k), the k-th largest of n draws."""
    return single_mean.mean(law, n, k, formula, between)


def mean_of_pair(law: FloatPointwise, n: int, j: int, formula: Formula, smooth: bool = False) -> arb:
    """Return the mean of a formula in X_(j) and X_(j+1), or the probability of an event. `smooth` is ignored."""
    if isinstance(formula.expr, sp.Expr):
        return pair_mean.mean(law, n, j, formula)
    if formula.is_guide:
        return pair_mean.quick_probability(law, n, j, formula)
    return boxes.enclosure(law.law, n, j, formula)


def chance_on_grid(law: FloatPointwise, n: int, k: int, event: Formula) -> arb:
    """Return the probability of an event in X_(k), without trying to solve it."""
    return events.probability(law.law, n, k, event)


def on_arrays(
    law: Law, formula: Formula, values: dict[str, Floats], levels: dict[str, Floats]
) -> Scaled | Bools | np.bool_:
    """Return a formula's values, or where an event surely happens. `levels` has the cumulative hazard of some draws."""
    batch = Batch(
        {name: rounded_points(law, x) for name, x in values.items()}, {name: Rounded(y) for name, y in levels.items()}
    )
    if not isinstance(formula.expr, sp.Expr):
        return truth_of(law, formula, batch).sure
    factor, _, power = values_of(law, formula, batch)
    return Scaled(factor, power)
