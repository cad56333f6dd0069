"""Float arrays as a factor times an exponential, so that exp(1000·x) can be multiplied by a tiny density.

`bounds.formulas.program.evaluate(expr, lookup, SCALED)` computes as plain floats do, except that an exponential keeps
its exponent apart. Sums, products, powers and logarithms then work on the exponents, by identities such as
log(a·exp(p)) = log(a) + p, and any other function multiplies its operand out first. There is no estimate of error:
`bounds.formulas.arithmetic.running_error` scales in the same manner, and does estimate its error.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.arithmetic.operations import FLOAT, Arithmetic


class Scaled(NamedTuple):
    """The numbers factor·exp(power). Each field is a float or an array of floats, and the two broadcast together."""

    factor: Any
    power: Any


_Plain: TypeAlias = float | NDArray[np.float64]
_Number: TypeAlias = Scaled | _Plain
"""The operations take and give both kinds."""


def parts(value: _Number) -> Scaled:
    """Write a value as a factor and a power. A plain float has the power 0."""
    return value if isinstance(value, Scaled) else Scaled(value, 0.0)


def plain(value: _Number) -> _Plain:
    """Multiply a value out, which may overflow."""
    return value.factor * np.exp(value.power) if isinstance(value, Scaled) else value


def _add(a: Scaled, b: Scaled) -> Scaled:
    """Add on the larger of the two scales, where neither term can overflow."""
    power = np.maximum(a.power, b.power)
    # An infinite scale would make ∞ - ∞ of the exponents below.
    power = np.where(np.isfinite(power), power, 0)
    return Scaled(a.factor * np.exp(a.power - power) + b.factor * np.exp(b.power - power), power)


def _expm1(value: _Number) -> Scaled:
    """For x > 0 this is -expm1(-x)·exp(x), and for x < 0 it needs no scale. One term of the factor is always 0."""
    x = plain(value)
    negative_part, positive_part = np.minimum(x, 0), np.maximum(x, 0)
    return Scaled(np.expm1(negative_part) - np.expm1(-positive_part), positive_part)


def _power(base: Scaled, exponent: Scaled) -> Scaled:
    times = plain(exponent)
    # The product with 1.0 makes a float of the Python integer that "ipow" passes.
    return Scaled(np.power(base.factor, times * 1.0), base.power * times)


_ON_SCALED: dict[str, Callable[..., _Number]] = {
    "add": _add,
    "mul": lambda a, b: Scaled(a.factor * b.factor, a.power + b.power),
    "div": lambda a, b: Scaled(a.factor / b.factor, a.power - b.power),
    "ipow": _power,
    "pow": _power,
    "sqrt": lambda a: Scaled(np.sqrt(a.factor), a.power / 2),
    "log": lambda a: np.log(a.factor) + a.power,
    "Abs": lambda a: Scaled(np.abs(a.factor), a.power),
}
"""The operations that can keep the exponent apart."""


def _operation(name: str) -> Callable[..., _Number]:
    """The operation on scaled values if it has such a form and an operand is scaled, and else on plain floats."""

    def apply(*operands: _Number) -> _Number:
        if name in _ON_SCALED and any(isinstance(operand, Scaled) for operand in operands):
            return _ON_SCALED[name](*map(parts, operands))
        return FLOAT[name](*map(plain, operands))

    return apply


SCALED: Arithmetic[_Number] = {
    **{name: _operation(name) for name in FLOAT},
    "exp": lambda value: Scaled(1.0, plain(value)),
    "expm1": _expm1,
}
