"""Where a table starts, and what its columns are called."""

from itertools import pairwise

from bounds.errors import InputError
from simulations.rewards.cells import Row
from simulations.rewards.first_row import is_header
from simulations.rewards.spelling import is_comment, is_missing, is_numeric, is_word, text_of, whole


def split_header(rows: list[Row], header: bool | None, notes: list[str]) -> tuple[list[str] | None, list[Row]]:
    """The column names, if there are any, and the rows of data. Titles and comments are skipped."""
    named = bool(rows) and rows[0].number == 0  # the names are known, and nothing is a comment
    comments = [] if named else [row for row in rows if is_comment(row.cells)]
    rows = [row for row in rows if not is_comment(row.cells)] if comments else rows
    width = max((len(row.cells) for row in rows if _has_number(row)), default=0)
    if not width or (named and len(rows) == 1):
        raise InputError("found no rewards: give a table of numbers, separated by commas, semicolons, tabs or spaces")
    if named:
        return list(map(text_of, rows[0].cells)), rows[1:]
    start, names = 0, None
    while start < len(rows) - 1 and not (names := _before_row_names(rows, start, width)):
        if not _is_title(rows[start], rows[start + 1], width):
            break
        start += 1
    first, rest = rows[start], rows[start + 1 :]
    commented = None if header is False or start else _commented_header(comments, rows, width)
    if commented and not names and not (_has_word(first) and is_header(first, rest)):
        comments.remove(commented[0])
        names, rest = commented[1], rows
        notes.append(f"the comment in row {commented[0].number} gave the columns' names")
    elif names or (_settled(rows, start, width) if header is None else header):
        names = names or list(map(text_of, first.cells[first.cells[0] == "#" and len(first.cells) > width :]))
        notes.append(f"row {first.number} gave the columns' names")
    else:
        rest = rows[start:]
        notes.append(
            f"row {first.number} was taken for rewards" + ": if it holds names, give --header" * (header is None)
        )
    if start:
        notes.append(f"rows above row {first.number} were taken for a title")
    if comments:
        notes.append(f"rows that start with # were skipped: {len(comments)}, from row {comments[0].number}")
    return names, rest


def _settled(rows: list[Row], start: int, width: int) -> bool:
    header = is_header(rows[start], rows[start + 1 :])
    if not header and any(len(row.cells) > 1 for row in rows[:start]):
        widest = next(row for row in rows if len(row.cells) == width)
        raise InputError(
            f"row {widest.number} has more cells than the header: check for decimal commas or a stray cell"
        )
    if header is None:
        raise InputError(f"row {rows[start].number} may hold names or rewards: give --header or --no-header")
    return header


def _has_number(row: Row) -> bool:
    return any(map(is_numeric, row.cells))


def _has_word(row: Row) -> bool:
    return any(map(is_word, row.cells))


def _is_title(row: Row, following: Row, width: int) -> bool:
    """A short row of data, whose reward is missing, is no title."""
    if not _has_word(row) or (len(row.cells) == width and is_missing(row.cells[-1])):
        return False
    set_apart = following.number > row.number + 1 and not _has_number(following)
    return len(row.cells) < width or sum(cell != "" for cell in row.cells) == 1 or set_apart


def _commented_header(comments: list[Row], rows: list[Row], width: int) -> tuple[Row, list[str]] | None:
    """The last comment above the data that has a name for each column, as NumPy writes it."""
    for row in reversed([row for row in comments if row.number < rows[0].number]):
        cells = [text_of(row.cells[0]).lstrip("# "), *map(text_of, row.cells[1:])]
        cells = cells[1:] if not cells[0] and len(cells) > width else cells
        for names in (cells, cells[0].split(), cells[0].split(","))[: 3 if len(cells) == 1 else 1]:
            if len(names) == width and not any(name.endswith((":", "=")) for name in names):
                return row, [name.strip() for name in names]
    return None


def _before_row_names(rows: list[Row], start: int, width: int) -> list[str] | None:
    """The names, if this row lacks one for a first column that labels the rows, as R writes it."""
    row = rows[start]
    if len(row.cells) != width - 1 or width < 3 or start > 100 or "" in row.cells:
        return None
    below = rows[start + 1 :]
    labels = [following.cells[0] for following in below]
    if len(set(labels)) < len(labels) or len(labels) < 2 or not all(map(_has_data, below[:20])):
        return None
    counts = [count for count in map(whole, labels) if count is not None]
    rising = len(counts) == len(labels) and all(a < b for a, b in pairwise(counts))
    counted = sorted(counts) in (list(range(len(labels))), list(range(1, len(labels) + 1)))
    labelled = counted or (rising and len(labels) > 3) or all(map(is_word, labels))
    shifted = Row(row.number, ["", *row.cells])
    return list(map(text_of, shifted.cells)) if labelled and is_header(shifted, below) else None


def _has_data(row: Row) -> bool:
    return any(is_numeric(cell) or is_missing(cell) for cell in row.cells[1:])
