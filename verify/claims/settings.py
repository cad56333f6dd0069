"""What a claim ranges over: one law, a sample from one law, the arms of a bandit, or a finite probability space.

A case (one inequality of a claim, at one point) has a population (the law, the arms or the space), values of the shape
parameters (such as the sample size n and the rank k), and values of any free parameters (such as γ). The setting fixes
the kind of population and the shape parameters. It is only a description: `verify.checking.domains` turns it into
points. A *default sweep* is the grid of cases that is checked if the user names no values.
"""

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from bounds.numbers import MAX_N
from verify.claims.assumptions import LawClass


class Setting:
    """The base class of the settings, which say what a claim ranges over.

    >>> Ranks().shape, Bandits("theorem4").shape
    (('n', 'k', 'tau'), ('m', 'tau', 'budget'))
    """

    shape: ClassVar[tuple[str, ...]] = ()
    """The names of the shape parameters that a user may give values."""
    subject_option: ClassVar[str] = "dist"
    """The name of the option by which a user gives the population: `dist`, `arms` or `space`."""
    default_trials: ClassVar[int] = 10_000
    """How many trials the simulation of a case has, unless the user says."""
    axis: ClassVar[str | None] = None
    """The shape parameter to plot against, for parts that have no free parameter."""

    @property
    def meaning(self) -> object:
        """A value to compare settings by. Two with equal meanings differ only in the cases that they try.

        A proof of a claim in one setting therefore holds in any other with the same meaning.
        """
        return type(self)


@dataclass(frozen=True)
class Ranks(Setting):
    """The setting of a claim about X_(k), the k-th largest of n draws from one law, for every n and k.

    A user may give a quantile level tau in place of k, which is then ⌊n(1 - tau)⌋.

    >>> Ranks(sizes=(2, 5, 20), most=100).meaning == Ranks().meaning
    True
    """

    shape = ("n", "k", "tau")

    sizes: tuple[int, ...] = (2, 10, 100, 10**4, 10**6)
    """The values of n that a default sweep tries."""
    most: int = MAX_N
    """The largest n at which the claim's quantities can be computed. A larger one is refused."""
    only: LawClass | None = None
    """The family of laws that the claim is confined to, or None for all that meet its assumptions."""
    focus: sp.Expr | None = None
    """For a claim that does not mention k, a formula for the rank that it is mainly about, such as 1 for E(X(1)).

    k is then not swept, and default parameter values are scaled to that rank. It is None if the claim ranges over k.
    """

    @property
    def meaning(self) -> object:
        return type(self), self.only


@dataclass(frozen=True)
class Levels(Setting):
    """The setting of a claim about the tau-quantile of one law and its estimate from n draws, for every n and tau.

    The rank k is not a parameter here: the estimator computes it from n and tau.

    >>> Levels("inverse-cdf").meaning == Levels().meaning
    False
    """

    shape = ("n", "tau")

    estimator: str = "paper"
    """Which estimate `Q_hat` is: `paper`, `inverse-cdf` or `linear`. The first has k = ⌊n(1 - tau)⌋."""
    sizes: tuple[int, ...] = (10, 100, 10**4, 10**6)
    """The values of n that a default sweep tries. If it is empty, the claim has no sample and ranges over tau alone."""
    focus: sp.Expr | None = None
    """For a claim that mentions neither k nor `Q_hat`, a formula for the rank that it is mainly about, and else None.

    Default parameter values are scaled to that rank.
    """

    @property
    def meaning(self) -> object:
        return type(self), self.estimator


@dataclass(frozen=True)
class Laws(Setting):
    """The setting of a claim about a law by itself, with no sample, such as sd <= mean.

    >>> Laws().shape
    ()
    """


@dataclass(frozen=True)
class FiniteSpaces(Setting):
    """The setting of a claim about functions of a few independent variables, each with a few values.

    The spaces are generated from their numbers by `simulations.product_spaces`, and a mean over one is a finite sum.

    >>> FiniteSpaces().subject_option
    'space'
    """

    subject_option = "space"


@dataclass(frozen=True)
class Bandits(Setting):
    """The setting of a claim about Q-SAR, which spends a budget of pulls to find the m arms of highest tau-quantile.

    >>> Bandits("theorem4").axis
    'budget'
    """

    shape = ("m", "tau", "budget")
    axis = "budget"
    subject_option = "arms"
    default_trials = 1000

    theorem: str
    """`theorem4` or `theorem8`. Default budgets reach several times the least at which its bound is below 1."""
