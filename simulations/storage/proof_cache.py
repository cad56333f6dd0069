"""Proofs and audits, kept in the user's cache folder from one run to the next.

An entry is found only under the same inputs, the same source code (which holds the rules and the derivations) and the
same versions of Z3 and the other libraries. The cache only saves time: whatever goes wrong with it is a miss.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from simulations.storage import source_version
from simulations.storage.store import Entries

T = TypeVar("T")

FOLDER_VARIABLE = "QUANTILE_VERIFY_CACHE_DIR"
OFF_VARIABLE = "QUANTILE_VERIFY_NO_CACHE"
MOST_ENTRIES = 2000
MOST_BYTES = 50 * 10**6
_WRITES_BETWEEN_PRUNINGS = 100

_is_turned_off = ContextVar("is_turned_off", default=False)
_writes = count()


def is_off() -> bool:
    """Whether the user has asked for no cache."""
    return _is_turned_off.get() or os.environ.get(OFF_VARIABLE, "") not in ("", "0")


@contextmanager
def turned_off() -> Iterator[None]:
    """Nothing is read or written inside this block, nor by the tasks that a `Runner` is given in it."""
    token = _is_turned_off.set(True)
    try:
        yield
    finally:
        _is_turned_off.reset(token)


def folder() -> Path | None:
    """Where the cache is now. None if it is off, or if the user has no home directory and names no other place."""
    if is_off():
        return None
    try:
        if named := os.environ.get(FOLDER_VARIABLE):
            return Path(named).expanduser().absolute()
        usual = platformdirs.user_cache_path("quantile-verify", appauthor=False)
    except (OSError, RuntimeError, KeyError, ValueError):
        return None
    return usual if usual.is_absolute() else None


def cached(
    inputs: object,
    derive: Callable[[], T],
    *,
    restore: Callable[[Any], T] = lambda stored: stored,
    is_final: Callable[[T], bool] = lambda outcome: True,
) -> T:
    """`derive()`, or what it gave in an earlier run. `inputs` must hold all that it depends on, but for our code.

    The outcome is stored as JSON, from which `restore` rebuilds it. `is_final` must be false of an outcome that rests
    on a time limit or on a failure of the surroundings. An exception is never stored.
    """
    if (place := _place_of(inputs)) is None:
        return derive()
    entries, key = place
    with suppress(TypeError, LookupError, ValueError):  # there is no entry, or it has another shape
        outcome = restore(entries.load(key)["outcome"])  # type: ignore[index]
        entries.mark_as_used(key)
        return outcome
    outcome = derive()
    if is_final(outcome):
        _save(entries, key, {"outcome": outcome})
    return outcome


def has(inputs: object) -> bool:
    """Whether `cached` would find an entry."""
    if (place := _place_of(inputs)) is None:
        return False
    entries, key = place
    return entries.load(key) is not None


def _place_of(inputs: object) -> tuple[Entries, str] | None:
    """None if there is no cache, or if the inputs or the code cannot be identified for certain."""
    from simulations.storage.keys import NoKey, key_of  # it loads SymPy, which a `Runner` does not need

    where = folder()
    fingerprint = _fingerprint() if where else None
    if where is None or fingerprint is None:
        return None
    try:
        return Entries(where, fingerprint, ".proof"), key_of(inputs)
    except (NoKey, RecursionError, ValueError):  # the last is Python's refusal to print a huge integer
        return None


@cache
def _fingerprint() -> str | None:
    try:
        if source_version.was_edited_while_running():
            return None
        return f"{source_version.prover_versions()} {source_version.source_digest()}"
    except (OSError, ImportError, ValueError):  # no source files, or a Z3 that was installed without its version
        return None


def _save(entries: Entries, key: str, entry: object) -> None:
    with suppress(OSError, ValueError):
        if source_version.was_edited_while_running():
            return
        entries.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if next(_writes) % _WRITES_BETWEEN_PRUNINGS == 0:
            entries.prune(MOST_ENTRIES, MOST_BYTES)
        entries.save(key, entry)
