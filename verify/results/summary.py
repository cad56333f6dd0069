"""The `repr` of a result: a few lines that say what was found, and how to get the rest."""

import sys
from collections.abc import Iterable

from reports.wording.ascii import spelled_for
from reports.wording.wrapping import WIDTH, wrap

_MOST_LINES = 16
_ROOM = WIDTH - len(">, ")
"""In a list, a summary starts on the line that closes the one before."""


def summary(heading: str, lines: Iterable[str], more: str) -> str:
    """Symbols that standard output cannot encode are spelled out, so that it can always be printed.

    >>> print(summary("Plan", ["paper: 1,000"], "budgets has each."))
    <Plan
      paper: 1,000
      budgets has each.
    >
    """
    lines = list(lines)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"and {len(lines) - _MOST_LINES + 1} more"]
    body = [wrapped for line in (*lines, more) for wrapped in wrap(spelled_for(sys.stdout, line), "  ", "    ")]
    return "\n".join([*wrap(spelled_for(sys.stdout, heading), "<", "    ", _ROOM), *body, ">"])
