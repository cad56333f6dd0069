"""A second Python process that runs calls for this one, so that a call which never returns can be killed.

`bounds.formulas.symbolic.time_limits` decides when to kill it. This file has both ends of the pipe: `HelperProcess` in
the owner (the process that starts the helper), and `serve` in the helper. Messages are pickled on the helper's standard
input and output, and each gets one reply, in order:

    Message                               Reply
    the owner's `sys.path`, sent first    the helper's process id
    the name of a module to import        the helper's process id
    a pickled function and arguments      an `Answer`
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, Literal, NamedTuple

import psutil

from bounds.runtime.process import collect_seldom

_STARTUP_CODE = (
    f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__}; {__name__}.serve()"
)
"""The helper takes its owner's search path before it imports anything of ours, so that both run the same code."""


class Answer(NamedTuple):
    """How a call ended: it finished with a result, failed with an exception, or was stopped by the owner."""

    ending: Literal["finished", "failed", "stopped"]
    pickled_result: bytes = b""
    reason: str = ""
    """Why there is no result."""


class HelperProcess:
    """The owner's handle on one helper. If the helper has died, a method may raise a pipe or pickle error."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", _STARTUP_CODE]  # -P keeps the working directory off the search path
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._interpreter: psutil.Process | None = None
        self.unread_replies = 0
        self.send(sys.path)

    def send(self, message: list[str] | str | bytes) -> None:
        """Send a message, and do not wait for its reply."""
        if self._process.stdin is None:
            raise EOFError
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()
        self.unread_replies += 1

    def load(self, module: str) -> psutil.Process:
        """Import a module in the helper, and return the process that does the work.

        That may not be the one that was started: in a Windows venv, `sys.executable` only launches the interpreter.
        """
        self._interpreter = psutil.Process(self._exchange(module))
        return self._interpreter

    def call(self, request: bytes) -> Answer:
        """Run a pickled pair of a function and its arguments, and wait for the answer."""
        return self._exchange(request)

    def _exchange(self, message: str | bytes) -> Any:
        """Send a message and return its reply, unpickled. Replies to earlier messages are passed over."""
        if self._process.stdout is None:
            raise EOFError
        self.send(message)
        replies = [pickle.load(self._process.stdout) for _ in range(self.unread_replies)]
        self.unread_replies = 0
        return replies[-1]

    def kill(self) -> None:
        """Kill the helper, and its launcher if it has one. Another thread may be waiting for a reply meanwhile."""
        with suppress(psutil.Error):
            if self._interpreter:
                self._interpreter.kill()
        self._process.kill()

    def close(self) -> None:
        """Kill the helper, close its pipes and wait for it to end."""
        self.kill()
        with suppress(OSError):
            self._process.communicate()


def serve() -> None:
    """Run in the helper: reply to messages until the owner kills this process or closes the pipe."""
    collect_seldom()
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing which a call prints gets among the replies
    # The first reply answers the search path, which `_STARTUP_CODE` has already read.
    reply: Answer | int = os.getpid()
    while True:
        pickle.dump(reply, replies)
        replies.flush()
        request = pickle.load(requests)
        if isinstance(request, str):
            with suppress(Exception):  # the call that needs the module will say why it fails
                import_module(request)
            reply = os.getpid()
        else:
            reply = _run(request)


def _run(request: bytes) -> Answer:
    try:
        function, args = pickle.loads(request)
        return Answer("finished", pickled_result=pickle.dumps(function(*args)))
    except Exception as error:
        return Answer("failed", reason=f"{type(error).__name__}: {error}")
