"""Sets of laws (distributions) that are written like one law, with * for any value of a parameter: `gamma(*,1)`.

An inequality that is to be checked can be restricted to such a set. The text is put into the same canonical spelling as
`Law.name`, with all arguments in order, so that whether a law belongs to the set is decided by comparing text. A law
that is spelled in another way is no member: `exponential(1)` is not in `gamma(*,1)`, though it equals `gamma(1,1)`.
"""

import ast
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

import sympy as sp

from bounds.errors import InputError, quoted
from bounds.formulas.parse import Reader
from bounds.laws.certified.parameters import in_order, parameter_text
from bounds.laws.families import FAMILIES
from bounds.laws.law import Law
from bounds.laws.spec import distribution, split_call
from bounds.numbers import spelled

MOST_WILDCARDS = 9
"""A limit on input. The matching would work with more."""

_WILDCARD_ARGUMENT = re.compile(r"(?<=[(,=])\s*\*\s*(?=[,)])")
"""Matches a * that is a whole argument, and not a multiplication."""

_WILDCARD_NAME = "_"
"""Stands in for * while the text is parsed as Python."""

_POSITIVE_VALUES = (Fraction(1), Fraction(3), Fraction(1, 2))
_USUAL_VALUES = (*_POSITIVE_VALUES, Fraction(0), Fraction(-2), Fraction(10))
"""The values that are tried for a wildcard. With the next three constants, they decide which members are checked. A
pattern for which none is found is refused."""

_MOST_WILDCARDS_FOR_ALL_COMBINATIONS = 2
_MOST_MEMBERS = 9
_MOST_UNUSUAL_MEMBERS = 3


@dataclass(frozen=True)
class Pattern:
    """A set of laws. `template` is spelled like the name of a law, with {} for each wildcard."""

    template: str

    @property
    def text(self) -> str:
        """The pattern as a user would write it."""
        return self.template.replace("{}", "*")

    @property
    def size(self) -> int:
        """The number of wildcards."""
        return self.template.count("{}")

    def law(self, values: Sequence[Fraction]) -> Law | None:
        """Return the member with these values for its wildcards, or None if they are out of the family's range."""
        try:
            return distribution(self.template.format(*map(spelled, values)))
        except InputError:
            return None

    def match(self, name: str) -> list[str] | None:
        """Return the text that each wildcard stands for in the name of a law, or None if the law is no member."""
        prefix, *literals = self.template.split("{}")
        if not name.startswith(prefix):
            return None
        arguments = []
        position = len(prefix)
        for literal in literals:
            end = _end_of_argument(name, position)
            if not name.startswith(literal, end):
                return None
            arguments.append(name[position:end])
            position = end + len(literal)
        return arguments if position == len(name) else None

    def members(self) -> list[Law]:
        """Return a few members of the set that lie far apart. The list is empty if none is found."""
        laws = self._usual_members() or self._unusual_members()
        stride = max(math.ceil(len(laws) / _MOST_MEMBERS), 1)
        return laws[::stride]

    def _usual_members(self) -> list[Law]:
        candidates = map(self.law, _usual_choices(self.size))
        by_name = {law.name: law for law in candidates if law}
        return list(by_name.values())

    def _unusual_members(self) -> list[Law]:
        """Try powers of ten over the whole range of a parameter, for a set such as `uniform(1e5,*)`."""
        laws: list[Law] = []
        for power, sign in product(range(-12, 13), (1, -1)):
            law = self.law([sign * Fraction(10) ** power] * self.size)
            if law and len(laws) < _MOST_UNUSUAL_MEMBERS:
                laws.append(law)
        return laws


def _usual_choices(wildcards: int) -> list[tuple[Fraction, ...]]:
    """Return the tuples of values to try for this many wildcards."""
    if wildcards <= _MOST_WILDCARDS_FOR_ALL_COMBINATIONS:
        return list(product(_USUAL_VALUES, repeat=wildcards))
    choices = []
    for first, step in product(_USUAL_VALUES, (1, 9)):  # increasing, as the knots of `steps` must be
        choices.append(tuple(first + step * index for index in range(wildcards)))
    count = len(_POSITIVE_VALUES)
    for offset, stride in product(range(count), repeat=2):  # cycling through the positive values
        choices.append(tuple(_POSITIVE_VALUES[(offset + stride * index) % count] for index in range(wildcards)))
    return choices


def _end_of_argument(name: str, start: int) -> int:
    """Return the index of the comma or bracket that ends the argument at `start`, passing over nested brackets."""
    depth = 0
    for index in range(start, len(name)):
        character = name[index]
        if depth == 0 and character in ",)":
            return index
        if character == "(":
            depth += 1
        elif character == ")":
            depth -= 1
    return len(name)


@lru_cache(maxsize=256)
def pattern(text: str) -> Pattern:
    """Read the set of laws that `text` describes. The bare name of a family stands for all of its members.

    >>> pattern("gamma(rate=2/2, shape=*)").match("gamma(0.5,1)")
    ['0.5']
    """
    as_python = _WILDCARD_ARGUMENT.sub(_WILDCARD_NAME, text)
    is_one_law = as_python == text and text.strip() not in FAMILIES
    if is_one_law:
        return Pattern(distribution(text).name)
    reader = Reader(as_python, {})
    laws = Pattern(_template(reader, reader.root, text))
    if laws.size > MOST_WILDCARDS:
        raise InputError(f"{quoted(text)} has {laws.size} wildcards: use at most {MOST_WILDCARDS}")
    if not laws.members():
        # Build the member with 1 for each wildcard, only for the sake of the error that it may raise.
        distribution(laws.template.format(*["1"] * laws.size))  # that error may say more than the next
        raise InputError(f"no law of the form {quoted(text)} was found: check its fixed values")
    return laws


def _template(reader: Reader, call: ast.expr, text: str) -> str:
    """Spell a parsed pattern as a `Pattern.template`. `text` is only quoted in a refusal."""
    name, arguments, keywords = split_call(call, text)
    if name == "hazard":
        raise InputError(f"{quoted(text)}: a hazard's formula takes no wildcard, so list each law")
    if name in FAMILIES:
        family = FAMILIES[name]
        is_bare_name = not isinstance(call, ast.Call)
        if is_bare_name:
            return f"{name}({','.join(['{}'] * len(family.parameters))})"
        arguments = in_order(family, arguments, {str(keyword.arg): keyword.value for keyword in keywords})

    spellings = []
    for index, argument in enumerate(arguments):
        is_a_law = name == "shifted" and index == 0
        if is_a_law:
            spellings.append(_template(reader, argument, text))
        elif reader.source(argument) == _WILDCARD_NAME:
            spellings.append("{}")
        else:
            spellings.append(parameter_text(sp.S(reader.expression(argument))))
    return f"{name}({','.join(spellings)})"
