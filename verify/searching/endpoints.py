"""Looks for violations at the very end of a free parameter's range, such as ε = 0.

A claim may fail there and nowhere else. P(S(k) > ε) < 1 does, because the spacing S(k) between two neighbouring order
statistics is positive with probability 1. Hill climbing only comes close to such a point, and floats cannot show that
two sides are equal. So the ends are tried directly, as exact fractions, by the *judge*: the code that decides one
inequality (a *part* of the claim) at one point, with rigorous error bounds where it can.

A `Trial` is a point of the search: what is sampled, with a value for each parameter. The *region* is the set of points
that meet the claim's conditions.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq

from bounds.balls import fraction
from bounds.errors import InputError
from verify.checking.judge import judge
from verify.checking.regions.region import Region
from verify.claims import Claim, Part
from verify.claims.user.free_parameters import limits_of
from verify.results.cases import Case
from verify.searching.scoring.scorer import WITHOUT_SIMULATION
from verify.searching.scoring.trial import Trial

_MOST_STARTS = 2
"""How many points are moved to the ends. Only speed and the probability of finding a counterexample depend on it."""


def violations_at_the_ends(claim: Claim, part: Part, starts: Sequence[Trial]) -> Iterator[tuple[Trial, Case]]:
    """Move the first few starts to each end, and yield each point whose case shows a violation, certified or not."""
    for start in starts[:_MOST_STARTS]:
        for trial in at_each_end(Region(claim, part), part, start):
            try:
                (case,) = judge(claim, part, trial.population, [trial.params], WITHOUT_SIMULATION)
            except InputError:
                continue
            if case.shows_violation:
                yield trial, case


def at_each_end(region: Region, part: Part, start: Trial) -> Iterator[Trial]:
    """Yield the point with one free parameter at one end of its range, wherever that is inside the region.

    The trials are not scored. An irrational end is left out, since the parameters of a case are fractions.
    """
    for symbol in part.ranges:
        least, most = region.limits(symbol.name)
        for formula in limits_of(symbol, region.condition, set(part.ranges)):
            end = None if formula is None else region.value(formula, start.population, start.params)
            is_rational = isinstance(end, fmpq)
            if not (is_rational and least <= fraction(end) <= most):
                continue
            params = start.params | {symbol.name: fraction(end)}
            if region.failing(start.population, params) is None:
                yield Trial(start.population, params)
