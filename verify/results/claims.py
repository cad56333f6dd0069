"""What was found of a claim: its cases, and the verdict that follows from them."""

import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from reports.wording.counts import outcome_of, place_of
from reports.wording.sides import comparison
from reports.wording.verdicts import known_to_be_false
from verify.results.cases import OUTCOMES, Case
from verify.results.curves import Curve
from verify.results.proofs import PROVING, Proof
from verify.results.record import Json, Record
from verify.results.rows import Row, rows_of
from verify.results.summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from reports.charts.result_figure import Plotted

Tracer = Callable[[Sequence[Case], int], list[Curve]]
"""Smooth curves through some cases: of each part the main ones, and so many others."""


class StatedAssumption(Record):
    name: str
    text: str


class StatedPart(Record):
    """`axis` is the parameter to plot against. `relation` is <=, <, >=, > or ==.

    `hypotheses` is all that the part takes for granted besides its class of laws, and `where` is the same in LaTeX.
    `text` is the inequality as it would be typed. It is absent from old records, and where no text would be faithful.
    """

    name: str
    latex: str
    where: str
    parameters: list[str]
    axis: str | None
    erratum: str | None
    probability: bool
    relation: str | None = None
    hypotheses: list[str] | None = None
    text: str | None = None


class StatedName(Record):
    name: str
    meaning: str


class Statement(Record):
    """A claim in words and in LaTeX. `notation` explains the names in its parts' `text` and `hypotheses`."""

    title: str
    origin: str
    note: str
    assumptions: list[StatedAssumption]
    parts: list[StatedPart]
    definitions: list[str]
    command: list[str] | None
    notation: list[StatedName] | None = None


class Spread(Record):
    """The `least` is of the figures that are not capped, if there are any."""

    least: float
    median: float
    median_is_capped: bool


class Coverage(Record):
    """What a search tried."""

    points: int
    subjects: int
    families: dict[str, int]
    ranges: dict[str, list[float]]


@dataclass(frozen=True, repr=False)
class ClaimResult:
    """A claim's cases, and the verdict that follows from them. Without a `tracer`, a plot only joins the cases."""

    id: str
    statement: Statement
    cases: Sequence[Case]
    forced: bool = False
    proof: Proof | None = None
    search: Coverage | None = None
    proof_time_limit: str | None = None
    tracer: Tracer | None = field(default=None, compare=False)

    @property
    def time_limits(self) -> list[str]:
        """A sentence for each piece of work that the clock stopped. A faster machine might give a stronger verdict."""
        notes = [note for case in self.cases for note in case.time_limits or ()]
        return list(dict.fromkeys([*notes, *filter(None, [self.proof_time_limit])]))

    @property
    def counts(self) -> dict[str, int]:
        seen = Counter(case.outcome for case in self.cases)
        return {outcome: seen[outcome] for outcome in OUTCOMES}

    @property
    def violations(self) -> list[Case]:
        return [case for case in self.cases if case.outcome == "violated"]

    @property
    def worst_violation(self) -> Case | None:
        """Among those that refute the claim, if any does."""
        return min(self.violations, key=lambda case: (not case.refutes, case.looseness or 0), default=None)

    @property
    def standing(self) -> str:
        """`derived`, `cited`, `argued` or `none`: that of the weakest part."""
        return str(self.proof.get("standing", "none")) if self.proof else "none"

    @property
    def verdict(self) -> str:
        """A violation refutes only if it is certified or exact. A numeric one leaves the claim undecided."""
        if self.violations:
            return "refuted" if any(case.refutes for case in self.violations) else "undecided"
        counts = self.counts
        if counts["holds"] and self.standing in PROVING and not self.forced:
            return "proved"
        if counts["holds"]:
            return "undecided" if self._holding_cases_are_not_enough else "supported"
        return next((outcome for outcome in ("undecided", "vacuous") if counts[outcome]), "inapplicable")

    @property
    def is_left_open(self) -> bool:
        """Whether it is undecided because of a possible counterexample, or because work ran out in most cases."""
        return self.verdict == "undecided" and not self.violations and self._holding_cases_are_not_enough

    @property
    def _holding_cases_are_not_enough(self) -> bool:
        return self._was_mostly_stopped or any(case.shows_violation for case in self.cases)

    @property
    def _was_mostly_stopped(self) -> bool:
        """Whether the limit of work left more cases undecided than were settled. The few that hold show too little."""
        stopped = sum(case.outcome == "undecided" and case.cause == "work" for case in self.cases)
        return stopped > self.counts["holds"] + self.counts["vacuous"]

    @property
    def tightest(self) -> Case | None:
        """The case with the least room, or the worst violation."""
        return min(self._measured(), key=lambda case: case.looseness or 0, default=None)

    def factors(self) -> dict[str, Spread | None]:
        """`radius_factor` and `sample_factor` over the cases that hold.

        A small sample cannot be shown to be very wasteful, so the second is over the large ones, if there are any.
        """
        holding = [case for case in self.cases if case.outcome == "holds"]
        sized = [case for case in holding if case.sample_factor]
        sized = [case for case in sized if _has_room(case)] or sized
        return {
            "radius_factor": _spread([(case.radius_factor, False) for case in holding if case.radius_factor]),
            "sample_factor": _spread([(case.sample_factor or 0, case.sample_factor_is_capped) for case in sized]),
        }

    def exit_status(self, strict: bool = False) -> int:
        if any(case.disagrees for case in self.cases):
            return 4
        recorded = {part["name"] for part in self.statement["parts"] if part["erratum"] and not (strict or self.forced)}
        if any(case.part not in recorded for case in self.violations):
            return 1
        if self.is_left_open:
            return 3
        return 0 if any(case.outcome in ("holds", "vacuous", "violated") for case in self.cases) else 3

    def to_json(self) -> Json:
        sizes, tightest = [case.looseness or 0.0 for case in self._measured() if case.outcome == "holds"], self.tightest
        return {
            "id": self.id,
            "verdict": self.verdict,
            "standing": self.standing,
            **self.statement,
            "forced": self.forced,
            "proof": self.proof,
            "search": self.search,
            "time_limits": self.time_limits,
            "counts": self.counts,
            "laws": len({case.dist for case in self.cases}),
            "disagreements": sum(case.disagrees for case in self.cases),
            "tightest": tightest and tightest.to_json(),
            "median_looseness": statistics.median(sizes) if sizes else None,
            **self.factors(),
            "cases": [case.to_json() for case in self.cases],
        }

    def rows(self) -> list[Row]:
        """A flat dictionary for each case, which `pandas.DataFrame` takes as it is.

        `value` and `bound` are doubles, so one below 1e-308 is 0 there. `log10_value` and `log10_bound` keep its size.
        """
        return rows_of(self.id, self.cases)

    def plot(self) -> "Figure":
        """Theory against experiment: both sides along a parameter, with the cases and the simulations.

        Each curve gets a panel. If there are more than 12, each part shows a typical curve and the tightest.
        """
        from reports.charts.result_figure import figure_of_claims

        return figure_of_claims([self.for_plotting()])

    def for_plotting(self) -> "Plotted":
        from reports.charts.result_figure import Plotted

        return Plotted(self.to_json(), lambda others: self.tracer(self.cases, others) if self.tracer else [])

    @property
    def headline(self) -> str:
        """The verdict and the counts, on one line."""
        from reports.wording.verdicts import shown_verdict

        verdict = shown_verdict({"verdict": self.verdict, "standing": self.standing})
        counts = ", ".join(f"{outcome} {count}" for outcome, count in self.counts.items() if count)
        return f"{self.id}: {verdict} ({counts})"

    def __repr__(self) -> str:
        lines = ["The assumptions were waived."] if self.forced else []
        checked = {case.part for case in self.cases}
        for stated in known_to_be_false(self.statement["parts"], self.proof):
            if stated["name"] in checked and not self.violations:
                lines.append(f"Part {stated['name']} is false in other cases: verify.errata({stated['erratum']!r})")
        label, case = self._telling_case()
        if case:
            record = case.to_json()
            part = next(part for part in self.statement["parts"] if part["name"] == case.part)
            lines += filter(None, [part.get("text"), f"{label}: {place_of(record)}"])
            is_compared = case.outcome in ("holds", "violated", "vacuous")
            finding = comparison(record, part.get("relation") or "<=") if is_compared else case.reason
            lines.append(f"{outcome_of(record)}: {finding}" if finding else case.outcome)
        more = "See .cases, .violations, .tightest, .proof, .plot(), .rows() and .to_json()."
        return summary(self.headline, lines, more)

    def _telling_case(self) -> tuple[str, Case | None]:
        """The one case to show, and why it was chosen. Sides that are not both positive have no looseness."""
        if self.worst_violation:
            return "worst", self.worst_violation
        if self.tightest:
            return "tightest", self.tightest
        return "one case", min(self.cases, key=lambda case: OUTCOMES.index(case.outcome), default=None)

    def _repr_html_(self) -> str:
        from reports.notebook import claim_html

        return claim_html(self.to_json())

    def _measured(self) -> list[Case]:
        return [c for c in self.cases if c.looseness is not None and c.outcome in ("holds", "violated")]


def _spread(figures: list[tuple[float, bool]]) -> Spread | None:
    if not figures:
        return None
    median, capped = sorted(figures)[(len(figures) - 1) // 2]
    least = min(figures, key=lambda figure: figure[::-1])[0]
    return Spread(least=min(least, median), median=median, median_is_capped=capped)


def _has_room(case: Case) -> bool:
    n, k = (float(case.params.get(name) or 0) for name in ("n", "k"))
    return min(k, n - k + 1) >= 10_000


def exit_status(results: Iterable[ClaimResult], strict: bool = False) -> int:
    results = list(results)
    statuses = [result.exit_status(strict) for result in results]
    return worst_status(statuses, any_left_open=any(result.is_left_open for result in results))


def worst_status(statuses: Iterable[int], *, any_left_open: bool = False) -> int:
    """0 no unexpected violation, 1 a violation, 3 too little was settled, 4 a fault in the toolkit.

    A claim that passes outweighs one to which no case applied, but not one that `is_left_open`.
    """
    worst_first = (4, 1, 3, 0) if any_left_open else (4, 1, 0, 3)
    return min(statuses, key=worst_first.index, default=3)
