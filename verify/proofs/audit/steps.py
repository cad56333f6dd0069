"""The kinds of step in which a proof from the paper is written down for the audit (`verify.library.printed_proofs`).

A `Holds` step is checked by machine for all values, a `Sampled` step at some values, and a `Classical` step not at all.
Nothing checks that a list of steps adds up to a proof. So the steps test the text of Zhang and Ong's paper, and never
decide whether a claim is true. A *part* is one inequality of a claim.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

if TYPE_CHECKING:  # the helper process that decides steps starts sooner without it
    from verify.claims import Part


@dataclass(frozen=True)
class Holds:
    """The step that `statement` is true for all values of its symbols that meet `given`.

    Integrals and derivatives in it are worked out first. As in every kind of step, `name` is a short label, and `text`
    says the step in words.
    """

    name: str
    text: str
    statement: sp.Basic
    given: tuple[sp.Basic, ...] = ()
    from_zero: tuple[sp.Symbol, int] | None = None
    """A variable u ≥ 0 and an order r, if the inequality is to be proved by Taylor's theorem at u = 0.

    Let g be the larger side less the smaller. Then g and its derivatives of order below r must be at least 0 at u = 0,
    and its r-th derivative must be at least 0 wherever `given` holds. It is also shown that `given` stays true as u
    falls to 0, and that no pole lies in between.
    """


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
    """An appeal to a part of a built-in claim, by the claim's id and the part's name."""

    claim: str
    part: str


Step = Holds | Classical | Sampled | Slip | Uses


def equation(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    """Return the equation left = right, which SymPy will not try to decide while it is being written down."""
    return sp.Eq(left, right, evaluate=False)


def at_most(left: sp.Expr, right: sp.Expr) -> sp.Le:
    """Return the inequality left ≤ right, which SymPy will not try to decide while it is being written down."""
    return sp.Le(left, right, evaluate=False)


def rate_of_bound(part: "Part") -> sp.Expr:
    """Return r for a part whose bound is c·exp(-r), with the paper's constants written out."""
    return -sp.Add(*(factor.exp for factor in _factors_of_bound(part) if isinstance(factor, sp.exp)))


def prefactor_of_bound(part: "Part") -> sp.Expr:
    """Return c for a part whose bound is c·exp(-r), with the paper's constants written out."""
    return sp.Mul(*(factor for factor in _factors_of_bound(part) if not isinstance(factor, sp.exp)))


def _factors_of_bound(part: "Part") -> tuple[sp.Expr, ...]:
    _, bound = part.sides
    return sp.Mul.make_args(bound)
