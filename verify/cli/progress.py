"""Show a command's progress on standard error, with an estimate of the time that is left.

On a terminal one line is redrawn in place. In a log, a line is added every few seconds. A short run shows nothing. Work
whose size is known is shown as a share done. For other work a *clock*, which is a thread of its own, shows the time so
far. The constants here affect only when something is shown, and never a result.
"""

import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

from reports.wording.ascii import spelled_for


class _Pace(NamedTuple):
    """How many seconds pass before the first line, and between lines."""

    first: float
    between: float


_ON_A_TERMINAL = _Pace(first=0.5, between=0.1)
_IN_A_LOG = _Pace(first=3, between=5)

_PATIENCE = 0.4
"""Seconds before the first line, once work has begun that may be long. Most bad input is refused sooner."""

_CLOCK_TICK = 0.05
"""Seconds between the times at which the clock's thread looks whether a line is due."""

_CLOCK_DELAY = 2
"""Once there is a line, the clock waits this many more seconds to replace it, so that counted progress comes first."""

# The first jobs mislead. So the time left is estimated after 1 second only if over 1/25 of the work has been timed,
# and otherwise after 30 seconds.
_FAIR_SHARE_DIVISOR = 25
_SHORT_WAIT = 1
_LONG_WAIT = 30


class _Mark(NamedTuple):
    """How much of a task was done at some time."""

    time: float
    done: int


def write_to_stderr(text: str) -> None:
    """Write the text, with any symbol that the stream lacks spelled out. If nobody listens there, the work goes on."""
    with suppress(OSError, AttributeError):  # the stream is closed, or is None
        sys.stderr.write(spelled_for(sys.stderr, text))
        sys.stderr.flush()


class Meter:
    """The `progress` of a `Runner`. It is called as counted work gets done, and `begin` is for work with no count."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._pace = _ON_A_TERMINAL if self._is_terminal else _IN_A_LOG
        self._started_at = time.monotonic()
        self._next_line_at = self._started_at + self._pace.first
        self._last_line_length = 0  # it is 0 until a line has been shown

        # The counted task that is under way, as its label and its total work, and the mark from which it is timed.
        self._task = ("", 0)
        self._first_mark = _Mark(time=0.0, done=0)

        # The clock runs in a thread of its own, from the first call of `begin`.
        self._clock_label = ""
        self._closed = threading.Event()
        self._lock = threading.RLock()

    def __call__(self, label: str, done: int, total: int) -> None:
        """Note that `done` of a task's `total` units of work are done, and show that share if a line is due."""
        now = time.monotonic()
        is_new_task = (label, total) != self._task or done <= self._first_mark.done
        if is_new_task:  # a task is timed from its first result, because starting is slow
            self._task = (label, total)
            self._first_mark = _Mark(now, done)
        if now >= self._next_line_at:
            seconds_left = self._seconds_left(now, done, total)
            estimate = "" if seconds_left is None else f"about {rough_duration(seconds_left)} left "
            self._show(f"{label}: {estimate}({done / total:.0%})", now)

    def _seconds_left(self, now: float, done: int, total: int) -> float | None:
        """Extrapolate from the pace since the task's first result. None means that it is too early, or all is done."""
        elapsed = now - self._first_mark.time
        timed_work = done - self._first_mark.done
        wait = _SHORT_WAIT if timed_work > total / _FAIR_SHARE_DIVISOR else _LONG_WAIT
        if elapsed <= wait or done >= total:
            return None
        return elapsed * (total - done) / timed_work

    def begin(self, label: str, patience: float = _PATIENCE) -> None:
        """Note that work with no count has begun. After `patience` seconds, a clock is shown while nothing else is."""
        if not self._last_line_length:
            self._next_line_at = min(self._next_line_at, time.monotonic() + patience)
        if not self._clock_label:
            threading.Thread(target=self._run_clock, daemon=True).start()
        self._clock_label = label

    def _run_clock(self) -> None:
        """Show the time since the start whenever a line is overdue, until the meter is closed."""
        while not self._closed.wait(_CLOCK_TICK):
            with self._lock:
                now = time.monotonic()
                delay = _CLOCK_DELAY if self._last_line_length else 0
                if now >= self._next_line_at + delay and not self._closed.is_set():
                    self._show(f"{self._clock_label}: {rough_duration(now - self._started_at)} so far", now)

    def _show(self, line: str, now: float) -> None:
        with self._lock:
            self._next_line_at = now + self._pace.between
            if self._is_terminal:
                write_to_stderr(f"\r{line:<{self._last_line_length}}")  # padded, to cover the line before
            else:
                write_to_stderr(f"{line}\n")
            self._last_line_length = len(line)

    def print_line(self, line: str) -> None:
        """Write a line that stays, in place of the line of progress."""
        self._erase()
        write_to_stderr(f"{line}\n")

    def close(self) -> None:
        """Stop the clock, and erase the line of progress."""
        with self._lock:
            self._closed.set()
            self._erase()

    def _erase(self) -> None:
        if self._is_terminal and self._last_line_length:
            write_to_stderr("\r" + " " * self._last_line_length + "\r")


def rough_duration(seconds: float) -> str:
    """Return a length of time in round figures: to the second, then to five seconds, then to the minute.

    >>> rough_duration(0.2), rough_duration(43), rough_duration(200)
    ('1 s', '45 s', '3 min')
    """
    if seconds > 120:
        return f"{seconds / 60:.0f} min"
    if seconds < 15:
        return f"{max(round(seconds), 1)} s"
    return f"{5 * round(seconds / 5)} s"
