"""A file's content as rows of cells, whatever its kind."""

from simulations.rewards.cells import MAX_CELLS, Grid, Options, Row
from simulations.rewards.records import looks_like_json, read_json
from simulations.rewards.sheet import read_sheet
from simulations.rewards.text import decoded, read_table, read_text

__all__ = ["MAX_CELLS", "Grid", "Options", "Row", "read_grid", "read_sheet", "read_text"]


def read_grid(content: bytes, options: Options, notes: list[str]) -> Grid:
    if content.startswith(b"PK\x03\x04"):
        return read_sheet(content, options, notes)
    text = decoded(content, options, notes)
    return (read_json if looks_like_json(text) else read_table)(text, notes)
