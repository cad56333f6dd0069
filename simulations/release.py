"""What tells one release of the code from another."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def source_digest() -> str:
    """A hash of every source file that a result can depend on, whatever line endings it was checked out with."""
    digest = hashlib.sha256()
    for package in ("bounds", "simulations", "verify"):
        spec = find_spec(package)  # what this process would import, which need not lie beside this file
        files = Path(spec.origin).parent.rglob("*.py") if spec and spec.origin else ()
        for path in sorted(files, key=lambda path: path.parts):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
