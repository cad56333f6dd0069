"""How a formula changes when the law is shifted by t.

The search uses this only to choose its objective. A mistake here can lose a counterexample, and cannot make one.
"""

import math
from functools import lru_cache, reduce
from itertools import zip_longest

import sympy as sp

from verify.claims import terms
from verify.claims.bodies import draws_in

Drift = tuple[sp.Expr, ...]
"""The coefficients of t, t², ... in the change of a formula. It is empty if the formula does not change."""

_STILL: Drift = ()
_WITH_THE_LAW: Drift = (sp.S.One,)
_HIGHEST_POWER = 4


@lru_cache(maxsize=4096)
def drift(expr: sp.Basic, locations: frozenset[sp.Symbol] = frozenset()) -> Drift | None:
    """None if the change is not seen to be a polynomial in t. `locations` are parameters that are shifted too.

    >>> drift(sp.Max(terms.mean, terms.Q) + terms.sd), drift(terms.mean**2), drift(terms.E(terms.X(1)) - terms.mean)
    ((1,), (2*mean, 1), ())
    """
    if expr in locations or _is_location(expr):
        return _WITH_THE_LAW
    if isinstance(expr, sp.Rel):
        return _STILL if drift(expr.lhs - expr.rhs, locations) == _STILL else None
    if (exponent := _exponent_of_log_mgf(expr)) is not None:
        inner = drift(exponent, locations)
        return None if inner is None or _is_random(inner) else inner
    drifts = [change for argument in expr.args if (change := drift(argument, locations)) is not None]
    if len(drifts) < len(expr.args):
        return None
    if isinstance(expr, terms.quantile):
        return _WITH_THE_LAW if drifts == [_STILL] else None
    if isinstance(expr, terms.OfLaw):
        return _STILL if _are_equal(drifts[0], _WITH_THE_LAW) else None
    return _combined(expr, drifts) if any(drifts) else _STILL


def _combined(expr: sp.Basic, drifts: list[Drift]) -> Drift | None:
    """The drift of an operation, from those of its arguments."""
    if expr.is_Add:
        return _trimmed([sp.Add(*column) for column in zip_longest(*drifts, fillvalue=sp.S.Zero)])
    if expr.is_Mul:
        return _of_product([(factor, *change) for factor, change in zip(expr.args, drifts, strict=True)])
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_POWER:
        return _of_product([(expr.base, *drifts[0])] * int(expr.exp))
    if isinstance(expr, sp.Min | sp.Max):
        return drifts[0] if all(_are_equal(drifts[0], other) for other in drifts[1:]) else None
    if isinstance(expr, terms.E):
        return _trimmed([_mean_of(coefficient) for coefficient in drifts[0]])
    if isinstance(expr, terms.Var):
        return None if _is_random(drifts[0]) else _STILL
    return None


def may_grow(expr: sp.Basic, locations: frozenset[sp.Symbol] = frozenset()) -> bool:
    """Whether a large shift may make the formula large, as it does `abs(mean)` and does not `F(1)`."""
    if (change := drift(expr, locations)) is not None:
        return change != _STILL
    if isinstance(expr, terms.P | terms.OfLaw):
        return isinstance(expr, terms.quantile)
    return any(may_grow(argument, locations) for argument in expr.args)


def _is_location(expr: sp.Basic) -> bool:
    return isinstance(expr, terms.X | terms.EmpiricalQuantile | terms.LawMean)


def _is_random(change: Drift) -> bool:
    return any(map(draws_in, change))


def _exponent_of_log_mgf(expr: sp.Basic) -> sp.Expr | None:
    """U, if the formula is log E exp(U)."""
    for wrapper in (sp.log, terms.E, sp.exp):
        if not isinstance(expr, wrapper):
            return None
        (expr,) = expr.args
    return expr


def _of_product(polynomials: list[tuple[sp.Expr, ...]]) -> Drift | None:
    """Each factor is given by all its coefficients, from the constant term up."""

    def times(first: tuple[sp.Expr, ...], second: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
        product = [sp.S.Zero] * (len(first) + len(second) - 1)
        for i, a in enumerate(first):
            for j, b in enumerate(second):
                product[i + j] += a * b
        return tuple(product)

    if sum(len(polynomial) - 1 for polynomial in polynomials) > _HIGHEST_POWER:
        return None
    return _trimmed(list(reduce(times, polynomials)[1:]))


def _mean_of(body: sp.Expr) -> sp.Expr:
    """E(body), with sums and constant factors taken outside, so that equal means are written alike."""
    if not draws_in(body):
        return body
    if isinstance(body, terms.S):
        return _mean_of(body.definition())
    if body.is_Add:
        return sp.Add(*map(_mean_of, body.args))
    random, constant = sp.sift(sp.Mul.make_args(body), lambda factor: bool(draws_in(factor)), binary=True)
    return sp.Mul(*constant) * _mean_of(sp.Mul(*random)) if constant else terms.E(body)


def _are_equal(first: Drift, second: Drift) -> bool:
    return all(_vanishes(a - b) for a, b in zip_longest(first, second, fillvalue=sp.S.Zero))


def _trimmed(coefficients: list[sp.Expr]) -> Drift:
    while coefficients and _vanishes(coefficients[-1]):
        coefficients.pop()
    return tuple(coefficients)


def _vanishes(expr: sp.Expr) -> bool:
    """Whether a rational function of some terms is 0 at one generic point. Expanding it could take too long."""
    generic: dict[sp.Basic, sp.Float] = {}

    def value(node: sp.Basic) -> sp.Expr:
        if node.is_Rational:
            return node
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational):
            return node.func(*map(value, node.args))
        return generic.setdefault(node, sp.Float(1 + math.sin(len(generic) + 1) ** 2, 60))

    summands = [value(summand) for summand in sp.Add.make_args(expr)]
    total, size = (abs(sp.N(each, 60)) for each in (sp.Add(*summands), sp.Add(*map(abs, summands))))
    return bool(total.is_finite and total <= 1e-40 * max(size, 1))
