"""Running independent tasks in this thread, in a pool of threads or processes, or on a Dask cluster.

Results do not depend on which, given the same libraries. For that, callers must make each task a function of its
argument alone, with random streams of its own (`simulations.streams`). Each result comes back with its task's index.

Arb's and mpmath's working precision is shared by a whole process. So only the thread that holds the lock
`bounds.runtime.threads.exclusive` may do mathematics. A runner gives that lock up whenever it waits, so that its own
worker threads, and the user's, can go on.
"""

import math
import multiprocessing
import operator
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing.process import BaseProcess
from typing import Any, Literal, NamedTuple, Self, TypeVar

from bounds.errors import InputError, SurroundingsError
from bounds.numbers import integer
from bounds.runtime.process import start_method
from bounds.runtime.threads import exclusive
from simulations.parallel import workers
from simulations.parallel.cluster import Cluster
from simulations.storage import proof_cache
from simulations.storage.store import Store

T = TypeVar("T")
Task = TypeVar("Task")

Progress = Callable[[str, int, int], None]
"""A function that is called with a label, the work done, and the work in all. Work is the sum of `Job.effort`, which is
1 for each task of `Runner.map`.

If it has a method `begin`, that is called with a label when work starts that has no count yet.
"""

_Place = Literal["here", "threads", "processes"]
"""Where tasks may run if there is no cluster. "here" is for work that is not worth starting a pool for."""

MAX_JOBS = 256
"""The most workers that may be asked for."""

_POOL_START_MILLISECONDS = 1000
"""About how many milliseconds it takes to start worker processes. Less work than this is done here."""

_MOST_WINDOWS_PROCESSES = 61
"""`ProcessPoolExecutor` refuses more on Windows."""


class MissingGuard(InputError, SystemExit):
    """A script starts workers as it is imported. Left uncaught, this ends it with status 2 and no traceback."""

    def __init__(self, message: str) -> None:
        InputError.__init__(self, message)
        self.code = 2


class Job(NamedTuple):
    """One call `function(argument)`. The jobs of one list may each have their own types of argument and result."""

    function: Callable[[Any], Any]
    argument: Any
    key: Callable[[Any], str] | None = None
    """If given, the result goes to the runner's store as JSON, under `key(argument)`, and is not computed twice.
    So two jobs with different results must have different keys."""
    effort: float = 1
    """About how many milliseconds the call takes."""


def cores() -> int:
    """The number of cores that this process may use."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(available or 1, MAX_JOBS)


def pool_size(jobs: int) -> int:
    """How many worker processes to start when this many are asked for."""
    return min(jobs, _MOST_WINDOWS_PROCESSES) if sys.platform == "win32" else jobs


class Runner:
    """Where independent tasks run: on one core, on several, or on a Dask cluster. The results are the same on each.

    Use it in a `with` block, so that its workers are reused and then stopped. In a script, put that block under
    `if __name__ == "__main__":`, because each worker process imports the script.

    Args:
        jobs: How many workers to use. With 1, tasks run in the calling thread.
        scheduler: The address of a Dask scheduler, whose workers are then used instead.
        store: Where to keep finished tasks, so that an interrupted run can resume.
        progress: A function to call as tasks finish, with a label, the work done and the work in all.

    >>> with Runner(jobs=2) as runner:
    ...     runner.map(abs, [-1, 2, -3], "absolute values", threads=True)
    [1, 2, 3]
    """

    def __init__(
        self,
        jobs: int = 1,
        *,
        scheduler: str | None = None,
        store: Store | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.jobs = integer(jobs, "jobs", most=MAX_JOBS)
        self.store = store
        self._cluster = Cluster(scheduler) if scheduler else None
        self._progress = progress
        self._pools: dict[_Place, Executor] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        for pool in self._pools.values():
            if failure:  # executors have no public way to abandon running work before Python 3.14
                for process in list(_processes_of(pool).values()):
                    process.kill()
            with exclusive.suspended():
                pool.shutdown(cancel_futures=True)
        self._pools.clear()
        if self._cluster:
            self._cluster.close()

    def begin(self, label: str) -> None:
        """Tell the progress display that work has begun which may be long, and is not yet counted in tasks."""
        begin = getattr(self._progress, "begin", None)
        if begin:
            begin(label)

    def map(
        self,
        function: Callable[[Task], T],
        tasks: Sequence[Task],
        label: str,
        *,
        threads: bool = False,
        key: Callable[[Task], str] | None = None,
    ) -> list[T]:
        """Apply a function to each task, and return the results in the order of the tasks.

        Args:
            function: What to call. To run in other processes, it and its tasks must be picklable.
            tasks: Its arguments, one for each call.
            label: What the progress display calls this work.
            threads: Whether to use threads, which suits a function that releases the interpreter lock. It must then do
                any mathematics inside `bounds.runtime.threads.exclusive`.
            key: A function that names each task, under which name its result is kept in the store.
        """
        jobs = [Job(function, task, key) for task in tasks]
        results = dict(self._stored_or_computed(jobs, label, function, tasks, "threads" if threads else "processes"))
        return [results[index] for index in range(len(tasks))]

    def each(self, jobs: Sequence[Job], label: str) -> Iterator[tuple[int, Any]]:
        """Start the jobs in order, and yield the index and the result of each as it ends."""
        calls = [partial(job.function, job.argument) for job in jobs]
        is_worth_processes = "processes" in self._pools or sum(job.effort for job in jobs) >= _POOL_START_MILLISECONDS
        place: _Place = "processes" if is_worth_processes else "here"
        return self._stored_or_computed(jobs, label, operator.call, calls, place)

    def _stored_or_computed(
        self, jobs: Sequence[Job], label: str, function: Callable[[Task], T], tasks: Sequence[Task], place: _Place
    ) -> Iterator[tuple[int, T]]:
        """Yield each index with `function` of its task: first those in the store, and then the others as they end.

        `jobs` gives each task's key and effort. Progress should keep pace with time. So stored work is not counted, and
        a task counts as soon as it has ended, even if its result has not been yielded yet.
        """
        keys = {index: job.key(job.argument) for index, job in enumerate(jobs) if job.key and self.store}
        stored = self._load(keys)
        pending = {index: task for index, task in enumerate(tasks) if index not in stored}
        uncounted_efforts = {index: math.ceil(jobs[index].effort) for index in pending}
        total = sum(uncounted_efforts.values())
        done = 0
        ended: list[int] = []
        yield from stored.items()
        for index, result in self._computed(function, pending, place, ended):
            if self.store and index in keys:
                self.store.save(keys[index], result)
            done += uncounted_efforts.pop(index, 0)
            while ended:
                done += uncounted_efforts.pop(ended.pop(), 0)
            if self._progress:
                self._progress(label, done, total)
            yield index, result

    def _load(self, keys: Mapping[int, str]) -> dict[int, Any]:
        """The JSON results that the store has under these keys, by index."""
        if not self.store:
            return {}
        loaded = {index: self.store.load(key) for index, key in keys.items()}
        return {index: result for index, result in loaded.items() if result is not None}

    def _computed(
        self, function: Callable[[Task], T], tasks: Mapping[int, Task], place: _Place, ended: list[int]
    ) -> Iterator[tuple[int, T]]:
        """Each index with its result, as the tasks end. A pool also adds each index to `ended` at that moment."""
        if proof_cache.is_off():  # a worker may not inherit the user's choice to keep no proofs on disk
            function = partial(workers.call_without_proof_cache, function)
        if self._cluster:
            return _without_lock(self._cluster.completed(function, tasks, threads=place == "threads"))
        if place == "here" or self.jobs == 1 or len(tasks) <= 1:
            results = ((index, function(task)) for index, task in tasks.items())
            # A function that is meant for threads takes the lock itself, wherever it needs it.
            return _without_lock(results) if place == "threads" else results
        return _without_lock(self._computed_in_pool(function, tasks, place, ended))

    def _computed_in_pool(
        self, function: Callable[[Task], T], tasks: Mapping[int, Task], place: _Place, ended: list[int]
    ) -> Iterator[tuple[int, T]]:
        """Run the tasks in a pool. If a worker dies, every result that had come in is yielded before the error."""
        if place == "processes":
            workers.exit_if_importing_script()
        pool = self._pool(place)
        processes = _processes_of(pool)

        def note_end(index: int, _: Future[T]) -> None:
            ended.append(index)

        index_of: dict[Future[T], int] = {}
        is_broken = False
        try:
            for index, task in tasks.items():
                future = pool.submit(workers.call_in_new_context, function, task)
                index_of[future] = index
                future.add_done_callback(partial(note_end, index))
        except BrokenProcessPool:
            is_broken = True
        for future in as_completed(index_of):
            if isinstance(future.exception(), BrokenProcessPool):
                is_broken = True
            else:
                yield index_of.pop(future), future.result()
        if is_broken:
            started = list(processes.values())
            self._pools.pop(place).shutdown()
            self._raise_for_dead_worker(started)

    def _raise_for_dead_worker(self, processes: Sequence[BaseProcess]) -> None:
        if any(process.exitcode == workers.MISSING_GUARD_STATUS for process in processes):
            message = 'each worker imports your script: put the Runner under `if __name__ == "__main__":`'
            print(f"error: {message}", file=sys.stderr)  # an uncaught SystemExit prints nothing
            raise MissingGuard(message)
        fix = "finished work is kept, so run again" if self.store else "run again, with --cache to keep finished work"
        raise SurroundingsError(f"a worker process was killed, perhaps for lack of memory: {fix}")

    def _pool(self, place: _Place) -> Executor:
        """The pool of threads or of processes, which is started at its first use."""
        if place in self._pools:
            return self._pools[place]
        main = sys.modules["__main__"]
        if getattr(main, "__file__", None) == "<stdin>":
            del main.__file__  # or each worker would try to open it
        if place == "threads":
            self._pools[place] = ThreadPoolExecutor(self.jobs)
        else:
            context = multiprocessing.get_context(start_method())
            self._pools[place] = ProcessPoolExecutor(pool_size(self.jobs), context, workers.start_worker)
        return self._pools[place]


def _processes_of(pool: Executor) -> Mapping[int, BaseProcess]:
    """A pool's own table of its processes, which fills as they start. It is empty for threads, and after a shutdown."""
    processes = getattr(pool, "_processes", None)
    return {} if processes is None else processes


def _without_lock(results: Iterator[tuple[int, T]]) -> Iterator[tuple[int, T]]:
    """Yield the same results, but let other threads compute while this one waits for the next."""
    while True:
        with exclusive.suspended():
            result = next(results, None)
        if result is None:
            return
        yield result
