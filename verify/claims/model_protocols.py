"""What a quantity may ask of its model, which is the point at which it is evaluated.

A model holds a population (a law, the arms of a bandit, or a finite probability space) and a value for each parameter.
The models themselves are in `verify.checking.models`, a higher layer, so this package knows them only by these
protocols.

Numbers have the type `Real`: an exact rational, or an Arb ball (a midpoint with a radius that bounds its error).
"""

from typing import Protocol

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.bandit.environment import Environment
from bounds.laws import Law, SymbolicLaw
from bounds.order import OrderStatistic
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Pointwise
from simulations.product_spaces import ProductSpace


class Model(Protocol):
    """Any point at which a claim is checked."""

    def lookup(self, name: str) -> Real:
        """Return the value of the symbol with this name."""

    def value(self, expr: sp.Expr) -> Real:
        """Return the value of a formula in symbols and quantities. It may be infinite, or NaN if it was not found."""


class Sample(Model, Protocol):
    """A point of a claim about X_(k), the k-th largest of n independent draws from one law."""

    @property
    def law(self) -> Law:
        """The law of each draw."""

    @property
    def n(self) -> int:
        """The number of draws."""

    @property
    def k(self) -> int:
        """The rank, counted from the largest draw."""

    @property
    def certified(self) -> bool:
        """Whether values are rigorous enclosures. If not, they were computed in floats and are only held in balls."""

    @property
    def statistic(self) -> OrderStatistic:
        """The distribution of X_(k), with its tails and its moments."""

    @property
    def quantile(self) -> arb:
        """The tau-quantile of the law."""

    @property
    def pointwise(self) -> Pointwise:
        """The law's own functions, such as its density, to be taken at single points."""

    def statistic_of(self, n: int, k: int) -> OrderStatistic:
        """Return the distribution of another order statistic of the same law, in the same arithmetic."""

    def formula(self, body: sp.Basic) -> tuple[int, Formula]:
        """Return the least rank in what stands inside a P, E or Var, and that formula with its constants evaluated."""

    def given(self, name: str, value: Real) -> "Sample":
        """Return this point with a value for one more symbol."""


class SymbolicSample(Sample, Protocol):
    """A `Sample` whose law is known by a formula. Closed forms are asked for only at such points."""

    @property
    def law(self) -> SymbolicLaw:
        """The law of each draw."""


class BanditProblem(Model, Protocol):
    """A point of a claim about Q-SAR, the paper's algorithm for finding the arms with the highest quantiles."""

    @property
    def environment(self) -> Environment:
        """The arms, the number m of them to be chosen, and the quantile level."""

    @property
    def budget(self) -> int:
        """The total number of pulls."""


class FiniteSpacePoint(Model, Protocol):
    """A point of a claim about functions of a few independent variables, each with a few values."""

    @property
    def space(self) -> ProductSpace:
        """The variables' probabilities, and the functions' tables of values."""
