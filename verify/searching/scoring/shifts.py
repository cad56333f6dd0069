"""How a formula changes when the law is shifted by t, so that every draw X becomes X + t.

The mean, a quantile and an order statistic each gain t. A spacing between order statistics, a variance and the standard
deviation sd do not change. From those, the change of a whole formula is worked out by recursion on its tree, as a
polynomial in t, where it is one: mean² gains 2·mean·t + t².

The search uses this only to choose its objective. A mistake here, or a poor constant, can lose a counterexample, and
cannot make one.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import zip_longest
from typing import TypeAlias

import sympy as sp

from verify.claims import terms
from verify.claims.bodies import draws_in

Change: TypeAlias = tuple[sp.Expr, ...]
"""The coefficients of t, t², ... in what a formula gains. The last is not 0, so their number is the degree."""

_Polynomial: TypeAlias = tuple[sp.Expr, ...]
"""The coefficients of 1, t, t², ... in a shifted formula: the formula itself, and then its `Change`."""

UNCHANGED: Change = ()
_GAINS_T: Change = (sp.S.One,)

_HIGHEST_DEGREE = 4
"""A change of higher degree is not worked out."""

_TEST_DIGITS, _TEST_TOLERANCE = 60, 1e-40
"""The precision at which `_is_zero` evaluates a formula, and the relative size that it takes for 0."""


@lru_cache(maxsize=4096)
def change_under_shift(expr: sp.Basic, locations: frozenset[sp.Symbol] = frozenset()) -> Change | None:
    """Return what the formula gains from a shift by t, or None if that is not seen to be a polynomial in t.

    `locations` are free parameters that are shifted along with the law.

    >>> change_under_shift(sp.Max(terms.mean, terms.Q) + terms.sd)
    (1,)
    >>> change_under_shift(terms.mean**2)
    (2*mean, 1)
    >>> change_under_shift(terms.E(terms.X(1)) - terms.mean)
    ()
    """
    if expr in locations or isinstance(expr, terms.X | terms.EmpiricalQuantile | terms.LawMean):
        return _GAINS_T
    if isinstance(expr, sp.Rel):  # an event is the same if its two sides move together
        return UNCHANGED if change_under_shift(expr.lhs - expr.rhs, locations) == UNCHANGED else None
    exponent = _exponent_of_log_mgf(expr)
    if exponent is not None:  # log E exp(U + c) = c + log E exp(U), for a c that is not random
        change = change_under_shift(exponent, locations)
        return None if change is None or _is_random(change) else change

    changes = []
    for argument in expr.args:
        change = change_under_shift(argument, locations)
        if change is None:
            return None
        changes.append(change)
    if isinstance(expr, terms.quantile):
        return _GAINS_T if changes == [UNCHANGED] else None
    if isinstance(expr, terms.OfLaw):  # the CDF F(x), density f(x) and hazard h(x) stay if x moves with the law
        (change_of_x,) = changes
        return UNCHANGED if _are_equal(change_of_x, _GAINS_T) else None
    if all(change == UNCHANGED for change in changes):
        return UNCHANGED
    return _change_of_operation(expr, changes)


def may_grow(expr: sp.Basic, locations: frozenset[sp.Symbol] = frozenset()) -> bool:
    """Whether a large shift may make the formula large, as it does abs(mean) and does not F(1)."""
    change = change_under_shift(expr, locations)
    if change is not None:
        return change != UNCHANGED
    if isinstance(expr, terms.quantile):
        return True
    if isinstance(expr, terms.P | terms.OfLaw):
        return False
    return any(may_grow(argument, locations) for argument in expr.args)


def _change_of_operation(expr: sp.Basic, changes: list[Change]) -> Change | None:
    """Return the change of an operation from the changes of its arguments, or None if there is no rule for it."""
    first, *others = changes
    if expr.is_Add:
        return _trimmed([sp.Add(*coefficients) for coefficients in zip_longest(*changes, fillvalue=sp.S.Zero)])
    if expr.is_Mul:
        return _change_of_product([(factor, *change) for factor, change in zip(expr.args, changes, strict=True)])
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_DEGREE:
        shifted_base = (expr.base, *first)
        return _change_of_product([shifted_base] * int(expr.exp))
    if isinstance(expr, sp.Min | sp.Max):
        return first if all(_are_equal(first, other) for other in others) else None
    if isinstance(expr, terms.E):
        return _trimmed([_mean_of(coefficient) for coefficient in first])
    if isinstance(expr, terms.Var):
        return None if _is_random(first) else UNCHANGED
    return None


def _change_of_product(factors: Sequence[_Polynomial]) -> Change | None:
    """Return the change of a product of shifted factors, or None if its degree is too high."""
    degree = sum(len(factor) - 1 for factor in factors)
    if degree > _HIGHEST_DEGREE:
        return None
    _unshifted, *change = reduce(_multiply, factors)
    return _trimmed(change)


def _multiply(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    product = [sp.S.Zero] * (len(first) + len(second) - 1)
    for first_power, first_coefficient in enumerate(first):
        for second_power, second_coefficient in enumerate(second):
            product[first_power + second_power] += first_coefficient * second_coefficient
    return tuple(product)


def _exponent_of_log_mgf(expr: sp.Basic) -> sp.Expr | None:
    """Return U if the formula is log E exp(U), and else None."""
    for wrapper in (sp.log, terms.E, sp.exp):
        if not isinstance(expr, wrapper):
            return None
        (expr,) = expr.args
    return expr


def _mean_of(body: sp.Expr) -> sp.Expr:
    """Return E(body), with sums and constant factors taken outside, so that equal means are written alike."""
    if not draws_in(body):
        return body
    if isinstance(body, terms.S):
        return _mean_of(body.definition())
    if body.is_Add:
        return sp.Add(*map(_mean_of, body.args))
    random, constant = sp.sift(sp.Mul.make_args(body), lambda factor: bool(draws_in(factor)), binary=True)
    return sp.Mul(*constant) * _mean_of(sp.Mul(*random)) if constant else terms.E(body)


def _is_random(change: Change) -> bool:
    return any(map(draws_in, change))


def _are_equal(first: Change, second: Change) -> bool:
    return all(_is_zero(a - b) for a, b in zip_longest(first, second, fillvalue=sp.S.Zero))


def _trimmed(coefficients: list[sp.Expr]) -> Change:
    """Drop the highest coefficients for as long as they are 0."""
    while coefficients and _is_zero(coefficients[-1]):
        coefficients.pop()
    return tuple(coefficients)


def _is_zero(expr: sp.Expr) -> bool:
    """Whether a formula in sums, products and rational powers of some terms seems to be 0 for all their values.

    Expanding it could take too long. So this is an identity test by evaluation: each distinct term gets an arbitrary
    value, and a formula that is not always 0 is very unlikely to be 0 just there.
    """
    values: dict[sp.Basic, sp.Float] = {}

    def evaluated(node: sp.Basic) -> sp.Expr:
        if node.is_Rational:
            return node
        is_arithmetic = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational)
        if is_arithmetic:
            return node.func(*map(evaluated, node.args))
        if node not in values:
            values[node] = sp.Float(1 + math.sin(len(values) + 1) ** 2, _TEST_DIGITS)
        return values[node]

    summands = [evaluated(summand) for summand in sp.Add.make_args(expr)]
    total = abs(sp.N(sp.Add(*summands), _TEST_DIGITS))
    size = abs(sp.N(sp.Add(*map(abs, summands)), _TEST_DIGITS))
    return bool(total.is_finite and total <= _TEST_TOLERANCE * max(size, 1))
