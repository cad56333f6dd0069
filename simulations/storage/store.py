"""Results on disk, one to a file, as JSON behind a checksum. An entry is used only if it checks out."""

import hashlib
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from bounds.errors import of_writing


class Entries:
    """The files in `folder` that are named by a hash and `suffix`. No other file there is ever touched.

    `fingerprint` stands for the code and libraries: entries made under another one are never found. Any number of
    processes may write at once, as each writes a file of its own and then renames it.
    """

    def __init__(self, folder: Path, fingerprint: str, suffix: str) -> None:
        self.folder, self._fingerprint, self._suffix = folder, fingerprint, suffix
        self._own_name = re.compile(rf"[0-9a-f]{{64}}{re.escape(suffix)}(\.[0-9a-f]{{16}}\.partial)?")

    def load(self, key: str) -> Any | None:
        """The stored result, or None if it is missing, stale or corrupt."""
        try:
            checksum, _, body = self._path(key).read_bytes().partition(b"\n")
            return json.loads(body) if checksum == self._checksum(key, body) else None
        except (OSError, ValueError):
            return None

    def save(self, key: str, result: Any) -> None:
        """On an `OSError`, no part of the entry is left behind."""
        body, path = json.dumps(result).encode(), self._path(key)
        partial = path.with_name(f"{path.name}.{os.urandom(8).hex()}.partial")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(self._checksum(key, body) + b"\n" + body)
            os.replace(partial, path)
        except OSError:
            with suppress(OSError):
                partial.unlink()
            raise

    def mark_as_used(self, key: str) -> None:
        """Put the entry last in line for `prune`, if the folder can be written."""
        with suppress(OSError):
            os.utime(self._path(key))

    def prune(self, most_entries: int, most_bytes: int) -> None:
        """Remove the least recently used entries, of any fingerprint, until the rest are within both limits."""
        statuses = {}
        for path in self._own_files():
            with suppress(OSError):  # another process may have just removed it
                statuses[path] = path.lstat()
        size = 0
        for count, path in enumerate(sorted(statuses, key=lambda path: -statuses[path].st_mtime), 1):
            size += statuses[path].st_size
            if count > most_entries or size > most_bytes:
                with suppress(OSError):
                    path.unlink()

    def clear(self) -> None:
        """Remove the entries, and the folder if nothing else is in it."""
        with suppress(OSError):
            for path in self._own_files():
                path.unlink()
            self.folder.rmdir()

    def _own_files(self) -> list[Path]:
        return [self.folder / name for name in os.listdir(self.folder) if self._own_name.fullmatch(name)]

    def _path(self, key: str) -> Path:
        return self.folder / f"{self._checksum(key, b'').decode()}{self._suffix}"

    def _checksum(self, key: str, body: bytes) -> bytes:
        return hashlib.sha256(f"{self._fingerprint}\n{key}\n".encode(errors="replace") + body).hexdigest().encode()


class Store(Entries):
    """Finished tasks, so that an interrupted run resumes. The user relies on it, so a failure to write is an error."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        super().__init__(folder, fingerprint, ".entry")
        # An interrupted run of an earlier release may have left a file named by the hash and `.partial` alone.
        self._own_name = re.compile(rf"{self._own_name.pattern}|[0-9a-f]{{64}}\.partial")
        self.save("can this folder be written?", True)

    def save(self, key: str, result: Any) -> None:
        try:
            super().save(key, result)
        except OSError as error:
            raise of_writing(
                error, f"cannot write to {self.folder} ({error.strerror}): free some space or choose another folder"
            ) from None
