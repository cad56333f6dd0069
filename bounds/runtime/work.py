"""A count of numerical work, and limits on it.

An inequality that a user writes can cost any amount to check. So the methods that integrate an arbitrary formula call
`spend` before each step, at the prices in `bounds.order.integrand`, and every open `WorkMeter` adds that up. No clock
is read, so the step at which a limit is reached does not depend on the machine's speed or load. One unit is about a
millisecond on the machine of `docs/performance.md`. A limit can make an enclosure wider or leave a value unknown, but
never makes one wrong.

>>> with WorkMeter(limit=10) as meter:
...     spend(4)
>>> meter.spent
4.0
"""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self, TypeVar

T = TypeVar("T")

RUNNING_OUT = 0.7
"""Past this share of a limit, the rest is kept for finishing what was begun. It bears only on tightness."""

_MAX_REMEMBERED = 2048
"""The size of one cache of `remembered`. A value that was dropped is computed and counted again."""


class OutOfWork(Exception):
    """A step would take an open meter past its limit. The value that was being computed is not known."""


class WorkMeter:
    """Counts the work inside its `with` blocks. Its count and its `remembered` values last from one block to the next.

    Meters may be nested, and each counts all that is done inside it. One that is `separate` hides its work from those
    around it, and is not bound by their limits.
    """

    def __init__(self, limit: float = math.inf, separate: bool = False) -> None:
        self.limit = limit
        self.spent = 0.0
        self._separate = separate
        self.values: dict[Hashable, Any] = {}  # the cache of `remembered`, whose values are of any type

    @property
    def is_running_out(self) -> bool:
        """Whether more than `RUNNING_OUT` of the limit is spent, so that only work already begun should go on."""
        return self.spent > RUNNING_OUT * self.limit

    def __enter__(self) -> Self:
        outer_meters = () if self._separate else _open_meters.get()
        self._token = _open_meters.set((*outer_meters, self))
        return self

    def __exit__(self, *_: object) -> None:
        _open_meters.reset(self._token)


_open_meters: ContextVar[tuple[WorkMeter, ...]] = ContextVar("open_meters", default=())
"""The meters that count the present work, outermost first."""

_is_counted: ContextVar[bool] = ContextVar("is_counted", default=True)
"""False inside `uncounted`."""

_values_without_meter: dict[Hashable, Any] = {}
"""The cache of `remembered` while no meter is open."""


def spend(units: float) -> None:
    """Count work that is about to be done. Raises `OutOfWork`, and counts nothing, if an open meter has no room."""
    meters = _open_meters.get() if _is_counted.get() else ()
    for meter in meters:
        if meter.spent + units > meter.limit:
            raise OutOfWork
    for meter in meters:
        meter.spent += units


def is_running_out() -> bool:
    """Whether a method that can stop at any time, with a wider enclosure, should do so now."""
    return _is_counted.get() and any(meter.is_running_out for meter in _open_meters.get())


@contextmanager
def uncounted() -> Iterator[None]:
    """A scope whose work no open meter sees."""
    token = _is_counted.set(False)
    try:
        yield
    finally:
        _is_counted.reset(token)


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """Return the value cached under `key`, or else compute and cache it. Use this for whatever costs counted work.

    The cache belongs to the open meters. With one cache for the process, the count would depend on what had been
    computed before, and so on `--jobs`. A value is kept by the outermost meter, unless work is running out: it may then
    have been cut short, and lasts only as long as the innermost meter.
    """
    caches = [meter.values for meter in _open_meters.get()] or [_values_without_meter]
    for cache in caches:
        if key in cache:
            return cache[key]
    value = compute()
    outermost, innermost = caches[0], caches[-1]
    cache = innermost if is_running_out() else outermost
    if len(cache) >= _MAX_REMEMBERED:
        oldest_key = next(iter(cache))
        del cache[oldest_key]
    cache[key] = value
    return value
