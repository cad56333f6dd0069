"""Strategies for the distributions of a class, and for bandit environments.

A distribution is drawn as its name, such as `gompertz(1,2)`, with round numbers. Then it is built, and kept only if it
meets the class's assumptions.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeVar, cast

from hypothesis import strategies as st

from bounds.bandit.environment import MAX_ARMS, Environment
from bounds.errors import InputError
from bounds.laws import CATALOGUE, Law, distribution
from bounds.laws.patterns import Pattern
from bounds.numbers import integer, rounded, spelled
from bounds.runtime.threads import exclusive
from verify.claims.assumptions import Assumption, Listed, unmet_by
from verify.claims.user.builders import class_of_laws
from verify.searching.laws.classes import FreeShapes, Range, members_of
from verify.strategies.numbers import percentiles, round_numbers
from verify.strategies.timing import untimed

T = TypeVar("T")

DEFAULT_MAX_ARMS = 6

_MOST_KNOTS = 3
_MOST_DIFFERENT_ARMS = 3
_RATES = round_numbers(1e-3, 1e3)


def laws(of: str | Iterable[str] = "assumption-1") -> st.SearchStrategy[Law]:
    """Distributions of a class: members of named families, and piecewise hazards of a free shape.

    `of` is what a claim's key `laws` takes: a class such as "ihr" or "continuous", or a list such as ["gamma(*,1)"].
    Those of a class shrink toward `exponential(1)`, and those of a list toward its first member.
    """
    with exclusive:
        return untimed(laws_under(class_of_laws(of)))


def laws_under(assumes: Sequence[Assumption]) -> st.SearchStrategy[Law]:
    """Distributions that meet these assumptions."""

    def member(name: str) -> Law | None:
        with exclusive:
            try:
                law = distribution(name)
            except InputError:  # the numbers are out of the family's range
                return None
            return None if unmet_by(law, assumes) else law

    return _without_none(_names(assumes).map(member))


def _without_none(strategy: st.SearchStrategy[T | None]) -> st.SearchStrategy[T]:
    return cast(st.SearchStrategy[T], strategy.filter(lambda value: value is not None))


def _names(assumes: Sequence[Assumption]) -> st.SearchStrategy[str]:
    """Hypothesis shrinks toward the first of several choices, so the simplest kind comes first."""
    for assumption in assumes:
        if isinstance(assumption, Listed):
            wildcards = _RATES | st.integers(-10, 10).map(Fraction)
            patterns = (_filled(pattern, [wildcards] * pattern.size) for pattern in assumption.patterns)
            return st.one_of(st.sampled_from(assumption.catalogue), *patterns)
    members = members_of(assumes)
    catalogue = next((each.catalogue for each in assumes if each.catalogue), CATALOGUE)
    families = [_filled(pattern, list(map(_values_in, ranges))) for pattern, ranges in members.families.items()]
    kinds = [
        _filled(Pattern("exponential({})"), [_RATES]),
        st.sampled_from(families).flatmap(lambda family: family),  # one choice among the kinds, and not one each
        st.sampled_from(catalogue),
    ]
    if members.free_shapes:
        kinds.append(_piecewise(members.free_shapes))
    return st.one_of(kinds)


def _filled(pattern: Pattern, values: Sequence[st.SearchStrategy[Fraction]]) -> st.SearchStrategy[str]:
    return st.tuples(*values).map(lambda drawn: pattern.template.format(*map(spelled, drawn)))


def _values_in(limits: Range) -> st.SearchStrategy[Fraction]:
    if limits.low > 0:
        return round_numbers(limits.low, limits.high)
    return st.integers(int(limits.low), int(limits.high)).map(Fraction)


@st.composite
def _piecewise(draw: st.DrawFn, allowed: FreeShapes) -> str:
    """A hazard that is constant between its knots (`steps`), or linear (`ramps`)."""
    family = draw(st.sampled_from(["steps", "ramps"]))
    rises = round_numbers(1.2, 1000)
    falls = rises.map(lambda rise: 1 / rise)
    changes = rises if allowed.trend > 0 else falls
    if allowed.trend == 0:
        changes = rises | falls
    height, knot = draw(round_numbers(0.01, 100)), Fraction(0)
    numbers = [height]
    for _ in range(draw(st.integers(1, _MOST_KNOTS))):
        knot += rounded(draw(round_numbers(0.01, 5)) / height, 2)  # so that each piece holds some of the mass
        height = rounded(height * draw(changes), 2)
        numbers += [knot, height]
    name = f"{family}({','.join(map(spelled, numbers))})"
    is_shifted = draw(st.booleans()) if allowed.shifts else False
    if is_shifted:
        direction = draw(st.sampled_from(allowed.shifts))
        return f"shifted({name},{spelled(direction * draw(round_numbers(0.1, 10)))})"
    return name


def environments(
    of: str | Iterable[str] = "assumptions-1-and-2", *, max_arms: int = DEFAULT_MAX_ARMS
) -> st.SearchStrategy[Environment]:
    """Bandit problems with `.arms`, `.m` and `.tau`, in which the best m arms by τ-quantile are a unique set.

    `of` is the class of each arm, as for `laws`. The default is what the paper's Theorems 4 and 8 assume.
    They shrink toward two exponential arms, m = 1 and τ = 1/2.
    """
    with exclusive:
        assumes = class_of_laws(of)
    if any(len(each.catalogue) == 1 for each in assumes):
        raise InputError("arms that are all alike have no unique best set: list at least two different distributions")
    return untimed(environments_of(laws_under(assumes), integer(max_arms, "max_arms", least=2, most=MAX_ARMS)))


def environments_of(arms: st.SearchStrategy[Law], max_arms: int) -> st.SearchStrategy[Environment]:
    return _without_none(_environments_or_ties(arms, max_arms))


@st.composite
def _environments_or_ties(draw: st.DrawFn, arms: st.SearchStrategy[Law], max_arms: int) -> Environment | None:
    """A few different arms with some copies of each. m does not split the copies, so a tie, which is None, is rare."""
    most_kinds = min(_MOST_DIFFERENT_ARMS, max_arms)
    kinds = draw(st.lists(arms, min_size=2, max_size=most_kinds, unique_by=lambda law: law.name))
    copies = draw(st.lists(st.sampled_from(kinds), max_size=max_arms - len(kinds)))
    tau = draw(percentiles())
    best_kinds = draw(st.integers(1, len(kinds) - 1))
    with exclusive:
        best = sorted(kinds, key=lambda law: -law.quantile(float(tau)))[:best_kinds]
        m = best_kinds + sum(copy in best for copy in copies)
        try:
            return Environment.read([*kinds, *copies], m, tau)
        except InputError:
            return None
