"""Writing a site into a folder without harming anything that this tool did not write.

A manifest lists the hash of each file written. A file is replaced or removed only if it still has that hash. There is
no lock, so an edit between that check and the write is not noticed, and the manifest itself is replaced unchecked.
Everything is staged first, so a full disk leaves the old site whole.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

MANIFEST = ".quantile-verify.json"

Manifest = dict[str, list[str]]
"""For each file of a site, by its relative path, the SHA-256 digests with which it counts as this tool's."""

_PROBE_BYTES = 4096
"""This many bytes are written to find out early whether the folder is read-only or the disk full."""


class FolderError(Exception):
    """The site cannot be written there. The message names the cause and the fix."""


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise `FolderError` unless the folder can be written and none of `names` in it is somebody else's."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(b"\0" * _PROBE_BYTES)
            probe.flush()
        manifest = _read_manifest(folder)
        for name in names:
            if obstacle := _obstacle(folder, name, manifest):
                raise FolderError(
                    f"{obstacle} was not written by this tool, or was edited: move it or choose another --out"
                )
    except OSError as error:
        raise _failure(folder, error) from error


def has_written(folder: Path, name: str) -> bool:
    """Whether the folder's manifest lists a file of this name. The file may since have been edited or deleted."""
    return name in _read_manifest(folder)


def write_folder(folder: Path, files: Mapping[str, bytes], keep_others: bool = False) -> None:
    """Make `files` the site in `folder`, removing the old site's other files unless `keep_others` is set.

    Raises `FolderError` if that cannot be done.
    """
    check_folder(folder, files)
    old = _read_manifest(folder)
    new = {name: [_digest(content)] for name, content in files.items()}
    if keep_others:
        new = old | new
    # While files are being moved, both versions of each count as ours, so an interruption is harmless.
    both = {name: old.get(name, []) + new.get(name, []) for name in {*old, *new}}
    try:
        _stage_and_move(folder, [(MANIFEST, _manifest_json(both)), *files.items(), (MANIFEST, _manifest_json(new))])
        for name in old.keys() - new.keys():
            path = folder / name
            is_inside = path.resolve().is_relative_to(folder.resolve())  # an edited manifest could name any path
            if is_inside and _is_ours(path, old[name]):
                path.unlink()
    except OSError as error:
        raise _failure(folder, error) from error


def remove_site(folder: Path) -> None:
    """Remove what this tool wrote there, and the folder if nothing else is in it."""
    if _is_real_folder(folder) and _read_manifest(folder):
        write_folder(folder, {})
        (folder / MANIFEST).unlink()
        for path in (*filter(_is_real_folder, folder.iterdir()), folder):
            with suppress(OSError):
                path.rmdir()


def _obstacle(folder: Path, name: str, manifest: Manifest) -> Path | None:
    """Return a path that this tool did not write and that is in the way of this file, or None if there is none."""
    path = folder / name
    needs_subfolder = path.parent != folder
    if needs_subfolder and os.path.lexists(path.parent) and not _is_real_folder(path.parent):
        return path.parent
    if os.path.lexists(path) and not _is_ours(path, manifest.get(name, [])):
        return path
    return None


def _stage_and_move(folder: Path, writes: list[tuple[str, bytes]]) -> None:
    """Write every content to a temporary folder on the same disk, and only then rename each into place, in order."""
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=folder) as staging:
        for index, (_, content) in enumerate(writes):
            Path(staging, str(index)).write_bytes(content)
        for index, (name, _) in enumerate(writes):
            (folder / name).parent.mkdir(exist_ok=True)
            os.replace(Path(staging, str(index)), folder / name)


def _failure(folder: Path, error: OSError) -> FolderError:
    return FolderError(f"cannot write to {folder} ({error.strerror or error}): free some space or choose another --out")


def _is_real_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_ours(path: Path, digests: list[str]) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) in digests


def _manifest_json(manifest: Manifest) -> bytes:
    return json.dumps({"files": manifest}, indent=0, sort_keys=True).encode()


def _read_manifest(folder: Path) -> Manifest:
    """Read the folder's manifest. One that is missing or damaged is empty, so that no file counts as ours."""
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        return {str(name): list(digests) for name, digests in stored["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
