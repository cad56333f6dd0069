"""Values that lie a hair from a rational, such as tanh(1000·x) or 1 - exp(-1e4·x).

One ball would need thousands of digits to tell them from that rational, and `floor`, a comparison or a later
subtraction depends on just that. So the hair is kept in a ball of its own.
"""

from typing import Any, NamedTuple

from flint import arb, fmpq

from bounds.balls import Real

_HAIR = 2.0**-40
_ZERO, _ONE = fmpq(0), fmpq(1)
_MOST_BITS = 20_000


class Nudged(NamedTuple):
    """The number `base + nudge`."""

    base: fmpq
    nudge: arb


def plain(value: Any) -> Any:
    """The value as one ball, if it was in two parts."""
    return value.base + value.nudge if isinstance(value, Nudged) else value


def apply(name: str, a: Real | Nudged, b: Real | Nudged | None = None) -> Real | Nudged | None:
    """The operation, or None where plain balls lose nothing more than this would.

    >>> apply("floor", apply("tanh", fmpq(10**6)))
    0
    """
    if name in ("+", "-") and b is not None:
        (p, s), (q, t) = _parts(a), _parts(b)
        return _joined(p + q, s + t) if name == "+" else _joined(p - q, s - t)
    if b is None:
        return _unary(name, a) if isinstance(a, Nudged) else _saturated(name, arb(a))
    return _binary(name, a, b) if isinstance(a, Nudged) or isinstance(b, Nudged) else None


def difference(a: Real | Nudged, b: Real | Nudged) -> Real:
    """a - b, with the rational parts cancelled first."""
    return plain(apply("-", a, b))


def _parts(value: Real | Nudged) -> tuple[fmpq, Real]:
    return value if isinstance(value, Nudged) else (value, _ZERO) if isinstance(value, fmpq) else (_ZERO, value)


def _joined(base: fmpq, nudge: Real) -> Real | Nudged:
    if base == 0:
        return nudge
    return Nudged(base, nudge) if isinstance(nudge, arb) and abs(nudge / base) < _HAIR else base + nudge


def _saturated(name: str, a: arb) -> Real | Nudged | None:
    """Functions close to a rational limit, far out or near 0."""
    side = fmpq(1 if a > 0 else -1)
    match name:
        case "tanh" if abs(a) > 15:
            return _joined(side, -2 * side / ((2 * abs(a)).exp() + 1))
        case "erf" if abs(a) > 5:
            return _joined(side, -side * abs(a).erfc())
        case "erfc" if a < -5:
            return _joined(fmpq(2), -abs(a).erfc())
        case "expm1" if a < -30:
            return _joined(side, a.exp())
        case "exp" if abs(a) < _HAIR:
            return _joined(_ONE, a.expm1())
        case "erfc" if abs(a) < _HAIR:
            return _joined(_ONE, -a.erf())
        case "cos" | "cosh" if abs(a) < _HAIR:
            half = (a / 2).sin() if name == "cos" else (a / 2).sinh()
            return _joined(_ONE, (-2 if name == "cos" else 2) * half * half)
    return None


def _unary(name: str, a: Nudged) -> Real | Nudged | None:
    match name:
        case "neg" | "abs":
            return a if name == "abs" and a.base > 0 else Nudged(-a.base, -a.nudge)
        case "floor" | "ceil" if a.base.q == 1 and (whole := getattr(a.nudge, name)().unique_fmpz()) is not None:
            return a.base + whole
        case "log" if a.base == 1:
            return a.nudge.log1p()
        case "log1p" if a.base == -1 and a.nudge > 0:
            return a.nudge.log()
        case "sqrt":
            return _binary("**", a, fmpq(1, 2))
    return _saturated(name, plain(a))


def _binary(name: str, a: Real | Nudged, b: Real | Nudged) -> Real | Nudged | None:
    (p, s), (q, t) = _parts(a), _parts(b)
    match name:
        case "*" if p != 0 and q != 0:
            return _joined(p * q, p * t + q * s + s * t)
        case "/" if p != 0 and q != 0:
            return _joined(p / q, (q * s - p * t) / (q * plain(b)))
        case "**" if p == 1:
            return _joined(p, (plain(b) * arb(s).log1p()).expm1())
        case "**" if p != 0 and isinstance(b, fmpq) and b.q == 1 and p.height_bits() * abs(b) <= _MOST_BITS:
            return _joined(base := p ** int(b.p), base * (b * arb(s / p).log1p()).expm1())
        case "min" | "max" if (gap := difference(a, b)) >= 0 or gap <= 0:
            return a if (gap >= 0) == (name == "max") else b
    return None
