"""Print paragraphs and tables to the terminal, in 80 columns.

Only a command to be copied, and a table that cannot be made to fit, are meant to run wider.

Some text comes from users, such as the names of claims and of arms. So text is never read as markup, and control
characters are replaced. A symbol that the stream cannot encode is spelled out, as in `tau` or `<=`.

A *style* is a few words separated by spaces: `bold`, `dim`, and one of the colours red, green and cyan.
"""

import io
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import click

from reports.wording.ascii import spelled_for
from reports.wording.wrapping import WIDTH, columns, wrap

if TYPE_CHECKING:
    from rich.segment import Segment

    from verify.results.figures import Figure

VERDICT_STYLES = {"refuted": "bold red", "proved": "bold green", "supported": "bold cyan"}

NO_VALUE = "–"
"""What is shown for a number or a cell that is missing."""

_COLOURS = ("red", "green", "cyan")

_USUAL_GAP = 3
_TIGHT_GAP = 2
"""The blanks between a table's columns. A table that is too wide with the first gets the second."""

_LEAST_PROSE_WIDTH = 20
"""A column of prose is left unwrapped if it would have to be narrower than this."""

_WIDTH_OF_A_FILE = 1000
"""The width that a table may have in a file or a pipe, which in effect is unlimited."""


def say(line: str = "", style: str = "", *, first: str = "", rest: str | None = None, error: bool = False) -> None:
    """Print a paragraph, wrapped to the width. With no arguments, print an empty line.

    Args:
        line: The text.
        style: Its style.
        first: What its first line begins with, such as an indent.
        rest: What its other lines begin with. The default is `first`.
        error: Whether to print to standard error.
    """
    if rest is None:
        rest = first
    for wrapped in wrap(_printable(line, error), _printable(first, error), _printable(rest, error)):
        _write(wrapped, style, error)


def say_item(text: str) -> None:
    """Print an entry of a list: indented, and with its further lines indented more."""
    say(text, first="  ", rest="    ")


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"note: {note}", rest="  ")


def say_command(label: str, command: str) -> None:
    """Print a command on one line, however long it is, so that it can be copied."""
    _write(_printable(f"{label}: {command}").rstrip())


def say_labelled(rows: Iterable[tuple[str, str]], indent: str = "  ") -> None:
    """Print (label, paragraph) pairs in two columns. A paragraph with an empty label goes on under the one before."""
    printable_rows = [(_printable(label), text) for label, text in rows]
    label_width = max((columns(label) for label, _ in printable_rows), default=0) + 2
    for label, text in printable_rows:
        padding = " " * (label_width - columns(label))  # `ljust` would miscount wide and combining characters
        say(text, first=indent + label + padding, rest=indent + " " * label_width)


def under_one_label(label: str, paragraphs: Iterable[str]) -> list[tuple[str, str]]:
    """Return rows for `say_labelled` in which only the first paragraph has the label."""
    return [(label if index == 0 else "", paragraph) for index, paragraph in enumerate(paragraphs)]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], prose: str | None = None) -> None:
    """Print a table. A cell that is None shows as a dash, and one that is a verdict gets its colour.

    The column whose title is `prose` is wrapped, if that makes the table fit. On a narrow terminal any cell folds.
    """
    titles = [_printable(title) for title in header]
    cells = [[_printable(NO_VALUE if cell is None else cell) for cell in row] for row in rows]
    widths = [max(map(columns, column)) for column in zip(titles, *cells, strict=True)]
    gap_count = len(widths) - 1
    is_too_wide = sum(widths) + _USUAL_GAP * gap_count > WIDTH
    if is_too_wide and prose in header:
        prose_index = header.index(prose)
        room = WIDTH - (sum(widths) - widths[prose_index]) - _TIGHT_GAP * gap_count
        if room >= _LEAST_PROSE_WIDTH:
            for row in cells:
                row[prose_index] = "\n".join(wrap(row[prose_index], width=room))

    for line in _lay_out_table(titles, cells, is_tight=is_too_wide):
        segments = _without_trailing_blanks(line)
        _write("".join(_styled(_printable(segment.text), str(segment.style or "")) for segment in segments))


def _lay_out_table(titles: list[str], cells: list[list[str]], is_tight: bool) -> list[list["Segment"]]:
    """Have Rich lay the table out, and return each line as its runs of styled text. Rich itself prints nothing."""
    from rich import box  # it is slow to import, and the check of one claim prints no table
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    left_padding = 0 if is_tight else 1
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, left_padding))
    for title in titles:
        table.add_column(Text(title), overflow="fold")
    for row in cells:
        table.add_row(*(Text(cell, VERDICT_STYLES.get(cell, "")) for cell in row))
    is_terminal = sys.stdout and sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if is_terminal else _WIDTH_OF_A_FILE
    return Console(file=io.StringIO(), width=width, legacy_windows=False).render_lines(table, pad=False)


def _without_trailing_blanks(line: list["Segment"]) -> list["Segment"]:
    segments = list(line)
    while segments and not segments[-1].text.strip():
        segments.pop()
    if segments:
        last = segments.pop()
        segments.append(last._replace(text=last.text.rstrip()))
    return segments


def _printable(value: object, error: bool = False) -> str:
    """Return the value as text that the stream can encode, with no control characters for a terminal to act on."""
    text = "".join(character if character.isprintable() else " " for character in str(value))
    return spelled_for(sys.stderr if error else sys.stdout, text)


def _styled(text: str, style: str) -> str:
    """Return the text inside the escape codes of a style."""
    words = style.split()
    if not text or not words:
        return text
    colour = next((word for word in words if word in _COLOURS), None)
    # For False, Click would write a code that turns the attribute off. For None it writes nothing.
    bold = True if "bold" in words else None
    dim = True if "dim" in words else None
    return click.style(text, fg=colour, bold=bold, dim=dim)


def _write(line: str, style: str = "", error: bool = False) -> None:
    """Write one line. Click strips its escape codes if the stream is not a terminal, or if `color` is False."""
    stream = sys.stderr if error else sys.stdout
    if stream:
        wants_no_colour = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
        click.echo(_styled(line, style), file=stream, color=False if wants_no_colour else None)


def to_digits(figure: "Figure", digits: int = 4) -> str:
    """Return a number from a record, rounded to `digits` significant digits. A long integer is rounded too.

    >>> to_digits(3.14159), to_digits(123456), to_digits("2.71828e-1000", 3), to_digits(None)
    ('3.142', '1.235e+05', '2.72e-1000', '–')
    """
    if figure is None:
        return NO_VALUE
    # A record holds a number as text if a double would lose its digits or its size.
    number = figure if isinstance(figure, float | int) else Decimal(figure)
    return f"{number:.{digits}g}"
