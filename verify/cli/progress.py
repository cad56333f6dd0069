"""What goes to standard error while a command runs."""

import sys
import threading
import time
from contextlib import suppress

from reports.wording.ascii import spelled_for

_PATIENCE = 0.4
"""Seconds before the first line, once work has begun that may be long. Most bad input is refused sooner."""


def tell(text: str) -> None:
    """Write to standard error. If nobody is listening there, the work still goes on."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(spelled_for(sys.stderr, text))
        sys.stderr.flush()


class Meter:
    """One line, redrawn on a terminal; a line now and then in a log. Short runs show nothing."""

    def __init__(self) -> None:
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._start = time.monotonic()
        self._due = self._start + (0.5 if self._live else 3)
        self._width, self._task, self._first = 0, ("", 0), (0.0, 0)
        self._stage, self._closed, self._lock = "", threading.Event(), threading.RLock()

    def begin(self, label: str, patience: float = _PATIENCE) -> None:
        """Work with no count has begun. After a moment, a clock keeps the line alive whenever the work says nothing."""
        if not self._width:
            self._due = min(self._due, time.monotonic() + patience)
        if not self._stage:
            threading.Thread(target=self._tick, daemon=True).start()
        self._stage = label

    def _tick(self) -> None:
        while not self._closed.wait(0.05):
            with self._lock:
                if (now := time.monotonic()) >= self._due + (2 if self._width else 0) and not self._closed.is_set():
                    self._show(f"{self._stage}: {duration(now - self._start)} so far", now)

    def _show(self, line: str, now: float) -> None:
        with self._lock:
            self._due = now + (0.1 if self._live else 5)
            tell(f"\r{line:<{self._width}}" if self._live else f"{line}\n")
            self._width = len(line)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self.clear()

    def __call__(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if (label, total) != self._task or done <= self._first[1]:  # timed from its first result: starting is slow
            self._task, self._first = (label, total), (now, done)
        if now >= self._due:
            since, before = self._first
            known = now - since > (1 if done - before > total / 25 else 30) and done < total  # the first jobs mislead
            left = f"about {duration((now - since) * (total - done) / (done - before))} left " if known else ""
            self._show(f"{label}: {left}({done / total:.0%})", now)

    def clear(self) -> None:
        if self._live and self._width:
            tell(f"\r{'':<{self._width}}\r")

    def say(self, line: str) -> None:
        """A line that stays."""
        self.clear()
        tell(f"{line}\n")


def duration(seconds: float) -> str:
    """A rough length of time.

    >>> duration(0.2), duration(43), duration(200)
    ('1 s', '45 s', '3 min')
    """
    if seconds > 120:
        return f"{seconds / 60:.0f} min"
    return f"{max(round(seconds), 1) if seconds < 15 else 5 * round(seconds / 5)} s"
