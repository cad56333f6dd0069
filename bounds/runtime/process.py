"""Settings for a process that runs only our code: the command line, a worker, or the helper for symbolic work.

They change the whole process, so they are never applied inside a user's own program. They are there for speed, and
change no computed value.
"""

import ctypes
import gc
import os
import sys
from contextlib import suppress

_COLLECTOR_THRESHOLDS = (50_000, 20, 100)
"""How seldom the garbage collector looks at each of its generations: see `gc.set_threshold`."""

_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
"""glibc's numbers for two options of `mallopt`."""

_FREE_BYTES_KEPT = 64 << 20
"""How much free memory glibc keeps at the top of the heap before it returns any to the system."""

_LARGEST_HEAP_BLOCK = 16 << 20
"""A block below this many bytes comes from the heap, and not from a mapping that is undone when it is freed."""

_may_fork = False


def allow_forking() -> None:
    """Say that no program but ours runs in this process, so that its state is safe to copy into a worker."""
    global _may_fork
    _may_fork = True


def start_method() -> str:
    """How to start a worker now. A fork need not repeat the imports, but is safe only on Linux and with one thread."""
    is_safe_to_fork = _may_fork and sys.platform == "linux" and _count_of_threads() == 1
    return "fork" if is_safe_to_fork else "spawn"


def _count_of_threads() -> int | None:
    """Count the threads, with those of compiled libraries that `threading` does not know. None if /proc is missing."""
    try:
        return len(os.listdir("/proc/self/task"))
    except OSError:
        return None


def stop_collecting() -> None:
    """Exempt every existing object from garbage collection, which at exit would walk all of SymPy several times."""
    gc.freeze()


def collect_seldom() -> None:
    """Collect garbage seldom, and keep freed memory for reuse.

    The work makes many small objects and few cycles, so the collector would take a tenth of the time. And glibc would
    hand each large array or Z3 context back to the system, only to fault its pages in again.
    """
    gc.set_threshold(*_COLLECTOR_THRESHOLDS)
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # another C library may have no `mallopt`
            libc = ctypes.CDLL(None)
            libc.mallopt(_M_TRIM_THRESHOLD, _FREE_BYTES_KEPT)
            libc.mallopt(_M_MMAP_THRESHOLD, _LARGEST_HEAP_BLOCK)
