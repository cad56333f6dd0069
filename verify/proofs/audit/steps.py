"""The kinds of step in a printed proof.

A `Holds` step is checked by machine. A `Classical` step is only words. Nothing joins the steps of a route, so they
judge the paper's text and never make a verdict.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

if TYPE_CHECKING:  # the helper process that decides steps starts sooner without it
    from verify.claims import Part


@dataclass(frozen=True)
class Holds:
    """`statement` is true for all values of its symbols that meet `given`. Integrals and derivatives are done first.

    `from_zero = (u, r)` proves an inequality by its first r derivatives at u = 0 and the sign of the r-th. It
    is also shown that `given` stays true as u falls to 0, and that no pole lies on the way.
    """

    name: str
    text: str
    statement: sp.Basic
    given: tuple[sp.Basic, ...] = ()
    from_zero: tuple[sp.Symbol, int] | None = None


@dataclass(frozen=True)
class Classical:
    """A step said to be an instance of a named textbook theorem. Nothing checks it."""

    name: str
    text: str


@dataclass(frozen=True)
class Sampled:
    """A step that could only be tried at some points. `check` says whether it held at all of them."""

    name: str
    text: str
    check: Callable[[], bool]


@dataclass(frozen=True)
class Slip:
    """A line that is wrong as printed, where the intended line is plain and is what the proof goes on to use."""

    printed: Holds
    intended: Holds


@dataclass(frozen=True)
class Uses:
    """An appeal to a part of a built-in claim."""

    claim: str
    part: str


Step = Holds | Classical | Sampled | Slip | Uses


def same(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    """An equation that SymPy will not try to decide while it is being written down."""
    return sp.Eq(left, right, evaluate=False)


def at_most(left: sp.Expr, right: sp.Expr) -> sp.Le:
    """Likewise an inequality."""
    return sp.Le(left, right, evaluate=False)


def rate(part: "Part") -> sp.Expr:
    """r, for a part whose bound is c·exp(-r), with the paper's constants written out."""
    return -sp.Add(*(factor.args[0] for factor in sp.Mul.make_args(part.sides[1]) if isinstance(factor, sp.exp)))


def prefactor(part: "Part") -> sp.Expr:
    """c, for the same."""
    return sp.Mul(*(factor for factor in sp.Mul.make_args(part.sides[1]) if not isinstance(factor, sp.exp)))
