"""Float arrays as a factor times an exponential, so that exp(1000*x) survives until a tiny density meets it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bounds.formulas.arithmetic.operations import FLOAT, Arithmetic


class Scaled(NamedTuple):
    """factor·exp(power). Operations also take and give plain floats."""

    factor: Any
    power: Any


def parts(value: Any) -> Scaled:
    return value if isinstance(value, Scaled) else Scaled(value, 0.0)


def plain(value: Any) -> Any:
    return value.factor * np.exp(value.power) if isinstance(value, Scaled) else value


def _add(a: Scaled, b: Scaled) -> Scaled:
    top = np.maximum(a.power, b.power)
    top = np.where(np.isfinite(top), top, 0)
    return Scaled(a.factor * np.exp(a.power - top) + b.factor * np.exp(b.power - top), top)


def _expm1(value: Any) -> Scaled:
    power = plain(value)
    return Scaled(np.expm1(np.minimum(power, 0)) - np.expm1(-np.maximum(power, 0)), np.maximum(power, 0))


def _lifted(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args: function(*map(parts, args)) if Scaled in map(type, args) else FLOAT[name](*args)


def _on_plain(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args: function(*map(plain, args))


def _power(base: Scaled, power: Scaled) -> Scaled:
    return Scaled(np.power(base.factor, plain(power) * 1.0), base.power * plain(power))


_RULES: dict[str, Callable[..., Any]] = {
    "add": _add,
    "mul": lambda a, b: Scaled(a.factor * b.factor, a.power + b.power),
    "div": lambda a, b: Scaled(a.factor / b.factor, a.power - b.power),
    "ipow": _power,
    "pow": _power,
    "sqrt": lambda a: Scaled(np.sqrt(a.factor), a.power / 2),
    "log": lambda a: np.log(a.factor) + a.power,
    "Abs": lambda a: Scaled(np.abs(a.factor), a.power),
}

SCALED: Arithmetic = {
    **{name: _on_plain(function) for name, function in FLOAT.items()},
    **{name: _lifted(name, function) for name, function in _RULES.items()},
    "exp": lambda value: Scaled(1.0, plain(value)),
    "expm1": _expm1,
}
