"""The distributions that belong to a class by construction: named families, and hazards of a free shape."""

from collections.abc import Sequence
from typing import NamedTuple

from bounds.laws.patterns import Pattern
from verify.claims.assumptions import ASSUMPTION_2, CONTINUOUS, DHR, IHR, NONNEGATIVE, Assumption


class Range(NamedTuple):
    """Where a family's parameter is drawn. `length` is its dimension: 1 for a scale, -1 for a rate, 0 for a shape.

    A shape parameter stays in its range. The others leave it when the distribution is rescaled.
    """

    low: float
    high: float
    length: float = 0


_RATE, _LENGTH, _UNIT, _PLACE = Range(0.03, 30, -1), Range(0.03, 30, 1), Range(1, 1, 1), Range(-5, 5, 1)
_Families = dict[str, tuple[Range, ...]]
_ASSUMPTION_1: _Families = {
    "absgauss(*,*)": (Range(0, 9, 1), _UNIT),
    "truncnormal(*,*)": (Range(0, 9, 1), _UNIT),
    "gompertz(*,*)": (_RATE, _RATE),
    "makeham(*,*,*)": (_RATE, _RATE, _RATE),
    "linear(*,*)": (_RATE, Range(0.03, 30, -2)),
    "saturating(*,*,*)": (_RATE, _RATE, _RATE),
    "sigmoid(*,*,*,*)": (Range(1, 1, -1), Range(0.3, 1000, -1), Range(0.1, 3, 1), Range(0.01, 1, 1)),
}
_RISING: _Families = {
    "gamma(*,*)": (Range(1, 60), _RATE),
    "weibull(*,*)": (Range(1, 20), _RATE),
    "beta(*,*)": (Range(1, 100), Range(0.3, 100)),
    "uniform(0,*)": (_LENGTH,),
}
_SIGNED: _Families = {f"{name}(*,*)": (_PLACE, _LENGTH) for name in ("normal", "logistic", "laplace", "gumbel")} | {
    "uniform(*,*)": (Range(-5, 0, 1), Range(0, 5, 1))
}
_FALLING: _Families = {
    "gamma(*,*)": (Range(0.1, 1), _RATE),
    "weibull(*,*)": (Range(0.15, 1), _RATE),
    "lomax(*,*)": (Range(0.4, 30), _LENGTH),
}
_OTHER: _Families = {
    "gamma(*,*)": (Range(0.1, 60), _RATE),
    "weibull(*,*)": (Range(0.15, 20), _RATE),
    "beta(*,*)": (Range(0.15, 100), Range(0.15, 100)),
    "lognormal(*,*)": (Range(-2, 2), Range(0.1, 4)),
    "bathtub(*,*)": (Range(0.03, 30, -0.5), Range(0.03, 30, -2)),
}
_HEAVY: _Families = {"student(*)": (Range(0.7, 30),), "cauchy(*,*)": (_PLACE, _LENGTH)}


class FreeShapes(NamedTuple):
    """What a class allows of a piecewise constant or piecewise linear hazard.

    `trend` is 1 if it may only rise, -1 if it may only fall, and else 0. If it is `floored`, it starts above 0.
    `shifts` holds the directions in which the support may be moved.
    """

    trend: int
    floored: bool
    shifts: tuple[int, ...]


class Members(NamedTuple):
    """`families` gives a range for each wildcard of a pattern. A class of smooth densities has no `free_shapes`."""

    families: dict[Pattern, tuple[Range, ...]]
    free_shapes: FreeShapes | None


def members_of(assumes: Sequence[Assumption]) -> Members:
    """For a named class. Assumptions that name none are taken for Assumption 1."""
    signed = NONNEGATIVE not in assumes
    shifts = (1, -1) if signed else (1,)
    if IHR in assumes:
        families = _ASSUMPTION_1 | _RISING | (_SIGNED if signed else {})
        free_shapes = FreeShapes(trend=1, floored=False, shifts=shifts)
    elif DHR in assumes:
        families = _FALLING
        free_shapes = FreeShapes(trend=-1, floored=True, shifts=())
    elif CONTINUOUS in assumes or NONNEGATIVE in assumes:
        families = _ASSUMPTION_1 | _RISING | _FALLING | _OTHER | (_SIGNED | _HEAVY if signed else {})
        free_shapes = FreeShapes(trend=0, floored=False, shifts=shifts)
    else:
        families = _ASSUMPTION_1
        free_shapes = FreeShapes(trend=1, floored=True, shifts=())
    patterns = {Pattern(text.replace("*", "{}")): ranges for text, ranges in families.items()}
    return Members(patterns, None if ASSUMPTION_2 in assumes else free_shapes)
