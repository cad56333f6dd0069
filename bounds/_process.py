"""Settings for a process that is ours alone: the command line, a worker or a helper."""

import ctypes
import gc
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def collect_seldom() -> None:
    """The work makes many small objects and few cycles, so the collector would take a tenth of the time."""
    gc.set_threshold(50_000, 20, 100)
    if sys.platform == "linux":  # and glibc would hand each large array or Z3 context back, only to fault it in again
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 64 << 20)
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 16 << 20)
