"""Hypothesis strategies for the distributions of a class, and for bandit environments.

A *class* is the distributions that meet some assumptions, such as an increasing hazard rate ("ihr"). The default,
Assumption 1 of Zhang and Ong's paper, is a hazard on [0, ∞) that is positive and never falls. An *environment* is a
bandit problem: a few distributions (the arms), of which the m with the highest τ-quantiles are to be found.

A distribution is drawn as its name, such as `gompertz(1,2)`, with round numbers. Then it is built, and kept only if it
meets the class's assumptions. So membership does not rest on the tables or the constants from which names are drawn.
Those set only which examples are likely.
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
from verify.claims.assumptions import Assumption, ListedLaws, first_unmet_assumption
from verify.claims.user.builders import class_of_laws
from verify.searching.laws.classes import AllowedHazards, ParameterRange, members_of
from verify.strategies.numbers import percentiles, round_numbers
from verify.strategies.timing import untimed

T = TypeVar("T")

DEFAULT_MAX_ARMS = 6
"""The most arms that an environment has, unless the user says otherwise."""

_MOST_DIFFERENT_ARMS = 3

_RATES = round_numbers(1e-3, 1e3)
_WILDCARD_VALUES = _RATES | st.integers(-10, 10).map(Fraction)
"""The values of a * in a user's list of laws, whose range is not known."""

# A piecewise hazard. Each pair is the range of a round number.
_MOST_KNOTS = 3
_FIRST_HEIGHTS = (0.01, 100)
_JUMPS = (1.2, 1000)  # the factor by which the hazard rises or falls at a knot
_WIDTHS_TIMES_HEIGHT = (0.01, 5)  # so that each piece holds some of the probability
_SHIFTS = (0.1, 10)
_DIGITS = 2  # of a width and of a height


# Distributions


def laws(of: str | Iterable[str] = "assumption-1") -> st.SearchStrategy[Law]:
    """Generate the distributions of a class: members of named families, and piecewise constant or linear hazards.

    Those of a named class shrink toward `exponential(1)`, and those of a list toward its first member.

    Args:
        of: What a claim's key `laws` takes: a class such as "ihr" or "continuous", or a list such as ["gamma(*,1)"],
            in which * stands for any value.

    Returns:
        A Hypothesis strategy for distributions, such as `verify.distribution` returns.

    Raises:
        InputError: If `of` names no class or law.

    >>> from hypothesis import find
    >>> find(laws(of="ihr"), lambda law: True).name
    'exponential(1)'
    """
    with exclusive:
        return untimed(laws_under(class_of_laws(of)))


def laws_under(assumes: Sequence[Assumption]) -> st.SearchStrategy[Law]:
    """Generate distributions that meet these assumptions."""

    def law_if_member(name: str) -> Law | None:
        with exclusive:
            try:
                law = distribution(name)
            except InputError:  # the numbers are out of the family's range
                return None
            return None if first_unmet_assumption(law, assumes) else law

    return _without_none(_names(assumes).map(law_if_member))


def _without_none(strategy: st.SearchStrategy[T | None]) -> st.SearchStrategy[T]:
    return cast(st.SearchStrategy[T], strategy.filter(lambda value: value is not None))


def _names(assumes: Sequence[Assumption]) -> st.SearchStrategy[str]:
    """Generate names of laws that are likely to be in the class. The simplest kind is first, to be shrunk toward."""
    for assumption in assumes:
        if isinstance(assumption, ListedLaws):
            patterns = [_names_matching(pattern, [_WILDCARD_VALUES] * pattern.size) for pattern in assumption.patterns]
            return st.one_of(st.sampled_from(assumption.catalogue), *patterns)

    members = members_of(assumes)
    catalogue = next((assumption.catalogue for assumption in assumes if assumption.catalogue), CATALOGUE)
    families = [
        _names_matching(pattern, [_values_in(limits) for limits in ranges])
        for pattern, ranges in members.families.items()
    ]
    kinds = [
        _names_matching(Pattern("exponential({})"), [_RATES]),
        # `one_of` would make each family an alternative of its own, and together they would crowd out the other kinds.
        st.sampled_from(families).flatmap(lambda family: family),
        st.sampled_from(catalogue),
    ]
    if members.hazards:
        kinds.append(_piecewise_names(members.hazards))
    return st.one_of(kinds)


def _names_matching(pattern: Pattern, values: Sequence[st.SearchStrategy[Fraction]]) -> st.SearchStrategy[str]:
    """Generate a pattern's names, from a strategy for each of its wildcards."""
    return st.tuples(*values).map(lambda drawn: pattern.template.format(*map(spelled, drawn)))


def _values_in(limits: ParameterRange) -> st.SearchStrategy[Fraction]:
    """Generate round numbers in a positive range, and whole numbers in any other."""
    if limits.low > 0:
        return round_numbers(limits.low, limits.high)
    return st.integers(int(limits.low), int(limits.high)).map(Fraction)


@st.composite
def _piecewise_names(draw: st.DrawFn, allowed: AllowedHazards) -> str:
    """Draw the name of a hazard that is constant between its knots (`steps`), or linear between them (`ramps`)."""
    family = draw(st.sampled_from(["steps", "ramps"]))
    rises = round_numbers(*_JUMPS)
    falls = rises.map(lambda rise: 1 / rise)
    jumps_by_trend = {1: rises, -1: falls, 0: rises | falls}

    height = draw(round_numbers(*_FIRST_HEIGHTS))
    knot = Fraction(0)
    numbers = [height]
    for _ in range(draw(st.integers(1, _MOST_KNOTS))):
        knot += rounded(draw(round_numbers(*_WIDTHS_TIMES_HEIGHT)) / height, _DIGITS)
        height = rounded(height * draw(jumps_by_trend[allowed.trend]), _DIGITS)
        numbers += [knot, height]
    name = f"{family}({','.join(map(spelled, numbers))})"

    is_shifted = bool(allowed.shift_signs) and draw(st.booleans())
    if is_shifted:
        shift = draw(st.sampled_from(allowed.shift_signs)) * draw(round_numbers(*_SHIFTS))
        return f"shifted({name},{spelled(shift)})"
    return name


# Bandit environments


def environments(
    of: str | Iterable[str] = "assumptions-1-and-2", *, max_arms: int = DEFAULT_MAX_ARMS
) -> st.SearchStrategy[Environment]:
    """Generate bandit problems in which the m arms with the highest τ-quantiles are a unique set.

    At most three of the arms differ, and τ is from 0.01 to 0.99. Problems shrink toward two exponential arms, m = 1
    and τ = 1/2.

    Args:
        of: The class of each arm, as for `laws`. The default is what the paper's Theorems 4 and 8 assume.
        max_arms: The largest number of arms, which must be at least 2.

    Returns:
        A Hypothesis strategy for environments, which have the fields `arms`, `m` and `tau`.

    Raises:
        InputError: If `of` names no class or only one distribution, or if `max_arms` is out of range.

    >>> from hypothesis import find
    >>> problem = find(environments(of=["exponential(1)", "exponential(2)"]), lambda problem: True)
    >>> len(problem.arms), problem.m, problem.tau
    (2, 1, Fraction(1, 2))
    """
    with exclusive:
        assumes = class_of_laws(of)
    if any(len(assumption.catalogue) == 1 for assumption in assumes):
        raise InputError("arms that are all alike have no unique best set: list at least two different distributions")
    return untimed(environments_of(laws_under(assumes), integer(max_arms, "max_arms", least=2, most=MAX_ARMS)))


def environments_of(arms: st.SearchStrategy[Law], max_arms: int) -> st.SearchStrategy[Environment]:
    """Generate environments with a unique best set, whose arms come from this strategy."""
    return _without_none(_environments_or_ties(arms, max_arms))


@st.composite
def _environments_or_ties(draw: st.DrawFn, arms: st.SearchStrategy[Law], max_arms: int) -> Environment | None:
    """Draw a few different arms, and some copies of them. Returns None if the best set is not unique.

    That is rare, because m is chosen so that the copies of an arm are all inside the best set, or all outside it.
    """
    most_different = min(_MOST_DIFFERENT_ARMS, max_arms)
    different = draw(st.lists(arms, min_size=2, max_size=most_different, unique_by=lambda law: law.name))
    copies = draw(st.lists(st.sampled_from(different), max_size=max_arms - len(different)))
    tau = draw(percentiles())
    # The best set is this many of the different arms, with all their copies.
    different_in_best = draw(st.integers(1, len(different) - 1))
    with exclusive:
        best = sorted(different, key=lambda law: -law.quantile(float(tau)))[:different_in_best]
        m = len(best) + len([copy for copy in copies if copy in best])
        try:
            return Environment.read([*different, *copies], m, tau)
        except InputError:
            return None
