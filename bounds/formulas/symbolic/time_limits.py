"""Limits of time and memory for symbolic work.

SymPy keeps no count of its own work, and can disappear into one big-integer operation that no signal or thread
interrupts. So `within` runs a call in a helper process, which is reused between calls, and killed by a watching thread
when a call overruns. A call that is stopped gives no answer, so no limit here can make an answer wrong.

The time that counts is the helper's processor time, so other load matters little, unless it starves the helper until a
much longer wall-clock limit passes. A slower machine may stop a call that a faster one finishes. So each call that is
stopped leaves a note, which is reported with the result: see `time_limits`.
"""

import atexit
import multiprocessing.util
import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

import psutil

from bounds.errors import SurroundingsError
from bounds.formulas.symbolic.helper_process import Answer, HelperProcess

P = ParamSpec("P")
T = TypeVar("T")

_MAX_MEGABYTES = 512
"""The helper is stopped when it holds more memory than this."""

_POLL_SECONDS = 0.02
"""The time between two looks at the helper."""

_WALL_CLOCK_FACTOR = 20
"""A helper that hardly runs at all is stopped after this many times its limit, by the wall clock."""

_lock = threading.Lock()
"""The helper serves one thread at a time."""

_notes: ContextVar[tuple[list[str], ...]] = ContextVar("notes", default=())
"""The list of each open `time_limits` block."""

_helpers: dict[int, HelperProcess] = {}
"""Each helper, by the id of the process that owns it. A forked child must not use its parent's."""


class Unfinished(Exception):
    """The call ran out of time or memory, or SymPy gave up on it."""


class OutOfTime(Unfinished):
    """The call was stopped by the clock, or for the memory that it took. Another machine might have finished it."""


@contextmanager
def time_limits() -> Iterator[list[str]]:
    """Yield a list that gets a sentence for each call that a limit stops inside the block."""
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
    """Cache like `lru_cache`. An answer that rests on a stopped call leaves its notes again each time it is given."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        def with_notes(*args: P.args, **keywords: P.kwargs) -> tuple[T, list[str]]:
            with time_limits() as notes:
                return function(*args, **keywords), notes

        cached_with_notes: Callable[..., tuple[T, list[str]]] = lru_cache(maxsize)(with_notes)

        @wraps(function)
        def cached(*args: P.args, **keywords: P.kwargs) -> T:
            answer, notes = cached_with_notes(*args, **keywords)
            for note in notes:
                note_time_limit(note)
            return answer

        return cached

    return decorate


def within(seconds: float, function: Callable[..., T], *args: object, task: str = "symbolic work") -> T:
    """Return `function(*args)`, computed in the helper with at most `seconds` of processor time.

    Raises `OutOfTime` if a limit stops it, and `Unfinished` if it raises any exception of its own. The function, its
    arguments and its result must be picklable. `task` says in a few words what the call does, for the note of a stop.
    """
    request = pickle.dumps((function, args))
    module = getattr(function, "__module__", None) or __name__
    with _lock:
        answer = _ask(module, request, seconds)
        if answer is None:  # the helper was killed from outside, which says nothing about the call
            answer = _ask(module, request, seconds)
    if answer is None:
        raise SurroundingsError("the helper process for symbolic work keeps dying: check the memory that is free")
    if answer.ending == "stopped":
        note = f"{task} was stopped after {answer.reason}"
        note_time_limit(note)
        raise OutOfTime(note)
    if answer.ending == "failed":
        raise Unfinished(answer.reason)
    return pickle.loads(answer.pickled_result)


def preload_in_helper(module: str) -> None:
    """Have the helper import a module while this process goes on. A later call waits until it has."""
    with _lock, suppress(OSError):
        helper = _own_helper()
        if not helper.unread_replies:
            helper.send(module)


def _own_helper() -> HelperProcess:
    """This process's helper, which is started if there is none."""
    if os.getpid() not in _helpers:
        _helpers[os.getpid()] = HelperProcess()
        multiprocessing.util.Finalize(None, stop_helper, exitpriority=0)  # a forked worker ends without `atexit`
    return _helpers[os.getpid()]


@atexit.register
def stop_helper() -> None:
    """End this process's helper, if it has one. The next call starts another."""
    if helper := _helpers.pop(os.getpid(), None):
        helper.close()


def _ask(module: str, request: bytes, seconds: float) -> Answer | None:
    """Send one pickled call to the helper, and watch its limits. None means that it died, and we did not kill it."""
    answered = threading.Event()
    limit_passed: str | None = None

    def watch() -> None:
        nonlocal limit_passed
        limit_passed = _wait_for_overrun(interpreter, spent_before, seconds, answered)
        if limit_passed:
            helper.kill()  # which makes `helper.call` raise, in the other thread

    try:
        helper = _own_helper()
        interpreter = helper.load(module)  # before the clock starts
        spent_before = _processor_seconds(interpreter)
        threading.Thread(target=watch, daemon=True).start()
        return helper.call(request)
    except BaseException as error:
        stop_helper()  # after Ctrl-C too, since the helper may still be busy with this call
        helper_died = isinstance(error, EOFError | OSError | pickle.UnpicklingError | psutil.Error)
        if not helper_died:
            raise
        return Answer("stopped", reason=limit_passed) if limit_passed else None
    finally:
        answered.set()


def _wait_for_overrun(
    process: psutil.Process, spent_before: float, seconds: float, answered: threading.Event
) -> str | None:
    """Wait until the process passes a limit, and say which in words. None means that it answered first."""
    deadline = time.monotonic() + _WALL_CLOCK_FACTOR * seconds
    while not answered.wait(_POLL_SECONDS):
        if time.monotonic() > deadline:
            return f"{_WALL_CLOCK_FACTOR * seconds:g} s of waiting"
        with suppress(psutil.Error):
            if _processor_seconds(process) - spent_before > seconds:
                return f"{seconds:g} s of processor time"
            if process.memory_info().rss > _MAX_MEGABYTES * 2**20:
                return f"it had taken {_MAX_MEGABYTES} MB"
    return None


def _processor_seconds(process: psutil.Process) -> float:
    times = process.cpu_times()
    return float(times.user + times.system)
