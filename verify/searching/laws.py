"""Random laws that meet Assumption 1, and ways to vary one or make it plainer."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from bounds.errors import InputError
from bounds.laws import Law, distribution
from bounds.numbers import rational, rounded, spelled

_DIMENSIONS = {
    "exponential": (-1,),
    "absgauss": (1, 1),
    "truncnormal": (1, 1),
    "gompertz": (-1, -1),
    "makeham": (-1, -1, -1),
    "linear": (-1, -2),
    "saturating": (-1, -1, -1),
    "sigmoid": (-1, -1, 1, 1),
}
"""The power of length in each parameter, so that a law can be stretched."""

_PIECEWISE = ("steps", "ramps")


def build(family: str, values: Sequence[float | Fraction]) -> Law | None:
    """The law with these parameters cut to three digits, and heights and knots put in order; None if invalid."""
    numbers = [rounded(value, 3) for value in values]
    if family in _PIECEWISE:
        numbers[::2], numbers[1::2] = sorted(numbers[::2]), sorted(numbers[1::2])
    try:
        return distribution(f"{family}({','.join(map(spelled, numbers))})")
    except InputError:
        return None


def parts_of(law: Law) -> tuple[str, list[Fraction]]:
    family, _, values = law.name.removesuffix(")").partition("(")
    return family, [rational(value) for value in values.split(",")]


def stretched(family: str, values: Sequence[float | Fraction], factor: float) -> list[float]:
    powers = _DIMENSIONS.get(family) or [1 if index % 2 else -1 for index in range(len(values))]
    return [float(value) * factor**power for value, power in zip(values, powers, strict=True)]


def random_law(rng: np.random.Generator, level: float, smooth: bool) -> Law:
    """Freely shaped hazards change near where H = `level`, which is where the order statistic lies."""

    def spread(low: float, high: float) -> float:
        return 10 ** rng.uniform(low, high)

    family = str(rng.choice([*_DIMENSIONS, "absgauss", *(["sigmoid"] if smooth else _PIECEWISE * 2)]))
    values = [spread(-1.5, 1.5) for _ in _DIMENSIONS.get(family, ())]
    if family in ("absgauss", "truncnormal"):
        values = [rng.uniform(0, 9), 1]
    elif family == "sigmoid":
        at = level * spread(-1, 0.5)
        values = [1, spread(-0.5, 3), at, at * spread(-2, 0)]
    elif family in _PIECEWISE:
        values, knot = [1], 0.0
        for _ in range(rng.integers(1, 6)):
            knot += level * spread(-1.2, 0.3) / values[-1]
            values += [knot, values[-1] * (1 + spread(-1, 2.5))]
    law = build(family, stretched(family, values, spread(-4, 4) if rng.random() < 0.4 else 1))
    return law or random_law(rng, level, smooth)


def varied(law: Law, rng: np.random.Generator) -> Law:
    family, numbers = parts_of(law)
    values = list(map(float, numbers))
    factor = math.exp(rng.normal() * rng.choice([0.1, 0.4, 1.5]))
    if rng.random() < 0.2:
        values = stretched(family, values, factor**2)
    else:
        values[rng.integers(len(values))] *= factor
    return build(family, values) or law


def plainer(law: Law) -> Iterator[tuple[Law, float]]:
    """Laws with shorter names, each with the factor by which it is stretched."""
    family, values = parts_of(law)
    unit = {"absgauss": 1 / values[-1], "truncnormal": 1 / values[-1]}.get(family, values[0])
    options: list[tuple[str, Sequence[float | Fraction], float]] = [
        ("exponential", [1], float(law.hazard(0))),
        (family, stretched(family, values, float(unit)), float(unit)),
    ]
    if family in _PIECEWISE:
        options += [(family, values[:cut] + values[cut + 2 :], 1) for cut in range(len(values) - 1) if len(values) > 3]
    for index, value in enumerate(values):
        options += [(family, [*values[:index], rounded(value, digits), *values[index + 1 :]], 1) for digits in (1, 2)]
    for name, numbers, factor in options:
        if factor > 0 and (other := build(name, numbers)) and len(other.name) < len(law.name) + 12 * (name != family):
            yield other, factor
