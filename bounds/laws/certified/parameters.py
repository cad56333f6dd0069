"""The parameters of a family of distributions: matching them to arguments, checking their range, and writing them out.

A parameter is a SymPy symbol, and its domain is what the symbol assumes, such as being positive. The proofs that are
made once for a whole family rely on those assumptions, so a value of the wrong sign must be refused here, or those
proofs would not apply. The limits on size only keep a distribution within what floats can handle.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Protocol, TypeVar

import sympy as sp

from bounds.errors import InputError, unknown_name_error
from bounds.numbers import spelled

T = TypeVar("T")

LARGEST_PARAMETER = 10**12
"""A parameter that is not 0 must have a size between the reciprocal of this and this."""


class ParametricFamily(Protocol):
    """What this module needs of a family."""

    @property
    def name(self) -> str: ...

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]: ...

    @property
    def limits(self) -> Mapping[sp.Expr, int]:
        """The largest size that is allowed for each of some formulas in the parameters."""


def signature_of(family: ParametricFamily) -> str:
    """Spell a family's name with the names of its parameters, such as `gamma(shape,rate)`."""
    return f"{family.name}({','.join(map(str, family.parameters))})"


def call_text(name: str, values: Sequence[sp.Expr]) -> str:
    """Spell a member of a family in the canonical form that `distribution` reads back, such as `gamma(0.5,1)`."""
    return f"{name}({','.join(map(parameter_text, values))})"


def parameter_text(value: sp.Expr) -> str:
    """Spell a constant exactly, with no spaces."""
    if value.is_Rational:
        return spelled(Fraction(value.p, value.q))
    # SymPy prints Euler's number as E, and the parser reads it as e.
    return str(value.xreplace({sp.E: sp.Symbol("e")})).replace(" ", "")


def read_parameters(
    family: ParametricFamily, positional: Sequence[sp.Expr], named: Mapping[str, sp.Expr]
) -> dict[sp.Symbol, sp.Expr]:
    """Map each of a family's parameters to its argument. Raise `InputError` if one is missing or out of range."""
    values = dict(zip(family.parameters, in_order(family, positional, named), strict=True))
    for symbol, value in values.items():
        check_range(family.name, symbol, value)
    for quantity, limit in family.limits.items():
        if abs(quantity.xreplace(values)) > limit:
            raise InputError(f"{family.name}: keep the size of {quantity} at most {limit:g}")
    return values


def in_order(family: ParametricFamily, positional: Sequence[T], named: Mapping[str, T]) -> list[T]:
    """Return the arguments of a call in the order of the family's parameters, each of which must be given once."""
    names = [symbol.name for symbol in family.parameters]
    for name in named:
        if name not in names:
            raise unknown_name_error(f"parameter of {family.name}", name, names)
    remaining_names = names[len(positional) :]
    if len(positional) > len(names) or set(named) != set(remaining_names):
        raise InputError(f"{family.name} needs each of its parameters once: write {signature_of(family)}")
    return [*positional, *(named[name] for name in remaining_names)]


def check_range(family: str, symbol: sp.Symbol, value: sp.Expr, largest: int = LARGEST_PARAMETER) -> None:
    """Refuse a parameter whose sign its symbol does not allow, or whose size is past the limit."""
    # No family's symbol assumes more than a sign and being real, and the parser has refused a value that is not real.
    if symbol.is_positive and not value.is_positive:
        raise InputError(f"{family}: {symbol} must be positive, not {value}")
    if symbol.is_nonnegative and not value.is_nonnegative:
        raise InputError(f"{family}: {symbol} must be zero or positive, not {value}")
    if value != 0 and not sp.Rational(1, LARGEST_PARAMETER) <= abs(value) <= largest:
        raise InputError(f"{family}: keep the size of {symbol} between {1 / LARGEST_PARAMETER:g} and {largest:g}")
