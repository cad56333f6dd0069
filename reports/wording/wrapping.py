"""Plain text in lines of 80 columns, for the terminal and for the `repr` of results.

`textwrap` breaks at any space and inside a long number. These lines hold formulas and names of distributions, so a
break goes where it does the least harm: between words, then at an operator, and inside brackets only if it must.
A number or a name that is longer than a line ends in a backslash, and goes on in the next line.

The method is greedy. Every place where the text may break gets a cost. Each line then ends at the cheapest place that
fits and does not leave the line needlessly short. The constants affect only how the result looks.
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

# What a break costs, by the kind of place.
_BETWEEN_CLAUSES = 0
_BETWEEN_WORDS = 1
_BEFORE_RELATION = 2
_BEFORE_SIGN = 3
_BETWEEN_FACTORS = 4

_PER_BRACKET = 5
"""Each open bracket adds this to the cost of a break, which is more than any kind of place does."""

_WELL_FILLED = 0.5
"""A line is left shorter than this share of its room only to keep what follows on one line."""

_FILLED_BEFORE_RELATION = 0.25
"""The share that is enough before a relation, where a formula reads best if it breaks."""

_PLACES = re.compile(
    r"""
      (?P<aside>   (?<!\S) \( (?=[A-Za-z]+,?[ ][a-z0-9]) )      # a bracket that opens words, and not a formula
    | (?P<opening> [(\[] )
    | (?P<closing> [)\]] )
    | (?P<space>   (?<=\S) [ ]+ (?=\S) )
    | (?P<comma>   (?<=,) (?=\S) )                              # after a comma that no space follows
    | (?P<factor>  (?<=[\w)]) (?=(?:\*(?!\*)|/|·)(?:\D|$)) )    # before *, / or ·, unless a digit follows
    """,
    re.VERBOSE,
)


class _Break(NamedTuple):
    """A place to break: a line may end before the index `end`, and the next then begins at `start`."""

    end: int
    start: int
    cost: int


def columns(text: str) -> int:
    """Return how many columns the text takes in a terminal."""
    return len(text) if text.isascii() else sum(map(_columns_of, text))


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> list[str]:
    """Break a text into lines. The first begins with `first`, and the others with `rest`.

    >>> wrap("P(X(k) - E(X(k)) >= epsilon) <= exp(-epsilon**2/(2*v_l))", rest="  ", width=50)
    ['P(X(k) - E(X(k)) >= epsilon)', '  <= exp(-epsilon**2/(2*v_l))']
    """
    text = text.rstrip()
    if columns(first + text) <= width:
        return [(first + text).rstrip()]
    columns_before = [0, *accumulate(map(_columns_of, text))]
    breaks = list(_breaks(text))

    def furthest_end(start: int, indent: str) -> int:
        """Return the index at which a line from `start` is full. However deep the indent, it has some room."""
        room = max(width - columns(indent), width // 4)
        return bisect_right(columns_before, columns_before[start] + room) - 1

    def is_good(place: _Break, start: int, limit: int) -> bool:
        """Whether the break leaves this line well filled, or lets the next line reach another break as cheap."""
        as_cheap = (later.end for later in breaks if later.end > place.end and later.cost <= place.cost)
        keeps_next_run_whole = next(as_cheap, len(text)) <= furthest_end(place.start, rest)
        share = _FILLED_BEFORE_RELATION if place.cost == _BEFORE_RELATION else _WELL_FILLED
        is_well_filled = place.end - start >= share * (limit - start)
        return keeps_next_run_whole or is_well_filled

    lines = []
    start = 0
    indent = first
    while (limit := furthest_end(start, indent)) < len(text):
        fitting = [place for place in breaks if start < place.end <= limit]
        if fitting:
            good = (place for place in _candidates(fitting) if is_good(place, start, limit))
            chosen = next(good, fitting[-1])
            lines.append(indent + text[start : chosen.end])
            start = chosen.start
        else:
            lines.append(indent + text[start : limit - 1] + "\\")
            start = limit - 1
        indent = rest
    return [*lines, indent + text[start:]]


def _candidates(breaks: Sequence[_Break]) -> list[_Break]:
    """Return each break that is cheaper than all later ones, the cheapest first. Of equal costs the last is kept."""
    candidates: list[_Break] = []
    for place in reversed(breaks):
        if not candidates or place.cost < candidates[-1].cost:
            candidates.append(place)
    return candidates[::-1]


def _breaks(text: str) -> Iterator[_Break]:
    """Yield every place where the text may break, from left to right."""
    bracket_costs: list[int] = []  # one for each bracket that is open
    for place in _PLACES.finditer(text):
        match place.lastgroup:
            case "aside":
                bracket_costs.append(0)  # words in brackets may break like any others
            case "opening":
                bracket_costs.append(_PER_BRACKET)
            case "closing":
                del bracket_costs[-1:]
            case "space":
                cost = _cost_of_space(text[: place.start()], text[place.end() :])
                yield _Break(place.start(), place.end(), sum(bracket_costs) + cost)
            case "comma" | "factor":
                yield _Break(place.start(), place.end(), sum(bracket_costs) + _BETWEEN_FACTORS)


def _cost_of_space(before: str, after: str) -> int:
    """Price a break at a space, so that an operator stays with what follows it, and `n=10 k=2` stays together."""
    _, _, last_word = before.rpartition(" ")
    next_word, _, _ = after.partition(" ")
    if last_word in _RELATIONS | _SIGNS:
        return _BETWEEN_FACTORS
    if next_word in _RELATIONS:
        return _BEFORE_RELATION
    is_between_parameters = "=" in last_word and "=" in next_word
    if next_word in _SIGNS or is_between_parameters:
        return _BEFORE_SIGN
    return _BETWEEN_CLAUSES if last_word.endswith(";") else _BETWEEN_WORDS


def _columns_of(character: str) -> int:
    """An accent takes no column of its own, and a wide East Asian character takes two."""
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
