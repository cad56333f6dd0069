"""Result records: what the terminal, the JSON and the report are all made from."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from bounds.balls import SMALLEST_EXPONENT, Real, log10, right_digits
from bounds.numbers import spelled
from verify import __version__

SCHEMA = 1
OUTCOMES = ("holds", "violated", "vacuous", "inapplicable", "undecided")
DOUBLE_DIGITS = 15

Figure = int | float | str | None
"""A number in a record: a double where that is enough, else a decimal string."""
Record = dict[str, Any]


class Result(dict[str, Any]):
    """A record that a notebook shows as tables."""

    def _repr_html_(self) -> str:
        from reports.notebook import record_html

        return str(record_html(self))


def figure(value: Real | float, digits: int = DOUBLE_DIGITS) -> Figure:
    """The digits of `value` that are right, at most `digits` of them; None if there are none."""
    if isinstance(value, fmpq) and value.q == 1 and abs(value) < 2**53:
        return int(value.p)
    return decimal(right_digits(arb(value) if isinstance(value, float) else value, digits)[0], digits)


def decimal(text: str, digits: int = DOUBLE_DIGITS) -> Figure:
    """Decimal text as a double, unless that would lose digits or size."""
    if not text:
        return None
    return float(text) if digits <= DOUBLE_DIGITS and (text == "0" or 1e-300 < abs(float(text)) < 1e300) else text


def ceiling_figure(value: Real, probability: bool = False) -> Figure:
    """A short number that is at least the size of `value`, for a ball that is too wide to have digits."""
    size = log10(value)
    if math.isnan(size) or size > -SMALLEST_EXPONENT:
        return None
    if size < SMALLEST_EXPONENT + 1:
        return f"1e{SMALLEST_EXPONENT + 1}"
    return 1.0 if probability and size > -1e-4 else figure(arb(value).abs_upper() * 1.0001, 5)


def parameter_figure(value: Fraction) -> Figure:
    """A parameter, exactly: a number if its decimal is exact, else text such as `1/3`."""
    if value.denominator == 1 and abs(value) < 2**53:
        return int(value)
    return float(value) if Fraction(repr(float(value))) == value else spelled(value)


@dataclass(frozen=True)
class Case:
    """One inequality at one point.

    `looseness` is log10(bound/value). `value_is_ceiling` marks a value known only to lie below the figure given.
    `b_is_lower_estimate` marks a b, or a complexity made from it, that is not known to be within 1% of the supremum.
    """

    part: str
    dist: str
    params: dict[str, Figure]
    outcome: str
    evidence: str
    value: Figure = None
    bound: Figure = None
    looseness: float | None = None
    value_is_ceiling: bool = False
    reason: str | None = None
    details: dict[str, Figure] | None = None
    simulated: Record | None = None
    replay: str | None = None
    b_is_lower_estimate: bool = False

    @property
    def disagrees(self) -> bool:
        """Whether simulation contradicts the computed value: a fault in this toolkit, not in the claim."""
        return self.simulated is not None and not self.simulated["agrees"]

    def to_json(self) -> Record:
        always = ("value", "bound", "looseness")
        return {key: value for key, value in vars(self).items() if key in always or value not in (None, False)}


@dataclass(frozen=True, repr=False)
class ClaimResult:
    """A claim's cases, and the verdict that follows from them."""

    id: str
    statement: Record
    cases: Sequence[Case]
    forced: bool = False
    proof: Record | None = None
    search: Record | None = None

    @property
    def counts(self) -> dict[str, int]:
        seen = Counter(case.outcome for case in self.cases)
        return {outcome: seen[outcome] for outcome in OUTCOMES}

    @property
    def violations(self) -> list[Case]:
        return [case for case in self.cases if case.outcome == "violated"]

    @property
    def verdict(self) -> str:
        """A violation refutes only if it is certified or exact. A numeric one leaves the claim undecided."""
        if self.violations:
            return "refuted" if any(c.evidence in ("certified", "symbolic") for c in self.violations) else "undecided"
        counts = self.counts
        if counts["holds"]:
            return "proved" if self.proof and self.proof["status"] == "sound" and not self.forced else "supported"
        return next((outcome for outcome in ("undecided", "vacuous") if counts[outcome]), "inapplicable")

    @property
    def tightest(self) -> Case | None:
        """The case with the least room, or the worst violation."""
        return min(self._measured(), key=lambda case: case.looseness or 0, default=None)

    def exit_status(self, strict: bool = False) -> int:
        if any(case.disagrees for case in self.cases):
            return 4
        recorded = {part["name"] for part in self.statement["parts"] if part["erratum"] and not (strict or self.forced)}
        if any(case.part not in recorded for case in self.violations):
            return 1
        return 0 if any(case.outcome in ("holds", "vacuous", "violated") for case in self.cases) else 3

    def to_json(self) -> Record:
        sizes = [case.looseness or 0.0 for case in self._measured() if case.outcome == "holds"]
        return {
            "id": self.id,
            "verdict": self.verdict,
            **self.statement,
            "forced": self.forced,
            "proof": self.proof,
            "search": self.search,
            "counts": self.counts,
            "laws": len({case.dist for case in self.cases}),
            "disagreements": sum(case.disagrees for case in self.cases),
            "tightest": self.tightest and self.tightest.to_json(),
            "median_looseness": statistics.median(sizes) if sizes else None,
            "cases": [case.to_json() for case in self.cases],
        }

    def __repr__(self) -> str:
        counts = ", ".join(f"{outcome} {count}" for outcome, count in self.counts.items() if count)
        return f"<{self.id}: {self.verdict} ({counts})>"

    def _repr_html_(self) -> str:
        from reports.notebook import claim_html

        return claim_html(self.to_json())

    def _measured(self) -> list[Case]:
        return [c for c in self.cases if c.looseness is not None and c.outcome in ("holds", "violated")]


def exit_status(results: Iterable[ClaimResult], strict: bool = False) -> int:
    """0 no unexpected violation, 1 a violation, 3 nothing could be checked, 4 a fault in the toolkit."""
    statuses = {result.exit_status(strict) for result in results}
    return next((status for status in (4, 1, 0) if status in statuses), 3)


def document(body: Record, *, seed: int | None, inputs: Record) -> Record:
    """A result with the header that every command's JSON carries."""
    return {"schema": SCHEMA, "version": __version__, "seed": seed, "inputs": inputs, **body}
