"""The language of claims. A term is a SymPy expression, so a statement in Python reads as it does in a claim file.

>>> from bounds.symbols import epsilon, k
>>> P(X(k) - E(X(k)) >= epsilon).args[0].lhs
-E(X(k)) + X(k)
"""

from typing import Any, ClassVar

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.errors import UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.order import means
from bounds.order.integrand.formula import Formula
from bounds.symbols import k, n, tau
from verify.claims.base import Probability, Quantity, Sample, Typeset

__all__ = ["E", "F", "P", "Q", "Q_hat", "S", "Var", "X", "f", "h", "harmonic", "mean", "quantile", "sd"]

_MOST_EXACT_TERMS = 200


class Random(Typeset):
    """A random variable. It has a value only inside `P`, `E` or `Var`."""

    is_real = True


class X(Random):
    """The r-th largest of n draws."""

    template = "X_{(#0)}"

    @property
    def rank(self) -> sp.Expr:
        """r, which counts from the largest draw."""
        return self.args[0]


class S(Random):
    """The spacing X(r) - X(r + 1)."""

    template = "S_{#0}"
    is_positive = True

    @property
    def rank(self) -> sp.Expr:
        """r, the rank of the draw at the upper end of the spacing."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return X(self.args[0]) - X(self.args[0] + 1)


class EmpiricalQuantile(Random):
    template = r"\hat{Q}^\tau_n"

    def definition(self, estimator: str = "paper") -> sp.Expr:
        """k is the estimator's own rank. `linear` goes part of the way from there to the next draw up."""
        place = (n - 1) * tau
        return X(k) + (place - sp.floor(place)) * S(k - 1) if estimator == "linear" else X(k)

    def _sympystr(self, printer: Any) -> str:
        return "Q_hat"


class Functional(Quantity):
    """A number made from a formula in one order statistic, or in two neighbours."""

    binds = True
    method: ClassVar[Any]
    efforts: ClassVar[tuple[float, float]] = 14, 35

    @property
    def body(self) -> sp.Basic:
        """The random formula or the event inside the brackets."""
        return self.args[0]

    @property
    def effort(self) -> float:  # type: ignore[override]
        """With one draw or with two. The law's functions of a draw cost more."""
        pair = self.has(S) or len(self.atoms(X)) > 1
        return self.efforts[pair] * (4 if any(term.has(Random) for term in self.atoms(f, h)) else 1)

    @classmethod
    def value(cls, model: Sample, body: sp.Basic) -> Real:
        rank, formula = model.formula(body)
        return cls.method(model.law, model.n, rank, formula, model.certified)


class P(Functional, Probability):
    """The probability of an event: comparisons, joined by &, | and ~."""

    template = r"\mathbb{P}\left(#0\right)"
    is_nonnegative = True
    method = staticmethod(means.chance)
    efforts = 1.5, 100

    @property
    def event(self) -> sp.Basic:
        """The `body`, which is a condition on the draws."""
        return self.args[0]


class E(Functional):
    """The mean. It may be infinite."""

    template = r"\mathbb{E}\left[#0\right]"
    method = staticmethod(means.mean)

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_positive or None

    def _eval_is_nonnegative(self) -> bool | None:
        return self.args[0].is_nonnegative or None


class Var(Functional):
    """The variance. It may be infinite, and is undefined where the mean is not finite."""

    template = r"\mathrm{Var}\left[#0\right]"
    is_nonnegative = True
    method = staticmethod(means.variance)


class Possible(Functional):
    """1 if the event has any chance, else 0. It says where a random formula is defined."""

    template = r"\mathrm{possible}\left(#0\right)"
    method = staticmethod(means.possible)

    @property
    def event(self) -> sp.Basic:
        """The `body`, which is a condition on the draws."""
        return self.args[0]


class Finite(Quantity):
    """1 if the term is finite, else 0. It stands in for a term that SymPy cancelled."""

    template = r"\mathrm{finite}\left(#0\right)"

    @property
    def term(self) -> sp.Expr:
        """The term that may be infinite."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, term: Real) -> Real:
        return fmpq(0) if is_infinite(term) else fmpq(1) if arb(term).is_finite() else arb.nan()


class OfLaw(Quantity):
    """One of the law's functions. Its argument may be random."""

    @property
    def argument(self) -> sp.Expr:
        """Where the function is taken: a point, or for `quantile` a level."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, argument: Real) -> Real:
        return model.pointwise.balls[cls.__name__](argument)


class F(OfLaw):
    """The distribution function."""

    template = r"F\left(#0\right)"
    is_nonnegative = True


class survival(OfLaw):
    """1 - F, which keeps its digits in the right tail."""

    template = r"\bar{F}\left(#0\right)"
    is_nonnegative = True

    def definition(self) -> sp.Expr:
        return 1 - F(*self.args)


class f(OfLaw):
    """The density, from the right at a jump."""

    template = r"f\left(#0\right)"
    is_nonnegative = True


class h(OfLaw):
    """The hazard, f/(1 - F). It is undefined past the end of a bounded support."""

    template = r"h\left(#0\right)"
    is_nonnegative = True

    @classmethod
    def value(cls, model: Sample, argument: Real) -> Real:
        if (last := model.pointwise.last) is not None and argument >= last:
            raise UndefinedTerm("the hazard is taken past the end of the support")
        return super().value(model, argument)


class quantile(OfLaw):
    """The inverse of F. At 0 and 1 it is an end of the support, which may be infinite."""

    template = "Q^{#0}"

    @property
    def level(self) -> sp.Expr:
        """The `argument`, which is a probability."""
        return self.args[0]


class LawMean(Quantity):
    template = r"\mu_F"
    effort = 1

    @classmethod
    def value(cls, model: Sample) -> Real:
        return _of_one_draw(means.mean, model, "mean")

    def _sympystr(self, printer: Any) -> str:
        return "mean"


class LawDeviation(Quantity):
    template = r"\sigma_F"
    is_positive = True
    effort = 1

    @classmethod
    def value(cls, model: Sample) -> Real:
        return _of_one_draw(means.variance, model, "variance").sqrt()

    def _sympystr(self, printer: Any) -> str:
        return "sd"


def _of_one_draw(method: Any, model: Sample, name: str) -> arb:
    try:
        if not is_infinite(found := method(model.law, 1, 1, Formula(means.u), model.certified)):
            return found
    except UndefinedTerm:
        pass
    raise UndefinedTerm(f"the law has no finite {name}")


class harmonic(Quantity):
    """1 + 1/2 + ... + 1/m, and with a second argument p the sum of 1/i^p. m need not be whole."""

    template = r"\mathcal{H}_{#0}"

    @property
    def last(self) -> sp.Expr:
        """m, the last denominator."""
        return self.args[0]

    @classmethod
    def value(cls, model: Any, m: Real, order: Real = fmpq(1)) -> Real:  # noqa: B008
        whole = all(isinstance(number, fmpq) and number.q == 1 for number in (m, order))
        if whole and 0 <= m <= _MOST_EXACT_TERMS and 1 <= order <= 8:
            return sum((fmpq(1, i) ** int(order) for i in range(1, int(m) + 1)), fmpq(0))
        if order == 1:
            return arb(m + 1).digamma() + arb.const_euler()
        return arb(order).zeta() - arb(order).zeta(arb(m + 1))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = super()._latex(printer) + "".join(f"^{{({printer._print(order)})}}" for order in self.args[1:])
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


Q_hat = EmpiricalQuantile()
Q = quantile(tau)
mean = LawMean()
"""Of one draw. A claim that mentions it, or `sd`, is made only of laws for which it is finite."""

sd = LawDeviation()
