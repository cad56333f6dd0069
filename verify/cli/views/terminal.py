"""Terminal output, in 80 columns. Text is never read as markup, because some of it comes from users."""

import io
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import click

from reports.wording.ascii import spelled_for
from reports.wording.wrapping import WIDTH, columns, wrap

STYLES = {"refuted": "bold red", "proved": "bold green", "supported": "bold cyan"}

_LEAST_PROSE_WIDTH = 20
_ANY_WIDTH = 1000


def plain(value: Any, error: bool = False) -> str:
    """`value` as text that the terminal can show, with no control characters for it to act on."""
    text = "".join(character if character.isprintable() else " " for character in str(value))
    return spelled_for(sys.stderr if error else sys.stdout, text)


def say(line: str = "", style: str = "", *, first: str = "", rest: str | None = None, error: bool = False) -> None:
    """Print a paragraph. `first` begins its first line, and `rest` the others, which by default begin alike."""
    indents = plain(first, error), plain(first if rest is None else rest, error)
    for wrapped in wrap(plain(line, error), *indents):
        _write(wrapped, style, error)


def say_command(label: str, command: str) -> None:
    """Print a command on one line, however long it is, so that it can be copied."""
    _write(plain(f"{label}: {command}").rstrip())


def say_labelled(rows: Iterable[tuple[str, str]], indent: str = "  ") -> None:
    """Print paragraphs, each beside its label. A paragraph with no label goes on under the one before."""
    labelled = [(plain(label), text) for label, text in rows]
    width = max((columns(label) for label, _ in labelled), default=0) + 2
    for label, text in labelled:
        say(text, first=indent + label + " " * (width - columns(label)), rest=indent + " " * width)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], prose: str | None = None) -> None:
    """Print a table. The column named `prose` wraps, if that makes it fit. On a narrow terminal any cell folds."""
    from rich import box  # it is slow to import, and the check of one claim prints no table
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    titles = [plain(title) for title in header]
    cells = [[plain("–" if cell is None else cell) for cell in row] for row in rows]
    widths = [max(map(columns, column)) for column in zip(titles, *cells, strict=True)]
    is_crowded = sum(widths) + 3 * (len(widths) - 1) > WIDTH
    if is_crowded and prose in header:
        place = header.index(prose)
        room = WIDTH - (sum(widths) - widths[place]) - 2 * (len(widths) - 1)
        if room >= _LEAST_PROSE_WIDTH:
            for row in cells:
                row[place] = "\n".join(wrap(row[place], width=room))
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0 if is_crowded else 1))
    for title in titles:
        grid.add_column(Text(title), overflow="fold")
    for row in cells:
        grid.add_row(*(Text(cell, STYLES.get(cell, "")) for cell in row))
    width = shutil.get_terminal_size().columns if sys.stdout and sys.stdout.isatty() else _ANY_WIDTH
    for segments in Console(file=io.StringIO(), width=width, legacy_windows=False).render_lines(grid, pad=False):
        _write(
            "".join(_styled(plain(segment.text), str(segment.style or "")) for segment in _without_padding(segments))
        )


def _without_padding(segments: list[Any]) -> list[Any]:
    """A line of a table, less the blanks at its end."""
    kept = list(segments)
    while kept and not kept[-1].text.strip():
        kept.pop()
    return [*kept[:-1], *(last._replace(text=last.text.rstrip()) for last in kept[-1:])]


def _styled(text: str, style: str) -> str:
    words = style.split()
    if not (text and words):
        return text
    colour = next((word for word in words if word in ("red", "green", "cyan")), None)
    return click.style(text, fg=colour, bold="bold" in words or None, dim="dim" in words or None)


def _write(line: str, style: str = "", error: bool = False) -> None:
    """Click leaves the styles out unless the stream is a terminal."""
    is_plain = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
    if stream := sys.stderr if error else sys.stdout:
        click.echo(_styled(line, style), file=stream, color=False if is_plain else None)


def short(number: Any, digits: int = 4) -> str:
    """A record's figure, to a few digits."""
    if number is None:
        return "–"
    return f"{number:.{digits}g}" if isinstance(number, float | int) else f"{Decimal(number):.{digits}g}"
