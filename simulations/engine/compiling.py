"""The three decorators that compile the engine with Numba, and the check on Numba's cache of machine code.

The engine simulates runs of a bandit policy. A `kernel` is what Python calls. The functions marked `inline` or `inner`
are compiled into it. All three return `Any`, because compiled code follows Numba's rules for mixing integer types,
which a Python type checker does not know.
"""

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

_OPTIONS = {
    "nogil": True,  # so that batches can run in threads
    "error_model": "numpy",  # no test for division by zero
    "_nrt": False,  # no reference counting: passing an array is free, and compiled code cannot allocate one
    "no_cfunc_wrapper": True,  # compiles faster
    "fastmath": {"nnan", "nsz"},  # assume no NaN and ignore the sign of zero, but never reorder arithmetic
}


def inline(function: Callable[..., Any]) -> Any:
    """Compile a function into its callers. Python can call it too."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function into its callers. Python cannot call it, which saves most of the time to compile it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function at its first call, and cache the machine code beside the package or in the user's cache."""
    lock = threading.Lock()
    compiled: Callable[..., Any] | None = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        with lock:
            if compiled is None:
                compiled = _load_or_compile(function, tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    return call


def _load_or_compile(function: Callable[..., Any], signature: tuple[numba.types.Type, ...]) -> Callable[..., Any]:
    """The compiled function: from the cache if that is sound, and with no cache if no folder can be written.

    Numba would run a damaged cache as machine code. So a checksum is kept beside its files, in a `.seal` file, and
    they are deleted if it does not match.
    """
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
        folder = Path(dispatcher.stats.cache_path)
        stem = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        cache_pattern = f"{stem}-*.{python}*.nb[ic]"  # Numba's names for its index and its code
        checksum_path = folder / f"{stem}.{python}.seal"
        with checksum_path.open("a") as lock_file:
            if sys.platform != "win32":  # of several workers, one compiles and the others wait for its cache
                fcntl.flock(lock_file, fcntl.LOCK_EX)
            if checksum_path.read_bytes() != _checksum(folder, cache_pattern):
                for path in folder.glob(cache_pattern):
                    path.unlink(missing_ok=True)
            dispatcher.compile(signature)
            if dispatcher.stats.cache_misses:
                checksum_path.write_bytes(_checksum(folder, cache_pattern))
    except (RuntimeError, OSError):
        return numba.njit(**_OPTIONS)(function)
    return dispatcher


def _checksum(folder: Path, cache_pattern: str) -> bytes:
    """A hash of the cache's files and of all the engine's source. Numba notices edits only to the kernel's own file."""
    files = [*sorted(folder.glob(cache_pattern)), *sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()
