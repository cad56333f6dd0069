"""Which lines through a claim's cases are worth drawing.

A *case* is one part (an inequality of the claim) at one point. A *line* is the cases of one part and one population (a
law, say) that differ in only one parameter, its *axis*. A check may have hundreds of lines, and a page shows a few: a
typical one, the one that comes closest to failing, and some others for variety. This is presentation, and no verdict
depends on it. A case's `looseness` is log10 of the side that is claimed to be larger over the other: 0 at a tie, and
negative at a violation.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from reports.charts.series import DRAWN_OUTCOMES, FAMILIAR_LAWS, fixed_params
from verify.checking.regions.equalities import variants
from verify.claims import Claim, Part
from verify.results.cases import Case
from verify.results.figures import Figure, exact_parameter

CURVE_POINTS = 64
"""How many points a smooth curve has."""

_USUAL_N = 100
"""A typical line has about this many draws."""

Role = Literal["typical", "tightest", "counterexample", "other"]


class Line(NamedTuple):
    """The `cases` along one `axis`. `focus` is the one among them that comes closest to failing."""

    role: Role
    axis: str
    focus: Case
    cases: list[Case]

    @property
    def params(self) -> dict[str, Figure]:
        """The parameters that stay the same along the line."""
        return fixed_params(self.focus.params, self.axis)


def lines_of(claim: Claim, part: Part, cases: Sequence[Case], others: int) -> list[Line]:
    """Return a typical line of the part, the one that comes closest to failing, and up to `others` more."""
    lines = sorted(_all_lines(claim, part, cases), key=_strangeness)
    if not lines:
        return []
    closest = min(lines, key=lambda line: _distance_from_failing(line.focus))
    typical = next((line for line in lines if line.focus.looseness != 0), lines[0])  # a tie would draw as one curve
    chosen = [closest._replace(role="counterexample" if closest.focus.outcome == "violated" else "tightest")]
    if typical is not closest and not part.equality:
        chosen.insert(0, typical._replace(role="typical"))
    return chosen + _other_lines(lines, chosen, typical)[:others]


def _all_lines(claim: Claim, part: Part, cases: Sequence[Case]) -> list[Line]:
    free_names = [symbol.name for symbol in variants(part, claim.setting)[0].ranges]
    by_line: dict[tuple[str, str, tuple[tuple[str, Figure], ...]], list[Case]] = defaultdict(list)
    for case in cases:
        if case.part == part.name and case.outcome in DRAWN_OUTCOMES and (axis := _axis_of(case, claim, free_names)):
            by_line[axis, case.dist, tuple(fixed_params(case.params, axis).items())].append(case)
    return [
        Line("other", axis, min(on_line, key=_distance_from_failing), on_line)
        for (axis, _, _), on_line in by_line.items()
    ]


def _other_lines(lines: list[Line], chosen: list[Line], typical: Line) -> list[Line]:
    """Return the lines not chosen: one of each other family, then those of the typical law, then the rest."""
    first_of_family = {_family(line.focus): line for line in reversed(lines)}

    def priority(line: Line) -> int:
        family = _family(line.focus)
        if first_of_family[family] is line and family != _family(typical.focus):
            return 0
        return 1 if line.focus.dist == typical.focus.dist else 2

    others = (line for line in lines if all(line.focus is not taken.focus for taken in chosen))
    return sorted(others, key=priority)


def _axis_of(case: Case, claim: Claim, free_names: list[str]) -> str | None:
    """Return a free parameter of the case, or else the budget, k, n or tau as the axis of a curve, or else None."""
    for name in (*free_names, claim.setting.axis):
        if name in case.params:
            return name
    has_free_rank = "k" in case.params and "tau" not in case.params
    if has_free_rank and exact_parameter(case.params["n"]) > CURVE_POINTS:
        return "k"
    return next((name for name in ("n", "tau") if name in case.params), None)


def _family(case: Case) -> str:
    """Return the name of the law's family, such as `gamma`. Each set of arms is a family of its own."""
    if "budget" in case.params:
        return case.dist
    family, _, _ = case.dist.partition("(")
    return family


def _distance_from_failing(case: Case) -> tuple[int, float]:
    """Return a sort key: certified violations, other violations, cases that hold from the tightest on, and the rest."""
    if case.outcome == "violated":
        return (0 if case.refutes else 1), case.looseness or 0
    if case.outcome == "holds" and case.looseness is not None:
        return 2, case.looseness
    return 3, 0


def _strangeness(line: Line) -> tuple[bool, bool, float, float, int]:
    """Return a sort key that is least for a line that holds, near the median of a hundred draws from a familiar law."""
    shape = {name: float(exact_parameter(value)) for name, value in line.params.items() if name in ("n", "k", "tau")}
    n = shape.get("n", _USUAL_N)
    level = shape.get("tau", shape.get("k", n / 2) / n)
    distance_from_usual_n = abs(math.log(n / (_USUAL_N + 1)))  # the 1 breaks a tie between 10 and 1,000
    law = line.focus.dist
    unfamiliarity = FAMILIAR_LAWS.index(law) if law in FAMILIAR_LAWS else len(FAMILIAR_LAWS)
    return line.focus.outcome != "holds", line.axis == "n", distance_from_usual_n, abs(level - 0.5), unfamiliarity
