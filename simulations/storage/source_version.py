"""What tells one release of the code from another."""

import hashlib
import os
import platform
import time
from functools import cache
from importlib import import_module
from importlib.util import find_spec

import bounds

PACKAGES = ("bounds", "simulations", "verify")


@cache
def source_digest() -> str:
    """A hash of every source file that a result can depend on, whatever line endings it was checked out with."""
    digest = hashlib.sha256()
    for name, path in _source_files().items():
        with open(path, "rb") as file:
            source = file.read().replace(b"\r\n", b"\n")
        digest.update(f"{name} {len(source)}\n".encode(errors="replace") + source)
    return digest.hexdigest()


def was_edited_while_running() -> bool:
    """Whether a source file has changed since this process began to import them. The digest is then of other code.

    A file that was moved or copied into place may keep an old time of modification, but not an old `st_ctime`.
    """
    statuses = [os.stat(path) for path in _source_files().values()]
    now = time.time()
    changes = [moment for status in statuses for moment in (status.st_mtime, status.st_ctime)]
    return any(bounds._IMPORTED_AT < change <= now for change in changes)


def prover_versions() -> dict[str, str]:
    """The versions of all that a proof can depend on. Z3's is read without loading it."""
    from importlib.metadata import version

    loaded = {name: import_module(name).__version__ for name in ("sympy", "mpmath", "flint", "numpy", "scipy")}
    return {"python": platform.python_version(), "z3": version("z3-solver"), **loaded}


@cache
def _source_files() -> dict[str, str]:
    """The path of each, by a name that is the same on any machine, in the order of those names."""
    files = {}
    for package in PACKAGES:
        spec = find_spec(package)  # what this process would import, which need not lie beside this file
        if spec is None or spec.origin is None:
            continue
        root = os.path.dirname(spec.origin)
        for folder, subfolders, names in os.walk(root):
            subfolders[:] = [name for name in subfolders if name != "__pycache__"]
            for path in (os.path.join(folder, name) for name in names if name.endswith(".py")):
                files[package + path.removeprefix(root).replace(os.sep, "/")] = path
    return dict(sorted(files.items()))
