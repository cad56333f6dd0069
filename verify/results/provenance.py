"""What a result was computed with: the versions of this toolkit and of its libraries, the seed and the inputs.

This is written into a result so that it can be reproduced, and into the key of each cached computation, so that a
result of other code is not reused.
"""

import platform
from importlib.metadata import version
from pathlib import Path

from simulations.storage.source_version import source_digest
from simulations.storage.store import Store
from verify._version import __version__
from verify.results.record import Json

SCHEMA = 1
"""The version of the JSON's layout, which docs/formats.md describes."""

_NUMERICAL_LIBRARIES = ("python-flint", "sympy", "mpmath", "numpy", "scipy", "numba")


def with_header(body: Json, *, seed: int | None, inputs: Json) -> Json:
    """Return a command's result with the header that all `--json` output has. `inputs` holds the command's options."""
    return {"schema": SCHEMA, "version": __version__, "seed": seed, "inputs": inputs, **body}


def library_versions() -> dict[str, str]:
    """Return the versions of Python and of the libraries that compute values, by name."""
    versions = {name: version(name) for name in _NUMERICAL_LIBRARIES}
    return {"Python": platform.python_version(), **versions}


def open_store(folder: Path | str) -> Store:
    """Open a cache folder. An entry is used only while this toolkit's source and `library_versions` are unchanged."""
    return Store(Path(folder), f"{library_versions()} {source_digest()}")
