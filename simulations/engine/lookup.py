"""Evaluating, in compiled code, a quantile function that `tables` has stored as a piecewise cubic.

[0, 1] is cut into *cells*, each with a cubic. `guide[kind, g]` has the first and the last cell that meet the g-th of
`GUIDE_SIZE` equal parts of [0, 1]. The cell that holds u is found by indexed search (Chen and Asau's guide table), and
then by bisection among the few cells that the guide leaves. This is apart from `tables` so that building a table does
not load Numba.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inline
from simulations.engine.tables import GUIDE_SIZE

_LARGEST_BELOW_ONE = 1 - 2.0**-53


@inline
def quantile(cells: np.ndarray, guide: np.ndarray, kind: int, u: float) -> float:
    """The u-quantile of the law number `kind`, for u in [0, 1]. `cells` and `guide` are the fields of a `Tables`."""
    u = min(u, _LARGEST_BELOW_ONE)
    entry = u64(int(u * GUIDE_SIZE))
    cell, last_cell = u64(guide[kind, entry, 0]), u64(guide[kind, entry, 1])
    while cell < last_cell:
        middle = (cell + last_cell + u64(1)) >> u64(1)
        if cells[middle, 0] <= u:
            cell = middle
        else:
            last_cell = middle - u64(1)
    # Column 0 is the cell's left edge, and columns 1 to 4 are the cubic's coefficients, for Horner's rule.
    offset = u - cells[cell, 0]
    return cells[cell, 1] + offset * (cells[cell, 2] + offset * (cells[cell, 3] + offset * cells[cell, 4]))
