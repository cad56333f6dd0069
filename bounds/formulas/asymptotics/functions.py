"""`GROWTH`, the arithmetic in which a formula is evaluated on series: powers, exp, log and the other functions.

A series (`bounds.formulas.asymptotics.series`) encloses a function of t at every t >= `START` = 16, as a sum of terms.
A term is a ball (an interval of Arb) times a function that lies between two scales, `low` and `high`. The ball stands
for any function of t that stays inside it, so its value may vary with t. A scale is a positive function
t**power · log(t)**logs · exp(the sum of rate·inner), such as t²·exp(-3t). Its exponents are rational, and its field
`exps` maps each inner, which is itself a scale that grows, to its rate.

Each rule here takes enclosures of its operands, and encloses its result by the identity or inequality in its docstring.
What cannot be shown raises `NotShown`. The rules use these:

    collapsed   encloses a whole series in one term, or raises
    bounded     encloses it in one ball, or gives None
    sign        is 1 or -1 if that one term keeps that sign, and else 0
    trend       guesses whether a scale grows (1), decays (-1) or is constant (0), and only chooses what to try
"""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from flint import arb, fmpq

from bounds.balls import Real, exact, fractions_around, up_to
from bounds.errors import NotShown
from bounds.formulas.arithmetic.intervals import ABOVE_HALF_PI, RANGES, around
from bounds.formulas.arithmetic.operations import BALL, Arithmetic
from bounds.formulas.asymptotics.scales import CONSTANT, LOG, START, Scale, trend, value_at_start
from bounds.formulas.asymptotics.series import (
    Series,
    Term,
    add,
    bounded,
    coefficient_reciprocal,
    collapsed,
    gathered,
    maximum_if_falling,
    multiply,
    ratio,
    series_of,
    sign,
    times,
)

_UNIT_INTERVAL = arb(0).union(arb(1))

_MAX_EXPANDED_POWER = 4
"""A whole power up to this is multiplied out, and a higher one is taken of a single term. It bears on tightness."""

_SMALL_ARGUMENT = 0.5
"""Below this size, an argument is treated by the mean value theorem. The limit keeps the derivative of log1p,
1/(1 + x), clear of its pole at -1."""

_Function = Callable[[Series], Series]


# Powers, exponentials and logarithms


def _rational_ends(value: Real) -> tuple[Fraction, Fraction]:
    """Fractions below and above a ball, since the exponents of a scale are exact."""
    ends = fractions_around(value if isinstance(value, arb) else fmpq(value))
    if ends is None:
        raise NotShown("an exponent is too large")
    return ends


def _power(base: Series, exponent: Series) -> Series:
    """Raise a series to a power. Unless the exponent is one exact rational, this is exp(exponent·log(base))."""
    coefficient, low, high = collapsed(exponent)
    least, greatest = _rational_ends(coefficient)
    is_one_rational = low == high == CONSTANT and least == greatest
    if not is_one_rational:
        return _exp(multiply(exponent, _log(base)))
    if least.denominator == 1 and 0 <= least <= _MAX_EXPANDED_POWER:
        return reduce(multiply, [base] * int(least), series_of(fmpq(1)))
    return gathered([_power_of_term(collapsed(base), least)])


def _power_of_term(term: Term, exponent: Fraction) -> Term:
    """Raise the coefficient and both scales. A negative exponent swaps the scales."""
    coefficient = term.coefficient
    if exponent.denominator == 1 and isinstance(coefficient, fmpq):
        raised = BALL["ipow"](coefficient if exponent > 0 else coefficient_reciprocal(coefficient), abs(int(exponent)))
    else:
        raised = RANGES["pow"](around(coefficient), around(exact(exponent))).ball
    if exponent > 0:
        low, high = term.low**exponent, term.high**exponent
    else:
        low, high = term.high**exponent, term.low**exponent
    has_lost_its_sign = coefficient > 0 and not raised > 0
    if not has_lost_its_sign:
        return Term(raised, low, high)

    # The power is too wide for a ball to keep its sign. Its largest value serves as the coefficient instead, and the
    # lower scale is divided by t**slack, which is at least largest/smallest at every t.
    smallest, largest = RANGES["pow"](around(coefficient), around(exact(exponent)))
    slack = ((largest / smallest).log() / arb(START).log()).upper().ceil()
    if not slack.is_finite():
        raise NotShown("a power has no bound")
    _, slack_above = _rational_ends(slack)
    return Term(largest, low * Scale(power=-slack_above), high)


def _exp(series: Series) -> Series:
    """The bounded terms go into the coefficient. A growing term c·g gives scales exp(c·g) for the two ends of c."""
    bounded_part = fmpq(0)
    low = high = CONSTANT
    for term in series:
        if trend(term.high) <= 0:
            # `trend` is only a guess, but `ratio` raises unless the term is shown to be bounded.
            bounded_part += ratio(term, CONSTANT)
            continue
        least, greatest = _rational_ends(term.coefficient)
        # Scales are positive. So c·g is least at the least c, with the lower scale if that c is positive and with the
        # upper one if not. It is greatest the other way round.
        low *= _exponential_scale(least, term.low if least > 0 else term.high, is_upper_bound=False)
        high *= _exponential_scale(greatest, term.high if greatest > 0 else term.low, is_upper_bound=True)
    coefficient = fmpq(1) if bounded_part == 0 else arb(bounded_part).exp()
    return gathered([Term(coefficient, low, high)])


def _exponential_scale(rate: Fraction, scale: Scale, is_upper_bound: bool) -> Scale:
    """exp(rate·scale) as a scale, if `scale` grows. Otherwise the scale 1, if 1 is the bound that is asked for."""
    # `maximum_if_falling` is None unless its argument is shown never to rise, so here the scale never falls.
    is_growing = trend(scale) > 0 and maximum_if_falling(scale**-1) is not None
    if is_growing:
        return Scale(power=rate) if scale == LOG else Scale(exps=[(scale, rate)])
    # The scale is positive, so exp(rate·scale) is at most 1 if rate <= 0, and at least 1 if rate >= 0.
    one_is_a_bound = rate <= 0 if is_upper_bound else rate >= 0
    if not one_is_a_bound:
        raise NotShown("an exponent was not shown to be bounded")
    return CONSTANT


def _log(series: Series) -> Series:
    """The logarithm of c·g, for g between two scales, is log(c) + log(low) + u·log(high/low) with u in [0, 1]."""
    coefficient, low, high = collapsed(series)
    log_of_coefficient = fmpq(0) if coefficient == 1 else arb(coefficient).log()
    log_of_low = _log_of_scale(low)
    log_of_rest = multiply(series_of(_UNIT_INTERVAL), _log_of_scale(high * low**-1))
    return gathered([Term(log_of_coefficient), *log_of_low, *log_of_rest])


def _log_of_scale(scale: Scale) -> Series:
    """log(scale) = power·log(t) + logs·log(log(t)) + the sum of rate·inner, and 1 < log(log(t)) < log(t)."""
    exponent = [Term(exact(rate), inner, inner) for inner, rate in scale.exps.items()]
    return gathered([Term(exact(scale.power), LOG, LOG), Term(exact(scale.logs), CONSTANT, LOG), *exponent])


def _exponentials_averaged(series: Series, sign_of_second: int) -> Series:
    """(exp(a) ± exp(-a))/2, which is cosh(a) or sinh(a)."""
    second = times(_exp(times(series, fmpq(-1))), fmpq(sign_of_second))
    return times(add(_exp(series), second), fmpq(1, 2))


# Other functions


def _vanishing_at_zero(derivative: Callable[[arb], arb], otherwise: _Function) -> _Function:
    """Make a function f with f(0) = 0. For a small argument that decays, f(a) = a·f'(ξ) with ξ between 0 and a.

    That keeps the argument's scale, which the general rule `otherwise` would lose.
    """

    def apply(series: Series) -> Series:
        values = bounded(series)
        if values is not None and _decays(series) and abs(values) < _SMALL_ARGUMENT:
            return times(series, derivative(values.union(arb(0))))
        return otherwise(series)

    return apply


def _decays(series: Series) -> bool:
    return all(trend(term.high) < 0 for term in series)


def _sinusoid(name: str) -> _Function:
    """Make the sine or the cosine. Of an unbounded argument, all that is known is that it lies in [-1, 1]."""

    def apply(series: Series) -> Series:
        values = bounded(series)
        return series_of(arb(0, 1) if values is None else BALL[name](values))

    return apply


def _sigmoid(name: str, at_minus_infinity: float, at_infinity: float) -> _Function:
    """Make a monotone function, given its two limits or bounds just beyond them."""

    def apply(series: Series) -> Series:
        values = bounded(series)
        if values is not None:
            return series_of(BALL[name](values))
        whole = collapsed(series)
        direction = sign(series)
        moves_away_from_zero = direction != 0 and maximum_if_falling(whole.low**-1) is not None
        if not moves_away_from_zero:
            return series_of(arb(at_minus_infinity).union(arb(at_infinity)))
        # The argument keeps its sign and its lower scale never falls. So it is never closer to 0 than its coefficient
        # times that scale at t = 16, and the function lies between its value there and its limit on that side.
        at_closest = BALL[name](whole.coefficient * value_at_start(whole.low))
        limit = at_infinity if direction > 0 else at_minus_infinity
        return series_of(at_closest.union(arb(limit)))

    return apply


def _rounding(name: str, direction: int) -> _Function:
    """Make the floor (direction -1) or the ceiling (1). It moves its argument by at most 1 in that direction."""

    def apply(series: Series) -> Series:
        values = bounded(series)
        if values is None:
            return add(series, series_of(direction * _UNIT_INTERVAL))
        return series_of(BALL[name](values))

    return apply


def _absolute(series: Series) -> Series:
    if sign_throughout := sign(series):
        return times(series, fmpq(sign_throughout))
    # The term's function is positive, so only the coefficient c changes: to a ball from 0 to the largest |c|.
    whole = collapsed(series)
    return gathered([whole._replace(coefficient=up_to(arb(whole.coefficient)))])


def _extreme(a: Series, b: Series, direction: int) -> Series:
    """The minimum (direction -1) or the maximum (1). If neither is shown to be the larger, it lies between a and b."""
    gap = add(a, times(b, fmpq(-1)))
    sign_of_gap = sign(gap)
    if sign_of_gap == 0:
        return add(b, times(gap, _UNIT_INTERVAL))
    return a if sign_of_gap == direction else b


_ON_SERIES: dict[str, Callable[..., Series]] = {
    "add": add,
    "mul": multiply,
    "div": lambda a, b: multiply(a, _power(b, series_of(fmpq(-1)))),
    "pow": _power,
    "ipow": _power,
    "sqrt": lambda a: _power(a, series_of(fmpq(1, 2))),
    "exp": _exp,
    "log": _log,
    "expm1": _vanishing_at_zero(arb.exp, otherwise=lambda a: add(_exp(a), series_of(fmpq(-1)))),
    "log1p": _vanishing_at_zero(lambda x: 1 / (1 + x), otherwise=lambda a: _log(add(a, series_of(fmpq(1))))),
    "sinh": _vanishing_at_zero(arb.cosh, otherwise=lambda a: _exponentials_averaged(a, sign_of_second=-1)),
    "cosh": lambda a: _exponentials_averaged(a, sign_of_second=1),
    "sin": _vanishing_at_zero(arb.cos, otherwise=_sinusoid("sin")),
    "cos": _sinusoid("cos"),
    "tanh": _sigmoid("tanh", -1, 1),
    "atan": _sigmoid("atan", -ABOVE_HALF_PI, ABOVE_HALF_PI),
    "erf": _sigmoid("erf", -1, 1),
    "erfc": _sigmoid("erfc", 2, 0),
    "floor": _rounding("floor", direction=-1),
    "ceiling": _rounding("ceiling", direction=1),
    "Abs": _absolute,
    "Min": lambda a, b: _extreme(a, b, direction=-1),
    "Max": lambda a, b: _extreme(a, b, direction=1),
}


def _operation(name: str) -> Callable[..., Series | Real]:
    """The operation on series if any operand is one, and else in plain balls."""

    def apply(*operands: Series | Real | int) -> Series | Real:
        if Series not in map(type, operands):
            return BALL[name](*operands)
        if name not in _ON_SERIES:
            raise NotShown(f"the growth of {name} is not known")
        numbers = [fmpq(operand) if isinstance(operand, int) else operand for operand in operands]
        return _ON_SERIES[name](*map(series_of, numbers))

    return apply


GROWTH: Arithmetic = {name: _operation(name) for name in BALL}
"""Its operations take series and numbers alike. A formula without t gives a number: `series_of` makes that a series."""
