"""The keys of a user's claim, as text: the checks on their form, and the command line that gives them again.

A *key* is a named text. `statement` is the inequality, and `tail`, `radius` and `bound` are a shorthand for
P(deviation >= radius) <= bound. `where` is the condition under which it is claimed, `let` has abbreviations, and `free`
has further parameters. `constant` names a symbol whose best value the command `tighten` looks for.

Keys come from a TOML file or from a caller, so a value may be of any type. The functions here turn each into text or
refuse it. No formula is parsed yet: `verify.claims.user.assembly` does that. docs/claims.md says what the keys mean.

The limits on sizes keep the work on one claim within reason. They only decide which claims are refused.
"""

import keyword
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from bounds.errors import InputError, quoted, unknown_name_error
from bounds.estimators import ESTIMATORS
from bounds.formulas.parse import normalised
from bounds.numbers import spelled
from verify.claims.quantities import OrderLeft, OrderRight, QuantileLeft, QuantileRight
from verify.claims.scales import centre, spread
from verify.claims.vocabulary import ELEMENTARY, FUNCTIONS, GREEK, SYMBOLS

MAX_LET_NAMES = 30
MAX_FREE_PARAMETERS = 4
MAX_LAWS = 30
_MAX_NAME_LENGTH = 30

TAILS = {
    "order-right": OrderRight,
    "order-left": OrderLeft,
    "quantile-right": QuantileRight,
    "quantile-left": QuantileLeft,
}
"""The values of the key `tail`, each with its quantity."""

STANDARD_PARAMETERS = {"gamma": "gamma", "epsilon": "epsilon", "lam": "lambda"}
"""The parameters of the language that `free` may give another range: each as it is typed, and its symbol's name."""

_RESERVED_NAMES = {
    *SYMBOLS,
    *FUNCTIONS,
    *ELEMENTARY,
    *GREEK,
    *("pi", "e", "inf", "nan"),
    *("b_upper", spread.name, centre.name),  # these cannot be typed, but the checker gives them values by name
}

NamedTexts = tuple[tuple[str, str], ...]
"""The entries of `let` or `free` as pairs of a name and its text, which unlike a dict can be hashed."""


@dataclass(frozen=True)
class ClaimKeys:
    """The keys of one claim. Each is as it was typed, or None if it was not given. No text is blank."""

    id: str
    statement: str | None = None
    tail: str | None = None
    radius: str | None = None
    bound: str | None = None
    where: str | None = None
    let: NamedTexts = ()
    free: NamedTexts = ()
    estimator: str | None = None
    laws: tuple[str, ...] | None = None
    constant: str | None = None

    @property
    def estimator_name(self) -> str:
        """The estimator that was given, or the default."""
        return "paper" if self.estimator is None else self.estimator.strip()

    @property
    def constant_name(self) -> str | None:
        """The symbol that `tighten` is to vary, or None if there is none."""
        return None if self.constant is None else self.constant.strip()

    @property
    def undeclared_constant(self) -> str | None:
        """The constant's name if neither `let` nor `free` has it, and else None. It is then one more parameter."""
        is_declared = self.constant_name in dict(self.let + self.free)
        return None if is_declared else self.constant_name

    def check(self) -> None:
        """Raise `InputError` unless the keys go together and each name in them is one that may be used."""
        self._check_statement_or_shorthand()
        for key, value, choices in (("tail", self.tail, TAILS), ("estimator", self.estimator, ESTIMATORS)):
            if value is not None and value.strip() not in choices:
                raise InputError(f"key {key!r}: {unknown_name_error(key, value, choices)}")
        for name, _ in self.free:
            if name in dict(self.let):
                raise InputError(f"key 'free': {name!r} is in `let` too: keep one of them")
        if self.constant_name is not None:
            _check_name("constant", self.constant_name)

    def _check_statement_or_shorthand(self) -> None:
        """Require either `statement` or the whole of the shorthand, and not both."""
        shorthand = {"tail": self.tail, "radius": self.radius, "bound": self.bound}
        uses_shorthand = any(text is not None for text in shorthand.values())
        if self.statement is not None:
            if uses_shorthand:
                raise InputError("key 'statement' takes the place of 'tail', 'radius' and 'bound': give it or them")
            return
        if not uses_shorthand:
            raise InputError("key 'statement' is missing: add it")
        for key, text in shorthand.items():
            if text is None:
                raise InputError(f"key {key!r} is missing: add it")

    def with_constant_at(self, value: Fraction | None) -> "ClaimKeys":
        """Return the keys with the constant set to a value, or for None, left as a parameter.

        Any range that `free` gave the constant moves into `where`, so that it still applies.
        """
        name = str(self.constant_name)
        let = tuple((other, text) for other, text in self.let if other != name)
        free = tuple((other, text) for other, text in self.free if other != name)

        where = self.where
        range_of_constant = dict(self.free).get(name)
        if range_of_constant is not None:
            where = f"({range_of_constant})" if where is None else f"({range_of_constant}) and ({where})"

        if value is None:
            return replace(self, let=let, free=free, where=where)
        return replace(self, let=(*let, (name, spelled(value))), free=free, where=where, constant=None)

    def command(self) -> tuple[str, ...]:
        """Return the words after `python -m verify` that check this claim. Every replay command starts with them."""
        one_line_id = " ".join(self.id.split())
        words = ["check", f"--id={one_line_id}"]
        single_texts = {
            "statement": self.statement,
            "tail": self.tail,
            "radius": self.radius,
            "bound": self.bound,
            "where": self.where,
            "estimator": self.estimator,
        }
        words += [f"--{key}={normalised(text)}" for key, text in single_texts.items() if text is not None]
        words += [f"--let={name}={normalised(text)}" for name, text in self.let]
        words += [f"--free={name}={normalised(text)}" for name, text in self.free]
        words += [f"--laws={normalised(text)}" for text in self.laws or ()]
        if self.undeclared_constant is not None:  # no other option would introduce its name
            words.append(f"--constant={self.undeclared_constant}")
        return tuple(words)


def required_text(key: str, value: object) -> str:
    """Return the value of a key as text. It must be a number, or a string that is not blank."""
    is_text_or_number = isinstance(value, str | int | float | Fraction) and not isinstance(value, bool)
    if not is_text_or_number or not str(value).strip():
        raise InputError(f"key {key!r}: give text in quotes that is not empty")
    return str(value)


def optional_text(key: str, value: object) -> str | None:
    """Return the value of a key as text, or None if the key was not given."""
    return None if value is None else required_text(key, value)


def law_texts(laws: object) -> tuple[str, ...]:
    """Return the entries of the key `laws`, which is one text or a list of them."""
    entries = [laws]
    if isinstance(laws, Iterable) and not isinstance(laws, str | Mapping):
        entries = list(laws)
    if not 0 < len(entries) <= MAX_LAWS:
        raise InputError(f"key 'laws': name a class, or list from 1 to {MAX_LAWS} laws")
    return tuple(required_text("laws", entry).strip() for entry in entries)


def named_texts(key: Literal["let", "free"], table: object) -> NamedTexts:
    """Return the entries of the table `let` or `free`. There are none if `table` is None."""
    if table is None:
        return ()
    limit = MAX_LET_NAMES if key == "let" else MAX_FREE_PARAMETERS
    if not isinstance(table, Mapping) or len(table) > limit:
        example = '{ d = "n/2" }' if key == "let" else '{ a = "0 < a < 1" }'
        raise InputError(f"key {key!r}: give a table of at most {limit} names, such as {example}")

    entries = []
    for typed_name, text in table.items():
        name = unicodedata.normalize("NFKC", str(typed_name))  # as Python's parser does to the names in a formula
        entries.append((name, required_text(f"{key}.{typed_name}", text)))
    for name, _ in entries:
        _check_name(key, name)
    return tuple(entries)


def _check_name(key: str, name: str) -> None:
    """Refuse a name that a formula could not contain, or that means something already."""
    is_plain_identifier = name.isidentifier() and not keyword.iskeyword(name) and not name.startswith("_")
    if not is_plain_identifier or len(name) > _MAX_NAME_LENGTH:
        raise InputError(
            f"key {key!r}: {quoted(name)} is not a name: use up to {_MAX_NAME_LENGTH} letters, digits and _"
        )
    gives_standard_parameter_a_range = key == "free" and name in STANDARD_PARAMETERS
    if name in _RESERVED_NAMES and not gives_standard_parameter_a_range:
        raise InputError(f"key {key!r}: {name!r} already has a meaning in the language: choose another name")
