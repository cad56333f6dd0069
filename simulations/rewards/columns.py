"""A table's columns, and the rows that `--filter` picks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bounds.bandit.environment import MAX_ARMS
from bounds.errors import InputError, quoted, unknown
from simulations.rewards.cells import MAX_CELLS, Row, cell_of
from simulations.rewards.spelling import Cell, is_missing, is_numeric, roughly, text_of

_MOST_COLUMNS = 6 * MAX_ARMS + 10
"""A tracker writes up to six columns for an arm."""

_HEAD = 200
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: list[Cell]

    @cached_property
    def head(self) -> list[Cell]:
        """The first cells that are not missing."""
        return list(islice((cell for cell in self.cells if not is_missing(cell)), _HEAD))

    @cached_property
    def numbers(self) -> list[float]:
        """The numbers in the head, well enough to see a pattern."""
        return [roughly(cell) for cell in self.head if is_numeric(cell)]

    @cached_property
    def distinct(self) -> list[Cell]:
        return [cell for cell in dict.fromkeys(self.cells) if not is_missing(cell)]

    @cached_property
    def size(self) -> int:
        """How many cells are not missing."""
        present = set(self.distinct)
        return sum(cell in present for cell in self.cells)

    @property
    def is_text(self) -> bool:
        return 2 * len(self.numbers) < len(self.head)

    @property
    def is_whole(self) -> bool:
        """Perhaps with grouped thousands, as 1.011 is beside 42."""
        cells = [text_of(cell) for cell in self.head if is_numeric(cell) and not roughly(cell).is_integer()]
        grouped = all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell) for cell in cells)
        return not cells or (grouped and 4 * len(cells) <= 3 * len(self.numbers))


def listed(names: Iterable[Cell]) -> str:
    """Quoted, and cut short if there are many."""
    shown = [quoted(text_of(name)) for name in names]
    return ", ".join(shown[:_MOST_LISTED]) + f" and {len(shown) - _MOST_LISTED} more" * (len(shown) > _MOST_LISTED)


def names_of(columns: Iterable[Column]) -> str:
    return listed(column.name for column in columns)


def columns_of(names: list[str] | None, rows: list[Row]) -> list[Column]:
    width = max([len(names or ()), *(len(row.cells) for row in rows)])
    if width > _MOST_COLUMNS or width * len(rows) > 4 * MAX_CELLS:
        raise InputError(f"the table has {width} columns: give at most {MAX_ARMS} arms, a column each")
    titles = [f"column {index + 1}" for index in range(width)] if names is None else names + [""] * width
    columns = [Column(titles[i], [row.cells[i] if i < len(row.cells) else "" for row in rows]) for i in range(width)]
    return [column for column in columns if (names and column.name) or any(cell != "" for cell in column.cells)]


def column_named(columns: Sequence[Column], name: str) -> Column:
    found = [column for column in columns if column.name == cell_of(str(name))]
    if len(found) > 1:
        raise InputError(f"two columns are named {quoted(name)}: rename one")
    if not found:
        raise unknown("column", str(name), [column.name for column in columns])
    return found[0]


def filtered(
    columns: list[Column], rows: list[Row], conditions: Sequence[str], notes: list[str]
) -> tuple[list[Column], list[Row], set[str]]:
    """The rows that have one of the values asked for in each column named, and the columns fixed at one value."""
    if not conditions:
        return columns, rows, set()
    wanted: dict[Column, list[str]] = defaultdict(list)
    names = {column.name for column in columns}
    for condition in conditions:
        splits = [(condition[:at].strip(), condition[at + 1 :]) for at, mark in enumerate(condition) if mark == "="]
        if not splits:
            raise InputError(f"the filter {quoted(condition)} has no '=': write it as COLUMN=VALUE")
        name, value = next((split for split in splits if split[0] in names), splits[0])
        wanted[column_named(columns, name)].append(text_of(cell_of(value)))
    kept = list(range(len(rows)))
    for column, values in wanted.items():
        there, matching = list(dict.fromkeys(column.cells[index] for index in kept)), set[Cell]()
        for value in values:
            if not (found := _matching(there, value)):
                raise InputError(f"no row has {quoted(value)} in column {quoted(column.name)}: use {listed(there)}")
            matching.update(found)
        kept = [index for index in kept if column.cells[index] in matching]
    notes.append(f"{len(kept):,} of {len(rows):,} rows were kept by the filter {listed(conditions)}")
    fixed = {column.name for column, values in wanted.items() if len(set(values)) == 1}
    picked = [Column(column.name, [column.cells[index] for index in kept]) for column in columns]
    return picked, [rows[index] for index in kept], fixed


def _matching(cells: list[Cell], value: str) -> list[Cell]:
    """The cells spelled so, or else those that are the same number."""
    same = [cell for cell in cells if text_of(cell) == value]
    return same or [
        cell for cell in cells if is_numeric(value) and is_numeric(cell) and roughly(cell) == roughly(value)
    ]
