"""Limits of time and memory for symbolic work.

SymPy keeps no count of its own work, and can disappear into one big-integer operation that no signal or thread
interrupts. So limited calls run in a helper process, which is reused between calls and killed when one overruns.

The time that counts is the helper's processor time, so a busy machine changes nothing. A slower one can, so each call
that is stopped leaves a note for the result: see `time_limits`.
"""

import atexit
import multiprocessing.util
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache, wraps
from importlib import import_module
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar

import psutil

from bounds.errors import SurroundingsError
from bounds.runtime.process import collect_seldom

P = ParamSpec("P")
T = TypeVar("T")

_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}._serve()"
_MOST_MEGABYTES = 512
_GLANCE = 0.02
"""The seconds between two looks at the helper."""

_PATIENCE = 20
"""A helper that hardly runs at all is stopped after this many times its limit, by the wall clock."""

_lock = threading.Lock()
_notes: ContextVar[tuple[list[str], ...]] = ContextVar("notes", default=())


class Unfinished(Exception):
    """The call ran out of time or memory, or SymPy gave up on it."""


class OutOfTime(Unfinished):
    """The call was stopped by the clock, or for the memory that it took. Another machine might have finished it."""


@contextmanager
def time_limits() -> Iterator[list[str]]:
    """A list that gets a sentence for each call that the clock stops inside the block."""
    notes: list[str] = []
    token = _notes.set((*_notes.get(), notes))
    try:
        yield notes
    finally:
        _notes.reset(token)


def note_time_limit(note: str) -> None:
    """Tell each open `time_limits` block of a stop. Code that remembers a stop, and does not try again, calls this."""
    for notes in _notes.get():
        if note not in notes:
            notes.append(note)


def cache_with_time_limits(maxsize: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """As `lru_cache`. An answer that rests on a stopped call leaves the same notes each time that it is given."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @lru_cache(maxsize)
        def with_notes(*args: Any, **keywords: Any) -> tuple[T, list[str]]:
            with time_limits() as notes:
                return function(*args, **keywords), notes

        @wraps(function)
        def cached(*args: Any, **keywords: Any) -> T:
            answer, notes = with_notes(*args, **keywords)
            for note in notes:
                note_time_limit(note)
            return answer

        return cached

    return decorate


def within(seconds: float, function: Callable[..., T], *args: Any, task: str = "symbolic work") -> T:
    """`function(*args)`, or `Unfinished`. The function and its arguments must be picklable.

    `task` says in a few words what the call does, for the note that a stop leaves.
    """
    request, module = pickle.dumps((function, args)), getattr(function, "__module__", None) or __name__
    with _lock:
        # A helper that dies before its time was killed from outside, which says nothing about the call.
        answer = _ask(module, request, seconds) or _ask(module, request, seconds)
    if answer is None:
        raise SurroundingsError("the helper process for symbolic work keeps dying: check the memory that is free")
    if answer.ending == "stopped":
        note = f"{task} was stopped after {answer.value}"
        note_time_limit(note)
        raise OutOfTime(note)
    if answer.ending == "failed":
        raise Unfinished(answer.value)
    return pickle.loads(answer.value)


def prepare(module: str) -> None:
    """Have the helper import a module while this process goes on. A later call waits until it has."""
    with _lock, suppress(OSError):
        helper = _own_helper()
        if not helper.unread:
            helper.send(module)


class _Answer(NamedTuple):
    """The `value` is the call's pickled result, or else the reason that there is none."""

    ending: Literal["finished", "failed", "stopped"]
    value: Any


class _Helper:
    """One helper process. It sends one reply to each message, in order."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", _START.format(__name__)]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._interpreter: psutil.Process | None = None
        self.unread = 0
        self.send(sys.path)

    def send(self, message: object) -> None:
        if self._process.stdin is None:
            raise EOFError
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()
        self.unread += 1

    def exchange(self, message: object) -> Any:
        """The reply to this message. Those to earlier ones are passed over."""
        if self._process.stdout is None:
            raise EOFError
        self.send(message)
        replies = [pickle.load(self._process.stdout) for _ in range(self.unread)]
        self.unread = 0
        return replies[-1]

    def load(self, module: str) -> psutil.Process:
        """Import a module there, and give the process that does the work.

        That may not be the one that was started: in a Windows venv, `sys.executable` only launches the interpreter.
        """
        self._interpreter = psutil.Process(self.exchange(module))
        return self._interpreter

    def kill(self) -> None:
        with suppress(psutil.Error):
            if self._interpreter:
                self._interpreter.kill()
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self._process.communicate()


_helpers: dict[int, _Helper] = {}
"""By the process that owns each. A forked child must not use its parent's."""


def _own_helper() -> _Helper:
    if os.getpid() not in _helpers:
        _helpers[os.getpid()] = _Helper()
        multiprocessing.util.Finalize(None, _stop, exitpriority=0)  # a forked worker ends without `atexit`
    return _helpers[os.getpid()]


def _ask(module: str, request: bytes, seconds: float) -> _Answer | None:
    """None if the helper died for no reason of ours."""
    answered, overruns = threading.Event(), list[_Answer]()

    def watch() -> None:
        if overrun := _overrun(interpreter, spent_before, seconds, answered):
            overruns.append(overrun)
            helper.kill()

    try:
        helper = _own_helper()
        interpreter = helper.load(module)  # before the clock starts
        spent_before = _processor_seconds(interpreter)
        threading.Thread(target=watch, daemon=True).start()
        return helper.exchange(request)
    except BaseException as error:
        _stop()
        if isinstance(error, EOFError | OSError | pickle.UnpicklingError | psutil.Error):
            return overruns[0] if overruns else None
        raise
    finally:
        answered.set()


def _overrun(process: psutil.Process, spent_before: float, seconds: float, answered: threading.Event) -> _Answer | None:
    """The limit that the process passes before it answers, if it passes one."""
    until = time.monotonic() + _PATIENCE * seconds
    while not answered.wait(_GLANCE):
        if time.monotonic() > until:
            return _Answer("stopped", f"{_PATIENCE * seconds:g} s of waiting")
        with suppress(psutil.Error):
            if _processor_seconds(process) - spent_before > seconds:
                return _Answer("stopped", f"{seconds:g} s of processor time")
            if process.memory_info().rss > _MOST_MEGABYTES * 2**20:
                return _Answer("stopped", f"it had taken {_MOST_MEGABYTES} MB")
    return None


def _processor_seconds(process: psutil.Process) -> float:
    times = process.cpu_times()
    return float(times.user + times.system)


@atexit.register
def _stop() -> None:
    if helper := _helpers.pop(os.getpid(), None):
        helper.close()


def _serve() -> None:
    """The helper's side. A message is a module's name, answered with this process's id, or a pickled call."""
    collect_seldom()
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    reply: _Answer | int = os.getpid()
    while True:
        pickle.dump(reply, replies)
        replies.flush()
        request = pickle.load(requests)
        if isinstance(request, str):
            with suppress(Exception):  # the call that needs the module will say why it fails
                import_module(request)
            reply = os.getpid()
        else:
            reply = _call(request)


def _call(request: bytes) -> _Answer:
    try:
        function, args = pickle.loads(request)
        return _Answer("finished", pickle.dumps(function(*args)))
    except Exception as error:
        return _Answer("failed", f"{type(error).__name__}: {error}")
