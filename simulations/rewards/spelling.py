"""Numbers as people spell them: decimal commas, grouped thousands, typographic minus signs."""

import math
import re
from collections.abc import Iterable, Sequence

from bounds.errors import InputError, quoted

Cell = str | float
Placed = tuple[Cell, int, str]
"""A cell with its row number and the name of its column."""

_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_MISSING = frozenset(("", "na", "nan", "-nan", "+nan", "#n/a"))
_NO_NUMBER = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none|#[^ ]*[!?]|#n/a|-", re.IGNORECASE)


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def _marks(text: str) -> list[str]:
    """The decimal marks under which the text is a number."""
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text.translate(_TYPOGRAPHY))]


def is_numeric(cell: Cell) -> bool:
    return not math.isnan(cell) if isinstance(cell, float) else bool(_PATTERNS["."].fullmatch(cell) or _marks(cell))


def is_missing(cell: Cell) -> bool:
    """Whether the cell says that there is no reward."""
    return cell.lower() in _MISSING if isinstance(cell, str) else math.isnan(cell)


def is_word(cell: Cell) -> bool:
    """Whether the cell could be a name. What a program writes in place of a number could not."""
    return isinstance(cell, str) and cell != "" and not is_numeric(cell) and not _NO_NUMBER.fullmatch(cell)


def is_comment(cells: Sequence[Cell]) -> bool:
    """Whether a row is. `#N/A`, an arm named `#1` and a column named `#` start none."""
    first = cells[0]
    if not isinstance(first, str) or not first.startswith("#") or _NO_NUMBER.fullmatch(first):
        return False
    if first == "#":
        return len(cells) == 1
    return first[1].isspace() or not any(is_numeric(cell) or is_missing(cell) for cell in cells[1:])


def roughly(cell: Cell) -> float:
    """A numeric cell's value, before the file's decimal mark is known."""
    try:
        return float(cell)
    except ValueError:
        return float(str(cell).translate(_TYPOGRAPHY).translate(_TO_PLAIN[_marks(str(cell))[-1]]))


def whole(cell: Cell) -> int | None:
    """The cell as a plain whole number, if it is one."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else None
    return int(cell) if re.fullmatch(r"[0-9]{1,18}", cell) else None


def text_of(cell: Cell) -> str:
    """The cell as a name."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def decimal_mark(cells: Iterable[Placed], delimiter: str) -> str:
    """The file's decimal mark. One cell that reads only one way settles it; 1,234 alone does not."""
    doubtful = None
    for placed in cells:
        text = placed[0]
        if isinstance(text, str) and ("." in text or "," in text):
            marks = _marks(text)
            if len(marks) == 1:
                return marks[0]
            if marks and ("," in text or delimiter == ";"):
                doubtful = doubtful or placed
    if doubtful:
        raise InputError(
            f"{_place(doubtful)} may have a decimal mark or a thousands mark: give --decimal . or --decimal ,"
        )
    return "."


def number(placed: Placed, mark: str) -> float:
    """The value of a cell that must hold a reward."""
    cell = placed[0]
    if isinstance(cell, str):
        text = cell if cell.isascii() else cell.translate(_TYPOGRAPHY)
        if not _PATTERNS[mark].fullmatch(text):
            problem = f"does not use the decimal mark {mark!r} as other cells do" if _marks(cell) else "is not a number"
            raise InputError(f"{_place(placed)} {problem}: correct it or delete it")
        cell = float(text.translate(_TO_PLAIN[mark]))
    if not math.isfinite(cell) or abs(cell) > 1e290:
        raise InputError(f"{_place(placed)} is too large: correct it or delete it")
    return cell


def _place(placed: Placed) -> str:
    return f"row {placed[1]}, column {quoted(placed[2])}: {quoted(placed[0])}"
