"""The base classes of the terms in a claim.

A claim's sides are SymPy expressions. Whatever in them is about probability, such as a tail or a mean, is an
unevaluated SymPy function, an instance of a subclass of `Typeset`. If it stands for a number, it is a `Quantity`.

SymPy never computes a quantity. `bounds.formulas.program` evaluates the arithmetic around it, and calls the class's
`value` with the model (the point at which the claim is checked: a law, say, with a value for each parameter) and the
values of the arguments. A value is an exact rational or a ball (an interval, as a midpoint and a radius).
docs/architecture.md has a recipe for adding a quantity.
"""

from typing import Any, ClassVar

import sympy as sp
from sympy.printing.printer import Printer

from bounds.balls import Real


class Typeset(sp.Function):
    """A term of the claim language, which SymPy carries unevaluated and prints from a LaTeX template."""

    template: ClassVar[str]
    """The term in LaTeX, with #0 and #1 where its first and second arguments go."""

    is_number = False  # even with no symbols in it, a term such as E(X(1)) depends on the law
    is_commutative = True

    def definition(self) -> sp.Expr | None:
        """Return the formula that this term is a name for, or None if the language has no other way to say it."""
        return None

    def _eval_evalf(self, prec: int) -> None:
        """Decline to give a float. By default SymPy would call any function of mpmath that has the class's name."""

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        """Typeset the term for SymPy's LaTeX printer, which passes `exp` if the term is the base of a power."""
        latex = self.template
        for index, argument in enumerate(self.args):
            latex = latex.replace(f"#{index}", printer._print(argument))
        return with_exponent(latex, exp)


def with_exponent(latex: str, exponent: str | None) -> str:
    """Return the LaTeX in brackets and raised to the exponent, or unchanged if the exponent is None."""
    if exponent is None:
        return latex
    return rf"\left({latex}\right)^{{{exponent}}}"


class Quantity(Typeset):
    r"""A real number that depends on the population of a claim: its law, its set of arms or its finite space.

    To add one, write a subclass with a `template` and a `value`. Nothing needs to be registered. Add `closed_form` if
    a claim about it can hold with equality.

    >>> import verify
    >>> from bounds.symbols import L, n
    >>> from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
    >>> class Mean(Quantity):
    ...     template = r"\mathbb{E}X_{(k)}"
    ...
    ...     @classmethod
    ...     def value(cls, model):
    ...         return model.statistic.mean()
    >>> claim = Claim("mean", "A crude bound", Ranks(), (Part("mean", Mean(), n / L),), (ASSUMPTION_1,), origin="user")
    >>> verify.check(claim, dist="exponential(1)", n=2, k=1).cases[0].value
    1.5
    """

    is_shortcut: ClassVar[bool] = False
    """Whether `value` applies only to a light-tailed law on [0, ∞), with an estimator that is one order statistic.

    At other points, and wherever `value` gives NaN, the model evaluates the quantity's `definition` instead.
    """

    effort: ClassVar[float] = 0.2
    """About how many milliseconds the quantity adds to a case (one inequality, checked at one point).

    It goes into the estimate of the time left, and into how many points the default grid of a user's claim gets. The
    outcome of a case does not depend on it.
    """

    is_real = True

    # Each subclass takes its own kind of model, one of those in `verify.claims.model_protocols`, and its own arguments.
    # So these two signatures can say no more than `Any`, and each override gives the real types.

    @classmethod
    def value(cls, model: Any, *args: Any) -> Real:
        """Return the quantity's value at the point `model`, given the values of its arguments.

        If the model is certified, the result must be exact or a ball that contains the true value, because outcomes
        rest on it. NaN means that no value was found. The same code serves a model that computes in floats.
        """
        raise NotImplementedError(f"{cls.__name__} has no value")

    def closed_form(self, model: Any) -> sp.Expr | None:
        """Return an exact expression for the quantity at the point `model`, or None if none is known.

        Balls around two equal numbers overlap at every precision, so equality is shown by comparing closed forms.
        """
        return None


class Probability(Quantity):
    """A quantity that is a probability. An upper bound of 1 or more on it is reported as vacuous."""


class TiltedQuantity(Quantity):
    """A quantity that is made from exp(λ·Z) for a random Z, such as an MGF. Its one argument is λ."""

    @property
    def tilt(self) -> sp.Expr:
        """The λ in the exponent."""
        return self.args[0]
