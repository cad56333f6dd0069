"""Running tasks on a Dask cluster.

A worker's threads share one precision and one set of caches, so its tasks take turns by `bounds.runtime.threads`. Dask
unpickles in yet another thread, and rebuilding a law or importing a module can compute. So tasks and their results
travel as bytes, and are unpickled in turn too.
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
from typing import Any

from bounds.errors import InputError, SurroundingsError, quoted
from bounds.runtime.threads import exclusive
from simulations.storage.source_version import source_digest

_CONNECT_SECONDS = 5
_WORKER_SECONDS, _RESTART_SECONDS = 4, 10
"""How long to wait for a first worker, and for one to come back after the last has gone."""

_ANSWER_SECONDS = 15
_NOISY = (
    "distributed.client",
    "distributed.core",
    "distributed.batched",
    "distributed.comm",
    "tornado.application",
    "asyncio",
)


class Cluster:
    """A connection to a scheduler. Its workers need the same release of this package."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: run pip install '.[cluster]' in the project's folder") from None
        self._name = quoted(address)
        self._checked: set[str] = set()
        try:
            with _quietly(), warnings.catch_warnings(action="ignore"):
                self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            fix = "start one, or give its address as tcp://HOST:PORT"
            raise InputError(f"no Dask scheduler answers at {self._name}: {fix}") from None

    def completed(
        self, function: Callable[[Any], Any], tasks: Mapping[int, Any], *, threads: bool = False
    ) -> Iterator[tuple[int, Any]]:
        """Each index with its result, as they finish. The scheduler reruns what a dead worker held.

        With `threads`, a worker may run several of the tasks at once.
        """
        from distributed import KilledWorker

        with _quietly():
            try:
                yield from self._completed(function, tasks, threads) if tasks else ()
            except KilledWorker:
                raise SurroundingsError(f"Dask workers at {self._name} keep dying: check their logs") from None
            except Exception as error:
                if isinstance(error, RuntimeError) and "deserialization" in str(error):  # Dask has no type for it
                    raise _other_release(f"scheduler at {self._name}") from None
                # What a closed client raises depends on Dask's release, so the client itself is asked.
                if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                    raise
                self.close()
                raise SurroundingsError(f"lost the Dask scheduler at {self._name}: restart it and run again") from None

    def close(self) -> None:
        with _quietly(), suppress(OSError):
            self._client.close(timeout=2)

    def _completed(
        self, function: Callable[[Any], Any], tasks: Mapping[int, Any], threads: bool
    ) -> Iterator[tuple[int, Any]]:
        self._check_workers()
        # As a task of its own, the function is sent once and can still be rebuilt after a loss.
        shared = self._client.submit(_unwrap, _Opaque(_packed(function)), pure=False)
        futures = {
            self._client.submit(_call, shared, _Opaque(_packed(task)), threads, pure=False): index
            for index, task in tasks.items()
        }
        finished: SimpleQueue[Any] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            try:
                future = finished.get(timeout=0.5)
            except Empty:
                self._check_workers()
                continue
            holders = self._ask(self._scheduler().who_has, keys=[future.key]).get(future.key)
            if not holders or not self._checked.issuperset(holders):
                self._check_workers()
            if future.status == "error" or (holders and future.status == "finished") or future.cancelled():
                yield futures.pop(future), _unpacked(future.result())
            else:  # the result went down with its worker, and is being computed again
                time.sleep(0.1)
                finished.put(future)

    def _check_workers(self) -> None:
        """Wait a little for a worker, and compare the source code of each new one with ours."""
        deadline = time.monotonic() + (_RESTART_SECONDS if self._checked else _WORKER_SECONDS)
        while not (workers := set(self._ask(self._scheduler().ncores))):
            if time.monotonic() > deadline:
                raise SurroundingsError(
                    f"the Dask cluster at {self._name} has no workers: start some with `dask worker`"
                )
            time.sleep(0.2)
        if new := sorted(workers - self._checked):
            answers = self._client.run(source_digest, workers=new, on_error="return")
            for worker, digest in answers.items():
                if digest == source_digest():
                    self._checked.add(worker)
                elif not isinstance(digest, OSError):  # one that has just died says nothing
                    raise _other_release(f"worker at {worker}")

    def _scheduler(self) -> Any:
        if self._client.status != "running" or (scheduler := self._client.scheduler) is None:
            raise ConnectionError
        return scheduler

    def _ask(self, request: Callable[..., Any], **arguments: Any) -> Any:
        return self._client.sync(request, callback_timeout=_ANSWER_SECONDS, **arguments)


def _other_release(who: str) -> SurroundingsError:
    return SurroundingsError(f"the Dask {who} has another release of quantile-verify, or none: install this one")


@contextmanager
def _quietly() -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    loggers = [logging.getLogger(name) for name in _NOISY if not logging.getLogger(name).disabled]
    try:
        for logger in loggers:
            logger.disabled = True
        yield
    finally:
        for logger in loggers:
            logger.disabled = False


class _Opaque:
    """Keeps Dask from searching a value for tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Opaque) -> Any:
    return wrapped.value


@exclusive
def _packed(value: Any) -> bytes:
    import cloudpickle  # Dask's own, which can also send a function from a script or a notebook

    return bytes(cloudpickle.dumps(value))


@exclusive
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(packed)


_unpacked_once = lru_cache(maxsize=4)(_unpacked)


@exclusive
def _call(packed_function: bytes, packed_task: _Opaque, threads: bool) -> bytes:
    """One task, on a worker."""
    function, task = _unpacked_once(packed_function), _unpacked(packed_task.value)
    with exclusive.suspended() if threads else nullcontext():
        result = function(task)
    return _packed(result)
