"""Type names for the NumPy arrays of this package, and a way to index or reshape an array that carries its errors."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats

Bools = NDArray[np.bool_]
Indices = NDArray[np.intp]


def map_fields(function: Callable[[Floats], Floats], values: Rounded) -> Rounded:
    """Apply a function to the factor, the error and the power of `values`, which stand for (factor ± error)·e^power."""
    return Rounded(function(values.factor), function(values.error), function(values.power))
