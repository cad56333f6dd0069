"""One thread at a time does mathematics.

Arb's and mpmath's precision belong to the process, and so do our caches, which are keyed by that precision. So a
thread takes the process's one lock before it computes, and hands it over only while it waits or runs a compiled
kernel. Little speed is lost, because Arb, mpmath and SymPy hold the interpreter's own lock anyway.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ContextDecorator, contextmanager

from flint import ctx


class _ThisThread(threading.local):
    depth = 0
    """How many `exclusive` scopes it is in. It holds the lock if this is positive."""


class _Exclusive(ContextDecorator):
    """A re-entrant lock. Whoever takes it finds Arb's precision as it is when nobody holds it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._thread = _ThisThread()
        self._idle_precision = ctx.prec

    def __enter__(self) -> None:
        if not self._thread.depth:
            self._take()
        self._thread.depth += 1

    def __exit__(self, *_: object) -> None:
        if self._thread.depth == 1:
            self._give_up()
        elif self._thread.depth:  # it is 0 if Ctrl-C came while `suspended` was waiting for the lock
            self._thread.depth -= 1

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """A scope in which other threads may compute. This thread has its own precision back afterwards."""
        depth, precision = self._thread.depth, ctx.prec
        if not depth:
            yield
            return
        self._give_up()
        try:
            yield
        finally:
            self._take()
            self._thread.depth = depth
            ctx.prec = precision

    def after_fork(self) -> None:
        """The child has only the thread that forked, so any other holder would never give the lock up."""
        if self._lock.locked() and not self._thread.depth:
            self._give_up()

    def _take(self) -> None:
        self._lock.acquire()
        self._idle_precision = ctx.prec

    def _give_up(self) -> None:
        ctx.prec = self._idle_precision
        self._thread.depth = 0
        self._lock.release()


exclusive = _Exclusive()
"""`with exclusive:` and `@exclusive` keep other threads from computing. They may be nested."""

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=exclusive.after_fork)
