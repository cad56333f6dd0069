"""How kernels are compiled."""

import hashlib
import sys
import threading
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import numba

if sys.platform != "win32":
    import fcntl

# Kernels allocate nothing. Without reference counting, passing arrays between them is free.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}


def inline(function: Callable[..., Any]) -> Any:
    """A piece of a kernel."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def inner(function: Callable[..., Any]) -> Any:
    """A piece that only compiled code can call. It compiles in a fraction of the time."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """A kernel, cached beside the package or in the user's cache; compiled afresh if that cannot be used."""
    lock = threading.Lock()
    ready: list[Any] = []

    @wraps(function)
    def call(*args: Any) -> Any:
        with lock:
            if not ready:
                ready.append(_compiled(function, tuple(map(numba.typeof, args))))
        return ready[0](*args)

    return call


def _compiled(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    """Numba would run a damaged cache as machine code. So it is sealed with a hash, and dropped if that fails."""
    try:
        cached = numba.njit(cache=True, **_OPTIONS)(function)
        stem = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        seal = Path(cached.stats.cache_path, f"{stem}.py{sys.version_info.major}{sys.version_info.minor}.seal")
        pattern = f"{stem}-*{seal.suffixes[-2]}*.nb[ic]"
        with seal.open("a") as turn:
            if sys.platform != "win32":  # of several workers, one compiles and the others wait for its cache
                fcntl.flock(turn, fcntl.LOCK_EX)
            if seal.read_bytes() != _digest(seal.parent, pattern):
                for path in seal.parent.glob(pattern):
                    path.unlink(missing_ok=True)
            cached.compile(signature)
            if cached.stats.cache_misses:
                seal.write_bytes(_digest(seal.parent, pattern))
    except (RuntimeError, OSError):
        return numba.njit(**_OPTIONS)(function)
    return cached


def _digest(folder: Path, pattern: str) -> bytes:
    """Of the cache's files, and of the engine's source: Numba notices a change only in the kernel's own file."""
    files = [*sorted(folder.glob(pattern)), *sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()
