"""Released names of `bounds.formulas` whose successors have another shape. Only `bounds._moved` refers to this file."""

from typing import Self

from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas.reference import near_rational
from bounds.formulas.reference.near_rational import NearRational


class Nudged(NearRational):
    """A `NearRational` whose offset has its released name, `nudge`."""

    __slots__ = ()

    def __new__(cls, base: fmpq, nudge: arb) -> Self:
        return super().__new__(cls, base, nudge)

    @property
    def nudge(self) -> arb:
        return self.offset


def apply(name: str, a: Real | NearRational, b: Real | NearRational | None = None) -> Real | Nudged | None:
    """Call `near_rational.apply`, and give a result that is in two parts as a `Nudged`."""
    result = near_rational.apply(name, a, b)
    return Nudged(*result) if isinstance(result, NearRational) else result


Span = tuple[object, object]
Stretch = tuple[object, object, object]
"""These were released as plain tuples. Their successors have named fields, and so are constructed differently."""
