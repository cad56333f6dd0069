"""Violations at the very end of a parameter's range, such as ε = 0. A climb only comes close to such a point."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from bounds.balls import fraction
from bounds.errors import InputError
from verify.checking.judge import judge
from verify.checking.regions.region import Region
from verify.claims import Claim, Part
from verify.claims.user.free_parameters import limits_of
from verify.results.cases import Case
from verify.searching.scoring.scorer import ROUGH, Trial

_MOST_STARTS = 2


def violations_at_the_ends(claim: Claim, part: Part, starts: Sequence[Trial]) -> Iterator[tuple[Trial, Case]]:
    """Those that are found by moving one free parameter of the first points to an end of its range."""
    for start in starts[:_MOST_STARTS]:
        for trial in at_each_end(Region(claim, part), part, start):
            try:
                (case,) = judge(claim, part, trial.population, [trial.params], ROUGH)
            except InputError:
                continue
            if case.shows_violation:
                yield trial, case


def at_each_end(region: Region, part: Part, start: Trial) -> Iterator[Trial]:
    """The point with one free parameter at an end of its range. Only a rational end can be a case's parameter."""
    for symbol in part.ranges:
        least, most = region.limits(symbol.name)
        for end in limits_of(symbol, region.condition, set(part.ranges)):
            value = None if end is None else region.value(end, start.population, start.params)
            if not isinstance(value, fmpq) or not least <= fraction(value) <= most:
                continue
            params = start.params | {symbol.name: fraction(value)}
            if region.failing(start.population, params) is None:
                yield Trial(start.population, params)
