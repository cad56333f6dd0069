"""Writing a site into a folder without harming anything that this tool did not write.

A manifest lists the hash of each file written. A file is replaced or removed only while it still has
that hash. Everything is staged first, so a full disk leaves the old site whole.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

MANIFEST = ".quantile-verify.json"


class FolderError(Exception):
    """The site cannot be written there. The message names the cause and the fix."""


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise `FolderError` unless the folder can be written and none of `names` in it is somebody else's."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(b"\0" * 4096)
            probe.flush()
        owned = _manifest(folder)
        for name in names:
            path = folder / name
            in_the_way = path.parent != folder and os.path.lexists(path.parent) and not _real_folder(path.parent)
            if in_the_way or (os.path.lexists(path) and not _is_ours(path, owned.get(name, []))):
                culprit = path.parent if in_the_way else path
                raise FolderError(
                    f"{culprit} was not written by this tool, or was edited: move it or choose another --out"
                )
    except OSError as error:
        raise _failure(folder, error) from error


def has_written(folder: Path, name: str) -> bool:
    """Whether the site in that folder has, or once had, a file of this name."""
    return name in _manifest(folder)


def write_folder(folder: Path, files: Mapping[str, bytes], keep_others: bool = False) -> None:
    """Make `files` the site in `folder`, or add them to it."""
    check_folder(folder, files)
    old = _manifest(folder)
    new = (old if keep_others else {}) | {name: [_digest(content)] for name, content in files.items()}
    # While files are being moved, both versions of each count as ours, so an interruption is harmless.
    both = {name: old.get(name, []) + new.get(name, []) for name in {*old, *new}}
    try:
        with tempfile.TemporaryDirectory(prefix=".staging-", dir=folder) as staging:
            moves = [(MANIFEST, _listing(both)), *files.items(), (MANIFEST, _listing(new))]
            for index, (_, content) in enumerate(moves):
                Path(staging, str(index)).write_bytes(content)
            for index, (name, _) in enumerate(moves):
                (folder / name).parent.mkdir(exist_ok=True)
                os.replace(Path(staging, str(index)), folder / name)
        for name in old.keys() - new.keys():
            path = folder / name
            if path.resolve().is_relative_to(folder.resolve()) and _is_ours(path, old[name]):
                path.unlink()
    except OSError as error:
        raise _failure(folder, error) from error


def remove_site(folder: Path) -> None:
    """Remove what this tool wrote there, and the folder if nothing else is in it."""
    if _real_folder(folder) and _manifest(folder):
        write_folder(folder, {})
        (folder / MANIFEST).unlink()
        for path in (*filter(_real_folder, folder.iterdir()), folder):
            with suppress(OSError):
                path.rmdir()


def _failure(folder: Path, error: OSError) -> FolderError:
    return FolderError(f"cannot write to {folder} ({error.strerror or error}): free some space or choose another --out")


def _real_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_ours(path: Path, digests: list[str]) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) in digests


def _listing(files: Mapping[str, list[str]]) -> bytes:
    return json.dumps({"files": files}, indent=0, sort_keys=True).encode()


def _manifest(folder: Path) -> dict[str, list[str]]:
    try:
        return {
            str(name): list(digests) for name, digests in json.loads((folder / MANIFEST).read_bytes())["files"].items()
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
