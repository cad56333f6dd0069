"""Which lines through a claim's cases are worth drawing. Along a line, one parameter moves and the rest stay."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from reports.charts.series import DRAWN, FAMILIAR, held
from verify.checking.regions.equalities import variants
from verify.claims import Claim, Part
from verify.results.cases import Case
from verify.results.figures import Figure, exactly

POINTS = 64


class Line(NamedTuple):
    """`focus` is the case that it was chosen for, and `cases` are all that lie on it."""

    role: str
    axis: str
    focus: Case
    cases: list[Case]

    @property
    def params(self) -> dict[str, Figure]:
        return held(self.focus.params, self.axis)


def lines_of(claim: Claim, part: Part, cases: Sequence[Case], others: int) -> list[Line]:
    """A typical line, the one that comes closest to failing, and so many others: first a law of each family."""
    groups: dict[tuple[object, ...], list[Case]] = defaultdict(list)
    names = [symbol.name for symbol in variants(part, claim.setting)[0].ranges]
    for case in cases:
        if case.part == part.name and case.outcome in DRAWN and (axis := _axis(claim, names, case)):
            groups[axis, case.dist, *held(case.params, axis).items()].append(case)
    lines = [Line("other", str(key[0]), min(group, key=_room), group) for key, group in groups.items()]
    if not lines:
        return []
    lines.sort(key=_strangeness)
    closest = min(lines, key=lambda line: _room(line.focus))
    typical = next((line for line in lines if line.focus.looseness != 0), lines[0])
    last = closest._replace(role="counterexample" if closest.focus.outcome == "violated" else "tightest")
    chosen = [last] if typical is closest or part.equality else [typical._replace(role="typical"), last]
    return chosen + _the_others(lines, chosen, typical)[:others]


def _the_others(lines: list[Line], chosen: list[Line], typical: Line) -> list[Line]:
    """The lines that were not chosen: first one of each other family, then those of the typical law, then the rest."""
    first_of_family = {_family(line.focus): line for line in reversed(lines)}

    def priority(line: Line) -> int:
        family = _family(line.focus)
        if first_of_family[family] is line and family != _family(typical.focus):
            return 0
        return 1 if line.focus.dist == typical.focus.dist else 2

    return sorted((line for line in lines if all(line.focus is not each.focus for each in chosen)), key=priority)


def _axis(claim: Claim, free: list[str], case: Case) -> str | None:
    """A free parameter, or else one of the shape that has room for a curve."""
    if named := [name for name in (*free, claim.setting.axis) if name in case.params]:
        return named[0]
    if "k" in case.params and "tau" not in case.params and exactly(case.params["n"]) > POINTS:
        return "k"
    return next((name for name in ("n", "tau") if name in case.params), None)


def _family(case: Case) -> str:
    return case.dist if "budget" in case.params else case.dist.partition("(")[0]


def _room(case: Case) -> tuple[int, float]:
    """A certified violation comes first. Cases that hold are ordered as `ClaimResult.tightest` orders them."""
    if case.outcome == "violated":
        return 0 if case.evidence in ("certified", "symbolic") else 1, case.looseness or 0
    return (2, case.looseness) if case.outcome == "holds" and case.looseness is not None else (3, 0)


def _strangeness(line: Line) -> tuple[object, ...]:
    """Least for a familiar law, near the median of a hundred draws."""
    params = {name: float(exactly(value)) for name, value in line.params.items() if name in ("n", "k", "tau")}
    n, dist = params.get("n", 100), line.focus.dist
    level = params.get("tau", params.get("k", n / 2) / n)
    place = FAMILIAR.index(dist) if dist in FAMILIAR else len(FAMILIAR)
    return line.focus.outcome != "holds", line.axis == "n", abs(math.log(n / 101)), abs(level - 0.5), place
