"""What every kind of file is turned into: rows of cells."""

import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bounds.errors import InputError
from simulations.rewards.spelling import Cell

MAX_CELLS = 5 * 10**6


@dataclass(frozen=True)
class Options:
    """What to do where a file is ambiguous. Each is a command-line option of the same name.

    `filter` holds conditions written COLUMN=VALUE, and `column` the names of the arms in a wide table.
    """

    encoding: str | None = None
    decimal: str | None = None
    header: bool | None = None
    layout: str | None = None
    arm_column: str | None = None
    reward_column: str | None = None
    sheet: str | None = None
    filter: Sequence[str] = ()
    column: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("filter", "column"):
            given = getattr(self, name) or ()
            given = [f"{key}={value}" for key, value in given.items()] if isinstance(given, dict) else given
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(map(str, given)))


class Row(NamedTuple):
    """A row that is not blank, numbered as an editor shows it, with no empty cells at its end."""

    number: int
    cells: list[Cell]


class Grid(NamedTuple):
    rows: list[Row]
    delimiter: str = ""


def check_size(cells: int, holder: str = "file") -> None:
    if cells > MAX_CELLS:
        raise InputError(f"the {holder} has more than {MAX_CELLS:,} cells: keep a random subset of the rewards")


def cell_of(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).strip()
    if text.isascii():
        return sys.intern(text) if text[:1].isalpha() else text  # names repeat
    return unicodedata.normalize("NFC", text).strip("\ufeff\u200b ").encode(errors="replace").decode()


def row_of(number: int, values: Iterable[Any]) -> Row | None:
    cells = list(map(cell_of, values))
    while cells and cells[-1] == "":
        cells.pop()
    return Row(number, cells[:]) if cells else None  # a copy has no room to spare
