"""What goes to standard error while a command runs."""

import sys
import time
from contextlib import suppress

from verify.cli.spelling import spelled_for


def tell(text: str) -> None:
    """Write to standard error. If nobody is listening there, the work still goes on."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(spelled_for(sys.stderr, text))
        sys.stderr.flush()


class Meter:
    """One line, redrawn on a terminal; a line now and then in a log. Short runs show nothing."""

    def __init__(self) -> None:
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + (0.5 if self._live else 3)
        self._width, self._task, self._first = 0, ("", 0), (0.0, 0)

    def __call__(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if (label, total) != self._task or done <= self._first[1]:  # timed from its first result: starting is slow
            self._task, self._first = (label, total), (now, done)
        if now >= self._due:
            self._due = now + (0.1 if self._live else 5)
            since, before = self._first
            known = now - since > (1 if done - before > total / 25 else 30) and done < total  # the first jobs mislead
            left = f"about {duration((now - since) * (total - done) / (done - before))} left " if known else ""
            line = f"{label}: {left}({done / total:.0%})"
            tell(f"\r{line:<{self._width}}" if self._live else f"{line}\n")
            self._width = len(line)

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
