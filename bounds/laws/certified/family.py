"""A family of laws: a cumulative hazard with parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.errors import InputError, unknown
from bounds.laws.certified.symbolic import Piece, SymbolicLaw
from bounds.laws.hazard.formula import Form
from bounds.numbers import spelled

T = TypeVar("T")

LARGEST = 10**12
WIDEST = 1e280


def call_text(name: str, values: Sequence[sp.Expr]) -> str:
    """`name(values)`, as `distribution` reads it."""

    def text(value: sp.Expr) -> str:
        if not value.is_Rational:
            return str(value.xreplace({sp.E: sp.Symbol("e")})).replace(" ", "")
        return spelled(Fraction(value.p, value.q))

    return f"{name}({','.join(map(text, values))})"


def check_range(family: str, symbol: sp.Symbol, value: sp.Expr, largest: int = LARGEST) -> None:
    """Refuse a parameter whose sign the symbol does not allow, or whose size is past the limit."""
    if symbol.is_positive and not value.is_positive:
        raise InputError(f"{family}: {symbol} must be positive, not {value}")
    if symbol.is_nonnegative and not value.is_nonnegative:
        raise InputError(f"{family}: {symbol} must be zero or positive, not {value}")
    if value != 0 and not sp.Rational(1, LARGEST) <= abs(value) <= largest:
        raise InputError(f"{family}: keep the size of {symbol} between {1 / LARGEST:g} and {largest:g}")


def in_order(family: Any, positional: Sequence[T], named: Mapping[str, T]) -> list[T]:
    """The arguments of a call, one for each of the family's parameters."""
    names = [symbol.name for symbol in family.parameters]
    for name in named:
        if name not in names:
            raise unknown(f"parameter of {family.name}", name, names)
    if len(positional) > len(names) or set(named) != set(names[len(positional) :]):
        raise InputError(f"{family.name} needs each of its parameters once: write {family.signature}")
    return [*positional, *(named[name] for name in names[len(positional) :])]


def read_parameters(family: Any, positional: Sequence[sp.Expr], named: Mapping[str, sp.Expr]) -> dict[Any, sp.Expr]:
    """The value of each of the family's parameters, checked against its limits."""
    values = dict(zip(family.parameters, in_order(family, positional, named), strict=True))
    for symbol, value in values.items():
        check_range(family.name, symbol, value)
    for quantity, limit in family.limits.items():
        if abs(quantity.xreplace(values)) > limit:
            raise InputError(f"{family.name}: keep the size of {quantity} at most {limit:g}")
    return values


@dataclass(frozen=True, eq=False)
class Family:
    """A parameter's domain is what its symbol assumes; `limits` caps the size of a formula in the parameters."""

    name: str
    parameters: tuple[sp.Symbol, ...]
    H: sp.Expr
    summary: str
    limits: Mapping[sp.Expr, int] = field(default_factory=dict)

    @cached_property
    def form(self) -> Form:
        return Form(self.H)

    @property
    def signature(self) -> str:
        return f"{self.name}({','.join(map(str, self.parameters))})"

    def __call__(self, *positional: sp.Expr, **named: sp.Expr) -> SymbolicLaw:
        values = read_parameters(self, positional, named)
        law = SymbolicLaw(call_text(self.name, list(values.values())), [Piece(sp.S.Zero, self.form, values)])
        with accuracy():
            if law.ball_H(arb(1 / WIDEST)) > arb(2).log() or law.ball_H(arb(WIDEST)) < arb(2).log():
                raise InputError(f"{law.name} has its median beyond 1e±280: choose a larger shape")
        return law
