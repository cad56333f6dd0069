"""From a claim's checked cases to the curves of its page: both sides along a line, with an experiment beside them.

A *case* is one part (an inequality of the claim) at one point. A *line* is the cases that differ in only one parameter
(`lines`). Its curve has many more points than it has cases, so the values are computed afresh, in floats. They
illustrate the cases, and no verdict rests on them or on the constants here. An *experiment* is a few simulated points.
A claim about Q-SAR, the paper's bandit algorithm, gets bounds on its error in place of a left side.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypedDict

from flint import arb

from bounds.balls import accuracy, log_size
from bounds.bandit.environment import Environment
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.runtime.work import OutOfWork, WorkMeter
from verify.checking import work_limits
from verify.checking.curves.bandit_errors import error_lines
from verify.checking.curves.experiments import experiment_along
from verify.checking.curves.line_points import CurvePoint, Tracer
from verify.checking.curves.lines import CURVE_POINTS, Line, lines_of
from verify.checking.domains import domain_of
from verify.checking.populations import Arms, Population
from verify.checking.regions.equalities import variants
from verify.checking.request import Request
from verify.checking.sweep.effort import effort_of
from verify.checking.tail_bounds import radius_of, tail_of
from verify.claims import Bandits, Claim, FiniteSpaces, Part
from verify.results.cases import Case
from verify.results.curves import Curve, natural_logs_to_base_10
from verify.results.figures import Figure, exact_parameter

_CURVE_DIGITS = 7
_EXPERIMENT_DIGITS = 4
_FEWEST_POINTS = 3

_OTHERS_OF_A_TAIL = 6
"""How many further curves a bound on a tail, or on Q-SAR's error, gets beside its two main ones."""

_OTHERS_IF_CHOSEN = 38
"""With the two main ones, a part has up to 40 curves through cases that the user chose."""

_CHEAP_CURVE = 100
"""Any other inequality gets one further curve, if a curve takes fewer milliseconds than this, by estimate."""


class _Heading(TypedDict):
    """The fields of a `Curve` that say which line it follows."""

    part: str
    dist: str
    params: dict[str, Figure]
    axis: str
    role: str


class _Extras(TypedDict, total=False):
    """The fields that a `Curve` has only if there is something to put in them."""

    radius: list[float | None]
    experiment: list[list[float | None]]
    simulated: str


def curves_of(claim: Claim, cases: Sequence[Case], request: Request, others: int | None = None) -> list[Curve]:
    """Return for each part that has a parameter to move: a typical curve, the tightest, and up to `others` more.

    By default those are few, unless the request chose the cases. A user's claim gets no more curves once its allowance
    of computation (`work_limits.CURVES`) is spent.
    """
    if request.trials is None:
        request = replace(request, trials=claim.setting.default_trials)
    swept = domain_of(claim.setting).populations(request, claim.assumes)
    populations = {population.name: population for population in swept}
    meter = WorkMeter(work_limits.CURVES * work_limits.scale_for(claim, request))
    curves = []
    for part in claim.parts:
        other_count = _usual_other_count(claim, part, request) if others is None else others
        for line in lines_of(claim, part, cases, other_count):
            with accuracy(), meter, suppress(InputError, OutOfWork):
                if curve := _curve_along(line, claim, part, populations, request):
                    curves.append(curve)
    return curves


def _usual_other_count(claim: Claim, part: Part, request: Request) -> int:
    if request.is_narrowed:
        return _OTHERS_IF_CHOSEN
    if part.equality:
        return 0
    if isinstance(claim.setting, Bandits) or tail_of(part):
        return _OTHERS_OF_A_TAIL
    return 1 if CURVE_POINTS * effort_of(claim, part) < _CHEAP_CURVE else 0


def _curve_along(
    line: Line, claim: Claim, part: Part, populations: Mapping[str, Population], request: Request
) -> Curve | None:
    """Return the curve of one line, or None if it has too few points, or a population that cannot be rebuilt."""
    setting = claim.setting
    population = populations.get(line.focus.dist)
    if population is None:  # a search found it, and only a law can be read back from its name
        if isinstance(setting, Bandits | FiniteSpaces):
            return None
        population = distribution(line.focus.dist)
    if isinstance(setting, Bandits) and isinstance(population, Arms):
        return _curve_of_errors(line, population, setting.theorem)

    # If the part's condition has equalities, follow the first of their solutions that has values along the line.
    for variant in variants(part, setting):
        if line.axis not in dict(variant.fixed):
            points = Tracer(claim, variant, population, line, request).points()
            if len(points) >= _FEWEST_POINTS:
                return _curve_of_sides(line, variant, points, request)
    return None


def _curve_of_errors(line: Line, arms: Arms, theorem: str) -> Curve:
    environment = Environment(arms.arms, int(exact_parameter(line.params["m"])), exact_parameter(line.params["tau"]))
    largest_budget = max(int(exact_parameter(case.params["budget"])) for case in line.cases)
    errors = error_lines(environment, largest_budget, [theorem])
    return Curve(
        **_heading(line),
        log=True,
        x=errors["budget"],
        value=errors["ceiling"],
        bound=errors[theorem],
        floor=errors["floor"],
    )


def _curve_of_sides(line: Line, part: Part, points: list[CurvePoint], request: Request) -> Curve:
    lefts = [point.left for point in points]
    rights = [point.right for point in points]
    is_logarithmic = all(side > 0 or (side == 0 and part.bounds_probability) for side in (*lefts, *rights))

    extras: _Extras = {}
    radii = [radius_of(part, point.model) for point in points]
    if all(radii) and line.role != "other":
        extras["radius"] = radii
    if experiment := experiment_along(part, points, is_logarithmic, request):
        extras["experiment"] = [
            [x, *_figures([estimate, low, high], is_logarithmic, _EXPERIMENT_DIGITS)]
            for x, estimate, low, high in experiment.points
        ]
        extras["simulated"] = experiment.side

    return Curve(
        **_heading(line),
        log=is_logarithmic,
        x=[int(point.x) if point.x.denominator == 1 else float(point.x) for point in points],
        value=_figures(lefts, is_logarithmic, _CURVE_DIGITS),
        bound=_figures(rights, is_logarithmic, _CURVE_DIGITS),
        **extras,
    )


def _heading(line: Line) -> _Heading:
    return _Heading(part=line.focus.part, dist=line.focus.dist, params=line.params, axis=line.axis, role=line.role)


def _figures(values: Sequence[arb], is_logarithmic: bool, digits: int) -> list[float | None]:
    """Return the values, or their log10, as a curve holds them. None stands for one that cannot be drawn."""
    if is_logarithmic:
        return natural_logs_to_base_10([log_size(value) if value > 0 else -math.inf for value in values], digits)
    return [float(f"{float(value):.{digits}g}") if abs(value) < 1e300 else None for value in values]
