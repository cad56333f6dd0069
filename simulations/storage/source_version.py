"""Identifying the code that is running, by a hash of its source files and by the versions of its libraries.

A stored result is reused, and a cluster's worker is trusted, only if its code is the same as ours. A version number
would miss any edit between releases, so the source itself is hashed. Only `.py` files are hashed, and not the packages'
data files. The versions of the libraries are compared for stored results, but not for workers.
"""

import hashlib
import os
import platform
import time
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec

import bounds

PACKAGES = ("bounds", "simulations", "verify")
"""The packages on which a result can depend. `reports` is left out, as it only displays results."""


@cache
def source_digest() -> str:
    """A hash of every Python file of the `PACKAGES`, whatever line endings it was checked out with."""
    digest = hashlib.sha256()
    for name, path in _source_files().items():
        with open(path, "rb") as file:
            source = file.read().replace(b"\r\n", b"\n")
        header = f"{name} {len(source)}\n"  # so that moving text from one file to the next changes the hash
        digest.update(header.encode(errors="replace") + source)
    return digest.hexdigest()


def was_edited_while_running() -> bool:
    """Whether a source file has changed since this process began to import them. The digest may then be wrong.

    A file that was moved or copied into place may keep an old time of modification, but not an old `st_ctime`. A time
    in the future comes from a wrong clock, and is ignored.
    """
    statuses = [os.stat(path) for path in _source_files().values()]
    now = time.time()
    change_times = [moment for status in statuses for moment in (status.st_mtime, status.st_ctime)]
    return any(bounds._IMPORTED_AT < moment <= now for moment in change_times)


def prover_versions() -> dict[str, str]:
    """The versions of Python and of each library that a proof can depend on. Z3's is read without loading it."""
    from importlib.metadata import version

    loaded = {name: import_module(name).__version__ for name in ("sympy", "mpmath", "flint", "numpy", "scipy")}
    return {"python": platform.python_version(), "z3": version("z3-solver"), **loaded}


@cache
def _source_files() -> dict[str, str]:
    """The path of each source file, by a name such as "bounds/balls.py" that is the same on any machine, sorted."""
    files = {}
    for package in PACKAGES:
        spec = find_spec(package)  # what this process would import, which need not lie beside this file
        if spec is None or spec.origin is None:
            continue
        root = os.path.dirname(spec.origin)
        for path in _python_files_under(root):
            portable_name = package + path.removeprefix(root).replace(os.sep, "/")
            files[portable_name] = path
    return dict(sorted(files.items()))


def _python_files_under(root: str) -> Iterator[str]:
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]  # `os.walk` then skips it
        for name in names:
            if name.endswith(".py"):
                yield os.path.join(folder, name)
