"""Where a formula may be unbounded, and what its integral does there.

Apart from the law's own functions, a formula can be unbounded near a finite point only where a divisor or the argument
of a logarithm is 0. Those are its *singular factors*, and a zero of one is called a pole here, whatever its order.

A pole is often known only as a ball, such as the mean in 1/|X - mean|. It can then be handled only if it is a simple
zero of its factor. By the mean value theorem, that factor is a slope times the distance w from the true pole, and a
ball holds the slope. So the formula becomes an asymptotic series in 1/w, whose integral `bounds.formulas.asymptotics`
encloses or shows to be infinite, without the pole's exact place.

Formulas are in two neighbouring order statistics u < v, called the draws, and their spacing s = v - u (see
`bounds.order.integrand.formula`). The law may be in balls or in floats, and results are rigorous if it is in balls.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas import asymptotics
from bounds.formulas.arithmetic.intervals import INF, ZERO, Range, around
from bounds.formulas.asymptotics import GROWTH
from bounds.formulas.program import Program, evaluate
from bounds.order.certified.general.ends import series_arithmetic
from bounds.order.integrand.crossings import Crossings
from bounds.order.integrand.formula import (
    Formula,
    LawFunction,
    argument_of,
    constant_index,
    quantile,
    replaced,
    s,
    u,
    v,
)
from bounds.order.integrand.pointwise import Pointwise

_ORDER_ZERO = fmpq(0)

_HALVINGS = (64, 2048)
"""A faint pole outweighs the other terms only very close to it, so a divergence is also sought after this many halvings
of the distance. They bear on whether one is found, and not on whether one that is found is real."""

_EVALUABLE = {*GROWTH, "F", "survival", "H", "f", "h"}
"""The operations that the slope of a singular factor may use."""


class _Candidate(NamedTuple):
    """A factor of the base of a power, or of the argument of a logarithm."""

    factor: sp.Expr
    exponent: sp.Expr | None
    """The exponent of the power, or None for a logarithm."""


@lru_cache(maxsize=1024)
def _candidates(expr: sp.Basic) -> tuple[_Candidate, ...]:
    """The factors that may be singular, as far as can be seen without the values of the constants."""
    candidates = set()
    for power in expr.atoms(sp.Pow):
        if not (power.exp.is_Rational and power.exp > 0):
            candidates |= {_Candidate(factor, power.exp) for factor in _factors(power.base)}
    for logarithm in expr.atoms(sp.log):
        candidates |= {_Candidate(factor, None) for factor in _factors(argument_of(logarithm))}
    return tuple(
        sorted(candidates, key=lambda candidate: (sp.default_sort_key(candidate.factor), str(candidate.exponent)))
    )


def _factors(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Parts of an expression that have a draw in them. Wherever the whole is 0, one of them is."""
    if not expr.has(u, v, s) or isinstance(expr, sp.exp | sp.cosh):
        return
    if expr.is_Mul or isinstance(expr, sp.Abs):
        for part in expr.args:
            yield from _factors(part)
    elif expr.is_Pow:
        yield from _factors(expr.base)
    else:
        yield expr


def _constant_exponent(law: Pointwise, formula: Formula, candidate: _Candidate) -> Real:
    """The value of a candidate's exponent. For a logarithm, or one that varies, it is NaN, which fails every test."""
    exponent = candidate.exponent
    if exponent is None or exponent.has(u, v, s):
        return arb.nan()
    return law.value(exponent, formula.constant)


def singular_factors(law: Pointwise, formula: Formula) -> list[sp.Expr]:
    """The factors at whose zeros the formula may be unbounded.

    It is bounded near any point at which none of them is 0, and the law's own functions are bounded.
    """
    singular = (
        candidate.factor
        for candidate in _candidates(formula.expr)
        if not _constant_exponent(law, formula, candidate) >= 0
    )
    return list(dict.fromkeys(singular))


def divisors(law: Pointwise, formula: Formula) -> list[sp.Expr]:
    """The factors that are known to have a negative power, so that the formula has no value where one is 0."""
    candidates = _candidates(formula.expr)
    return [candidate.factor for candidate in candidates if _constant_exponent(law, formula, candidate) < 0]


def range_of(law: Pointwise, formula: Formula, points: Range) -> Range:
    """The formula's range while each draw lies among these points."""
    spacings = Range(ZERO, around(points.high - points.low).high)
    return law.range_with(formula, {"u": points, "v": points, "s": spacings})


def may_vanish(law: Pointwise, factor: Formula) -> bool:
    """False if the factor is shown not to be 0 while the draws are apart and inside the support."""
    if not _may_be_zero(range_of(law, factor, law.extent)):
        return False
    signs = tuple(map(_known_sign, factor.constants))
    return not _keeps_sign(factor.expr, signs, positive_draws=bool(law.extent.low >= 0))


def _may_be_zero(values: Range) -> bool:
    return not (values.low > 0 or values.high < 0)


def _known_sign(number: Real) -> int:
    """1 or -1, or 0 if the number is not shown to have either sign."""
    if number > 0:
        return 1
    return -1 if number < 0 else 0


@lru_cache(maxsize=1024)
def _keeps_sign(expr: sp.Expr, signs: tuple[int, ...], positive_draws: bool) -> bool:
    """Whether SymPy shows an expression to have one strict sign, given the `signs` of its constants.

    The law's functions of a draw, other than the quantile, are taken to be positive, although f and h may be 0 inside
    the support. In balls, such a zero leaves the formula's range unbounded near it. In floats, the callers first ask
    `floats.general.singularities.may_meet_pole_of_law`.
    """
    positive = [
        call for call in expr.atoms(LawFunction) if argument_of(call) in (u, v) and not isinstance(call, quantile)
    ]
    if positive_draws:
        positive += [u, v]
    stand_ins = {part: sp.Dummy(positive=True) for part in positive}
    for constant in expr.free_symbols - {u, v, s}:
        sign = signs[constant_index(constant.name)]
        if sign:
            stand_ins[constant] = sign * sp.Dummy(positive=True)
    with_signs = replaced(expr, stand_ins)
    return bool(with_signs.is_positive or with_signs.is_negative)


def interior_poles(law: Pointwise, formula: Formula) -> list[Real]:
    """Where inside the support a formula in u may be unbounded. Raises `NotShown` if a factor cannot be solved.

    Poles that come from the law's own density or hazard may be left out (see `_keeps_sign`).
    """
    poles: list[Real] = []
    for factor in singular_factors(law, formula):
        if not may_vanish(law, formula.of(factor)):
            continue
        for root in Crossings(formula, law).solve(factor, ZERO):
            is_inside = root > law.extent.low and root < law.extent.high
            is_listed = any(arb(root).overlaps(arb(pole)) for pole in poles)
            # The solver may return points that are not roots.
            if is_inside and not is_listed and _may_be_zero(range_of(law, formula.of(factor), around(root))):
                poles.append(root)
    return poles


def integral_beside(
    law: Pointwise, formula: Formula, pole: Real, side: int, reach: arb, order: fmpq = _ORDER_ZERO
) -> arb:
    """The integral of a formula in u times w^order, where w runs from 0 to `reach` and is the distance from a pole.

    `side` is 1 for the right of the pole, and -1 for the left. Each factor that may vanish nearby is first shown to
    have one simple zero, within `reach`/2 of `pole`. Raises `asymptotics.Diverges` if the integral is infinite, and
    `NotShown` if it was neither bounded nor shown to be infinite.
    """
    # The true zero is within reach/2 of `pole`, so this ball holds every point within `reach` of that zero.
    nearby = arb(pole) + arb(0, 2 * reach)

    def value(expr: sp.Expr, at: Real) -> Real:
        return law.value(expr, formula.lookup_with({"u": at}))

    vanishing = [
        factor
        for factor in singular_factors(law, formula)
        if _may_be_zero(range_of(law, formula.of(factor), around(nearby)))
    ]
    # All the factors are written in one distance w, which is right only if they have the very same zero.
    if len(vanishing) > 1 and not all(value(factor, pole) == 0 for factor in vanishing):
        raise NotShown("two factors may vanish at different points")

    symbols: dict[sp.Expr, sp.Expr] = {}
    slopes: dict[str, Real] = {}
    for index, factor in enumerate(vanishing):
        # A change of sign gives a zero, and a slope of one sign makes it simple and the only one nearby.
        before, after = (value(factor, arb(pole) + direction * reach / 2) for direction in (-1, 1))
        slope = value(_derivative(factor), nearby)
        changes_sign = before * after < 0
        is_monotone = slope > 0 or slope < 0
        if not (changes_sign and is_monotone):
            raise NotShown(f"{factor} was not shown to have a simple zero")
        # At the zero plus side·w, the factor is side·w times its derivative at some point of `nearby`. So it becomes a
        # variable of its own, and any u that is left in the formula is only confined to `nearby`.
        symbol = sp.Symbol(f"factor{index}", real=True)
        symbols[factor] = symbol
        symbols[-factor] = -symbol
        slopes[symbol.name] = side * slope
    return _integral_from_zero(law, formula.of(replaced(formula.expr, symbols)), {"u": nearby}, slopes, reach, order)


def sign_of_divergence_at_ties(law: Pointwise, formula: Formula, lower: arb, reach: arb) -> int:
    """The sign of a formula's integral over spacings up to `reach`, if that is infinite for each u in `lower`.

    It is 0 if that was not shown.
    """
    if s not in singular_factors(law, formula):
        return 0
    try:
        _integral_from_zero(law, formula, {"u": lower, "v": lower + arb(0, reach)}, {"s": arb(1)}, reach)
    except asymptotics.Diverges as infinite:
        return infinite.sign
    except NotShown:
        pass
    return 0


def _integral_from_zero(
    law: Pointwise,
    formula: Formula,
    balls: Mapping[str, arb],
    slopes: Mapping[str, Real],
    reach: arb,
    order: fmpq = _ORDER_ZERO,
) -> arb:
    """The integral of w^order times a formula, for w from 0 to `reach`. Raises `Diverges` or `NotShown`.

    Each variable of the formula either stays in its entry of `balls`, or is w times its entry of `slopes`.
    """

    def integral_up_to(length: arb) -> arb:
        # `GROWTH` is the arithmetic of series in a variable t (`T`), which runs from `START` to infinity. So w runs
        # from `length` down to 0. `integral` goes from t to infinity, and `at_start` puts t = `START`.
        w = GROWTH["div"](length * asymptotics.START, asymptotics.T)
        multiples_of_w = {name: GROWTH["mul"](w, slope) for name, slope in slopes.items()}
        values = evaluate(formula.expr, formula.lookup_with({**balls, **multiples_of_w}), series_arithmetic(law))
        # Series are integrated over log t, and |dw| = w·d(log t).
        return asymptotics.at_start(asymptotics.integral(GROWTH["mul"](GROWTH["pow"](w, order + 1), values)))

    with suppress(NotShown):
        integral = integral_up_to(reach)
        if integral < INF:
            return integral
    for halvings in _HALVINGS:
        with suppress(NotShown):
            integral_up_to(reach * arb((1, -halvings)))  # only for the `Diverges` that it may raise
    raise NotShown("the integral next to a pole was not bounded")


@lru_cache(maxsize=256)
def _derivative(factor: sp.Expr) -> sp.Expr:
    """The derivative in u, as a formula that can be evaluated in balls. Raises `NotShown` if there is none."""
    slope = factor.diff(u).replace(sp.sign, lambda inner: inner / sp.Abs(inner))
    has_formula = not factor.has(sp.Min, sp.Max) and not slope.has(sp.Derivative, sp.Subs)
    if not (has_formula and Program([slope]).operations <= _EVALUABLE):
        raise NotShown(f"the slope of {factor} is not known")
    return slope
