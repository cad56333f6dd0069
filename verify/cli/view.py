"""Terminal output. Text is never read as markup, because some of it comes from users."""

import errno
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from verify.cli.spelling import spelled_for

STYLES = {"refuted": "bold red", "proved": "bold green", "supported": "bold cyan"}


def plain(value: Any, error: bool = False) -> str:
    """`value` as text that the terminal can show, with no control characters for it to act on."""
    text = "".join(character if character.isprintable() else " " for character in str(value))
    return spelled_for(sys.stderr if error else sys.stdout, text)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with status 1, which here means a violation."""
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")


def say(line: str = "", style: str = "", *, error: bool = False) -> None:
    """Print one line, unwrapped so that commands can be copied."""
    _Console(stderr=error).print(Text(plain(line, error), style), soft_wrap=True)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table. Long cells fold and are never cut."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        grid.add_column(plain(title), overflow="fold")
    for row in rows:
        grid.add_row(*(Text(plain("–" if cell is None else cell), STYLES.get(str(cell), "")) for cell in row))
    console = _Console()
    (console if console.is_terminal else _Console(width=1000)).print(grid)


def short(number: Any, digits: int = 4) -> str:
    """A record's figure, to a few digits."""
    if number is None:
        return "–"
    return f"{number:.{digits}g}" if isinstance(number, float | int) else f"{Decimal(number):.{digits}g}"
