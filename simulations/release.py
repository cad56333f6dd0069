"""What tells one release of the code from another."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_digest() -> str:
    """A hash of every source file that a result can depend on, whatever line endings it was checked out with."""
    digest = hashlib.sha256()
    for package in ("bounds", "simulations", "verify"):
        for path in sorted((Path(__file__).parents[1] / package).rglob("*.py"), key=lambda path: path.parts):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
