"""The record of one inequality at one point."""

from dataclasses import dataclass, replace

from reports.wording.counts import outcome_of, place_of
from reports.wording.sides import BROKEN, side_text
from verify.results.figures import Figure
from verify.results.record import Json, Record
from verify.results.summary import summary

__all__ = ["BROKEN", "CAUSES", "OUTCOMES", "UNSETTLED_CONDITION", "UNSETTLED_VIOLATION", "Case", "Simulated"]

UNSETTLED_CONDITION = "unsettled-condition"
"""The cause of a case that is not known to lie inside `where`, or outside it."""

UNSETTLED_VIOLATION = "unsettled-violation"
"""The cause of such a case, if floats show that the inequality fails there."""

OUTCOMES = ("holds", "violated", "vacuous", "inapplicable", "undecided")
CAUSES = (
    "assumption",
    "class",
    "condition",
    "no-b",
    "no-complexity",
    "no-distribution",
    "undefined",
    UNSETTLED_CONDITION,
    UNSETTLED_VIOLATION,
    "work",
)

_ALWAYS = frozenset({"value", "bound", "looseness"})


class Simulated(Record):
    """A simulation of one side. It `agrees` unless its interval misses the computed value.

    Only a rare-event estimate of Q-SAR's error says whether its weights have `collapsed`.
    """

    method: str
    trials: int
    hits: int
    estimate: Figure
    low: Figure
    high: Figure
    approximate: bool
    agrees: bool
    collapsed: bool | None = None


@dataclass(frozen=True, repr=False)
class Case:
    """One inequality at one point.

    `value` is the left side and `bound` the right. `looseness` is log10 of the larger as claimed over the smaller.
    A tail's `radius` is `radius_factor` times as wide as it need be, and its n or Q-SAR's budget `sample_factor` times
    as large. These are estimates. The second is capped if the least sample that has the rank would do.
    `value_is_ceiling` marks a value known only to lie below the figure given.
    `value_interval` and `bound_interval` have the ends of a side that is infinite, has few right digits, or differs
    from the other only past its figure. A figure that floats gave to a wide enclosure is marked as an estimate.
    `difference` has the ends of `value` minus `bound`, where the outcome says that the two differ.
    `b_is_lower_estimate` marks a b, or a complexity made from it, that is not known to be within 1% of the supremum.
    An inapplicable case has one of `CAUSES`, and its `reason` says the same in words. So has one that is undecided
    for lack of work, or because a condition was not settled.
    `time_limits` has a sentence for each piece of symbolic work behind the case that the clock stopped.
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
    simulated: Simulated | None = None
    replay: str | None = None
    b_is_lower_estimate: bool = False
    cause: str | None = None
    simulated_bound: Simulated | None = None
    radius: float | None = None
    radius_factor: float | None = None
    sample_factor: float | None = None
    sample_factor_is_capped: bool = False
    time_limits: list[str] | None = None
    value_interval: list[Figure] | None = None
    bound_interval: list[Figure] | None = None
    value_is_estimate: bool = False
    bound_is_estimate: bool = False
    difference: list[Figure] | None = None

    @property
    def refutes(self) -> bool:
        """Whether it is a violation that is certified or exact."""
        return self.outcome == "violated" and self.evidence in ("certified", "symbolic")

    @property
    def shows_violation(self) -> bool:
        """Whether the inequality fails here, on any evidence, and even if the point may lie outside `where`."""
        return self.outcome == "violated" or self.cause == UNSETTLED_VIOLATION

    @property
    def disagrees(self) -> bool:
        """Whether simulation contradicts the computed value: a fault in this toolkit, not in the claim."""
        return any(not record["agrees"] for record in (self.simulated, self.simulated_bound) if record)

    def replayed_by(self, command: str | None) -> "Case":
        return replace(self, replay=command)

    def with_time_limits(self, notes: list[str]) -> "Case":
        return replace(self, time_limits=list(notes)) if notes else self

    def to_json(self) -> Json:
        return {key: v for key, v in vars(self).items() if (v is not None and v is not False) or key in _ALWAYS}

    def __repr__(self) -> str:
        record = self.to_json()
        value, bound = side_text(record, "value"), side_text(record, "bound")
        lines = [] if value == bound == "–" else [f"value (left side): {value}", f"bound (right side): {bound}"]
        lines += filter(None, [self.reason])
        if self.b_is_lower_estimate:
            lines.append("b is a lower estimate.")
        if self.disagrees:
            lines.append("Simulation contradicts this: do not trust it.")
        more = "See .replay for its command, and .to_json()." if self.replay else ".to_json() has every field."
        return summary(f"Case {outcome_of(record)}: {place_of(record)}", lines, more)

    @classmethod
    def from_json(cls, fields: Json) -> "Case":
        records = {key: Simulated(**fields[key]) for key in ("simulated", "simulated_bound") if fields.get(key)}
        return cls(**{**fields, **records})
