"""Proofs and audits, kept in the user's cache folder from one run to the next.

An *audit* is a check of the steps of a printed proof. `cached` wraps a slow derivation. An entry is found only under
the same inputs, the same source code (which holds the rules and the derivations) and the same versions of Z3 and the
other libraries. So a hit is what deriving would give, provided that the caller's `inputs` hold all else that the
outcome depends on.

The cache only saves time. A damaged entry, a full disk, or inputs that cannot be identified all give a miss, and never
an error. Its checksums guard against accidents, and not against someone who can write to the folder: a stored proof is
not checked again.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import platformdirs

from simulations.storage import source_version
from simulations.storage.store import Entries

T = TypeVar("T")

FOLDER_VARIABLE = "QUANTILE_VERIFY_CACHE_DIR"
"""The environment variable that names another folder for the cache."""

OFF_VARIABLE = "QUANTILE_VERIFY_NO_CACHE"
"""The environment variable that turns the cache off, unless it is empty or 0."""

MOST_ENTRIES = 2000
MOST_BYTES = 50 * 10**6
"""Beyond either limit, the least recently used entries are removed. That affects only speed."""

_WRITES_BETWEEN_PRUNINGS = 100
"""A process applies the limits at its first write, and again each time it has made this many more."""

_is_turned_off = ContextVar("is_turned_off", default=False)
_writes = count()


class _Location(NamedTuple):
    """Where the outcome for some inputs is stored, or would be."""

    entries: Entries
    key: str


def is_off() -> bool:
    """Whether the user has asked for no cache, by `turned_off` or by the environment variable."""
    return _is_turned_off.get() or os.environ.get(OFF_VARIABLE, "") not in ("", "0")


@contextmanager
def turned_off() -> Iterator[None]:
    """Turn the cache off inside a `with` block, and for the tasks that a `Runner` is given in it."""
    token = _is_turned_off.set(True)
    try:
        yield
    finally:
        _is_turned_off.reset(token)


def folder() -> Path | None:
    """The cache's folder. None means that it is off, or that the user has no home directory and names no other."""
    if is_off():
        return None
    try:
        named_folder = os.environ.get(FOLDER_VARIABLE)
        if named_folder:
            return Path(named_folder).expanduser().absolute()
        usual_folder = platformdirs.user_cache_path("quantile-verify", appauthor=False)
    except (OSError, RuntimeError, KeyError, ValueError):  # how each platform says that there is no home directory
        return None
    return usual_folder if usual_folder.is_absolute() else None  # it is relative if "~" could not be expanded


def cached(
    inputs: object,
    derive: Callable[[], T],
    *,
    restore: Callable[[Any], T] = lambda stored: stored,
    is_final: Callable[[T], bool] = lambda outcome: True,
) -> T:
    """Return `derive()`, or what it returned for the same `inputs` in an earlier run.

    `inputs` must hold everything that the outcome depends on, apart from our own code. The outcome is stored as JSON,
    from which `restore` rebuilds it. It is stored only if `is_final` says so, which must be false of an outcome that
    rests on a time limit or on a failure of the machine. An exception is never stored.
    """
    location = _location_of(inputs)
    if location is None:
        return derive()
    entries, key = location
    entry = entries.load(key)
    if entry is not None:
        with suppress(TypeError, LookupError, ValueError):  # an entry of another shape is a miss
            outcome = restore(entry["outcome"])
            entries.mark_as_used(key)
            return outcome
    outcome = derive()
    if is_final(outcome):
        _save(location, {"outcome": outcome})  # in a dictionary, so that the outcome None differs from no entry
    return outcome


def has(inputs: object) -> bool:
    """Whether `cached` would find an entry for these inputs."""
    location = _location_of(inputs)
    return location is not None and location.entries.load(location.key) is not None


def _location_of(inputs: object) -> _Location | None:
    """Where the entry for these inputs belongs. None means no cache, or inputs or code that cannot be identified."""
    from simulations.storage.keys import NoKey, key_of  # it loads SymPy, which a `Runner` does not need

    cache_folder = folder()
    if cache_folder is None:
        return None
    fingerprint = _fingerprint()
    if fingerprint is None:
        return None
    try:
        return _Location(Entries(cache_folder, fingerprint, ".proof"), key_of(inputs))
    except (NoKey, RecursionError, ValueError):  # the last is Python's refusal to print a huge integer
        return None


@cache
def _fingerprint() -> str | None:
    """Text that identifies the running code and its libraries. None means that they cannot be identified."""
    try:
        if source_version.was_edited_while_running():
            return None
        return f"{source_version.prover_versions()} {source_version.source_digest()}"
    except (OSError, ImportError, ValueError):  # no source files, or a Z3 that was installed without its version
        return None


def _save(location: _Location, entry: object) -> None:
    """Write an entry if that is possible, and if the source on disk is still the code that derived it."""
    entries, key = location
    with suppress(OSError, ValueError):
        if source_version.was_edited_while_running():
            return
        entries.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if next(_writes) % _WRITES_BETWEEN_PRUNINGS == 0:
            entries.prune(MOST_ENTRIES, MOST_BYTES)
        entries.save(key, entry)
