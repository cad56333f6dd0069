"""What a result was computed with."""

import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

from simulations.store import Store

_LIBRARIES = ("python-flint", "sympy", "mpmath", "numpy", "scipy", "numba")


def libraries() -> dict[str, str]:
    return {"Python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}}


def open_store(folder: Path | str) -> Store:
    """A store whose entries go stale when any source file or library changes."""
    digest = hashlib.sha256(repr(libraries()).encode())
    for package in ("bounds", "simulations", "verify"):
        for path in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return Store(Path(folder), digest.hexdigest())
