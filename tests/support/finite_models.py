"""Evaluates the proof kernel's terms and formulas numerically, on a concrete probability space.

The kernel's rules are its axioms, so it cannot check them. The tests in tests/verify/proofs check them here instead:
instances of each rule must come out true, and a formal statement must have the values that the checker computes.

Only the syntax trees come from the kernel, with the bodies of its defined names. No arithmetic is shared. The space is
a finite set of weighted outcomes, the laws are SciPy's, derivatives are finite differences, and a quantifier runs over
a few points. So this can expose a false rule, but proves nothing.

A random term is an array with one entry for each outcome. Where the kernel leaves a value open, as for a mean that does
not exist, it is 1 or NaN here. verify/proofs/formulas.py and verify/proofs/theory/terms.py say what each node means.
"""

import math
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import product

import numpy as np
import sympy as sp
from scipy import stats

from verify.proofs import formulas
from verify.proofs.theory import terms

LAWS = (stats.expon(), stats.halfnorm(scale=2), stats.gompertz(0.5), stats.lomax(3), stats.weibull_min(2, loc=1))
"""The laws that the kernel's numbers 0 to 4 stand for. The first three meet Assumption 1."""

_FAR_TAIL = 40
_MAX_SHARE_IN_FAR_TAIL = 1e-3
"""A mean counts as finite if at most this share of it comes from outcomes with an exponential above `_FAR_TAIL`."""

_ROUNDING_SLACK = 1e-9
"""The error allowed in a comparison that has no mean, probability or derivative."""


@dataclass
class FiniteModel:
    """A finite probability space, with values for the free symbols."""

    exponentials: np.ndarray
    """A row for each draw, and a column for each outcome. An entry is the cumulative hazard at that draw."""
    weights: np.ndarray
    """The probability of each outcome."""
    slack: float
    """The error allowed in a comparison with a mean, a probability or a derivative, per unit of 1 + |right side|."""
    step: float = 1e-5
    """The step of a finite difference."""
    points: tuple = (-2, -0.5, 0, 0.4, 1, 1.5, 3)
    """The values over which a quantifier on the real numbers runs."""
    names: dict = field(default_factory=dict)
    """The values of symbols, and of functions of integers, by name. The draws are also kept here once computed."""

    def holds(self, formula):
        """Return whether a formula is true on every outcome."""
        with np.errstate(all="ignore"):
            return bool(np.all(self.value(formulas.formal(formula), {})))

    def number(self, term, **values):
        """Return the value of a term that is not random, given the values of its symbols by name."""
        bindings = {symbol: values[symbol.name] for symbol in formulas.variables(term) if symbol.name in values}
        with np.errstate(all="ignore"):
            return float(self.value(term, bindings))

    def value(self, expr, bindings):
        """Return the value of any node. `bindings` maps symbols to values, and takes precedence over `names`."""

        def evaluate(child):
            return self.value(child, bindings)

        if expr.is_Symbol:
            return bindings[expr] if expr in bindings else self.names[expr.name]
        if expr.is_Number or expr.is_NumberSymbol or isinstance(expr, sp.zeta):
            return float(expr)
        name = type(expr).__name__
        if name in self.names:
            return self.names[name](*(round(evaluate(argument)) for argument in expr.args))

        match expr:
            case formulas.Fn():
                return lambda point: self.value(expr.body, {**bindings, expr.variable: point})
            case formulas.Each():
                member, condition, first, last = map(evaluate, expr.args)
                return [(member(index), condition(index)) for index in range(round(first), round(last) + 1)]
            case formulas.Compare():
                return self._compare(expr, evaluate(expr.left), evaluate(expr.right))
            case formulas.If():
                premise = evaluate(expr.premise)
                if not np.any(premise):  # the conclusion may then have no value
                    return True
                return np.logical_or(np.logical_not(premise), evaluate(expr.conclusion))
            case formulas.ForAll():
                return reduce(np.logical_and, map(evaluate(expr.condition), self._domain(expr.condition)))

        arguments = [evaluate(argument) for argument in expr.args]
        if getattr(expr, "meaning", None):
            parameters, body = expr.meaning
            return self.value(body, {**bindings, **dict(zip(parameters, arguments, strict=True))})
        operation = _PRIMITIVES.get(name)
        if operation:
            return operation(self, *arguments)
        return _ARITHMETIC[name](*arguments)

    def _domain(self, condition):
        """Return the values at which a quantified condition is tried."""
        if condition.variable.is_integer:
            return range(8)
        # "For some x" is written as "not for all x, not". A tiny witness, such as the δ of a limit, would be accepted
        # just because no other point lies that close.
        is_existential = isinstance(condition.body, formulas.Not)
        if is_existential:
            return [point for point in self.points if point == 0 or abs(point) > 0.005]
        return list(self.points)

    def _compare(self, comparison, left, right):
        if isinstance(comparison, formulas.Less):
            return left < right
        is_approximate = comparison.has(terms.E, terms.P, terms.Slope)
        slack = (self.slack if is_approximate else _ROUNDING_SLACK) * (1 + np.abs(right))
        if isinstance(comparison, formulas.Equal):
            return np.abs(left - right) <= slack
        return left <= right + slack

    # Probability

    def _probability(self, event):
        return np.sum(self.weights * event)

    def _is_integrable(self, term):
        contributions = self.weights * np.abs(term)
        from_far_tail = np.sum(contributions[self.exponentials.max(axis=0) > _FAR_TAIL])
        return bool(from_far_tail <= _MAX_SHARE_IN_FAR_TAIL * np.sum(contributions) < np.inf)

    def _mean(self, term):
        return np.sum(self.weights * term) if self._is_integrable(term) else 1.0

    def _is_exponential(self, term):
        """Compare the survival function with exp(-x) at a few points."""
        return all(abs(self._probability(term >= x) - math.exp(-x)) < 0.02 for x in (0, 0.1, 0.5, 1, 2, 3))

    def _are_independent(self, first, second):
        """Test the product rule on the events that each term is at most a half, once and twice its mean."""

        def events(term):
            return [term <= np.sum(self.weights * term) * factor for factor in (0.5, 1, 2)]

        P = self._probability
        return all(abs(P(A & B) - P(A) * P(B)) < 2e-3 for A, B in product(events(first), events(second)))

    # Analysis

    def _slope(self, function, x):
        step = self.step
        if step > 0.01:  # a probability among sampled outcomes needs a wide step, and then a central difference
            return (function(x + step) - function(x - step)) / (2 * step)
        return np.round((function(x + step) - function(x)) / step, 8)

    def _is_smooth(self, function, x):
        """Return whether the function has no jump at x, and is nearly straight just to the right of it."""
        step = self.step
        to_the_left = function(x - step) - function(x)
        to_the_right = function(x + step) - function(x)
        is_continuous = max(abs(to_the_left), abs(to_the_right)) < 1e3 * step
        if not is_continuous:
            return False
        halfway = function(x + step / 2) - function(x)
        return bool(abs(2 * halfway - to_the_right) < step / 10)

    # A law, and its sample

    def _cumulative_hazard(self, law, x):
        return -LAWS[round(law)].logsf(x)

    def _hazard(self, law, x):
        return np.exp(LAWS[round(law)].logpdf(x) + self._cumulative_hazard(law, x))

    def _inverse_cumulative_hazard(self, law, y):
        return LAWS[round(law)].isf(np.exp(-y))

    def _draw(self, law, index):
        """Return the draw with this index, counting from 1. Beyond the rows of `exponentials`, the draws repeat."""
        key = ("draw", round(law), round(index))
        if key not in self.names:
            row = (round(index) - 1) % len(self.exponentials)
            self.names[key] = self._inverse_cumulative_hazard(law, self.exponentials[row])
        return self.names[key]

    def _ranked_exponential(self, law, size, rank):
        """Return Y_(rank), the rank-th largest of the first `size` exponentials. Y_(size + 1) is 0."""
        if 1 <= rank <= size:
            descending = np.sort(self.exponentials[: round(size)], axis=0)[::-1]
            return descending[round(rank) - 1]
        return 0.0 if rank == size + 1 else np.nan

    def _renyi_exponential(self, law, size, rank):
        return rank * (self._ranked_exponential(law, size, rank) - self._ranked_exponential(law, size, rank + 1))


_PRIMITIVES = {
    "P": FiniteModel._probability,
    "E": FiniteModel._mean,
    "Integrable": FiniteModel._is_integrable,
    "Exponential": FiniteModel._is_exponential,
    "Independent": FiniteModel._are_independent,
    "Slope": FiniteModel._slope,
    "Smooth": FiniteModel._is_smooth,
    "Cumulative": FiniteModel._cumulative_hazard,
    "Hazard": FiniteModel._hazard,
    "Transform": FiniteModel._inverse_cumulative_hazard,
    "Draw": FiniteModel._draw,
    "Standard": FiniteModel._ranked_exponential,
    "Step": FiniteModel._renyi_exponential,
}
"""The method that evaluates each kind of node that is about the space or its laws, by the name of the node's class."""


def _largest(members, rank):
    """Return the rank-th largest value on each outcome, or NaN. A member is a value, and whether it is chosen."""
    if not 1 <= rank <= len(members):
        return np.nan
    kept = np.broadcast_arrays(*(np.where(chosen, value, -np.inf) for value, chosen in members))
    ranked = np.sort(kept, axis=0)[len(members) - round(rank)]
    return np.where(np.isfinite(ranked), ranked, np.nan)[()]


_ARITHMETIC = {
    "Surely": lambda event: bool(np.all(event)),
    "Add": lambda *operands: sum(operands),
    "Mul": lambda *operands: math.prod(operands),
    "Pow": np.power,
    "Power": lambda base, exponent: np.power(np.float64(base), exponent),
    "Inverse": lambda x: np.where(x == 0, 0, np.divide(1, x))[()],
    "Root": lambda x, q: np.power(x, 1 / q),
    "Min": lambda *operands: reduce(np.minimum, operands),
    "Max": lambda *operands: reduce(np.maximum, operands),
    "Both": lambda *parts: reduce(np.logical_and, parts, True),
    "Either": lambda *parts: reduce(np.logical_or, parts, False),
    "When": lambda *parts: np.where(*parts)[()],
    "Sum": lambda members: sum(np.where(chosen, value, 0.0)[()] for value, chosen in members),
    "Choose": lambda size, heads: math.comb(round(size), round(heads)) if min(size, heads) >= 0 else 1,
    "Largest": _largest,
    "Not": np.logical_not,
    "Abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "Log": np.log,
    "floor": np.floor,
    "ceiling": np.ceil,
}
"""The operation for every other kind of node. Indexing with [()] turns an array of no dimensions into a number."""


@cache
def two_draws_on_a_grid():
    """Return the exponentials and the weights of a space with two independent draws.

    Each draw is rounded to its mean within one of 160 cells. They reach far enough to show whether a mean is finite.
    """
    edges = 60 * np.linspace(0, 1, 161) ** 2
    masses = -np.diff(np.exp(-edges))
    centres = -np.diff((edges + 1) * np.exp(-edges)) / masses
    exponentials = np.array([axis.ravel() for axis in np.meshgrid(centres, centres)])
    weights = np.outer(masses, masses).ravel() / masses.sum() ** 2
    return exponentials, weights


@cache
def four_sobol_draws():
    """Return the exponentials and the weights of a space with four independent draws, at 2^15 Sobol points."""
    uniforms = stats.qmc.Sobol(4, seed=0).random_base2(15).T
    return -np.log(uniforms), np.full(2**15, 2.0**-15)


def draw(index, law=0):
    """Return the kernel's term for the draw with this index, from one of `LAWS`."""
    return terms.Draw(sp.Integer(law), sp.Integer(index))
