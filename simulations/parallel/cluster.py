"""Running independent tasks on a Dask cluster, for `runner.Runner`.

A result is accepted only from a worker whose source code has the same hash as ours. The versions of its libraries are
not compared. A lost scheduler, or a cluster left with no workers, gives an error that says what to do. A task itself
has no time limit.

A worker's threads share Arb's working precision and one set of caches, so its tasks take turns by the lock `exclusive`.
Dask unpickles in yet another thread, and rebuilding a law or importing a module can compute. So tasks and their results
travel as bytes, and we unpickle them ourselves, under that lock.

Dask is optional, and is imported only when a cluster is used. Its objects are typed `Any` for that reason.
"""

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager, nullcontext, suppress
from functools import lru_cache
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from bounds.errors import InputError, SurroundingsError, quoted
from bounds.runtime.threads import exclusive
from simulations.storage.source_version import source_digest

Task = TypeVar("Task")
Result = TypeVar("Result")

# These times decide when to give up on a cluster, and how often to look at it. No result depends on them.
_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 2
_ANSWER_SECONDS = 15
_FIRST_WORKER_SECONDS = 4
_WORKER_RETURN_SECONDS = 10
_POLL_RESULTS_SECONDS = 0.5
_POLL_WORKERS_SECONDS = 0.2
_POLL_LOST_RESULT_SECONDS = 0.1

_NOISY_LOGGERS = (
    "distributed.client",
    "distributed.core",
    "distributed.batched",
    "distributed.comm",
    "tornado.application",
    "asyncio",
)


class Cluster:
    """A connection to a Dask scheduler, whose workers must have the same release of this package."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: run pip install '.[cluster]' in the project's folder") from None
        self._name = quoted(address)
        self._checked_workers: set[str] = set()
        try:
            with _quietly(), warnings.catch_warnings(action="ignore"):
                self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            fix = "start one, or give its address as tcp://HOST:PORT"
            raise InputError(f"no Dask scheduler answers at {self._name}: {fix}") from None

    def completed(
        self, function: Callable[[Task], Result], tasks: Mapping[int, Task], *, threads: bool = False
    ) -> Iterator[tuple[int, Result]]:
        """Yield each task's index with its result, as they finish. The scheduler reruns what a dead worker held.

        With `threads`, a worker may run several of the tasks at once. An exception in a task is raised here as it is,
        and a failure of the cluster as a `SurroundingsError`.
        """
        from distributed import KilledWorker

        if not tasks:
            return
        with _quietly():
            try:
                self._check_workers()
                yield from self._results(self._submit(function, tasks, threads))
            except KilledWorker:
                raise SurroundingsError(f"Dask workers at {self._name} keep dying: check their logs") from None
            except Exception as error:
                if isinstance(error, RuntimeError) and "deserialization" in str(error):  # Dask has no type for it
                    raise _other_release(f"scheduler at {self._name}") from None
                # What a closed client raises depends on Dask's release, so the client itself is asked.
                connection_is_lost = self._client.status != "running" or isinstance(error, OSError | CancelledError)
                if not connection_is_lost:
                    raise
                self.close()
                raise SurroundingsError(f"lost the Dask scheduler at {self._name}: restart it and run again") from None

    def close(self) -> None:
        with _quietly(), suppress(OSError):
            self._client.close(timeout=_CLOSE_SECONDS)

    def _submit(self, function: Callable[[Task], Result], tasks: Mapping[int, Task], threads: bool) -> dict[Any, int]:
        """Send the tasks, and return the index of each by its Dask future."""
        # As a task of its own, the function is sent once and can still be rebuilt after a worker is lost.
        sent_function = self._client.submit(_unwrap, _Opaque(_pickled(function)), pure=False)
        return {
            self._client.submit(_run_task, sent_function, _Opaque(_pickled(task)), threads, pure=False): index
            for index, task in tasks.items()
        }

    def _results(self, index_of: dict[Any, int]) -> Iterator[tuple[int, Any]]:
        """Yield each future's index and result as it ends, and keep watch on the workers meanwhile."""
        ended: SimpleQueue[Any] = SimpleQueue()
        for future in index_of:
            future.add_done_callback(ended.put)
        while index_of:
            try:
                future = ended.get(timeout=_POLL_RESULTS_SECONDS)
            except Empty:
                self._check_workers()
                continue
            # A worker may have joined since the last check. So ask which workers hold this result, and have their
            # source code checked before it is accepted. If none holds it, the cluster may have no workers left.
            holders = self._ask(self._scheduler().who_has, keys=[future.key]).get(future.key)
            if not holders or not self._checked_workers.issuperset(holders):
                self._check_workers()
            has_result = bool(holders) and future.status == "finished"
            has_failed = future.status == "error" or future.cancelled()
            if has_result or has_failed:  # for a failure, `result` raises
                yield index_of.pop(future), _unpickled(future.result())
            else:  # the result went down with its worker, and is being computed again
                time.sleep(_POLL_LOST_RESULT_SECONDS)
                ended.put(future)

    def _check_workers(self) -> None:
        """Make sure that there is a worker, and that each new one has our source code."""
        new_workers = sorted(self._wait_for_workers() - self._checked_workers)
        if not new_workers:
            return
        answers = self._client.run(source_digest, workers=new_workers, on_error="return")
        for worker, answer in answers.items():
            if answer == source_digest():
                self._checked_workers.add(worker)
            elif not isinstance(answer, OSError):  # an OSError means only that the worker has just died
                raise _other_release(f"worker at {worker}")

    def _wait_for_workers(self) -> set[str]:
        """The addresses of the workers. If there is none, wait a little: longer if there has been one before."""
        patience = _WORKER_RETURN_SECONDS if self._checked_workers else _FIRST_WORKER_SECONDS
        deadline = time.monotonic() + patience
        while not (workers := set(self._ask(self._scheduler().ncores))):
            if time.monotonic() > deadline:
                raise SurroundingsError(
                    f"the Dask cluster at {self._name} has no workers: start some with `dask worker`"
                )
            time.sleep(_POLL_WORKERS_SECONDS)
        return workers

    def _scheduler(self) -> Any:
        """Dask's handle for requests to the scheduler. It raises `ConnectionError` if the connection is gone."""
        scheduler = self._client.scheduler if self._client.status == "running" else None
        if scheduler is None:
            raise ConnectionError
        return scheduler

    def _ask(self, request: Callable[..., object], **arguments: object) -> Any:
        """Make a request to the scheduler, with a limit on the wait for its answer."""
        return self._client.sync(request, callback_timeout=_ANSWER_SECONDS, **arguments)


def _other_release(who: str) -> SurroundingsError:
    return SurroundingsError(f"the Dask {who} has another release of quantile-verify, or none: install this one")


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence Dask's loggers, which print a traceback for each failure that Dask also raises."""
    loggers = [logger for logger in map(logging.getLogger, _NOISY_LOGGERS) if not logger.disabled]
    try:
        for logger in loggers:
            logger.disabled = True
        yield
    finally:
        for logger in loggers:
            logger.disabled = False


class _Opaque:
    """A wrapper that keeps Dask from searching a pickled value for tasks."""

    def __init__(self, pickled: bytes) -> None:
        self.pickled = pickled


def _unwrap(wrapped: _Opaque) -> bytes:
    return wrapped.pickled


@exclusive
def _pickled(value: object) -> bytes:
    import cloudpickle  # Dask's own, which can also send a function from a script or a notebook

    return bytes(cloudpickle.dumps(value))


@exclusive
def _unpickled(pickled: bytes) -> Any:
    return pickle.loads(pickled)


_unpickled_function = lru_cache(maxsize=4)(_unpickled)
"""Many tasks share one function, which may carry large tables. So a worker unpickles it only once."""


@exclusive
def _run_task(pickled_function: bytes, wrapped_task: _Opaque, threads: bool) -> bytes:
    """Run one task on a worker, and return its pickled result. With `threads`, the task takes the lock itself."""
    function = _unpickled_function(pickled_function)
    task = _unpickled(wrapped_task.pickled)
    with exclusive.suspended() if threads else nullcontext():
        result = function(task)
    return _pickled(result)
