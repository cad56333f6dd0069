"""Where a formula's divisors and the arguments of its logarithms are 0, and what its integral does there."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic.intervals import INF, ZERO, Range, around
from bounds.formulas.asymptotics import GROWTH
from bounds.formulas.program import Program, evaluate
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order.certified.general.factor import growth_of
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import Formula, LawFunction, quantile, replaced, s, u, v
from bounds.order.integrand.pointwise import Pointwise

_FLAT = fmpq(0)
_CLOSER = (0, 64, 2048)
"""A faint pole outweighs the other terms only very close to it. These many halvings of the distance are tried."""


class _Singular(NamedTuple):
    """A factor whose zeros are poles if the exponent is negative. That of a logarithm's argument is None."""

    factor: sp.Expr
    exponent: sp.Expr | None


@lru_cache(maxsize=1024)
def _candidates(expr: sp.Basic) -> tuple[_Singular, ...]:
    bases = [(node.base, node.exp) for node in expr.atoms(sp.Pow) if not (node.exp.is_Rational and node.exp > 0)]
    bases += [(node.args[0], None) for node in expr.atoms(sp.log)]
    singular = {_Singular(factor, exponent) for base, exponent in bases for factor in _factors(base)}
    return tuple(sorted(singular, key=lambda each: (sp.default_sort_key(each.factor), str(each.exponent))))


def _factors(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Parts with a draw in them, one of which is 0 wherever the whole is."""
    if not expr.has(u, v, s) or isinstance(expr, sp.exp | sp.cosh):
        return
    if expr.is_Mul or isinstance(expr, sp.Abs):
        for part in expr.args:
            yield from _factors(part)
    elif expr.is_Pow:
        yield from _factors(expr.base)
    else:
        yield expr


def singular_factors(law: Pointwise, formula: Formula) -> list[sp.Expr]:
    """The formula is bounded near any point at which none of these is 0, and the law's own functions are bounded."""

    def is_harmless(exponent: sp.Expr | None) -> bool:
        return exponent is not None and not exponent.has(u, v, s) and law.value(exponent, formula.constant) >= 0

    return list(dict.fromkeys(factor for factor, exponent in _candidates(formula.expr) if not is_harmless(exponent)))


def divisors(law: Pointwise, formula: Formula) -> list[sp.Expr]:
    """The factors that have a negative power, so that the formula has no value where one is 0."""
    return [
        factor
        for factor, exponent in _candidates(formula.expr)
        if exponent is not None and not exponent.has(u, v, s) and law.value(exponent, formula.constant) < 0
    ]


def range_of(law: Pointwise, formula: Formula, points: Range) -> Range:
    """The formula's range while each draw lies among these points."""
    variables = {"u": points, "v": points, "s": Range(ZERO, around(points.high - points.low).high)}
    return evaluate(formula.expr, lambda name: variables.get(name) or around(formula.constant(name)), law.ranges)


def may_vanish(law: Pointwise, factor: Formula) -> bool:
    """False if the factor is shown not to be 0 while the draws are apart and inside the support."""
    values = range_of(law, factor, law.extent)
    if values.low > 0 or values.high < 0:
        return False
    signs = tuple(bool(c > 0) - bool(c < 0) for c in factor.constants)
    return not _keeps_sign(factor.expr, signs, bool(law.extent.low >= 0))


@lru_cache(maxsize=1024)
def _keeps_sign(expr: sp.Expr, signs: tuple[int, ...], positive_draws: bool) -> bool:
    of_draws = [node for node in expr.atoms(LawFunction) if node.args[0] in (u, v) and not isinstance(node, quantile)]
    positive = [*of_draws, *((u, v) if positive_draws else ())]
    known = {node: sp.Dummy(positive=True) for node in positive}
    constants = {c: signs[int(c.name[1:])] for c in expr.free_symbols - {u, v, s}}
    known |= {c: sign * sp.Dummy(positive=True) for c, sign in constants.items() if sign}
    signed = replaced(expr, known)
    return bool(signed.is_positive or signed.is_negative)


def interior_poles(law: Pointwise, formula: Formula) -> list[Real]:
    """Where a formula in u may be unbounded, inside the support. Raises `NotShown` if a point may be missed."""
    poles: list[Real] = []
    for factor in singular_factors(law, formula):
        if not may_vanish(law, formula.of(factor)):
            continue
        for root in Crossings(formula, law).solve(factor, ZERO):
            is_inside = root > law.extent.low and root < law.extent.high
            is_known = any(arb(root).overlaps(arb(pole)) for pole in poles)
            if is_inside and not is_known and _may_be_zero(range_of(law, formula.of(factor), around(root))):
                poles.append(root)
    return poles


def _may_be_zero(values: Range) -> bool:
    return not (values.low > 0 or values.high < 0)


def integral_beside(law: Pointwise, formula: Formula, pole: Real, side: int, reach: arb, order: fmpq = _FLAT) -> arb:
    """The integral of a formula in u, times the distance to this `order`, over `reach` on one side of a pole.

    The pole must be a simple zero of a factor, and is then shown to lie within `reach`/2 of `pole`. By the mean value
    theorem that factor is a slope times the distance from it. Raises `growth.Diverges` or `NotShown`.
    """
    near = arb(pole) + arb(0, 2 * reach)

    def value(expr: sp.Expr, at: Real) -> Real:
        return law.value(expr, lambda name: at if name == "u" else formula.constant(name))

    vanishing = [
        factor
        for factor in singular_factors(law, formula)
        if _may_be_zero(range_of(law, formula.of(factor), around(near)))
    ]
    if len(vanishing) > 1 and not all(value(factor, pole) == 0 for factor in vanishing):
        raise NotShown("two factors may vanish at different points")
    slopes, names = {}, {}
    for index, factor in enumerate(vanishing):
        before, after = (value(factor, arb(pole) + step * reach / 2) for step in (-1, 1))
        slope = value(_derivative(factor), near)
        if not (before * after < 0 and (slope > 0 or slope < 0)):
            raise NotShown(f"{factor} was not shown to have a simple zero")
        names[factor] = symbol = sp.Symbol(f"factor{index}", real=True)
        names[-factor] = -symbol
        slopes[symbol.name] = side * slope
    return _near_zero(law, formula.of(replaced(formula.expr, names)), {"u": near}, slopes, reach, order)


def sign_at_ties(law: Pointwise, formula: Formula, lower: arb, reach: arb) -> int:
    """The sign of a formula's integral over small spacings, if that is infinite for each u in `lower`; else 0."""
    if s not in singular_factors(law, formula):
        return 0
    try:
        _near_zero(law, formula, {"u": lower, "v": lower + arb(0, reach)}, {"s": arb(1)}, reach)
    except asymptotics.Diverges as infinite:
        return infinite.sign
    except NotShown:
        pass
    return 0


def _near_zero(
    law: Pointwise,
    formula: Formula,
    balls: Mapping[str, arb],
    slopes: Mapping[str, Real],
    reach: arb,
    order: fmpq = _FLAT,
) -> arb:
    """The integral of w^order times a formula, up to `reach`. A variable is in its ball, or is its slope times w."""

    def integral(length: arb) -> arb:
        w = GROWTH["div"](length * asymptotics.START, asymptotics.T)
        variables: dict[str, Any] = {**balls, **{name: GROWTH["mul"](w, slope) for name, slope in slopes.items()}}
        values = evaluate(
            formula.expr, lambda name: variables[name] if name in variables else formula.constant(name), growth_of(law)
        )
        return asymptotics.at_start(asymptotics.integral(GROWTH["mul"](GROWTH["pow"](w, order + 1), values)))

    for halvings in _CLOSER:
        with suppress(NotShown):
            area = integral(reach * arb((1, -halvings)))
            if not halvings and area < INF:
                return area
    raise NotShown("the integral next to a pole was not bounded")


@lru_cache(maxsize=256)
def _derivative(factor: sp.Expr) -> sp.Expr:
    slope = factor.diff(u).replace(sp.sign, lambda inner: inner / sp.Abs(inner))
    if factor.has(sp.Min, sp.Max) or slope.has(sp.Derivative, sp.Subs) or not Program([slope]).operations <= _KNOWN:
        raise NotShown(f"the slope of {factor} is not known")
    return slope


_KNOWN = {*GROWTH, "F", "survival", "H", "f", "h"}
