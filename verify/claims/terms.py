"""The language of claims. A term is a SymPy expression, so a statement in Python reads as it does in a claim file.

A claim is about n independent draws from one law. The terms are of three kinds:

    random variables        X(r), the r-th largest draw; S(r), the gap below it; Q_hat, the empirical tau-quantile
    numbers made from them  P(event), E(body), Var(body)
    the law's own values    F(x), f(x), the hazard h(x), quantile(p), Q = quantile(tau), mean, sd

`harmonic` is the one special function. `survival`, `Possible` and `Finite` cannot be typed: the toolkit puts them in.
Apart from `harmonic`, the classes hold no numerical method of their own. They pass the work to `bounds.order` and to
the law, through the *model*, which is the point at which the claim is checked. A value is an exact rational or a ball
(an interval, as a midpoint and a radius).

Each term names its arguments:

>>> from bounds.symbols import epsilon, k
>>> P(X(k) - E(X(k)) >= epsilon).event.lhs
-E(X(k)) + X(k)
>>> E(S(k + 1)).body.rank
k + 1
"""

from typing import ClassVar, Protocol

import sympy as sp
from flint import arb, fmpq
from sympy.printing.printer import Printer

from bounds.balls import Real
from bounds.errors import UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.laws import Law
from bounds.order import means, probabilities
from bounds.order.integrand.formula import Formula, u
from bounds.symbols import k, n, tau
from verify.claims.base import Probability, Quantity, Typeset, with_exponent
from verify.claims.model_protocols import Model, Sample

__all__ = ["E", "F", "P", "Q", "Q_hat", "S", "Var", "X", "f", "h", "harmonic", "mean", "quantile", "sd"]

_LAW_FUNCTION_EFFORT_FACTOR = 4
"""About how many times longer an integral takes with f or h of a draw in it. See `Quantity.effort`."""

_MAX_EXACT_HARMONIC_TERMS = 200
_MAX_EXACT_HARMONIC_ORDER = 8
"""Up to these limits a harmonic number is summed as an exact rational, and past them it is enclosed in a ball.

Both are right. A rational can settle a tie, but its digits grow quickly.
"""


class _Integrator(Protocol):
    """A function of `bounds.order.means`, which integrates a formula against the density of its order statistics."""

    def __call__(self, law: Law, n: int, rank: int, formula: Formula, certified: bool, /) -> arb: ...


class Random(Typeset):
    """A random variable. It has no value of its own, and may stand only inside `P`, `E` or `Var`."""

    is_real = True


class X(Random):
    """X(r) is the r-th largest of the n draws, so X(1) is their maximum and X(n) their minimum."""

    template = "X_{(#0)}"

    @property
    def rank(self) -> sp.Expr:
        """The r of X(r)."""
        return self.args[0]


class S(Random):
    """S(r) is the spacing X(r) - X(r + 1). The law is continuous, so it is positive with probability 1."""

    template = "S_{#0}"
    is_positive = True

    @property
    def rank(self) -> sp.Expr:
        """The r of S(r), which is the rank of the larger of its two draws."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return X(self.rank) - X(self.rank + 1)


class EmpiricalQuantile(Random):
    """The estimate of the tau-quantile from the n draws. Claims use its one instance, `Q_hat`."""

    template = r"\hat{Q}^\tau_n"

    def definition(self, estimator: str = "paper") -> sp.Expr:
        """Return the estimate in terms of order statistics, where k is the rank that the estimator gives n and tau.

        The estimators `paper` and `inverse-cdf` are both X(k), and differ only in that k. `linear` goes on from X(k)
        towards the next larger draw, by the fractional part of (n - 1)·tau, as NumPy's default does.
        """
        if estimator != "linear":
            return X(k)
        position = (n - 1) * tau
        return X(k) + (position - sp.floor(position)) * S(k - 1)

    def _sympystr(self, printer: Printer) -> str:
        return "Q_hat"


class Functional(Quantity):
    """A number made from a random formula in one order statistic, or in two neighbouring ones."""

    binds = True
    """Tells `bounds.formulas.program` to pass the argument to `value` as a formula, without evaluating it."""

    method: ClassVar[_Integrator]
    """The function that computes it."""

    efforts: ClassVar[tuple[float, float]] = 14, 35
    """About how many milliseconds it takes for one order statistic, and for two."""

    @property
    def body(self) -> sp.Basic:
        """The random formula or the event inside the brackets."""
        return self.args[0]

    @property
    def effort(self) -> float:  # type: ignore[override]
        """About how many milliseconds this term adds to the check of one point."""
        for_one_draw, for_two_draws = self.efforts
        has_two_draws = self.has(S) or len(self.atoms(X)) > 1
        effort = for_two_draws if has_two_draws else for_one_draw
        if any(term.has(Random) for term in self.atoms(f, h)):
            return effort * _LAW_FUNCTION_EFFORT_FACTOR
        return effort

    @classmethod
    def value(cls, model: Sample, body: sp.Basic) -> Real:
        rank, formula = model.formula(body)
        return cls.method(model.law, model.n, rank, formula, model.certified)


class P(Functional, Probability):
    """P(event) is the probability of an event, which is made of comparisons joined by &, | and ~."""

    template = r"\mathbb{P}\left(#0\right)"
    is_nonnegative = True
    method = staticmethod(probabilities.probability)
    efforts = 1.5, 100

    @property
    def event(self) -> sp.Basic:
        """The `body`, which is a condition on the draws."""
        return self.body


class E(Functional):
    """E(body) is the mean of a random formula. It may be infinite."""

    template = r"\mathbb{E}\left[#0\right]"
    method = staticmethod(means.mean)

    # SymPy asks these for the sign of the term, and None means unknown. A body that is not always positive may still
    # have a positive mean, so neither of them ever answers False.

    def _eval_is_positive(self) -> bool | None:
        return True if self.body.is_positive else None

    def _eval_is_nonnegative(self) -> bool | None:
        return True if self.body.is_nonnegative else None


class Var(Functional):
    """Var(body) is the variance of a random formula. It may be infinite, and is undefined if the mean is not finite."""

    template = r"\mathrm{Var}\left[#0\right]"
    is_nonnegative = True
    method = staticmethod(means.variance)


class Possible(Functional):
    """Possible(event) is 1 if the event has a positive probability, and 0 if it has none.

    The parser uses it to say where a random formula is defined: E(log(X(1))) needs Possible(X(1) <= 0) == 0.
    """

    template = r"\mathrm{possible}\left(#0\right)"
    method = staticmethod(probabilities.has_positive_probability)

    @property
    def event(self) -> sp.Basic:
        """The `body`, which is a condition on the draws."""
        return self.body


class Finite(Quantity):
    """Finite(term) is 1 if the term is finite, and 0 if it is infinite.

    SymPy turns 0*E(X(1)) into 0, though the product is undefined if the mean is infinite. The parser then adds the
    condition Finite(E(X(1))) == 1.
    """

    template = r"\mathrm{finite}\left(#0\right)"

    @property
    def term(self) -> sp.Expr:
        """The term that may be infinite."""
        return self.args[0]

    @classmethod
    def value(cls, model: Model, term: Real) -> Real:
        if is_infinite(term):
            return fmpq(0)
        if arb(term).is_finite():
            return fmpq(1)
        return arb.nan()  # the term's own value was not found


class OfLaw(Quantity):
    """One of the law's functions, at an argument that may be random.

    The class's name is also the name of the function, in a model's `pointwise` and in `bounds.order.integrand.formula`.
    """

    @property
    def argument(self) -> sp.Expr:
        """Where the function is taken: a point, or for `quantile` a level."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, argument: Real) -> Real:
        law_function = model.pointwise.balls[cls.__name__]
        return law_function(argument)


class F(OfLaw):
    """F(x) is the distribution function: the probability that one draw is at most x."""

    template = r"F\left(#0\right)"
    is_nonnegative = True


class survival(OfLaw):
    """survival(x) is 1 - F(x), computed without the subtraction, so that it keeps its digits in the right tail."""

    template = r"\bar{F}\left(#0\right)"
    is_nonnegative = True

    def definition(self) -> sp.Expr:
        return 1 - F(self.argument)


class f(OfLaw):
    """f(x) is the density. At a jump it is the limit from the right."""

    template = r"f\left(#0\right)"
    is_nonnegative = True


class h(OfLaw):
    """h(x) is the hazard rate, f(x)/(1 - F(x)). It is undefined from the upper end of a bounded support on."""

    template = r"h\left(#0\right)"
    is_nonnegative = True

    @classmethod
    def value(cls, model: Sample, argument: Real) -> Real:
        upper_end = model.pointwise.last
        if upper_end is not None and argument >= upper_end:
            raise UndefinedTerm("the hazard is taken past the end of the support")
        return super().value(model, argument)


class quantile(OfLaw):
    """quantile(p) is the inverse of F. At 0 and at 1 it is an end of the support, which may be infinite."""

    template = "Q^{#0}"

    @property
    def level(self) -> sp.Expr:
        """The `argument`, which is a probability."""
        return self.argument


class LawMean(Quantity):
    """The mean of one draw. Claims use its one instance, `mean`."""

    template = r"\mu_F"
    effort = 1

    @classmethod
    def value(cls, model: Sample) -> Real:
        return _moment_of_one_draw(means.mean, model, "mean")

    def _sympystr(self, printer: Printer) -> str:
        return "mean"


class LawDeviation(Quantity):
    """The standard deviation of one draw. Claims use its one instance, `sd`."""

    template = r"\sigma_F"
    is_positive = True
    effort = 1

    @classmethod
    def value(cls, model: Sample) -> Real:
        return _moment_of_one_draw(means.variance, model, "variance").sqrt()

    def _sympystr(self, printer: Printer) -> str:
        return "sd"


def _moment_of_one_draw(integrator: _Integrator, model: Sample, name: str) -> arb:
    """Return the law's mean or variance, as that of the largest of one draw. Raises `UndefinedTerm` if it has none."""
    the_draw_itself = Formula(u)
    try:
        moment = integrator(model.law, 1, 1, the_draw_itself, model.certified)
    except UndefinedTerm:
        moment = None
    if moment is None or is_infinite(moment):
        raise UndefinedTerm(f"the law has no finite {name}")
    return moment


class harmonic(Quantity):
    """harmonic(m) is 1 + 1/2 + ... + 1/m, and harmonic(m, p) is the sum of 1/i^p over the same i.

    m need not be whole. The usual extensions are ψ(m + 1) + γ for p = 1, with the digamma function and Euler's
    constant, and otherwise ζ(p) - ζ(p, m + 1), with Riemann's and Hurwitz's zeta functions.
    """

    template = r"\mathcal{H}_{#0}"

    @property
    def last(self) -> sp.Expr:
        """The m of harmonic(m), which is the last i of the sum."""
        return self.args[0]

    @classmethod
    def value(cls, model: Model | None, m: Real, order: Real = fmpq(1)) -> Real:  # noqa: B008
        """Return the sum of 1/i^order. It does not depend on the model, which may be None."""
        are_whole = all(isinstance(number, fmpq) and number.q == 1 for number in (m, order))
        if are_whole and 0 <= m <= _MAX_EXACT_HARMONIC_TERMS and 1 <= order <= _MAX_EXACT_HARMONIC_ORDER:
            return sum((fmpq(1, i) ** int(order) for i in range(1, int(m) + 1)), fmpq(0))
        if order == 1:
            return arb(m + 1).digamma() + arb.const_euler()
        return arb(order).zeta() - arb(order).zeta(arb(m + 1))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        latex = super()._latex(printer)
        match self.args:
            case (_, order):
                latex += f"^{{({printer._print(order)})}}"
        return with_exponent(latex, exp)


Q_hat = EmpiricalQuantile()
"""The empirical tau-quantile. The claim's setting says which estimator it is."""

Q = quantile(tau)
"""The law's tau-quantile."""

mean = LawMean()
"""The mean of one draw. A claim that mentions it is made only of laws with a finite mean."""

sd = LawDeviation()
"""The standard deviation of one draw. A claim that mentions it is made only of laws with a finite variance."""
