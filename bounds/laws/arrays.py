"""The types of the NumPy arrays that laws (probability distributions) take and return."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

FloatFunction = Callable[[Floats], Floats]
"""A real function that is applied to each element of an array."""

FloatFunctions = Sequence[FloatFunction]
