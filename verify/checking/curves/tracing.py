"""Both sides of a claim along a line, in floats, with an experiment beside them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy, log_size
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.error import log_floors_and_ceilings
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.numbers import rounded
from bounds.runtime.work import OutOfWork, WorkMeter
from simulations.order.mgf import simulate_entropy, simulate_log_mgf
from simulations.order.tails import Draws, Estimate
from simulations.streams import stream
from verify.checking import work_limits
from verify.checking.curves.lines import POINTS, Line, lines_of
from verify.checking.domains import domain_of
from verify.checking.looseness import radius_of, tail_of
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes.comparison import find
from verify.checking.regions.equalities import variants
from verify.checking.regions.fitting import effort_of
from verify.checking.request import Request
from verify.checking.simulation import witnesses
from verify.claims import Bandits, Claim, FiniteSpaces, Part
from verify.claims.definitions import unfolded
from verify.claims.quantities import Entropy, LogMgfLeft, LogMgfRight, Quantity, Tail
from verify.results.cases import Case
from verify.results.curves import Curve, logs
from verify.results.figures import exactly

_EXPERIMENTS, _ALPHA = 9, 1e-3
"""These experiments make no verdict, so their intervals need not be as wide as those of cases."""

_DIGITS = 7
_EFFORT, _MOST_OTHERS = 100, 6
"""A part that is not a tail gets one further curve, if that takes fewer milliseconds than the first."""

_MOST_CHOSEN = 38
"""With the two main ones, a part has up to 40 smooth curves through cases that the user chose."""


class _Point(NamedTuple):
    x: Fraction
    model: Model
    sides: tuple[arb, arb]


def curves_of(claim: Claim, cases: Sequence[Case], request: Request, others: int | None = None) -> list[Curve]:
    """Of each part that has a parameter to move: a typical curve, the tightest, and so many `others`.

    By default those are few, unless the request chose the cases. A user's claim stops where its work runs out.
    """
    request = replace(request, trials=claim.setting.default_trials if request.trials is None else request.trials)
    populations = {each.name: each for each in domain_of(claim.setting).populations(request, claim.assumes)}
    found, meter = [], WorkMeter(work_limits.CURVES * work_limits.scale_for(claim, request))
    bandits = isinstance(claim.setting, Bandits)
    for part in claim.parts:
        for line in lines_of(claim, part, cases, _usual_others(claim, part, request) if others is None else others):
            with accuracy(), meter, suppress(InputError, OutOfWork):
                named = line.focus.dist in populations or isinstance(claim.setting, Bandits | FiniteSpaces)
                if (
                    population := populations.get(line.focus.dist) if named else distribution(line.focus.dist)
                ) is not None:
                    found.append(
                        _of_errors(claim, population, line)
                        if bandits
                        else _traced(claim, part, population, line, request)
                    )
    return [curve for curve in found if curve]


def _usual_others(claim: Claim, part: Part, request: Request) -> int:
    if request.is_narrowed:
        return _MOST_CHOSEN
    if part.equality:
        return 0
    if isinstance(claim.setting, Bandits) or tail_of(part):
        return _MOST_OTHERS
    effort = POINTS * (effort_of(claim, part) if claim.origin == "user" else part.effort)
    return 1 if effort < _EFFORT else 0


def _heading(line: Line) -> dict[str, Any]:
    return {
        "part": line.focus.part,
        "dist": line.focus.dist,
        "params": line.params,
        "axis": line.axis,
        "role": line.role,
    }


def _of_errors(claim: Claim, population: Any, line: Line) -> Curve:
    environment = Environment(population.arms, int(exactly(line.params["m"])), exactly(line.params["tau"]))
    theorem = getattr(claim.setting, "theorem", "theorem4")
    found = error_lines(environment, max(int(exactly(case.params["budget"])) for case in line.cases), [theorem])
    sides = {"value": found["ceiling"], "bound": found[theorem], "floor": found["floor"]}
    return Curve(**_heading(line), log=True, x=found["budget"], **sides)


def error_lines(environment: Environment, most: int, theorems: Sequence[str]) -> dict[str, Any]:
    """Budgets, and log10 there of Q-SAR's floor, its ceiling and the theorems' bounds.

    They go past `most`, and past the budget at which the first theorem stops being vacuous.
    """
    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, "paper")
    complexity = Complexity(environment)
    knee = complexity.least_budget(theorems[0], arb(1)) * np.geomspace(0.3, 2, POINTS // 4)
    spread = np.concatenate([np.geomspace(least, max(1.3 * most, knee[0]), POINTS), knee])
    budgets = sorted({min(max(int(rounded(budget, 3)), least), MAX_BUDGET) for budget in spread})
    floor, ceiling = (logs(line.clip(max=0).tolist()) for line in log_floors_and_ceilings(environment, budgets))
    bounds = {name: logs([log_size(complexity.bound(name, budget)) for budget in budgets]) for name in theorems}
    return {"budget": budgets, "floor": floor, "ceiling": ceiling, **bounds}


def _traced(claim: Claim, whole: Part, population: Any, line: Line, request: Request) -> Curve | None:
    """Of the parts that `where` is solved into, it follows the first that has values along the line."""
    for part in variants(whole, claim.setting):
        tracer = _Tracer(claim, part, population, line, request)
        if line.axis not in dict(part.fixed) and len(points := tracer.points()) > 2:
            break
    else:
        return None
    log = all(side > 0 or (side == 0 and part.bounds_probability) for point in points for side in point.sides)
    sides = [_shown([point.sides[index] for point in points], log, _DIGITS) for index in (0, 1)]
    radii = [radius_of(part, point.model) for point in points]
    more: dict[str, Any] = {"radius": radii} if all(radii) and line.role != "other" else {}
    if request.trials and isinstance(points[0].model, SampleModel):
        more |= _experiment(
            part, points[len(points) // _EXPERIMENTS // 2 :: -(-len(points) // _EXPERIMENTS)], log, request
        )
    xs = [int(point.x) if point.x.denominator == 1 else float(point.x) for point in points]
    return Curve(**_heading(line), log=log, x=xs, value=sides[0], bound=sides[1], **more)


def _shown(values: Sequence[arb], log: bool, digits: int) -> list[float | None]:
    if log:
        return logs([log_size(value) if value > 0 else -math.inf for value in values], digits)
    return [float(f"{float(value):.{digits}g}") if abs(value) < 1e300 else None for value in values]


def _experiment(part: Part, points: list[_Point], log: bool, request: Request) -> dict[str, Any]:
    """Of the left side, unless only the right has a term to simulate."""
    index = 0 if part.sides[0].has(Quantity) else 1
    side, rows = part.sides[index], []
    for point in points if side.has(Quantity) else ():
        found = _simulated(point.model, side, request)
        # An interval that reaches 0 or has no end says nothing on these axes.
        if found and found.hits and found.high < math.inf and (found.low > 0 or not log):
            figures = [arb(found.log_scale).exp() * end for end in (found.estimate, found.low, found.high)]
            rows.append([float(point.x), *_shown(figures, log, 4)])
    return {"experiment": rows, "simulated": ("value", "bound")[index]} if rows else {}


def _simulated(model: Model, side: sp.Expr, request: Request) -> Estimate | None:
    assert isinstance(model, SampleModel)
    if isinstance(side, LogMgfRight | LogMgfLeft | Entropy) and model.takes_shortcuts:
        tilt = float(arb(model.value(side.args[0]))) * (-1 if isinstance(side, LogMgfLeft) else 1)
        streams = partial(stream, request.seed, model.law.name, model.n, model.k, tilt)
        draws, statistic = Draws(model.n, model.k, request.trials or 0, streams), model.statistic
        if isinstance(side, Entropy):
            return simulate_entropy(model.law, draws, tilt, log_size(statistic.expectation(0, arb(tilt))), _ALPHA)
        return simulate_log_mgf(model.law, draws, tilt, float(statistic.mean()), _ALPHA)
    return witnesses([model], side if isinstance(side, Tail) else unfolded(side), request, _ALPHA)[0]


class _Tracer:
    def __init__(self, claim: Claim, part: Part, population: Any, line: Line, request: Request) -> None:
        self.part, self.population, self.line, self.request = part, population, line, request
        self.domain, self.most = domain_of(claim.setting), getattr(claim.setting, "most", MAX_BUDGET)
        self.held = {name: exactly(value) for name, value in line.params.items() if name not in dict(part.fixed)}
        self.whole = line.axis in ("n", "k", *part.whole)

    def points(self) -> list[_Point]:
        """Evenly spread over as much of the line's span as the claim speaks of."""
        found = self._along(*self._span())
        # Where the event is impossible, a logarithmic axis shows only the bound, so most points go elsewhere.
        seen = [point for point in found if 0 not in point.sides or not self.part.bounds_probability]
        seen = seen if len(seen) > 1 else found
        if 1 < len(seen) < POINTS and len(again := self._along(float(seen[0].x), float(seen[-1].x))) >= len(seen):
            beyond = [point for point in found if not seen[0].x <= point.x <= seen[-1].x]
            return sorted({point.x: point for point in (*again, *beyond)}.values(), key=lambda point: point.x)
        return found

    def _span(self) -> tuple[float, float]:
        """The ends of the line: a little beyond its cases, and within the range of its parameter."""
        axis = self.line.axis
        seen = [float(exactly(case.params[axis])) for case in self.line.cases]
        low, high = min(seen), max(seen)
        if axis == "k":
            return 1, float(self.held["n"])
        if axis == "tau":
            return min(low, 0.01), max(high, 0.99)
        if axis == "n":
            least = max(1.0, float(self.held.get("k", 1)))
            return least, max(high, min(low + 10 * POINTS, self.most))
        low, high = self._widened(low, high)
        is_nonnegative = any(symbol.name == axis and symbol.is_nonnegative for symbol in self.part.ranges)
        return (max(low, 0) if is_nonnegative else low), high

    def _widened(self, low: float, high: float) -> tuple[float, float]:
        """The range of the cases along a free parameter, with room on both sides.

        The factors were chosen by eye. They only frame the picture, and no verdict depends on them.
        """
        for_whole_values = POINTS if self.whole else 0  # a width that holds an integer for each point of the line
        focus = float(exactly(self.line.focus.params[self.line.axis]))
        if self.line.role == "counterexample" and focus > 0:
            return min(low, focus / 20), max(high, 2 * focus, focus / 20 + for_whole_values)
        if low <= 0:
            room = max(high - low, abs(high), 1e-9) / 4
            return low - room, max(high + room, low - room + 2 * for_whole_values)
        if low == high:
            return low / 12, high * 4.5
        return low / 1.5, max(high * 1.5, low / 1.5 + 2 * for_whole_values)

    def _along(self, low: float, high: float) -> list[_Point]:
        spread = np.geomspace if low > 0 and self.line.axis != "tau" and high > 4 * low else np.linspace
        count, xs = POINTS, list[Fraction]()
        digits = 4 + int(math.log10(max(abs(low), abs(high)) / (high - low or 1) + 1))
        while len(xs) < POINTS and count < 40 * POINTS:
            places = spread(low, high, count)
            xs = sorted(
                {Fraction(round(x)) if self.whole else rounded(x, digits) if x else Fraction(0) for x in places}
            )
            count += count // 8
        return [point for point in map(self._at, xs) if point]

    def _at(self, x: Fraction) -> _Point | None:
        part = self.part
        try:
            model = self.domain.model(self.population, self.held | {self.line.axis: x}, self.request, rough=True)
            found = find(part.upward, model := model.at_b_met(part.symbols))
        except InputError:
            return None
        sides = (1 - found.right, 1 - found.left) if part.is_complement else found[1:3]
        left, right = map(arb, sides if part.relation[0] == "<" else sides[::-1])
        return _Point(x, model, (left.mid(), right.mid())) if left.is_finite() and right.is_finite() else None
