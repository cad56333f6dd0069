"""Running independent tasks on one core or many. Results never depend on which."""

import math
import multiprocessing
import operator
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextvars import Context
from functools import partial
from typing import Any, NamedTuple, Self, TypeVar

from bounds.errors import InputError, SurroundingsError
from bounds.numbers import integer
from bounds.runtime.process import collect_seldom, start_method
from bounds.runtime.threads import exclusive
from simulations.parallel.cluster import Cluster
from simulations.storage import proof_cache
from simulations.storage.store import Store

T = TypeVar("T")
Progress = Callable[[str, int, int], None]
"""Called with a label, the work done and the work in all: in tasks, or in their units of effort.

If it has a method `begin`, that is called with a label when work starts that has no count yet.
"""

MAX_JOBS = 256
_WORTH_WORKERS = 1000
"""The effort that it takes to start them."""

_MOST_WINDOWS_PROCESSES = 61
"""`ProcessPoolExecutor` refuses more there."""

_UNGUARDED = 87
"""The exit status of a worker that finds itself running the script that started it."""


class MissingGuard(InputError, SystemExit):
    """A script starts workers as it is imported. Left uncaught, this ends it with status 2 and no traceback."""

    def __init__(self, message: str) -> None:
        InputError.__init__(self, message)
        self.code = 2


class Job(NamedTuple):
    """`function(argument)`, with its `effort`: about how many milliseconds it takes.

    `key(argument)` must tell apart any two jobs with different results. Given a key, the result goes to the runner's
    store as JSON and is not computed twice.
    """

    function: Callable[[Any], Any]
    argument: Any
    key: Callable[[Any], str] | None = None
    effort: float = 1


def cores() -> int:
    """The number of cores that this process may use."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(available or 1, MAX_JOBS)


def pool_size(jobs: int) -> int:
    """How many worker processes to start for this many jobs."""
    return min(jobs, _MOST_WINDOWS_PROCESSES) if sys.platform == "win32" else jobs


class Runner:
    """Where tasks run. Use it in a `with` block, so that its workers are reused and then stopped."""

    def __init__(
        self,
        jobs: int = 1,
        *,
        scheduler: str | None = None,
        store: Store | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.jobs, self.store = integer(jobs, "jobs", most=MAX_JOBS), store
        self._cluster = Cluster(scheduler) if scheduler else None
        self._progress = progress
        self._pools: dict[bool, Executor] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        for pool in self._pools.values():
            if failure:  # executors have no public way to abandon running work before Python 3.14
                for worker in list((getattr(pool, "_processes", None) or {}).values()):
                    worker.kill()
            with exclusive.suspended():
                pool.shutdown(cancel_futures=True)
        self._pools.clear()
        if self._cluster:
            self._cluster.close()

    def begin(self, label: str) -> None:
        """Say that work has begun which may be long, and is not yet counted in tasks."""
        if begin := getattr(self._progress, "begin", None):
            begin(label)

    def map(
        self,
        function: Callable[[Any], T],
        tasks: Sequence[Any],
        label: str,
        *,
        threads: bool = False,
        key: Callable[[Any], str] | None = None,
    ) -> list[T]:
        """`function` of each task, in order. `threads` suits functions that release the interpreter lock.

        Such a function must do any mathematics inside `bounds.runtime.threads.exclusive`. See `Job` for `key`.
        """
        jobs = [Job(function, task, key) for task in tasks]
        results = dict(self._each(jobs, label, function, tasks, threads))
        return [results[index] for index in range(len(tasks))]

    def each(self, jobs: Sequence[Job], label: str) -> Iterator[tuple[int, Any]]:
        """The index and result of each job as it ends. Jobs start in order."""
        tasks = [partial(job.function, job.argument) for job in jobs]
        slight = False not in self._pools and sum(job.effort for job in jobs) < _WORTH_WORKERS
        return self._each(jobs, label, operator.call, tasks, None if slight else False)

    def _each(
        self, jobs: Sequence[Job], label: str, function: Callable[[Any], T], tasks: Sequence[Any], threads: bool | None
    ) -> Iterator[tuple[int, T]]:
        """Progress keeps pace with time: stored work does not count, and work counts once it has ended, read or not."""
        store = self.store
        keys = {index: job.key(job.argument) for index, job in enumerate(jobs) if job.key and store}
        stored = {index: found for index, key in keys.items() if store and (found := store.load(key)) is not None}
        pending = {index: task for index, task in enumerate(tasks) if index not in stored}
        efforts = {index: math.ceil(jobs[index].effort) for index in pending}
        done, total, ended = 0, sum(efforts.values()), list[int]()
        yield from stored.items()
        for index, result in self._completed(function, pending, threads, ended):
            if store and index in keys:
                store.save(keys[index], result)
            done += efforts.pop(index, 0) + sum(efforts.pop(ended.pop(), 0) for _ in range(len(ended)))
            if self._progress:
                self._progress(label, done, total)
            yield index, result

    def _completed(
        self, function: Callable[[Any], T], tasks: dict[int, Any], threads: bool | None, ended: list[int]
    ) -> Iterator[tuple[int, T]]:
        """In threads or in processes. If `threads` is None, the work is not worth starting either."""
        if proof_cache.is_off():
            function = partial(_without_proof_cache, function)
        if self._cluster:
            return _awaited(self._cluster.completed(function, tasks, threads=bool(threads)))
        if self.jobs == 1 or len(tasks) <= 1 or threads is None:
            here = ((index, function(task)) for index, task in tasks.items())
            return _awaited(here) if threads else here
        return _awaited(self._in_pool(function, tasks, threads, ended))

    def _in_pool(
        self, function: Callable[[Any], T], tasks: dict[int, Any], threads: bool, ended: list[int]
    ) -> Iterator[tuple[int, T]]:
        """Each task is added to `ended` as it ends. If a worker dies, all that ended before is still handed over."""
        if not threads and getattr(multiprocessing.current_process(), "_inheriting", False):
            os._exit(_UNGUARDED)
        pool, futures, broken = self._pool(threads), {}, False
        workers = getattr(pool, "_processes", {})
        try:
            for index, task in tasks.items():
                futures[future := pool.submit(_in_a_new_context, function, task)] = index
                future.add_done_callback(partial(lambda index, _: ended.append(index), index))
        except BrokenProcessPool:
            broken = True
        for future in as_completed(futures):
            if isinstance(future.exception(), BrokenProcessPool):
                broken = True
            else:
                yield futures.pop(future), future.result()
        if broken:
            started = list(workers.values())
            self._pools.pop(threads).shutdown()
            if any(worker.exitcode == _UNGUARDED for worker in started):
                message = 'each worker imports your script: put the Runner under `if __name__ == "__main__":`'
                print(f"error: {message}", file=sys.stderr)
                raise MissingGuard(message)
            fix = (
                "finished work is kept, so run again" if self.store else "run again, with --cache to keep finished work"
            )
            raise SurroundingsError(f"a worker process was killed, perhaps for lack of memory: {fix}")

    def _pool(self, threads: bool) -> Executor:
        if threads not in self._pools:
            if getattr(main := sys.modules["__main__"], "__file__", None) == "<stdin>":
                del main.__file__  # or each worker would try to open it
            if threads:
                self._pools[threads] = ThreadPoolExecutor(self.jobs)
            else:
                context = multiprocessing.get_context(start_method())
                self._pools[threads] = ProcessPoolExecutor(pool_size(self.jobs), context, _start_worker)
        return self._pools[threads]


def _without_proof_cache(function: Callable[[Any], T], task: Any) -> T:
    """A worker may have been started before the cache was turned off, or on another machine."""
    with proof_cache.turned_off():
        return function(task)


def _in_a_new_context(function: Callable[[Any], T], task: Any) -> T:
    """A forked worker has the context variables of the moment of its start, such as a limit of work."""
    return Context().run(function, task)


def _awaited(results: Iterator[tuple[int, T]]) -> Iterator[tuple[int, T]]:
    """The same results. Other threads may compute while this one waits for the next."""
    while True:
        with exclusive.suspended():
            result = next(results, None)
        if result is None:
            return
        yield result


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():

        def follow() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=follow, daemon=True).start()
