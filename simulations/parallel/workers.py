"""The code that runs inside the workers of a `runner.Runner`: setting one up, and wrapping each task.

The wrappers keep a task from depending on the settings that happened to be in force when its worker was started.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextvars import Context
from multiprocessing.process import BaseProcess
from typing import TypeVar

from bounds.runtime.process import collect_seldom
from simulations.storage import proof_cache

Task = TypeVar("Task")
Result = TypeVar("Result")

MISSING_GUARD_STATUS = 87
"""The exit status of a worker that finds itself running the script that started it. Any unusual number would do."""


def start_worker() -> None:
    """Set up a new worker process, so that it leaves Ctrl-C to its parent and does not outlive it."""
    collect_seldom()  # run the garbage collector less often, for speed
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    if parent:
        threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)


def exit_if_importing_script() -> None:
    """End this process if it is a new worker that is still importing the user's script.

    Call it before starting workers. A script that starts them outside `if __name__ == "__main__":` would do so again in
    each one. The exit status lets the parent explain that once, in place of a traceback from every worker.
    """
    if getattr(multiprocessing.current_process(), "_inheriting", False):  # the flag that `multiprocessing` itself tests
        os._exit(MISSING_GUARD_STATUS)


def call_in_new_context(function: Callable[[Task], Result], task: Task) -> Result:
    """Call with no context variables set. A forked worker inherits its parent's, such as a cap on computation."""
    return Context().run(function, task)


def call_without_proof_cache(function: Callable[[Task], Result], task: Task) -> Result:
    """Call with the disk cache of proofs off. A worker may have started before it was turned off, or be remote."""
    with proof_cache.turned_off():
        return function(task)
