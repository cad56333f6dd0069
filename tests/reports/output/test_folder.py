"""Writing a site into a folder harms nothing that is already there."""

import errno
from pathlib import Path

import pytest

from reports.output.folder import FolderError, write_folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_only_our_own_files_are_replaced_or_removed(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    write_folder(tmp_path, {"a.html": b"1", "old.html": b"1", "edited.html": b"1"})
    (tmp_path / "edited.html").write_text("mine now")
    write_folder(tmp_path, {"a.html": b"2"})
    assert {path.name for path in tmp_path.glob("[!.]*")} == {"a.html", "edited.html", "notes.txt"}
    before = contents(tmp_path)
    with pytest.raises(FolderError, match="notes"):
        write_folder(tmp_path, {"a.html": b"3", "notes.txt": b"3"})
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_old_site_whole(tmp_path, monkeypatch):
    write_folder(tmp_path, {"a.html": b"1", "b.html": b"1"})
    before, write = contents(tmp_path), Path.write_bytes

    def until_full(path, content):
        if content == b"too much":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", until_full)
    with pytest.raises(FolderError, match="No space left"):
        write_folder(tmp_path, {"a.html": b"2", "b.html": b"too much"})
    assert contents(tmp_path) == before
