"""Terminal output. Text is never read as markup, because some of it comes from users."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

STYLES = {"refuted": "bold red", "proved": "bold green", "supported": "bold cyan"}


def plain(value: Any) -> str:
    """`value` as text with no control characters, which a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in str(value))


def say(line: str = "", style: str = "", *, error: bool = False) -> None:
    """Print one line, unwrapped so that commands can be copied."""
    Console(stderr=error).print(Text(plain(line), style), soft_wrap=True)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table. Long cells fold and are never cut."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        grid.add_column(title, overflow="fold")
    for row in rows:
        grid.add_row(*(Text("–" if cell is None else plain(cell), STYLES.get(str(cell), "")) for cell in row))
    console = Console()
    (console if console.is_terminal else Console(width=1000)).print(grid)


def short(number: Any, digits: int = 4) -> str:
    """A record's figure, to a few digits."""
    if number is None:
        return "–"
    return f"{number:.{digits}g}" if isinstance(number, float | int) else f"{Decimal(number):.{digits}g}"


def times(looseness: float | None) -> str:
    """A log10 ratio as a factor."""
    if looseness is None:
        return "–"
    return f"{10**looseness:.4g}×" if abs(looseness) < 6 else f"10^{looseness:.4g}×"
