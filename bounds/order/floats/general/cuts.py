"""Where to cut the panels (subintervals) of an integral over X_(k), the k-th largest of n draws.

A Gauss rule is accurate only where the integrand is smooth, and sees only what its nodes meet. So each kink and each
narrow peak should be at the end of a panel. Kinks and peaks lie at the zeros of subexpressions of the formula, called
`parts`, which the caller lists. Each is returned as the value there of the law's cumulative hazard H, the variable in
which `integral` takes its cuts. A cut that is not needed only costs time.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.array_types import Indices
from bounds.order.floats.density import LOWEST_LOG_ODDS, y_from_log_odds
from bounds.order.floats.draws import one_draw, values_of
from bounds.order.floats.general.integral import MOST_CUTS
from bounds.order.floats.law_values import FloatPointwise
from bounds.order.floats.quadrature.panels import Panels, sign_changes
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula
from bounds.order.location import mode_and_spread

_SAMPLED_SPREADS = np.sinh(np.linspace(-5, 5, 120))
"""Where a part that cannot be solved is sampled, in spreads (about standard deviations) from the mode of the log odds
of X_(k). Two zeros close together may be missed."""


def H_at(law: Law, points: Sequence[Real]) -> Floats:
    """Return H at the centre of each point's ball."""
    if not points:
        return np.empty(0)
    return law.cumulative_hazard([float(arb(point)) for point in points])


def H_at_zeros(pointwise: FloatPointwise, n: int, k: int, formula: Formula, parts: Sequence[sp.Expr]) -> Floats:
    """Return H where any of `parts` changes sign. They are expressions in one draw u and the formula's constants.

    Each is solved if it can be, and is otherwise sampled where X_(k) may lie. At most `MOST_CUTS` values are returned.
    """
    zeros = [np.empty(0)]
    for part in parts[:MOST_CUTS]:
        try:
            zeros.append(H_at(pointwise.law, Crossings(formula, pointwise).solve(part, arb(0))))
        except NotShown:
            zeros.append(_H_at_sampled_zeros(pointwise.law, n, k, formula.of(part)))
    return np.concatenate(zeros)[:MOST_CUTS]


def _H_at_sampled_zeros(law: Law, n: int, k: int, part: Formula) -> Floats:
    def values(_owners: Indices, z: Floats) -> Rounded:
        return values_of(law, part, one_draw(law, y_from_log_odds(z)))

    mode, spread = mode_and_spread(n, k)
    grid = np.unique(np.maximum(mode + spread * _SAMPLED_SPREADS, LOWEST_LOG_ODDS))
    with np.errstate(all="ignore"):
        changes = sign_changes(values, Panels.of_one_integral(grid[:-1], grid[1:]))
    return y_from_log_odds(changes.places)
