"""Sets of laws written like one law, with * for any value: `gamma(*,1)`."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

import sympy as sp

from bounds.errors import InputError, quoted
from bounds.formulas.parse import Reader
from bounds.laws.certified.family import call_text, in_order
from bounds.laws.families import FAMILIES
from bounds.laws.law import Law
from bounds.laws.spec import distribution, split_call
from bounds.numbers import spelled

MOST_WILDCARDS = 9
_ANY = "_"
_TRIED = tuple(map(Fraction, ("1", "3", "1/2", "0", "-2", "10")))
_MOST_MEMBERS = 9


@dataclass(frozen=True)
class Pattern:
    """`template` is a law's name with {} for each wildcard."""

    template: str

    @property
    def text(self) -> str:
        return self.template.replace("{}", "*")

    @property
    def size(self) -> int:
        return self.template.count("{}")

    def law(self, values: Sequence[Fraction]) -> Law | None:
        """None if these values are out of the family's range."""
        try:
            return distribution(self.template.format(*map(spelled, values)))
        except InputError:
            return None

    def match(self, name: str) -> list[str] | None:
        """What each wildcard stands for, if the law with this name is a member."""
        first, *rest = self.template.split("{}")
        found, place = [], len(first)
        for literal in rest if name.startswith(first) else ():
            end = _argument_end(name, place)
            found.append(name[place:end])
            place = end + len(literal) if name.startswith(literal, end) else len(name) + 1
        return found if name.startswith(first) and place == len(name) and len(found) == self.size else None

    def members(self) -> list[Law]:
        """A few, far apart."""
        rising = [tuple(first + step * i for i in range(self.size)) for first in _TRIED for step in (1, 9)]
        choices = [*product(_TRIED, repeat=self.size)] if self.size < 3 else [*rising, *_mixed(self.size)]
        laws = list({law.name: law for law in map(self.law, choices) if law}.values())
        if not laws:
            for value in (sign * Fraction(10) ** power for power in range(-12, 13) for sign in (1, -1)):
                laws += filter(None, [self.law([value] * self.size)] * (len(laws) < 3))
        return laws[:: -(-len(laws) // _MOST_MEMBERS) or 1]


def _mixed(size: int) -> list[tuple[Fraction, ...]]:
    return [tuple(_TRIED[(start + step * i) % 3] for i in range(size)) for start in range(3) for step in range(3)]


def _argument_end(name: str, start: int) -> int:
    depth = 0
    for index in range(start, len(name)):
        depth += (name[index] == "(") - (name[index] == ")")
        if depth < 0 or (depth == 0 and name[index] == ","):
            return index
    return len(name)


@lru_cache(maxsize=256)
def pattern(text: str) -> Pattern:
    """The set that `text` describes. A family's bare name is all of its members.

    >>> pattern("gamma(rate=2/2, shape=*)").match("gamma(0.5,1)")
    ['0.5']
    """
    marked = re.sub(r"(?<=[(,=])\s*\*\s*(?=[,)])", _ANY, text)
    if marked == text and text.strip() not in FAMILIES:
        return Pattern(distribution(text).name)
    reader = Reader(marked, {})
    found = Pattern(_template(reader, reader.root, text))
    if found.size > MOST_WILDCARDS:
        raise InputError(f"{quoted(text)} has {found.size} wildcards: use at most {MOST_WILDCARDS}")
    if not found.members():
        distribution(found.template.format(*["1"] * found.size))  # its own refusal may say more
        raise InputError(f"no law of the form {quoted(text)} was found: check its fixed values")
    return found


def _template(reader: Reader, call: ast.expr, text: str) -> str:
    name, nodes, keywords = split_call(call, text)
    if name == "hazard":
        raise InputError(f"{quoted(text)}: a hazard's formula takes no wildcard, so list each law")
    if name in FAMILIES and not isinstance(call, ast.Call):
        return f"{name}({','.join(['{}'] * len(FAMILIES[name].parameters))})"
    if name in FAMILIES:
        nodes = in_order(FAMILIES[name], nodes, {str(keyword.arg): keyword.value for keyword in keywords})

    def argument(index: int, node: ast.expr) -> str:
        if name == "shifted" and index == 0:
            return _template(reader, node, text)
        return "{}" if reader.source(node) == _ANY else call_text("", [sp.S(reader.expression(node))])[1:-1]

    return f"{name}({','.join(argument(*item) for item in enumerate(nodes))})"
