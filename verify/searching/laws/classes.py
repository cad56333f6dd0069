"""The laws that belong to a class by construction: some named families, and some piecewise hazards.

A claim's assumptions name a class, such as the laws with an increasing hazard rate (IHR) or a decreasing one (DHR).
Assumption 1 of Zhang and Ong's paper is IHR on [0, ∞) with a hazard that is positive at 0, and its Assumption 2 asks
for a smooth density. `members_of` turns assumptions into the tables from which the search and the Hypothesis strategies
draw laws.

The tables need not cover the class, and `verify.checking.judge` checks the assumptions of each law that it is given. So
only the probability of finding a counterexample depends on them. A key such as gamma(*,*) is a family of `bounds.laws`,
with a * for each parameter that is drawn.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from bounds.laws.patterns import Pattern
from verify.claims.assumptions import ASSUMPTION_2, CONTINUOUS, DHR, IHR, NONNEGATIVE, Assumption


class ParameterRange(NamedTuple):
    """The interval from which one parameter of a family is drawn, and how the parameter changes with the unit of x."""

    low: float
    high: float
    dimension: float = 0
    """Scaling the law by c multiplies the parameter by c to this power: 1 for a length, and -1 for a rate.

    A parameter of dimension 0 must stay in its interval, which may be what keeps the law in its class. The others leave
    theirs when the law is scaled.
    """


class AllowedHazards(NamedTuple):
    """What a class allows of a piecewise constant or piecewise linear hazard."""

    trend: int
    """1 if the hazard may only rise, -1 if it may only fall, and 0 if it may do either."""
    must_start_positive: bool
    """Whether the hazard must be above 0 at the lower end of the support."""
    shift_signs: tuple[int, ...]
    """The directions in which the support may be moved from [0, ∞): 1 for right, and -1 for left."""


class Members(NamedTuple):
    """The laws that are drawn for one class."""

    families: dict[Pattern, tuple[ParameterRange, ...]]
    """For each pattern, such as gamma(*,*), a range for each of its wildcards."""
    hazards: AllowedHazards | None
    """The piecewise hazards in the class. None if the class needs a smooth density, which they do not have."""


_FamilyTable: TypeAlias = dict[str, tuple[ParameterRange, ...]]

_RATE = ParameterRange(0.03, 30, dimension=-1)
_SLOPE_OF_HAZARD = ParameterRange(0.03, 30, dimension=-2)
_LENGTH = ParameterRange(0.03, 30, dimension=1)
_UNIT_LENGTH = ParameterRange(1, 1, dimension=1)
_LOCATION = ParameterRange(-5, 5, dimension=1)

_UNDER_ASSUMPTION_1: _FamilyTable = {
    "absgauss(*,*)": (ParameterRange(0, 9, dimension=1), _UNIT_LENGTH),
    "truncnormal(*,*)": (ParameterRange(0, 9, dimension=1), _UNIT_LENGTH),
    "gompertz(*,*)": (_RATE, _RATE),
    "makeham(*,*,*)": (_RATE, _RATE, _RATE),
    "linear(*,*)": (_RATE, _SLOPE_OF_HAZARD),
    "saturating(*,*,*)": (_RATE, _RATE, _RATE),
    "sigmoid(*,*,*,*)": (
        ParameterRange(1, 1, dimension=-1),  # the hazard before its rise
        ParameterRange(0.3, 1000, dimension=-1),  # the height of the rise
        ParameterRange(0.1, 3, dimension=1),  # where it rises
        ParameterRange(0.01, 1, dimension=1),  # the width of the rise
    ),
}

_OTHER_NONNEGATIVE_IHR: _FamilyTable = {
    "gamma(*,*)": (ParameterRange(1, 60), _RATE),
    "weibull(*,*)": (ParameterRange(1, 20), _RATE),
    "beta(*,*)": (ParameterRange(1, 100), ParameterRange(0.3, 100)),
    "uniform(0,*)": (_LENGTH,),
}

_SIGNED_IHR: _FamilyTable = {
    "normal(*,*)": (_LOCATION, _LENGTH),
    "logistic(*,*)": (_LOCATION, _LENGTH),
    "laplace(*,*)": (_LOCATION, _LENGTH),
    "gumbel(*,*)": (_LOCATION, _LENGTH),
    "uniform(*,*)": (ParameterRange(-5, 0, dimension=1), ParameterRange(0, 5, dimension=1)),
}

_DHR: _FamilyTable = {
    "gamma(*,*)": (ParameterRange(0.1, 1), _RATE),
    "weibull(*,*)": (ParameterRange(0.15, 1), _RATE),
    "lomax(*,*)": (ParameterRange(0.4, 30), _LENGTH),
}

_NONNEGATIVE_WITH_ANY_HAZARD: _FamilyTable = {
    "gamma(*,*)": (ParameterRange(0.1, 60), _RATE),
    "weibull(*,*)": (ParameterRange(0.15, 20), _RATE),
    "beta(*,*)": (ParameterRange(0.15, 100), ParameterRange(0.15, 100)),
    "lognormal(*,*)": (ParameterRange(-2, 2), ParameterRange(0.1, 4)),
    "bathtub(*,*)": (ParameterRange(0.03, 30, dimension=-0.5), _SLOPE_OF_HAZARD),
}
"""It is merged in after the IHR and DHR tables, so that its wider ranges replace theirs."""

_SIGNED_HEAVY_TAILED: _FamilyTable = {
    "student(*)": (ParameterRange(0.7, 30),),
    "cauchy(*,*)": (_LOCATION, _LENGTH),
}


def members_of(assumes: Sequence[Assumption]) -> Members:
    """Return the laws to draw for the class that these assumptions name. If they name none, it is Assumption 1."""
    may_be_negative = NONNEGATIVE not in assumes
    shift_signs = (1, -1) if may_be_negative else (1,)
    if IHR in assumes:
        table = _UNDER_ASSUMPTION_1 | _OTHER_NONNEGATIVE_IHR
        if may_be_negative:
            table |= _SIGNED_IHR
        hazards = AllowedHazards(trend=1, must_start_positive=False, shift_signs=shift_signs)
    elif DHR in assumes:
        table = _DHR
        hazards = AllowedHazards(trend=-1, must_start_positive=True, shift_signs=())
    elif CONTINUOUS in assumes or NONNEGATIVE in assumes:
        table = _UNDER_ASSUMPTION_1 | _OTHER_NONNEGATIVE_IHR | _DHR | _NONNEGATIVE_WITH_ANY_HAZARD
        if may_be_negative:
            table |= _SIGNED_IHR | _SIGNED_HEAVY_TAILED
        hazards = AllowedHazards(trend=0, must_start_positive=False, shift_signs=shift_signs)
    else:
        table = _UNDER_ASSUMPTION_1
        hazards = AllowedHazards(trend=1, must_start_positive=True, shift_signs=())
    families = {Pattern(text.replace("*", "{}")): ranges for text, ranges in table.items()}
    return Members(families, None if ASSUMPTION_2 in assumes else hazards)
