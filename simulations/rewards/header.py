"""Where a table starts, and what its columns are called."""

import re

from bounds.errors import InputError
from simulations.rewards.grid import Row
from simulations.rewards.spelling import Cell, is_numeric, text_of, whole

_MISSING = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none|#.*[!?]|#n/a|-", re.IGNORECASE)


def split_header(rows: list[Row], header: bool | None, notes: list[str]) -> tuple[list[str] | None, list[Row]]:
    """The column names, if there are any, and the rows of data. Titles and comments above them are skipped."""
    rows = [row for row in rows if not re.match(r"#\s*\w+\s|# ", text_of(row.cells[0])) or _has_number(row)]
    width = max((len(row.cells) for row in rows if _has_number(row)), default=0)
    if not width:
        raise InputError("found no rewards: give a table of numbers, separated by commas, semicolons or tabs")
    start = 0
    while start < len(rows) - 1 and _is_title(rows[start], rows[start + 1], width):
        start += 1
    first, rest = rows[start], rows[start + 1 :]
    if header is None:
        header = _is_header(first, rest)
        if not header and any(len(row.cells) > 1 for row in rows[:start]):
            widest = next(row for row in rows if len(row.cells) == width)
            cause = f"row {widest.number} has more cells than the header"
            raise InputError(f"{cause}: check for decimal commas or a stray cell")
        if header is None:
            cause = f"row {first.number} holds whole numbers that may be names or rewards"
            raise InputError(f"{cause}: give --header or --no-header")
    if start:
        notes.append(f"rows above row {first.number} were taken for a title")
    return (list(map(text_of, first.cells)), rest) if header else (None, [first, *rest])


def _has_number(row: Row) -> bool:
    return any(map(is_numeric, row.cells))


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not is_numeric(cell) and not _MISSING.fullmatch(cell)


def _is_title(row: Row, following: Row, width: int) -> bool:
    if not any(map(_is_word, row.cells)):
        return False
    set_apart = following.number > row.number + 1 and not _has_number(following)
    return len(row.cells) < width or sum(cell != "" for cell in row.cells) == 1 or set_apart


def _is_header(first: Row, rest: list[Row]) -> bool | None:
    """None where the row could be either."""
    numbers = [cell for cell in first.cells if is_numeric(cell)]
    if not numbers:
        return any(map(_is_word, first.cells))
    wholes = list(map(whole, numbers))
    below = [row.cells for row in rest[:20]]
    over_numbers = any(
        _is_word(cell) and any(index < len(cells) and is_numeric(cells[index]) for cells in below)
        for index, cell in enumerate(first.cells)
    )
    if None in wholes:
        return over_numbers and 2 * len(numbers) < len(first.cells)
    if over_numbers or any(map(_is_word, first.cells)):
        return over_numbers
    counting = wholes in (list(range(len(wholes))), list(range(1, len(wholes) + 1)))
    if counting and any(is_numeric(cell) and whole(cell) is None for cells in below for cell in cells):
        return True
    return None
