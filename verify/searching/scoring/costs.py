"""An estimate of what it costs to score a point, from the kinds of term in the claim.

A *point* is a *population* (a law, a set of bandit arms or a finite space) with a value for each parameter. A search
runs for an amount of this estimated work and not for a time, so that the number of points that it tries does not depend
on the machine's speed. The unit is the cheapest evaluation. The estimate allows for caching: a term that has no free
parameter (such as the exponent γ of a tail bound) is computed again only when the population or the *shape* (the sample
size n, the rank k and the quantile level τ) differs from that of the previous point.

The prices are rough. They set how many points are tried, so only the running time and the probability of finding a
counterexample depend on them.
"""

from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from verify.checking.models.base import SYMBOLS_WITH_B
from verify.checking.models.roots import EVALUATIONS_PER_ROOT, Root
from verify.checking.populations import Population
from verify.checking.request import Params
from verify.claims import Levels, Part, Setting, terms
from verify.claims.quantities import Probability, Spacing
from verify.searching.laws.float_hazards import PiecewiseHazard

# The price of a point, apart from its terms.
_ANY_POINT = 1
_NEW_SHAPE = 2
_NEW_NAMED_POPULATION = 25  # building one from its name, which a `PiecewiseHazard` is spared
_SLOWDOWN_IF_NAMED = 2  # of the terms at a new shape: a named family's quantiles are found by iteration
_BIAS_CONSTANT = 40  # b, the bound on n times the empirical quantile's bias: a scan over n for each law and τ

# The price of a term.
_CLOSED_FORM = 0.5
_SINGLE_INTEGRAL = 2.5
_STANDARD_DEVIATION = 4.5
_DOUBLE_INTEGRAL = 14
_ROOT_FINDER = 2.5  # apart from the evaluations of its equation

_CHEAP_BELOW = 3
"""The price of a point below which the search tries more values of the free parameters at each shape."""


class _Shape(NamedTuple):
    """The parameters of a point that are not free. One that the claim's setting lacks is None."""

    tau: Fraction | None
    n: Fraction | None
    k: Fraction | None


class CostEstimate:
    """The estimated work of one search so far."""

    total: float
    """The sum of all charges. A proposal that does work of its own adds that here."""
    per_shape: float
    """The price of the terms that have no free parameter."""
    is_cheap: bool
    """Whether a new value of a free parameter costs little."""

    def __init__(self, part: Part, setting: Setting) -> None:
        interpolates = isinstance(setting, Levels) and setting.estimator == "linear"
        self._per_point: float = _ANY_POINT
        self.per_shape = _NEW_SHAPE
        for term in {*part.quantities, *part.condition.atoms(Root)}:
            # The keys of `part.ranges` are the free parameters.
            if term.free_symbols.isdisjoint(part.ranges):
                self.per_shape += _price(term, interpolates)
            else:
                self._per_point += _price(term, interpolates)
        self.is_cheap = self._per_point < _CHEAP_BELOW
        self.total = 0.0

        self._needs_b = not SYMBOLS_WITH_B.isdisjoint(part.symbols)
        self._last_population: Population | None = None
        self._last_shape = _Shape(None, None, None)
        self._names_built: set[str] = set()

    def charge(self, population: Population, params: Params) -> None:
        """Add the price of scoring this point, given the one that was scored before it."""
        shape = _Shape(params.get("tau"), params.get("n"), params.get("k"))
        is_named = not isinstance(population, PiecewiseHazard)
        population_changed = population != self._last_population

        price = self._per_point
        if population_changed or shape != self._last_shape:
            price += _SLOWDOWN_IF_NAMED * self.per_shape if is_named else self.per_shape
        self.total += price
        if self._needs_b and (population_changed or shape.tau != self._last_shape.tau):
            self.total += _BIAS_CONSTANT
        if is_named and population.name not in self._names_built:
            self._names_built.add(population.name)
            self.total += _NEW_NAMED_POPULATION

        self._last_population = population
        self._last_shape = shape


def _price(term: sp.Expr, interpolates: bool) -> float:
    """Return the price of one term. One that involves two order statistics is a double integral.

    If the claim's quantile estimator `interpolates` between two ranks, every term about the sample is priced as a
    double integral. A `Root` is the numerical solution of an equality in the claim's conditions.
    """
    if isinstance(term, Root):
        inner_terms = term.equation.atoms(terms.Functional, terms.OfLaw)
        return _ROOT_FINDER + EVALUATIONS_PER_ROOT * sum(_price(inner, interpolates) for inner in inner_terms)
    is_about_sample = isinstance(term, terms.Functional | Spacing | Probability)
    names_two_ranks = isinstance(term, Spacing) or term.has(terms.S) or len(term.atoms(terms.X)) > 1
    if is_about_sample and (names_two_ranks or interpolates):
        return _DOUBLE_INTEGRAL
    if isinstance(term, Probability | terms.OfLaw | terms.harmonic):
        return _CLOSED_FORM
    return _STANDARD_DEVIATION if term == terms.sd else _SINGLE_INTEGRAL
