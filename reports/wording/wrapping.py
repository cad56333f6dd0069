"""Plain text in lines of 80 columns, for the terminal and for the `repr` of results.

`textwrap` breaks at any space and inside a long number. These lines hold formulas and names of distributions, so a
break goes where it does the least harm: between words, then at an operator, and inside brackets only if it must.
A number or a name that is longer than a line ends in a backslash, and goes on in the next line.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

WIDTH = 80

_RELATIONS = frozenset({"<=", ">=", "==", "!=", "<", ">", "=", ":=", "≤", "≥", "≠"})
_SIGNS = frozenset({"+", "-", "−", "×"})
_BETWEEN_CLAUSES, _BETWEEN_WORDS, _BEFORE_RELATION, _BEFORE_SIGN, _BETWEEN_FACTORS, _PER_BRACKET = range(6)
"""What a break costs. Each open bracket adds more than any kind of place does."""

_WELL_FILLED, _FILLED_BEFORE_RELATION = 0.5, 0.25
"""A line is left shorter than this share only to keep what follows in one piece."""

_PLACES = re.compile(
    r"(?P<aside>(?<!\S)\((?=[A-Za-z]+,? [a-z0-9]))|(?P<opening>[(\[])|(?P<closing>[)\]])|(?P<space>(?<=\S) +(?=\S))"
    r"|(?P<comma>(?<=,)(?=\S))|(?P<factor>(?<=[\w)])(?=(?:\*(?!\*)|/|·)(?:\D|$)))"
)


class _Break(NamedTuple):
    """A line may end before `end`, and the next then begins at `start`."""

    end: int
    start: int
    cost: int


def columns(text: str) -> int:
    """How wide a terminal shows the text."""
    return len(text) if text.isascii() else sum(map(_columns_of, text))


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> list[str]:
    """The lines of `text`. The first begins with `first`, and the others with `rest`.

    >>> wrap("P(X(k) - E(X(k)) >= epsilon) <= exp(-epsilon**2/(2*v_l))", rest="  ", width=50)
    ['P(X(k) - E(X(k)) >= epsilon)', '  <= exp(-epsilon**2/(2*v_l))']
    """
    text = text.rstrip()
    if columns(first + text) <= width:
        return [(first + text).rstrip()]
    reach = [0, *accumulate(map(_columns_of, text))]
    breaks, lines, start, indent = list(_breaks(text)), [], 0, first

    def last_that_fits(start: int, indent: str) -> int:
        room = max(width - columns(indent), width // 4)
        return bisect_right(reach, reach[start] + room) - 1

    def is_good(place: _Break, start: int, limit: int) -> bool:
        """Whether it leaves the line well filled, or keeps in one piece what comes before the next break as cheap."""
        ends = (later.end for later in breaks if later.end > place.end and later.cost <= place.cost)
        keeps_a_piece_whole = next(ends, len(text)) <= last_that_fits(place.start, rest)
        share = _FILLED_BEFORE_RELATION if place.cost == _BEFORE_RELATION else _WELL_FILLED
        return keeps_a_piece_whole or place.end - start >= share * (limit - start)

    while (limit := last_that_fits(start, indent)) < len(text):
        if possible := [place for place in breaks if start < place.end <= limit]:
            place = next((place for place in _candidates(possible) if is_good(place, start, limit)), possible[-1])
            lines.append(indent + text[start : place.end])
            start = place.start
        else:
            lines.append(indent + text[start : limit - 1] + "\\")
            start = limit - 1
        indent = rest
    return [*lines, indent + text[start:]]


def _candidates(breaks: Sequence[_Break]) -> list[_Break]:
    """The breaks that are cheaper than all that come after them, the cheapest first."""
    found: list[_Break] = []
    for place in reversed(breaks):
        if not found or place.cost < found[-1].cost:
            found.append(place)
    return found[::-1]


def _breaks(text: str) -> Iterator[_Break]:
    """Brackets around words are an aside, which may break like any other words."""
    open_brackets: list[int] = []
    for match in _PLACES.finditer(text):
        if match.lastgroup in ("aside", "opening"):
            open_brackets.append(0 if match.lastgroup == "aside" else _PER_BRACKET)
        elif match.lastgroup == "closing":
            del open_brackets[-1:]
        elif match.lastgroup != "space":
            yield _Break(match.start(), match.end(), sum(open_brackets) + _BETWEEN_FACTORS)
        else:
            cost = _cost_of_space(text[: match.start()], text[match.end() :])
            yield _Break(match.start(), match.end(), sum(open_brackets) + cost)


def _cost_of_space(before: str, after: str) -> int:
    """An operator stays with what follows it, and parameters such as `n=10 k=2` stay together."""
    last_word, next_word = before.rpartition(" ")[2], after.partition(" ")[0]
    if last_word in _RELATIONS | _SIGNS:
        return _BETWEEN_FACTORS
    if next_word in _RELATIONS:
        return _BEFORE_RELATION
    if next_word in _SIGNS or ("=" in last_word and "=" in next_word):
        return _BEFORE_SIGN
    return _BETWEEN_CLAUSES if last_word.endswith(";") else _BETWEEN_WORDS


def _columns_of(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
