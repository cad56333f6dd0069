"""Quickselect (Hoare's FIND), in place and in descending order, for compiled code that may not allocate."""

import numpy as np

from simulations.engine.compiling import inner


@inner
def select_highest(values: np.ndarray, count: int, higher: int) -> None:
    """Reorder `values[:count]` so that `values[higher]` is where a descending sort would put it.

    The `higher` values before it are then at least as high, and those after it are at most as high.
    """
    left, right = 0, count - 1
    while left < right:
        pivot = values[higher]
        from_left, from_right = left, right
        while from_left <= from_right:
            while values[from_left] > pivot:
                from_left += 1
            while values[from_right] < pivot:
                from_right -= 1
            if from_left <= from_right:
                values[from_left], values[from_right] = values[from_right], values[from_left]
                from_left += 1
                from_right -= 1
        # Go on with the part that holds the index wanted.
        if from_right < higher:
            left = from_left
        if higher < from_left:
            right = from_right
