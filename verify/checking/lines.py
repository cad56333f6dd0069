"""Which lines through a claim's cases are worth drawing. Along a line, one parameter moves and the rest stay."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from verify.checking.solving import variants
from verify.claims import Claim, Part
from verify.results.cases import Case
from verify.results.figures import Figure, exactly

POINTS = 64
_FAMILIAR = ("exponential(1)", "normal(0,1)", "absgauss(0,2)")
_DRAWN = ("holds", "violated", "vacuous")


class Line(NamedTuple):
    """`focus` is the case that it was chosen for, and `cases` are all that lie on it."""

    role: str
    axis: str
    focus: Case
    cases: list[Case]

    @property
    def params(self) -> dict[str, Figure]:
        return _held(self.focus, self.axis)


def lines_of(claim: Claim, part: Part, cases: Sequence[Case], others: int) -> list[Line]:
    """A typical line, the one that comes closest to failing, and so many others: first a law of each family."""
    groups: dict[tuple[object, ...], list[Case]] = defaultdict(list)
    names = [symbol.name for symbol in variants(part, claim.setting)[0].ranges]
    for case in cases:
        if case.part == part.name and case.outcome in _DRAWN and (axis := _axis(claim, names, case)):
            groups[axis, case.dist, *_held(case, axis).items()].append(case)
    lines = [Line("other", str(key[0]), min(group, key=_room), group) for key, group in groups.items()]
    if not lines:
        return []
    lines.sort(key=_strangeness)
    closest = min(lines, key=lambda line: _room(line.focus))
    typical = next((line for line in lines if line.focus.looseness != 0), lines[0])
    last = closest._replace(role="counterexample" if closest.focus.outcome == "violated" else "tightest")
    chosen = [last] if typical is closest or part.equality else [typical._replace(role="typical"), last]
    families = {_family(line.focus): line for line in reversed(lines)}
    rest = [line for family, line in families.items() if family != _family(typical.focus)]
    rest = sorted(rest, key=_strangeness) + [line for line in lines if line.focus.dist == typical.focus.dist]
    by_focus = {id(line.focus): line for line in (*rest, *lines)}  # each line once, in that order
    for line in chosen:
        del by_focus[id(line.focus)]
    return chosen + list(by_focus.values())[:others]


def _axis(claim: Claim, free: list[str], case: Case) -> str | None:
    """A free parameter, or else one of the shape that has room for a curve."""
    if named := [name for name in (*free, claim.setting.axis) if name in case.params]:
        return named[0]
    if "k" in case.params and "tau" not in case.params and exactly(case.params["n"]) > POINTS:
        return "k"
    return next((name for name in ("n", "tau") if name in case.params), None)


def _held(case: Case, axis: str) -> dict[str, Figure]:
    """A rank that follows from the level moves with n."""
    moving = {axis, "k"} if axis == "n" and "tau" in case.params else {axis}
    return {name: value for name, value in case.params.items() if name not in moving}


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
    place = _FAMILIAR.index(dist) if dist in _FAMILIAR else len(_FAMILIAR)
    return line.focus.outcome != "holds", line.axis == "n", abs(math.log(n / 101)), abs(level - 0.5), place
