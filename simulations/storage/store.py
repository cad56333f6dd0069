"""A key-value store on disk, with one JSON value in each file.

A file's name is a hash of its key and of a *fingerprint*, which stands for the code and libraries that made the value.
Its first line is a hash of those two and of the JSON that follows. So an entry that is stale, damaged, or under another
entry's name is simply not found. An entry is written to a temporary file and then renamed, so any number of processes
may read and write at once.

`Entries` is the store itself, which `proof_cache` uses. `Store` is the same for the finished tasks of a long
computation (see `simulations.parallel.runner`).
"""

import hashlib
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from bounds.errors import write_error

_HASH_PATTERN = "[0-9a-f]{64}"
_TEMPORARY_PATTERN = r"\.[0-9a-f]{16}\.partial"
"""What `Entries.save` adds to the name of a file while it writes it."""


class Entries:
    """The entries in `folder` whose names end in `suffix`. Only those made under this `fingerprint` are found.

    The folder may be the user's own, so no file is ever touched unless it is named as an entry or its temporary file.
    """

    def __init__(self, folder: Path, fingerprint: str, suffix: str) -> None:
        self.folder = folder
        self._fingerprint = fingerprint
        self._suffix = suffix
        self._own_names = re.compile(f"{_HASH_PATTERN}{re.escape(suffix)}({_TEMPORARY_PATTERN})?")

    def load(self, key: str) -> Any | None:
        """The stored JSON value, or None if it is missing, stale or corrupt."""
        try:
            checksum, _, body = self._path(key).read_bytes().partition(b"\n")
            return json.loads(body) if checksum == self._checksum(key, body) else None
        except (OSError, ValueError):
            return None

    def save(self, key: str, result: object) -> None:
        """Store a result as JSON. If that raises an `OSError`, no part of the new entry is left behind."""
        body = json.dumps(result).encode()
        path = self._path(key)
        temporary = path.with_name(f"{path.name}.{os.urandom(8).hex()}.partial")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(self._checksum(key, body) + b"\n" + body)
            os.replace(temporary, path)
        except OSError:
            with suppress(OSError):
                temporary.unlink()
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
        newest_first = sorted(statuses, key=lambda path: -statuses[path].st_mtime)
        bytes_so_far = 0
        for entries_so_far, path in enumerate(newest_first, start=1):
            bytes_so_far += statuses[path].st_size
            if entries_so_far > most_entries or bytes_so_far > most_bytes:
                with suppress(OSError):
                    path.unlink()

    def clear(self) -> None:
        """Remove the entries, and the folder if nothing else is in it."""
        with suppress(OSError):
            for path in self._own_files():
                path.unlink()
            self.folder.rmdir()

    def _own_files(self) -> list[Path]:
        return [self.folder / name for name in os.listdir(self.folder) if self._own_names.fullmatch(name)]

    def _path(self, key: str) -> Path:
        hash_of_key = self._checksum(key, body=b"").decode()
        return self.folder / f"{hash_of_key}{self._suffix}"

    def _checksum(self, key: str, body: bytes) -> bytes:
        header = f"{self._fingerprint}\n{key}\n".encode(errors="replace")
        return hashlib.sha256(header + body).hexdigest().encode()


class Store(Entries):
    """Finished tasks, so that an interrupted run resumes. The user relies on it, so a failure to write is an error."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        super().__init__(folder, fingerprint, ".entry")
        # An interrupted run of an earlier release may have left a file named by the hash and `.partial` alone.
        self._own_names = re.compile(rf"{self._own_names.pattern}|{_HASH_PATTERN}\.partial")
        self.save("can this folder be written?", True)  # so as to fail before any work is done

    def save(self, key: str, result: object) -> None:
        """Store a result as JSON. A failure to write is raised with a message that says what to do."""
        try:
            super().save(key, result)
        except OSError as error:
            raise write_error(
                error, f"cannot write to {self.folder} ({error.strerror}): free some space or choose another folder"
            ) from None
