"""Lay out the `repr` of a result: a few lines that say what was found, and how to get the rest.

A result can hold thousands of numbers, so printing its fields at a Python prompt would bury the answer.
"""

import sys
from collections.abc import Iterable

from reports.wording.ascii import spelled_for
from reports.wording.wrapping import WIDTH, wrap

_MAX_LINES = 16
"""The most lines that are shown, before wrapping. If there are more, the last says how many were left out."""

_HEADING_WIDTH = WIDTH - len(">, ")
"""In a printed list, a summary starts on the line that closes the one before, so its heading has less room."""

_INDENT = "  "
_CONTINUATION_INDENT = "    "


def summary(heading: str, lines: Iterable[str], more: str) -> str:
    """Return the heading and the lines between angle brackets. `more` is a last line that says where to find the rest.

    Symbols that standard output cannot encode are spelled out, so that the result can always be printed.

    >>> print(summary("Plan", ["paper: 1,000"], "budgets has each."))
    <Plan
      paper: 1,000
      budgets has each.
    >
    """
    lines = list(lines)
    if len(lines) > _MAX_LINES:
        kept = lines[: _MAX_LINES - 1]
        lines = [*kept, f"and {len(lines) - len(kept)} more"]

    printed = list(wrap(spelled_for(sys.stdout, heading), "<", _CONTINUATION_INDENT, _HEADING_WIDTH))
    for line in (*lines, more):
        printed += wrap(spelled_for(sys.stdout, line), _INDENT, _CONTINUATION_INDENT)
    return "\n".join([*printed, ">"])
