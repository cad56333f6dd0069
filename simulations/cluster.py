"""Running tasks on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from bounds.errors import InputError, quoted

_CONNECT_SECONDS = 5


class Cluster:
    """A connection to a scheduler. Its workers need the same release of this package."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: run pip install '.[cluster]' in the project's folder") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            fix = "start one, or give its address as tcp://HOST:PORT"
            raise InputError(f"no Dask scheduler answers at {quoted(address)}: {fix}") from None

    def completed(self, function: Callable[[Any], Any], tasks: Mapping[int, Any]) -> Iterator[tuple[int, Any]]:
        """Each index with its result, as they finish. The scheduler reruns what a dead worker held."""
        from distributed import as_completed

        # As a task of its own, the function is sent once and can still be rebuilt after a loss.
        shared = self._client.submit(_unwrap, _Opaque(function), pure=False)
        futures = {self._client.submit(_call, shared, _Opaque(task), pure=False): i for i, task in tasks.items()}
        return ((futures[future], future.result()) for future in as_completed(futures, loop=self._client.loop))

    def close(self) -> None:
        self._client.close()


class _Opaque:
    """Keeps Dask from searching a value for tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Opaque) -> Any:
    return wrapped.value


def _call(function: Callable[[Any], Any], task: _Opaque) -> Any:
    return function(task.value)
