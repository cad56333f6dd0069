"""Whether a table's first row holds names or rewards. Arms may be named by numbers, such as learning rates."""

import re
from itertools import pairwise
from math import isclose

from simulations.rewards.bookkeeping import is_bookkeeping_name
from simulations.rewards.cells import Row
from simulations.rewards.spelling import Cell, is_numeric, is_word, roughly, text_of, whole


def is_header(first: Row, rest: list[Row]) -> bool | None:
    """None where the row could be either."""
    numbers = {index: cell for index, cell in enumerate(first.cells) if is_numeric(cell)}
    if not numbers:
        return any(map(is_word, first.cells))
    below = [
        [row.cells[index] for row in rest[:50] if index < len(row.cells) and is_numeric(row.cells[index])]
        for index in range(len(first.cells))
    ]
    cells, columns = list(numbers.values()), [below[index] for index in numbers]
    wholes, words = list(map(whole, cells)), [index for index, cell in enumerate(first.cells) if is_word(cell)]
    if over_numbers := [text_of(first.cells[index]) for index in words if below[index]]:
        few = None not in wholes or 2 * len(cells) < len(first.cells)
        return few or any(map(is_bookkeeping_name, over_numbers)) or _like_names(cells, columns) or None
    if words:
        return _over_labels(first, rest, words) and _like_names(cells, columns)
    if first.cells[0] == "" and _are_row_labels([row.cells[0] for row in rest[:50]]):
        return True
    if len(set(cells)) < len(cells):
        return False
    if None in wholes:
        return None if _like_names(cells, columns) else False
    counting = wholes in (list(range(len(wholes))), list(range(1, len(wholes) + 1)))
    return True if counting and any(whole(cell) is None for column in columns for cell in column) else None


def _over_labels(first: Row, rest: list[Row], words: list[int]) -> bool:
    """Whether the row's words are names for columns of text, and not their first entries."""
    return all(is_bookkeeping_name(text_of(first.cells[index])) for index in words) and len(rest) > 1


def _are_row_labels(cells: list[Cell]) -> bool:
    counts = list(map(whole, cells))
    return len(cells) > 1 and (
        counts in (list(range(len(cells))), list(range(1, len(cells) + 1))) or all(map(is_word, cells))
    )


def _like_names(cells: list[Cell], columns: list[list[Cell]]) -> bool:
    """Whether the numbers stand out from those below: as rounder, as of another kind or size, or as a series."""
    if not all(columns) or len(set(cells)) < len(cells):
        return False
    values, digits = list(map(roughly, cells)), max(map(_digits, cells))
    under = [cell for column in columns for cell in column]
    spelled_alike = len({_decimals(cell) for cell in (*cells, *under)}) == 1
    as_round = sum(_digits(cell) <= digits for cell in under) / len(under)
    rounder = not spelled_alike and digits <= 4 and as_round ** len(cells) < 0.05 and len(under) > 2 * len(cells)
    fractions = len(under) > 8 and all(roughly(cell).is_integer() for cell in under)
    apart = digits <= 4 and all(map(_outside, values, columns))
    return rounder or apart or (fractions and not all(map(float.is_integer, values))) or _is_series(values, columns)


def _digits(cell: Cell) -> int:
    return len(f"{abs(roughly(cell)):.12e}".split("e")[0].replace(".", "").rstrip("0"))


def _decimals(cell: Cell) -> int:
    return len(found[1]) if (found := re.search(r"[.,](\d*)", text_of(cell))) else 0


def _outside(value: float, column: list[Cell]) -> bool:
    low, high = min(map(roughly, column)), max(map(roughly, column))
    return len(column) > 3 and (not 2 * low - high <= value <= 2 * high - low or 0 <= 5 * value < low)


def _is_series(values: list[float], columns: list[list[Cell]]) -> bool:
    """Equal steps or equal ratios, which the next row does not have."""

    def regular(row: list[float]) -> bool:
        steps, ratios = [b - a for a, b in pairwise(row)], [b / a if a else 0 for a, b in pairwise(row)]
        return any(all(isclose(change, changes[0], rel_tol=1e-6) for change in changes) for changes in (steps, ratios))

    return len(values) > 2 and regular(values) and not regular([roughly(column[0]) for column in columns])
