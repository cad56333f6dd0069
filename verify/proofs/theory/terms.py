"""The vocabulary of the proofs: probability, finite sums, derivatives, and a law with its sample. This file is trusted.

A class here is a primitive term or predicate. Its docstring gives its meaning, of which the rules in `rules.py` must be
true. A name made by `define` only abbreviates other terms, and the kernel can unfold it.

Every law here has a density, and a support with no upper end. The laws are numbered, so that a term can say which it is
about: the symbol `law` in a claim about one law, and i for arm i of a bandit. Each law has an endless sequence of
independent draws. Outcomes on which two draws tie, or one falls outside the support, have probability 0 and are left
out.

For the law `law`, with distribution function F and a sample of size n, there is the short notation:

    H(x)   the cumulative hazard, -log(1 - F(x))       X(k)   the k-th largest draw
    h(x)   the hazard rate                             S(k)   the spacing X(k) - X(k + 1)
    R(t)   the inverse of H                            Y(k)   H(X(k)), the k-th largest of n standard exponentials
    Q      the quantile at the level tau               Z(k)   k·(Y(k) - Y(k + 1)), a standard exponential
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy import Abs, exp, log

from bounds.symbols import L, n, tau
from verify.proofs.formulas import (
    OUTCOME,
    Both,
    Each,
    Equal,
    Field,
    Fn,
    ForAll,
    Formula,
    FormulaLike,
    If,
    Less,
    Log,
    Not,
    Predicate,
    Term,
    TermLike,
    formal,
    variables,
)
from verify.proofs.theory.names import Name, define

# The symbols in which rules and lemmas are stated. None assumes a sign, so each can be quantified over.
a, c, d, e, p, r, t, u, v, w, x, y, z = sp.symbols("a c d e p r t u v w x y z", real=True)
delta, eta, theta = sp.symbols("delta eta theta", real=True)
i, j, l = sp.symbols("i j l", integer=True)
first, last = sp.symbols("i_0 i_1", integer=True)  # the ends of a range of indices
law, size = sp.symbols("law N", integer=True)  # the number of a law, and the size of a sample


# Logic


def for_all(*symbols_and_formula: sp.Symbol | FormulaLike) -> Formula:
    """Return "for all x, y, …: A", given the symbols and then the formula, as in `for_all(x, y, A)`."""
    *symbols, body = symbols_and_formula
    formula = formal(body)
    for symbol in reversed(symbols):
        formula = ForAll(Fn(symbol, formula))
    return formula


def exists(*symbols_and_formula: sp.Symbol | FormulaLike) -> Formula:
    """Return "for some x, y, …: A", which is written as "not (for all x, y, …: not A)"."""
    *symbols, body = symbols_and_formula
    return Not(for_all(*symbols, Not(body)))


def iff(one: FormulaLike, other: FormulaLike) -> Formula:
    """Return the equivalence of two formulas."""
    return If(one, other) & If(other, one)


def between(low: TermLike, value: TermLike, high: TermLike) -> Formula:
    """Return the formula low ≤ value ≤ high."""
    return Both(sp.Le(low, value, evaluate=False), sp.Le(value, high, evaluate=False))


# Probability


class P(Term):
    """The probability of an event."""

    binds_outcome = True
    event = Field[Formula](0)


class E(Term):
    """The mean of a term, if that is `Integrable`.

    Otherwise it is taken to be 1. No rule speaks of that value, but it makes the mean of a positive term positive in
    either case.
    """

    binds_outcome = True
    integrand = Field[sp.Expr](0)

    @classmethod
    def eval(cls, integrand: sp.Expr) -> sp.Expr | None:
        """A term that is not random is its own mean."""
        return None if OUTCOME in variables(integrand) else integrand

    def _eval_is_positive(self) -> bool | None:
        return self.integrand.is_positive or None


class Integrable(Predicate):
    """The absolute value of a term has a finite mean. For a term that is not random, this is simply true."""

    binds_outcome = True
    integrand = Field[sp.Expr](0)

    def __new__(cls, integrand: TermLike) -> Formula:
        is_random = OUTCOME in variables(formal(integrand))
        return super().__new__(cls, integrand) if is_random else Both()


class Independent(Predicate):
    """Independent(U, V): the two random variables are independent."""

    binds_outcome = True


class Exponential(Predicate):
    """Exponential(U): the random variable has the density exp(-z) on [0, ∞)."""

    binds_outcome = True


# Finite families


def family_of(index: sp.Symbol, value: TermLike, low: TermLike, high: TermLike, condition: FormulaLike = True) -> Each:
    """Return the family of the values at those integers `index` from `low` to `high` that meet the condition."""
    return Each(Fn(index, value), Fn(index, condition), formal(low), formal(high))


class Sum(Term):
    """The sum of a finite family, which is 0 if the family is empty."""

    family = Field[Each](0)

    def _eval_is_integer(self) -> bool | None:
        return self.family.value.body.is_integer or None


class Largest(Term):
    """The member of a finite family that has some rank. The largest has the rank 1."""

    family = Field[Each](0)
    rank = Field[sp.Expr](1)


class Choose(Term):
    """Choose(N, j) is the binomial coefficient."""

    is_nonnegative = True


def sum_over(index: sp.Symbol, value: TermLike, low: TermLike, high: TermLike, condition: FormulaLike = True) -> Sum:
    """Return the sum of the values at those integers `index` from `low` to `high` that meet the condition."""
    return Sum(family_of(index, value, low, high, condition))


def count(index: sp.Symbol, condition: FormulaLike, low: TermLike, high: TermLike) -> Sum:
    """Return the number of integers `index` from `low` to `high` that meet the condition."""
    return sum_over(index, 1, low, high, condition)


Binomial = define("Binomial", (size, j, p), Choose(size, j) * exp(j * log(p) + (size - j) * log(1 - p)))
"""Binomial(N, j, p) is the probability of j heads in N tosses of a coin that shows heads with probability 0 < p < 1."""


def divergence(observed: TermLike, expected: TermLike) -> sp.Expr:
    """Return the Kullback-Leibler divergence KL(observed ‖ expected) of two coins with these probabilities of heads."""
    heads = observed * (Log(formal(observed)) - Log(formal(expected)))
    tails = (1 - observed) * (Log(formal(1 - observed)) - Log(formal(1 - expected)))
    return heads + tails


# Analysis


class Smooth(Predicate):
    """A function is continuous at a point, and has a derivative from the right there."""

    function = Field[Fn](0)
    point = Field[sp.Expr](1)


class Slope(Term):
    """The derivative from the right of a function at a point, if it is `Smooth` there."""

    function = Field[Fn](0)
    point = Field[sp.Expr](1)


def has_slope(function: Fn, at: TermLike, slope: TermLike) -> Formula:
    """Return the formula that says a function is `Smooth` at a point, with this derivative from the right."""
    return Smooth(function, at) & Equal(Slope(function, at), slope)


def derivative_definition(function: Fn, at: TermLike, slope: TermLike, side: FormulaLike = True) -> Formula:
    """Return the ε-δ definition of "the function has this derivative at this point", with η in the place of ε.

    `side` is a condition on the nearby point y. With `y >= at`, this defines the derivative from the right.
    """
    is_close_to_tangent = Abs(function(y) - function(at) - slope * (y - at)) <= eta * Abs(y - at)
    within_delta = for_all(y, If(Less(Abs(y - at), delta) & side, is_close_to_tangent))
    return for_all(eta, If(eta > 0, exists(delta, Less(0, delta) & within_delta)))


# A law, and its sample


class OfALaw(Term):
    """One of the functions that describe a law, at some argument."""

    law = Field[sp.Expr](0)
    argument = Field[sp.Expr](1)


class Cumulative(OfALaw):
    """The cumulative hazard H(x) = -log(1 - F(x))."""


class Hazard(OfALaw):
    """The hazard rate h(x) = f(x)/(1 - F(x)), where f is the density. At a jump it is the limit from the right."""


class Transform(OfALaw):
    """The paper's R(t): the quantile at the level 1 - exp(-t), and at t = 0 the least value of the support."""


class Draw(Term):
    """Draw(law, i) is the i-th of the independent draws from a law."""

    is_random = True


class Standard(Term):
    """Standard(law, N, j) is Y_(j): the cumulative hazard at the j-th largest of N draws, and 0 for j = N + 1."""

    is_random = True


class Step(Term):
    """Step(law, N, j) is j·(Y_(j) - Y_(j+1)), the j-th of the exponentials in Rényi's representation."""

    is_random = True


Order = define("Order", (law, size, j), Largest(family_of(l, Draw(law, l), 1, size), j))
"""Order(law, N, j) is X_(j), the j-th largest of the first N draws."""

Spacing = define("Spacing", (law, size, j), Order(law, size, j) - Order(law, size, j + 1))
"""Spacing(law, N, j) is X_(j) - X_(j+1)."""


class Position(NamedTuple):
    """The arguments of an `Order`, a `Spacing`, a `Standard` or a `Step`: a rank in a sample from a law."""

    law: sp.Expr
    size: sp.Expr
    rank: sp.Expr


def position_of(statistic: Term) -> Position:
    """Return the arguments of an `Order`, a `Spacing`, a `Standard` or a `Step`, by name."""
    return Position(*statistic.args)


def _of_the_law(name: Name, *sample_size: sp.Symbol) -> Callable[[TermLike], sp.Expr]:
    """Return a name as a function of its last argument alone, for the law `law` and for any size that is given."""
    return lambda argument: name(law, *sample_size, formal(argument))


H = _of_the_law(Cumulative)
h = _of_the_law(Hazard)
R = _of_the_law(Transform)
X = _of_the_law(Order, n)
S = _of_the_law(Spacing, n)
Y = _of_the_law(Standard, n)
Z = _of_the_law(Step, n)

H_at_Q = formal(-log(1 - tau))
"""The cumulative hazard at the quantile Q, which is the same for every law."""

Q = R(H_at_Q)


def density(at: TermLike) -> sp.Expr:
    """Return the density of the law at a point."""
    return h(at) * exp(-H(at))


# The assumptions of Zhang and Ong's paper, and its bias constant b

Assumption1 = define(
    "Assumption1",
    (law, L),
    Both(
        Equal(R(0), 0),
        for_all(x, If(x <= 0, Equal(H(x), 0))),
        for_all(x, If(x >= 0, has_slope(Fn(y, H(y)), x, h(x)) & (h(x) >= L))),
        for_all(x, y, If(between(0, x, y), h(x) <= h(y))),
    ),
)
"""The support is [0, ∞), and the hazard never falls and is at least L. L need not be the greatest lower bound."""

Assumption2 = define(
    "Assumption2", (law,), for_all(x, If(x > 0, exists(d, derivative_definition(Fn(z, density(z)), x, d))))
)
"""The density is differentiable on (0, ∞). The paper also asks for a continuous derivative, which is not needed."""

_is_rank_of_quantile = between(1, j, size * (1 - tau)) & (size * (1 - tau) < j + 1)  # j = ⌊N(1 - τ)⌋, and j ≥ 1
_scaled_bias = size * Abs(E(Order(law, size, j)) - Q)

Bounds = define("Bounds", (law, tau, c), for_all(size, j, If(_is_rank_of_quantile, _scaled_bias <= c)))
"""c is at least N times the bias of the empirical quantile, for every N at which that is defined.

The empirical quantile is the ⌊N(1 - τ)⌋-th largest of N draws. The least such c is b.
"""
