"""The result of checking a claim: its cases, and the verdict that follows from them.

A *part* is one inequality of the claim. A *case* is one part at one point (a distribution, and a value of each
parameter), and has an *outcome*. The *verdict* is about the whole claim. It is not stored, but worked out from the
cases and the proof each time, so it cannot disagree with them. Two rules keep it honest: only a violation that is exact
or certified (by interval arithmetic) refutes a claim, and no number of cases proves one. docs/verdicts.md has the table
that `ClaimResult.verdict` follows.

A case's *looseness* is log10 of the side that is claimed to be larger, over the other. It is 0 at a tie, and negative
for a violation. The *limit of work* caps the computation that a case may take.
"""

import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from reports.wording.counts import outcome_of, place_of
from reports.wording.sides import comparison
from reports.wording.verdicts import known_to_be_false
from verify.results.cases import OUTCOMES, Case
from verify.results.claims.factors import FactorSummary, radius_factors, sample_factors
from verify.results.claims.statement import Statement
from verify.results.claims.status import FAULT, PASSED, UNSETTLED, VIOLATED, worst_status
from verify.results.curves import Curve
from verify.results.proofs import STATUSES_THAT_PROVE, Proof
from verify.results.record import Json, Record
from verify.results.rows import Row, rows_of
from verify.results.summary import summary

if TYPE_CHECKING:  # Matplotlib is slow to load, and only `plot` needs it
    from matplotlib.figure import Figure

    from reports.charts.result_figure import Plotted

Tracer = Callable[[Sequence[Case], int], list[Curve]]
"""Computes smooth curves through some cases: each part's main curves, and up to the given number of others."""

_SETTLED_OUTCOMES = ("holds", "violated", "vacuous")
"""The outcomes of a case whose two sides were compared."""


class Coverage(Record):
    """What a search for a counterexample tried."""

    points: int
    """How many points it evaluated."""
    subjects: int
    """How many different populations (laws, sets of arms or finite spaces) those points had."""
    families: dict[str, int]
    """How many of those populations came from each family."""
    ranges: dict[str, list[float]]
    """The least and the largest value that it tried of each parameter."""


@dataclass(frozen=True, repr=False)
class ClaimResult:
    """The result of checking a claim: its cases, any proof of it, and the verdict that follows.

    `verify.check` and `verify.search` return one.

    >>> import verify
    >>> claim = verify.claim_from("Var(X(k)) <= 1/(k*L**2)")
    >>> result = verify.check(claim, dist="exponential(1)", n=3, k=[1, 2], trials=0)
    >>> result.headline
    'claim: refuted (holds 1, violated 1)'
    >>> result.worst_violation.params, result.exit_status()
    ({'n': 3, 'k': 1}, 1)
    """

    id: str
    """The id of the claim."""
    statement: Statement
    """The claim, in words and in LaTeX."""
    cases: Sequence[Case]
    """Each inequality at each point where it was checked."""
    forced: bool = False
    """Whether the assumptions were waived, by stating L, the least hazard rate. The verdict is then never `proved`."""
    proof: Proof | None = None
    """What is known of the claim's proofs, or None if it has none."""
    search: Coverage | None = None
    """What the search for a counterexample tried, or None if there was no search."""
    proof_time_limit: str | None = None
    """A sentence that says so, if a time limit stopped the attempt to prove the claim."""
    tracer: Tracer | None = field(default=None, compare=False)
    """Computes the smooth curves of `plot`. Without one, a plot only joins the cases."""

    @property
    def counts(self) -> dict[str, int]:
        """The number of cases with each outcome, including the outcomes that no case has."""
        counts = Counter(case.outcome for case in self.cases)
        return {outcome: counts[outcome] for outcome in OUTCOMES}

    @property
    def violations(self) -> list[Case]:
        """The cases that are violated, on any evidence."""
        return [case for case in self.cases if case.outcome == "violated"]

    @property
    def worst_violation(self) -> Case | None:
        """The violation by the largest factor, among those that refute the claim if any does. None if there is none."""
        violations = self.violations
        refutations = [case for case in violations if case.refutes]
        return min(refutations or violations, key=_looseness, default=None)

    @property
    def tightest(self) -> Case | None:
        """The case with the least `looseness`, which may be a violation. None if no case has a looseness."""
        return min(self._cases_with_looseness(), key=_looseness, default=None)

    def _cases_with_looseness(self) -> list[Case]:
        return [case for case in self.cases if case.looseness is not None and case.outcome in ("holds", "violated")]

    @property
    def time_limits(self) -> list[str]:
        """A sentence for each computation that a time limit stopped. A faster machine might give a stronger verdict."""
        notes = [note for case in self.cases for note in case.time_limits or ()]
        if self.proof_time_limit:
            notes.append(self.proof_time_limit)
        return list(dict.fromkeys(notes))

    @property
    def standing(self) -> str:
        """The proof status of the claim's weakest part.

        It is `derived` if the proof kernel accepts a derivation, `cited` if the claim is a textbook theorem that the
        kernel takes as a rule, `argued` if it is derived but for one named link, and otherwise `none`.
        """
        if not self.proof:
            return "none"
        return str(self.proof.get("standing", "none"))  # a stored proof may lack the key

    @property
    def verdict(self) -> str:
        """What the cases and the proof show of the claim. It is the first of these that applies.

        - `refuted`: a violation is certified or exact.
        - `undecided`: a violation was seen, and could not be certified.
        - `proved`: a case holds, every part is derived or cited, and the assumptions were not waived (`forced`).
        - `undecided`: a case holds, but there is a possible counterexample, or the work ran out in most cases.
        - `supported`: a case holds. This is not a proof.
        - `undecided`, `vacuous` or `inapplicable`: no case holds. It is the first of these three that some case has.

        A *possible counterexample* is a point at which the inequality fails, and which may or may not meet the claim's
        conditions.
        """
        violations = self.violations
        if violations:
            return "refuted" if any(case.refutes for case in violations) else "undecided"
        counts = self.counts
        if counts["holds"]:
            if self.standing in STATUSES_THAT_PROVE and not self.forced:
                return "proved"
            return "undecided" if self._holding_cases_are_not_enough else "supported"
        if counts["undecided"]:
            return "undecided"
        return "vacuous" if counts["vacuous"] else "inapplicable"

    @property
    def is_left_open(self) -> bool:
        """Whether it has no violation, but is undecided for a possible counterexample or for lack of work."""
        return self.verdict == "undecided" and not self.violations and self._holding_cases_are_not_enough

    @property
    def _holding_cases_are_not_enough(self) -> bool:
        # With no case violated, one that `shows_violation` is a possible counterexample (see `verdict`).
        return self._was_mostly_stopped or any(case.shows_violation for case in self.cases)

    @property
    def _was_mostly_stopped(self) -> bool:
        """Whether the limit of work stopped more cases than hold or are vacuous, so that those show too little.

        Violated cases are not counted, because this is asked only of a result that has none.
        """
        stopped = [case for case in self.cases if case.outcome == "undecided" and case.cause == "work"]
        counts = self.counts
        return len(stopped) > counts["holds"] + counts["vacuous"]

    def factors(self) -> dict[str, FactorSummary | None]:
        """Return the least and the median of `radius_factor` and of `sample_factor`, over the cases that hold.

        The second is over the cases with large samples, if there are any. An entry is None if no case has that factor.
        """
        holding = [case for case in self.cases if case.outcome == "holds"]
        return {"radius_factor": radius_factors(holding), "sample_factor": sample_factors(holding)}

    def exit_status(self, strict: bool = False) -> int:
        """Return the status with which the command line would exit.

        Args:
            strict: Whether to count a violation even in a part that a recorded erratum says is false. Such a
                violation also counts if the result is `forced`.

        Returns:
            0 for no unexpected violation, 1 for a violation, 3 if too little was settled, and 4 if a simulation
            contradicts a computed value, which is a fault in this toolkit.
        """
        if any(case.disagrees for case in self.cases):
            return FAULT
        known_false_parts = {part["name"] for part in self.statement["parts"] if part["erratum"]}
        excused_parts = set() if strict or self.forced else known_false_parts
        if any(case.part not in excused_parts for case in self.violations):
            return VIOLATED
        if self.is_left_open:
            return UNSETTLED
        return PASSED if any(case.outcome in _SETTLED_OUTCOMES for case in self.cases) else UNSETTLED

    def to_json(self) -> Json:
        """Return the result as `--json` prints it. docs/formats.md describes the keys."""
        tightest = self.tightest
        loosenesses = [_looseness(case) for case in self._cases_with_looseness() if case.outcome == "holds"]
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
            "disagreements": len([case for case in self.cases if case.disagrees]),
            "tightest": None if tightest is None else tightest.to_json(),
            "median_looseness": statistics.median(loosenesses) if loosenesses else None,
            **self.factors(),
            "cases": [case.to_json() for case in self.cases],
        }

    def rows(self) -> list[Row]:
        """Return a flat dictionary for each case, in a list that `pandas.DataFrame` takes as it is.

        `value` and `bound` are doubles, so a side below about 2e-308 loses digits there, and one below about 5e-324 is
        0. `log10_value` and `log10_bound` keep its size.
        """
        return rows_of(self.id, self.cases)

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of both sides along a parameter, with the cases and their simulations.

        Each curve gets a chart of its own. If there are more than 12, each part shows a typical curve and the tightest.
        """
        from reports.charts.result_figure import figure_of_claims

        return figure_of_claims([self.for_plotting()])

    def for_plotting(self) -> "Plotted":
        """Return what `reports` needs to draw the result: its JSON, and a function that computes its curves."""
        from reports.charts.result_figure import Plotted

        def curves(other_curves: int) -> list[Curve]:
            return self.tracer(self.cases, other_curves) if self.tracer else []

        return Plotted(self.to_json(), curves)

    @property
    def headline(self) -> str:
        """The id, the verdict and the counts of outcomes, on one line."""
        from reports.wording.verdicts import shown_verdict

        verdict = shown_verdict({"verdict": self.verdict, "standing": self.standing})
        counts = ", ".join(f"{outcome} {count}" for outcome, count in self.counts.items() if count)
        return f"{self.id}: {verdict} ({counts})"

    def __repr__(self) -> str:
        lines = ["The assumptions were waived."] if self.forced else []
        lines += self._warnings_of_errata()
        lines += self._lines_about_one_case()
        more = "See .cases, .violations, .tightest, .proof, .plot(), .rows() and .to_json()."
        return summary(self.headline, lines, more)

    def _warnings_of_errata(self) -> list[str]:
        """Return a line for each checked part that is known to be false, unless a violation here shows as much."""
        if self.violations:
            return []
        checked_parts = {case.part for case in self.cases}
        return [
            f"Part {part['name']} is false in other cases: verify.errata({part['erratum']!r})"
            for part in known_to_be_false(self.statement["parts"], self.proof)
            if part["name"] in checked_parts
        ]

    def _lines_about_one_case(self) -> list[str]:
        """Return the inequality, the point and the outcome of the most informative case, if there are any cases."""
        label, case = self._most_informative_case()
        if case is None:
            return []
        record = case.to_json()
        part = next(part for part in self.statement["parts"] if part["name"] == case.part)

        lines = [part["text"]] if part.get("text") else []
        lines.append(f"{label}: {place_of(record)}")
        if case.outcome in _SETTLED_OUTCOMES:
            explanation: str | None = comparison(record, part.get("relation") or "<=")
        else:
            explanation = case.reason
        lines.append(f"{outcome_of(record)}: {explanation}" if explanation else case.outcome)
        return lines

    def _most_informative_case(self) -> tuple[str, Case | None]:
        """Return a label that says how a case was chosen, and that case, which is None if there are no cases."""
        if self.worst_violation:
            return "worst", self.worst_violation
        if self.tightest:
            return "tightest", self.tightest
        # No case is violated, and none that holds has a looseness. Prefer one that holds, and so on down `OUTCOMES`.
        return "one case", min(self.cases, key=lambda case: OUTCOMES.index(case.outcome), default=None)

    def _repr_html_(self) -> str:
        """Return the result as HTML, for a notebook."""
        from reports.notebook import claim_html

        return claim_html(self.to_json())


def _looseness(case: Case) -> float:
    """Return the case's looseness, a log ratio, as a sort key. A case with none gets 0, as if its sides tied."""
    return case.looseness or 0.0


def exit_status(results: Iterable[ClaimResult], strict: bool = False) -> int:
    """Return the exit status of a command that gave these results. `ClaimResult.exit_status` explains `strict`."""
    results = list(results)
    statuses = [result.exit_status(strict) for result in results]
    return worst_status(statuses, any_left_open=any(result.is_left_open for result in results))
