"""A family of laws (distributions) on [0, ∞), defined by one formula for the cumulative hazard H(x) = -log P(X > x).

Everything else about its members is derived from that formula, by `SymbolicLaw`. A member has a single `Piece`: the
formula, from x = 0 on, with values for the parameters. The built-in families are in `bounds/laws/families/`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.laws.certified.parameters import call_text, read_parameters, signature_of
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import Piece
from bounds.laws.hazard.formula import HazardFormulas

LARGEST_MEDIAN = 1e280
"""A limit on input. A law is refused if its median is above this or below its reciprocal, near the ends of doubles."""


@dataclass(frozen=True, eq=False)
class Family:
    """A family of laws. Calling it with values for its parameters gives a member.

    Attributes:
        name: What a user writes to name the family.
        parameters: Their symbols. The domain of a parameter is what its symbol assumes.
        H: The cumulative hazard, in `x` and the parameters. It must be analytic on (0, ∞) and rise from 0 to ∞.
            This is taken on trust, and certified results rest on it.
        summary: A line for the list of families.
        limits: The largest size that is allowed for each of some formulas in the parameters.

    >>> from bounds.symbols import x
    >>> c = sp.Symbol("c", positive=True)
    >>> cubic = Family("cubic", (c,), x + c * x**3, "hazard 1 + 3c·x²")
    >>> cubic(sp.Integer(2)).h
    6*x**2 + 1
    """

    name: str
    parameters: tuple[sp.Symbol, ...]
    H: sp.Expr
    summary: str
    limits: Mapping[sp.Expr, int] = field(default_factory=dict)

    @cached_property
    def form(self) -> HazardFormulas:
        """H with all that is compiled from it, which the members share."""
        return HazardFormulas(self.H)

    @property
    def signature(self) -> str:
        return signature_of(self)

    def __call__(self, *positional: sp.Expr, **named: sp.Expr) -> SymbolicLaw:
        values = read_parameters(self, positional, named)
        law = SymbolicLaw(call_text(self.name, list(values.values())), [Piece(sp.S.Zero, self.form, values)])
        with accuracy():
            # H is log 2 at the median and never falls, so H at the two limits shows if the median lies between them.
            H_at_median = arb(2).log()
            if law.ball_H(arb(1 / LARGEST_MEDIAN)) > H_at_median or law.ball_H(arb(LARGEST_MEDIAN)) < H_at_median:
                raise InputError(f"{law.name} has its median beyond 1e±280: choose a larger shape")
        return law
