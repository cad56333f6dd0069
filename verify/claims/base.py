"""What every quantity has, and what it may ask of the case in which it is evaluated."""

from typing import Any, ClassVar, Protocol

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.laws import Law
from bounds.order import OrderStatistic
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Pointwise

spread = sp.Symbol("spread", positive=True)
"""Roughly the standard deviation of X_(k). It scales default sweeps and is never part of a statement."""


class Sample(Protocol):
    """The k-th largest of n draws from a law, in balls if `certified` and else in floats."""

    @property
    def law(self) -> Law: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def certified(self) -> bool: ...
    @property
    def statistic(self) -> OrderStatistic: ...
    @property
    def quantile(self) -> arb: ...
    @property
    def pointwise(self) -> Pointwise: ...
    def statistic_of(self, n: int, k: int) -> OrderStatistic: ...
    def formula(self, body: sp.Basic) -> tuple[int, Formula]: ...
    def given(self, name: str, value: Real) -> "Sample": ...
    def lookup(self, name: str) -> Real: ...
    def value(self, expr: sp.Expr) -> Real: ...


class Typeset(sp.Function):
    """A term of the language. `template` typesets it, with #0 and #1 for the arguments."""

    template: ClassVar[str]
    is_number = False
    is_commutative = True

    def definition(self) -> sp.Expr | None:
        """The term that this one is a name for, if it is not primitive."""
        return None

    def _eval_evalf(self, prec: int) -> None:
        """SymPy would look its name up in mpmath."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.template
        for index, argument in enumerate(self.args):
            text = text.replace(f"#{index}", printer._print(argument))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class Quantity(Typeset):
    """A real number that depends on the subject of a claim. One subclass is all that it takes.

    `value` computes it, in balls and in floats alike. `closed_form` settles cases of equality, which no precision can.
    """

    is_shortcut: ClassVar[bool] = False
    """Whether `value` serves only for a light tail on [0, ∞) and a single rank, and the `definition` otherwise."""
    effort: ClassVar[float] = 0.2
    """About how many milliseconds it adds to a case. Only the estimate of the time left depends on it."""
    is_real = True

    @classmethod
    def value(cls, model: Any, *args: Any) -> Real:
        """The value in one case, given the values of the arguments."""
        raise NotImplementedError(f"{cls.__name__} has no value")

    def closed_form(self, model: Any) -> sp.Expr | None:
        """An exact expression for the quantity in this case, if one is known. A sample's law is a `SymbolicLaw`."""
        return None


class Probability(Quantity):
    """A bound of 1 or more on one of these is vacuous."""
