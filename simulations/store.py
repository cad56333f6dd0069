"""Finished tasks on disk, so that an interrupted run resumes. An entry is used only if it checks out."""

import hashlib
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from bounds.errors import of_writing

_ENTRY = re.compile(r"[0-9a-f]{64}\.(entry|partial)")


class Store:
    """`fingerprint` stands for the code and libraries: entries made under another one are never found."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.folder, self._fingerprint = folder, fingerprint
        self.save("can this folder be written?", True)

    def load(self, key: str) -> Any | None:
        """The stored result, or None if it is missing, stale or corrupt."""
        try:
            checksum, _, body = self._path(key).read_bytes().partition(b"\n")
            return json.loads(body) if checksum == self._checksum(key, body) else None
        except (OSError, ValueError):
            return None

    def save(self, key: str, result: Any) -> None:
        body, path = json.dumps(result).encode(), self._path(key)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".partial").write_bytes(self._checksum(key, body) + b"\n" + body)
            os.replace(path.with_suffix(".partial"), path)
        except OSError as error:
            with suppress(OSError):
                path.with_suffix(".partial").unlink()
            raise of_writing(
                error, f"cannot write to {self.folder} ({error.strerror}): free some space or choose another folder"
            ) from None

    def clear(self) -> None:
        """Remove the entries, and the folder if nothing else is in it."""
        with suppress(OSError):
            for path in self.folder.iterdir():
                if _ENTRY.fullmatch(path.name):
                    path.unlink()
            self.folder.rmdir()

    def _path(self, key: str) -> Path:
        return self.folder / f"{self._checksum(key, b'').decode()}.entry"

    def _checksum(self, key: str, body: bytes) -> bytes:
        return hashlib.sha256(f"{self._fingerprint}\n{key}\n".encode(errors="replace") + body).hexdigest().encode()
