"""A file's content as rows of cells, whatever its kind."""

from dataclasses import replace

from simulations.rewards.cells import MAX_CELLS, Grid, Options, Row
from simulations.rewards.records import looks_like_json, read_json
from simulations.rewards.sheet import read_sheet
from simulations.rewards.text import decoded, read_table, read_text

__all__ = ["MAX_CELLS", "Grid", "Options", "Row", "read_grid", "read_sheet", "read_text"]


def read_grid(content: bytes, options: Options, notes: list[str]) -> tuple[Grid, Options]:
    """The cells, and the options with whatever this kind of file settles."""
    if content.startswith(b"PK\x03\x04"):
        return read_sheet(content, options, notes), options
    text = decoded(content, options, notes)
    if not looks_like_json(text):
        return read_table(text, notes), options
    grid, named = read_json(text, notes)
    return grid, replace(options, header=True) if named else options
