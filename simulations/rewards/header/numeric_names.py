"""Judging whether the numbers in a table's first row are names, such as learning rates, and not rewards.

If they were rewards (measured results), each would be a draw from the same law as the numbers below it. Each of the
four tests here looks for a difference that such draws would seldom show. They are heuristics, with no guaranteed rate
of error. For a row of numbers alone, a positive answer only makes the caller ask the user. If the row has words too, a
positive answer makes it the header.

Throughout, the parameter `first_row` holds the numeric cells of the first row, and `columns[i]` holds numeric cells
from below `first_row[i]`.
"""

import re

from simulations.rewards.cells import Cell, text_of
from simulations.rewards.sequences import is_progression
from simulations.rewards.spelling import approximate_value

_MAX_DIGITS_OF_NAME = 4
"""A number with more significant digits looks measured, and not chosen, so its roundness and size are not evidence."""

_SIGNIFICANCE_LEVEL = 0.05
"""The first row counts as rounder if the estimated probability that a row of rewards is as round is below this."""

_TOO_FEW_ROWS_FOR_ROUNDNESS = 2
_TOO_FEW_ROWS_FOR_RANGE = 3
_TOO_FEW_CELLS_FOR_WHOLENESS = 8
"""Each test needs more than this much data below the first row to say what the rewards are like."""

_FAR_SMALLER = 5
"""A number is far below positive rewards if it is this many times smaller than the least of them."""

_MIN_PROGRESSION_LENGTH = 3
"""Any two numbers are a progression."""

_DECIMALS = re.compile(r"[.,](?P<digits>\d*)")


def look_like_names(first_row: list[Cell], columns: list[list[Cell]]) -> bool:
    """Whether the first row's numbers are distinct, and stand out from those below them.

    >>> columns = [["0.731", "0.214", "0.562"], ["0.418", "0.977", "0.305"]]
    >>> look_like_names(["0.1", "0.5"], columns), look_like_names(["0.142", "0.533"], columns)
    (True, False)
    """
    has_repeats = len(set(first_row)) < len(first_row)
    if has_repeats or not all(columns):
        return False
    values = list(map(approximate_value, first_row))
    cells_below = [cell for column in columns for cell in column]
    are_short = max(map(_significant_digits, first_row)) <= _MAX_DIGITS_OF_NAME
    return (
        (are_short and _are_rounder(first_row, cells_below))
        or (are_short and all(map(_is_far_outside, values, columns)))
        or _are_fractions_above_whole_numbers(values, cells_below)
        or _are_lone_progression(values, columns)
    )


def _are_rounder(first_row: list[Cell], cells_below: list[Cell]) -> bool:
    """Whether the first row has improbably few significant digits, as `0.1,0.5` has above `0.731,0.418`."""
    if len(cells_below) <= _TOO_FEW_ROWS_FOR_ROUNDNESS * len(first_row):
        return False
    share_one_format = len({_decimal_places(cell) for cell in (*first_row, *cells_below)}) == 1
    if share_one_format:  # 0.100 above 0.731 was printed by the same code, and is round by accident
        return False
    digits = max(map(_significant_digits, first_row))
    share_as_round = sum(_significant_digits(cell) <= digits for cell in cells_below) / len(cells_below)
    probability_of_row_as_round = share_as_round ** len(first_row)
    return probability_of_row_as_round < _SIGNIFICANCE_LEVEL


def _is_far_outside(value: float, column: list[Cell]) -> bool:
    """Whether the value lies far outside the column's range, as 0.9 does above rewards from 50 to 230."""
    if len(column) <= _TOO_FEW_ROWS_FOR_RANGE:
        return False
    rewards = list(map(approximate_value, column))
    low, high = min(rewards), max(rewards)
    is_near_range = 2 * low - high <= value <= 2 * high - low  # the range, extended by its length on each side
    is_far_smaller = 0 <= _FAR_SMALLER * value < low
    return not is_near_range or is_far_smaller


def _are_fractions_above_whole_numbers(values: list[float], cells_below: list[Cell]) -> bool:
    """Whether only the first row has a fraction, as with `0.5,1.5` above counts."""
    if len(cells_below) <= _TOO_FEW_CELLS_FOR_WHOLENESS:
        return False
    all_whole_below = all(approximate_value(cell).is_integer() for cell in cells_below)
    return all_whole_below and not all(value.is_integer() for value in values)


def _are_lone_progression(values: list[float], columns: list[list[Cell]]) -> bool:
    """Whether the first row has equal steps or equal ratios, as `0.001,0.01,0.1` has, and the next row does not."""
    if len(values) < _MIN_PROGRESSION_LENGTH:
        return False
    next_row = [approximate_value(column[0]) for column in columns]
    return is_progression(values) and not is_progression(next_row)


def _significant_digits(cell: Cell) -> int:
    """Count a number's significant digits, up to 13 and without trailing zeros: 1200 and 0.012 both have two."""
    mantissa, _, _ = f"{abs(approximate_value(cell)):.12e}".partition("e")
    return len(mantissa.replace(".", "").rstrip("0"))


def _decimal_places(cell: Cell) -> int:
    """Count the digits that are written after the first point or comma."""
    decimals = _DECIMALS.search(text_of(cell))
    return len(decimals["digits"]) if decimals else 0
