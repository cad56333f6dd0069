"""What a result was computed with."""

import platform
from importlib.metadata import version
from pathlib import Path

from simulations.storage.source_version import source_digest
from simulations.storage.store import Store
from verify._version import __version__
from verify.results.record import Json

SCHEMA = 1
_LIBRARIES = ("python-flint", "sympy", "mpmath", "numpy", "scipy", "numba")


def document(body: Json, *, seed: int | None, inputs: Json) -> Json:
    """A result with the header that every command's JSON carries."""
    return {"schema": SCHEMA, "version": __version__, "seed": seed, "inputs": inputs, **body}


def libraries() -> dict[str, str]:
    return {"Python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}}


def open_store(folder: Path | str) -> Store:
    """A store whose entries go stale when any source file or library changes."""
    return Store(Path(folder), f"{libraries()} {source_digest()}")
