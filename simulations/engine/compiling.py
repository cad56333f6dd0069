"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba

# Kernels allocate nothing. Without reference counting, passing arrays between them is free.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def inline(function: Callable[..., Any]) -> Any:
    """A piece of a kernel."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """A kernel, cached beside the package or in the user's cache; compiled afresh if neither is writable."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)
