"""The lock that lets only one thread at a time do mathematics.

The working precisions of Arb (ball arithmetic) and of mpmath are global to the process, and so are our caches, which
are keyed by that precision. So a thread takes the process's one lock before it computes, and hands it over only while
it waits or runs a compiled kernel. Little speed is lost, because Arb, mpmath and SymPy hold the interpreter's own lock
anyway.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ContextDecorator, contextmanager

from flint import ctx


class _ThisThread(threading.local):
    depth = 0
    """How many `exclusive` scopes this thread is in, or 0 while they are suspended.

    If it is positive, the thread holds the lock. The converse fails only for an instant, as the lock is taken or freed.
    """


class _Exclusive(ContextDecorator):
    """A re-entrant lock that also looks after Arb's precision.

    Releasing it puts back the precision of Arb that its holder found, so one thread's never leaks to the next. That of
    mpmath is not restored: this project never sets it, and SymPy puts it back within the call that changes it.
    `threading.RLock` would not do, because `suspended` must release every level at once.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._thread = _ThisThread()
        self._idle_precision = ctx.prec

    def __enter__(self) -> None:
        if not self._thread.depth:
            self._acquire()
        self._thread.depth += 1

    def __exit__(self, *_: object) -> None:
        if self._thread.depth == 1:
            self._release()
        elif self._thread.depth:  # it is 0 if Ctrl-C came while `suspended` was waiting for the lock
            self._thread.depth -= 1

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """A scope in which other threads may compute. This thread has its precision of Arb back afterwards."""
        depth = self._thread.depth
        precision = ctx.prec
        if not depth:
            yield
            return
        self._release()
        try:
            yield
        finally:
            self._acquire()
            self._thread.depth = depth
            ctx.prec = precision

    def after_fork(self) -> None:
        """Release the lock in a forked child if another thread held it. That thread does not exist in the child."""
        if self._lock.locked() and not self._thread.depth:
            self._release()

    def _acquire(self) -> None:
        self._lock.acquire()
        self._idle_precision = ctx.prec

    def _release(self) -> None:
        ctx.prec = self._idle_precision
        self._thread.depth = 0
        self._lock.release()


exclusive = _Exclusive()
"""`with exclusive:` and `@exclusive` keep other threads from computing. They may be nested."""

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=exclusive.after_fork)
