"""Values that lie very close to a rational, such as tanh(1000·x) or 1 - exp(-1e4·x), kept as rational + offset.

One ball (an interval of Arb, as a midpoint and a radius) would need thousands of digits to tell such a value from the
rational, and `floor`, a comparison or a later subtraction depends on just that. So the rational is kept exactly, and
the offset in a ball of its own. Each rule below is an exact identity that gives the offset without cancellation, so the
result is still an enclosure. The thresholds only choose when to use a rule, and bear only on tightness.

`bounds.formulas.reference.tree` tries these rules before plain balls. That module serves to check
`bounds.formulas.program`, so these rules must not be shared with the latter.
"""

from typing import NamedTuple

from flint import arb, fmpq

from bounds.balls import Real

_TINY = 2.0**-40
"""An offset is kept apart while it is below this share of the rational."""

_TANH_SATURATES = 15
_ERF_SATURATES = 5
_EXP_VANISHES = -30
"""The arguments past which each function is within about `_TINY` of its limit."""

_MAX_EXACT_BITS = 20_000
"""The longest power of the rational part that is computed exactly."""

_ZERO = fmpq(0)
_ONE = fmpq(1)


class NearRational(NamedTuple):
    """The number `base + offset`. The base is not 0, and the offset is so much smaller that the sum has its sign."""

    base: fmpq
    offset: arb


def plain(value: Real | NearRational) -> Real:
    """Add the two parts of a value up, if it has two."""
    return value.base + value.offset if isinstance(value, NearRational) else value


def apply(name: str, a: Real | NearRational, b: Real | NearRational | None = None) -> Real | NearRational | None:
    """Do the operation `name` of a tree on one operand or two. None means that no rule here applies.

    >>> apply("floor", apply("tanh", fmpq(10**6)))
    0
    """
    if b is None:
        return _unary(name, a) if isinstance(a, NearRational) else _near_a_limit(name, arb(a))
    if name in ("+", "-"):
        return _sum_or_difference(name, a, b)
    if isinstance(a, NearRational) or isinstance(b, NearRational):
        return _binary(name, a, b)
    return None


def difference(a: Real | NearRational, b: Real | NearRational) -> Real:
    """Return a - b, with the rational parts cancelled first."""
    return plain(_sum_or_difference("-", a, b))


def _split(value: Real | NearRational) -> tuple[fmpq, Real]:
    """The base and the offset of any value. A rational is all base, and a plain ball is all offset."""
    if isinstance(value, NearRational):
        return value
    return (value, _ZERO) if isinstance(value, fmpq) else (_ZERO, value)


def _joined(base: fmpq, offset: Real) -> Real | NearRational:
    """Return base + offset, in two parts only if one ball would lose the offset."""
    if base == 0:
        return offset
    if isinstance(offset, arb) and abs(offset / base) < _TINY:
        return NearRational(base, offset)
    return base + offset


def _sum_or_difference(name: str, a: Real | NearRational, b: Real | NearRational) -> Real | NearRational:
    base_a, offset_a = _split(a)
    base_b, offset_b = _split(b)
    if name == "+":
        return _joined(base_a + base_b, offset_a + offset_b)
    return _joined(base_a - base_b, offset_a - offset_b)


def _near_a_limit(name: str, a: arb) -> Real | NearRational | None:
    """A function of a plain ball, where it is close to a rational: far out, or near 0. Elsewhere None."""
    # The sign is used only where |a| is large, and so is certain.
    sign = fmpq(1 if a > 0 else -1)
    match name:
        case "tanh" if abs(a) > _TANH_SATURATES:  # tanh|a| = 1 - 2/(exp(2|a|) + 1)
            return _joined(sign, -2 * sign / ((2 * abs(a)).exp() + 1))
        case "erf" if abs(a) > _ERF_SATURATES:  # erf|a| = 1 - erfc|a|
            return _joined(sign, -sign * abs(a).erfc())
        case "erfc" if a < -_ERF_SATURATES:  # erfc(a) = 2 - erfc(-a)
            return _joined(fmpq(2), -abs(a).erfc())
        case "expm1" if a < _EXP_VANISHES:
            return _joined(-_ONE, a.exp())
        case "exp" if abs(a) < _TINY:
            return _joined(_ONE, a.expm1())
        case "erfc" if abs(a) < _TINY:
            return _joined(_ONE, -a.erf())
        case "cos" if abs(a) < _TINY:  # cos(a) = 1 - 2·sin(a/2)²
            sine = (a / 2).sin()
            return _joined(_ONE, -2 * sine * sine)
        case "cosh" if abs(a) < _TINY:  # cosh(a) = 1 + 2·sinh(a/2)²
            sine = (a / 2).sinh()
            return _joined(_ONE, 2 * sine * sine)
    return None


def _unary(name: str, a: NearRational) -> Real | NearRational | None:
    match name:
        case "abs" if a.base > 0:
            return a
        case "neg" | "abs":
            return NearRational(-a.base, -a.offset)
        case "floor" | "ceil" if a.base.q == 1:  # a whole base can be taken out of the rounding
            rounded_offset = a.offset.floor() if name == "floor" else a.offset.ceil()
            integer = rounded_offset.unique_fmpz()
            return None if integer is None else a.base + integer
        case "log" if a.base == 1:
            return a.offset.log1p()
        case "log1p" if a.base == -1 and a.offset > 0:
            return a.offset.log()
        case "sqrt":
            return _power(a, fmpq(1, 2))
    return _near_a_limit(name, plain(a))


def _binary(name: str, a: Real | NearRational, b: Real | NearRational) -> Real | NearRational | None:
    """An operation other than + and -, of which at least one operand is in two parts."""
    base_a, offset_a = _split(a)
    base_b, offset_b = _split(b)
    both_have_a_base = base_a != 0 and base_b != 0
    match name:
        case "*" if both_have_a_base:
            return _joined(base_a * base_b, base_a * offset_b + base_b * offset_a + offset_a * offset_b)
        case "/" if both_have_a_base:
            return _joined(base_a / base_b, (base_b * offset_a - base_a * offset_b) / (base_b * plain(b)))
        case "**":
            return _power(a, b)
        case "min" | "max":
            gap = difference(a, b)
            if gap >= 0:
                return a if name == "max" else b
            if gap <= 0:
                return b if name == "max" else a
    return None


def _power(a: Real | NearRational, exponent: Real | NearRational) -> Real | NearRational | None:
    """Use (r + s)**p = r**p·(1 + expm1(p·log1p(s/r))), if r**p is rational and not too long. Otherwise None."""
    base, offset = _split(a)
    if base == 1:
        return _joined(base, (plain(exponent) * arb(offset).log1p()).expm1())
    if base == 0 or not isinstance(exponent, fmpq):
        return None
    if exponent.q != 1 or base.height_bits() * abs(exponent) > _MAX_EXACT_BITS:
        return None
    raised_base = base ** int(exponent.p)
    return _joined(raised_base, raised_base * (exponent * arb(offset / base).log1p()).expm1())
