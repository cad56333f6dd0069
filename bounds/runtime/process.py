"""Settings for a process that is ours alone: the command line, a worker or a helper."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


_may_fork = False


def allow_forking() -> None:
    """Say that no program but ours runs in this process, so that its state is safe to copy into a worker."""
    global _may_fork
    _may_fork = True


def start_method() -> str:
    """How to start a worker now. A fork need not repeat the imports, but is safe only on Linux and with one thread."""
    return "fork" if _may_fork and sys.platform == "linux" and _count_of_threads() == 1 else "spawn"


def _count_of_threads() -> int | None:
    """Those of compiled libraries too, which `threading` does not know of."""
    try:
        return len(os.listdir("/proc/self/task"))
    except OSError:
        return None


def stop_collecting() -> None:
    """Exempt all that exists from the collector. At exit it would walk the whole of SymPy, several times over."""
    gc.freeze()


def collect_seldom() -> None:
    """The work makes many small objects and few cycles, so the collector would take a tenth of the time."""
    gc.set_threshold(50_000, 20, 100)
    if sys.platform == "linux":  # and glibc would hand each large array or Z3 context back, only to fault it in again
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 64 << 20)
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 16 << 20)
