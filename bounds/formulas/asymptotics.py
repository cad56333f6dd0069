"""How a formula behaves for all t from 16 to infinity at once, so that its integral there is enclosed or is infinite.

A value is a `Series`: a sum of terms, each a coefficient times a scale such as t²·exp(-3t). A coefficient is a ball,
and stands for a function of t that stays inside it. Scales are compared only by the sign of a derivative on the whole
half-line, so every result holds at each t, and not just in the limit. What cannot be shown raises `NotShown`.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cmp_to_key, lru_cache, reduce
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from bounds.balls import Real, exact, fractions_around, up_to
from bounds.formulas.arithmetic.intervals import RANGES, around
from bounds.formulas.arithmetic.operations import BALL, Arithmetic
from bounds.formulas.symbolic.smooth_pieces import NotShown

START = 16
"""The least t. Its logarithm, and the logarithm of that, are above 1."""

_MOST_TERMS = 6
_UNIT = arb(0).union(arb(1))


class Diverges(Exception):
    """An integral is infinite, with this sign."""

    def __init__(self, sign: int) -> None:
        self.sign = sign


class Scale:
    """t^power · log(t)^logs · exp(the sum of c·m over `exps`, where each m is a scale that grows)."""

    def __init__(self, power: Fraction | int = 0, logs: Fraction | int = 0, exps: Iterable[Any] = ()) -> None:
        self.power, self.logs = power, logs
        self.exps: dict[Scale, Fraction] = {inner: rate for inner, rate in exps if rate}
        self._key = power, logs, frozenset(self.exps.items())
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scale) and self._key == other._key

    def __mul__(self, other: "Scale") -> "Scale":
        if self is _FLAT or other is _FLAT:
            return other if self is _FLAT else self
        exps = ((inner, self.exps.get(inner, 0) + other.exps.get(inner, 0)) for inner in {**self.exps, **other.exps})
        return Scale(self.power + other.power, self.logs + other.logs, exps)

    def __pow__(self, by: Fraction | int) -> "Scale":
        exps = ((inner, rate * by) for inner, rate in self.exps.items())
        return self if self is _FLAT else Scale(self.power * by, self.logs * by, exps)


_FLAT, _T, _LOG = Scale(), Scale(1), Scale(0, 1)


class Term(NamedTuple):
    """The coefficient times some function that lies between two scales."""

    coefficient: Real
    low: Scale = _FLAT
    high: Scale = _FLAT


class Series(tuple[Term, ...]):
    """A sum of terms."""


T = Series([Term(fmpq(1), _T, _T)])


def _trend(scale: Scale) -> int:
    """A guess at whether the scale grows, which only chooses what to try."""
    lead = scale.exps[max(scale.exps, key=_BY_GROWTH)] if scale.exps else scale.power or scale.logs
    return (lead > 0) - (lead < 0)


@lru_cache(maxsize=4096)
def _compare(first: Scale, second: Scale) -> int:
    return _trend(first * second**-1)


_BY_GROWTH = cmp_to_key(_compare)


def _at_start(scale: Scale) -> arb:
    log = arb(START).log()
    rest = sum(exact(rate) * _at_start(inner) for inner, rate in scale.exps.items())
    return (exact(scale.power) * log + exact(scale.logs) * log.log() + rest).exp()


def _slope(scale: Scale) -> Series:
    """The derivative of log(scale) in log(t)."""
    terms = [Term(exact(scale.power)), Term(exact(scale.logs), _LOG**-1, _LOG**-1)]
    for inner, rate in scale.exps.items():
        terms += _mul(Series([Term(exact(rate), inner, inner)]), _slope(inner))
    return _gathered(terms)


@lru_cache(maxsize=4096)
def _falling_from(scale: Scale, _precision: int) -> arb | None:
    """The scale's value at the start, if it never rises."""
    try:
        falls = scale == _FLAT or (_trend(scale) < 0 and _collapsed(_slope(scale)).coefficient < 0)
    except NotShown:
        return None
    return _at_start(scale) if falls else None


def _ratio(term: Term, scale: Scale) -> Real:
    """A ball that holds the term over the scale."""
    if term.low == term.high == scale:
        return term.coefficient
    if (most := _falling_from(term.high * scale**-1, ctx.prec)) is None or not most.is_finite():
        raise NotShown("one term was not shown to stay below another")
    return _product(term.coefficient, up_to(most))


def _product(a: Real, b: Real) -> Real:
    """From the ends of wide balls, whose own product would lose its sign."""
    if isinstance(a, arb) and isinstance(b, arb) and min(a.rel_accuracy_bits(), b.rel_accuracy_bits()) < 8:
        return RANGES["mul"](around(a), around(b)).ball
    return a * b


def _reciprocal(value: Real) -> Real:
    return RANGES["div"](around(fmpq(1)), around(value)).ball if isinstance(value, arb) else BALL["div"](fmpq(1), value)


def _gathered(terms: Iterable[Term]) -> Series:
    sums: dict[Scale, Real] = {}
    loose = []
    for term in terms:
        if term.low == term.high:
            sums[term.low] = sums.get(term.low, 0) + term.coefficient
        else:
            loose.append(term)
    found = [*(Term(total, scale, scale) for scale, total in sums.items()), *loose]
    if not all(arb(term.coefficient).is_finite() for term in found):
        raise NotShown("a coefficient has no bound")
    return Series(term for term in found if not term.coefficient == 0)  # noqa: SIM201  (!= would ask for certainty)


def _collapsed(series: Series) -> Term:
    """The sum as one term, on the scale of its leading one."""
    if len(series) < 2:
        return series[0] if series else Term(fmpq(0))
    *rest, lead = sorted(series, key=lambda term: _BY_GROWTH(term.high))
    try:
        return lead._replace(coefficient=lead.coefficient + sum(_ratio(term, lead.low) for term in rest))
    except NotShown:
        return Term(sum(_ratio(term, lead.high) for term in series), lead.high, lead.high)


def series_of(value: Any) -> Series:
    """A number is a series too."""
    return value if isinstance(value, Series) else _gathered([Term(value)])


def bounded(series: Series) -> arb | None:
    """A ball that holds every value, if one was found."""
    try:
        return arb(sum(_ratio(term, _FLAT) for term in series))
    except NotShown:
        return None


def at_start(series: Series) -> arb:
    """The value at t = `START`."""
    return arb(sum(term.coefficient * _at_start(term.low).union(_at_start(term.high)) for term in series))


def sign(series: Series) -> int:
    """1 or -1 if the series has that sign throughout, else 0."""
    coefficient = _collapsed(series).coefficient
    return bool(coefficient > 0) - bool(coefficient < 0)


def integral(series: Series) -> Series:
    """The integral over log(t), from each t to infinity. Raises `Diverges` if that is shown to be infinite."""
    try:
        return _gathered(map(_integrated, series))
    except NotShown:
        lead = _collapsed(series)
        side = sign(Series([lead]))
        if side and any(_falling_from(lead.low**-1 * least, ctx.prec) is not None for least in (_FLAT, _LOG**-1)):
            raise Diverges(side) from None
        raise


def _integrated(term: Term) -> Term:
    most, high = _antiderivative(term.high, ctx.prec)
    if term.low == term.high:
        return Term(_product(term.coefficient, most), high, high)
    least, low = _antiderivative(term.low, ctx.prec)
    if (start := _falling_from(low * high**-1, ctx.prec)) is not None and start <= 1:
        return Term(_product(term.coefficient, arb(most).union(arb(least))), low, high)
    return Term(term.coefficient * up_to(arb(most)), high, high)


@lru_cache(maxsize=1024)
def _antiderivative(scale: Scale, _precision: int) -> tuple[Real, Scale]:
    """With N the size of the scale's slope and G = scale/N, -G' is the scale times -slope(G)/N."""
    lead = _collapsed(_slope(scale))
    found = scale * lead.high**-1
    rate = -sum(_ratio(term, lead.high) for term in _slope(found))
    if not (lead.coefficient < 0 and rate > 0):
        raise NotShown("the integrand was not shown to decay")
    return _reciprocal(rate), found


def _add(a: Series, b: Series) -> Series:
    return _gathered([*a, *b])


def _mul(a: Series, b: Series) -> Series:
    if any(term.low != term.high for term in (*a, *b)):  # such terms could no longer be compared
        a, b = Series([_collapsed(a)]), Series([_collapsed(b)])
    elif len(a) * len(b) > 4 * _MOST_TERMS:
        a, b = (Series([_collapsed(side)]) if len(side) > _MOST_TERMS // 2 else side for side in (a, b))
    return _gathered(Term(_product(x.coefficient, y.coefficient), x.low * y.low, x.high * y.high) for x in a for y in b)


def _ends(value: Real) -> tuple[Fraction, Fraction]:
    ends = fractions_around(value if isinstance(value, arb) else fmpq(value))
    if ends is None:
        raise NotShown("an exponent is too large")
    return ends


def _power(base: Series, exponent: Series) -> Series:
    power = _collapsed(exponent)
    by, most = _ends(power.coefficient)
    if power.high != _FLAT or power.low != _FLAT or by != most:
        return _exp(_mul(exponent, _log(base)))
    if by.denominator == 1 and 0 <= by <= 4:
        return reduce(_mul, [base] * int(by), series_of(fmpq(1)))
    coefficient, low, high = _collapsed(base)
    if by.denominator == 1 and isinstance(coefficient, fmpq):
        raised = BALL["ipow"](coefficient if by > 0 else _reciprocal(coefficient), abs(int(by)))
    else:
        raised = RANGES["pow"](around(coefficient), around(exact(by))).ball
    low, high = (low**by, high**by) if by > 0 else (high**by, low**by)
    if coefficient > 0 and not raised > 0:  # too wide for a ball to keep its sign, so a power of t takes up the slack
        small, raised = RANGES["pow"](around(coefficient), around(exact(by)))
        if not (slack := ((raised / small).log() / arb(START).log()).upper().ceil()).is_finite():
            raise NotShown("a power has no bound")
        low *= Scale(-_ends(slack)[1])
    return _gathered([Term(raised, low, high)])


def _exponential(rate: Fraction, scale: Scale, side: int) -> Scale:
    """exp(rate·scale) as a scale. If that does not grow, a scale on this side of it."""
    if _trend(scale) > 0 and _falling_from(scale**-1, ctx.prec) is not None:
        return Scale(rate) if scale == _LOG else Scale(exps=[(scale, rate)])
    if rate * side > 0:
        raise NotShown("an exponent was not shown to be bounded")
    return _FLAT


def _exp(series: Series) -> Series:
    level, low, high = fmpq(0), _FLAT, _FLAT
    for term in series:
        if _trend(term.high) <= 0:
            level += _ratio(term, _FLAT)
            continue
        least, most = _ends(term.coefficient)
        low *= _exponential(least, term.low if least > 0 else term.high, -1)
        high *= _exponential(most, term.high if most > 0 else term.low, 1)
    return _gathered([Term(fmpq(1) if level == 0 else arb(level).exp(), low, high)])


def _log_of(scale: Scale) -> Series:
    terms = [Term(exact(rate), inner, inner) for inner, rate in scale.exps.items()]
    return _gathered([Term(exact(scale.power), _LOG, _LOG), Term(exact(scale.logs), _FLAT, _LOG), *terms])


def _log(series: Series) -> Series:
    coefficient, low, high = _collapsed(series)
    level = fmpq(0) if coefficient == 1 else arb(coefficient).log()
    return _gathered([Term(level), *_log_of(low), *_mul(series_of(_UNIT), _log_of(high * low**-1))])


def _near_zero(slope: Callable[[arb], arb], otherwise: Callable[[Series], Series]) -> Callable[[Series], Series]:
    """A function that is 0 at 0. By the mean value theorem it keeps the scale of a small argument."""

    def apply(series: Series) -> Series:
        size = bounded(series)
        if size is not None and all(_trend(term.high) < 0 for term in series) and abs(size) < 0.5:
            return _mul(series, series_of(slope(size.union(arb(0)))))
        return otherwise(series)

    return apply


def _levelling(name: str, limits: tuple[float, float] | None) -> Callable[[Series], Series]:
    """A bounded function. With `limits`, it runs monotonely from the first to the second."""

    def apply(series: Series) -> Series:
        if (size := bounded(series)) is not None:
            return series_of(BALL[name](size))
        if limits is None:
            return series_of(arb(0, 1))
        lead, side = _collapsed(series), sign(series)
        if not side or _falling_from(lead.low**-1, ctx.prec) is None:
            return series_of(arb(limits[0]).union(arb(limits[1])))
        return series_of(BALL[name](lead.coefficient * _at_start(lead.low)).union(arb(limits[side > 0])))

    return apply


def _size(series: Series) -> Series:
    if side := sign(series):
        return _mul(series, series_of(fmpq(side)))
    lead = _collapsed(series)
    return _gathered([lead._replace(coefficient=up_to(arb(lead.coefficient)))])


def _extreme(side: int) -> Callable[[Series, Series], Series]:
    def apply(a: Series, b: Series) -> Series:
        gap = _add(a, _mul(b, series_of(fmpq(-1))))
        return (a if sign(gap) == side else b) if sign(gap) else _add(b, _mul(gap, series_of(_UNIT)))

    return apply


def _hyperbolic(side: int) -> Callable[[Series], Series]:
    def apply(series: Series) -> Series:
        back = _mul(_exp(_mul(series, series_of(fmpq(-1)))), series_of(fmpq(side)))
        return _mul(_add(_exp(series), back), series_of(fmpq(1, 2)))

    return apply


def _step(name: str, side: int) -> Callable[[Series], Series]:
    return lambda a: _add(a, series_of(side * _UNIT)) if (size := bounded(a)) is None else series_of(BALL[name](size))


_RULES: dict[str, Callable[..., Series]] = {
    "add": _add,
    "mul": _mul,
    "div": lambda a, b: _mul(a, _power(b, series_of(fmpq(-1)))),
    "pow": _power,
    "ipow": _power,
    "sqrt": lambda a: _power(a, series_of(fmpq(1, 2))),
    "exp": _exp,
    "log": _log,
    "expm1": _near_zero(arb.exp, lambda a: _add(_exp(a), series_of(fmpq(-1)))),
    "log1p": _near_zero(lambda size: 1 / (1 + size), lambda a: _log(_add(a, series_of(fmpq(1))))),
    "sinh": _near_zero(arb.cosh, _hyperbolic(-1)),
    "cosh": _hyperbolic(1),
    "sin": _near_zero(arb.cos, _levelling("sin", None)),
    "cos": _levelling("cos", None),
    "tanh": _levelling("tanh", (-1, 1)),
    "atan": _levelling("atan", (-1.5708, 1.5708)),
    "erf": _levelling("erf", (-1, 1)),
    "erfc": _levelling("erfc", (2, 0)),
    "floor": _step("floor", -1),
    "ceiling": _step("ceiling", 1),
    "Abs": _size,
    "Min": _extreme(-1),
    "Max": _extreme(1),
}


def _lifted(name: str) -> Callable[..., Any]:
    def apply(*args: Any) -> Any:
        if Series not in map(type, args):
            return BALL[name](*args)
        if name not in _RULES:
            raise NotShown(f"the growth of {name} is not known")
        return _RULES[name](*(series_of(fmpq(arg) if isinstance(arg, int) else arg) for arg in args))

    return apply


GROWTH: Arithmetic = {name: _lifted(name) for name in BALL}
"""Its operations take series and numbers alike."""
