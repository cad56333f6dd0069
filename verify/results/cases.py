"""The record of a case, which is one inequality at one point.

A claim has one or more inequalities, its *parts*. A *point* is a population (what is sampled, usually a *law*, that is,
a probability distribution) with a value of each parameter. A claim's `where` is its condition on the point. Q-SAR is
the bandit algorithm of Zhang and Ong's paper.

`verify.checking` decides the case and fills the record in. docs/verdicts.md explains outcomes, evidence and looseness,
and docs/formats.md describes the JSON. A `Figure` is a number as records hold it: a float, or a decimal string if a
float would lose its digits or its size.
"""

from dataclasses import dataclass, replace

from reports.wording.counts import outcome_of, place_of
from reports.wording.sides import side_text
from verify.results.figures import Figure
from verify.results.record import Json, Record
from verify.results.summary import summary

OUTCOMES = ("holds", "violated", "vacuous", "inapplicable", "undecided")
"""What `Case.outcome` may be, in the order in which counts of them are shown."""

UNSETTLED_CONDITION = "unsettled-condition"
"""The cause of a case that is known neither to meet the claim's `where` nor to fail it."""

UNSETTLED_VIOLATION = "unsettled-violation"
"""The cause of such a case if floats also show that the inequality fails there. It is a possible counterexample."""

CAUSES = (
    "assumption",  # the law breaks an assumption of the claim
    "class",  # the law is not of the claim's class
    "condition",  # the point is outside the claim's `where`
    "no-b",  # the bias constant b does not exist
    "no-complexity",  # the bandit's complexity does not exist
    "no-distribution",  # the hazard has a finite integral, and so defines no law
    "undefined",  # a formula is undefined at the point
    UNSETTLED_CONDITION,
    UNSETTLED_VIOLATION,
    "work",  # the limit on computation was reached
)
"""What `Case.cause` may be. The last three are causes of an undecided case, and the others of an inapplicable one."""

_KEYS_KEPT_WHEN_NULL = frozenset({"value", "bound", "looseness"})

_NO_SIDE = "–"
"""What `side_text` gives for a side that has no value."""


class Simulated(Record):
    """A Monte Carlo estimate of one side of a case. It is a check on the computed value, made by another route."""

    method: str
    """How it was sampled, such as `importance` for importance sampling, or `q-sar` for plain runs of the algorithm."""
    trials: int
    """How many trials were drawn."""
    hits: int
    """How many trials counted towards the estimate. For a plain estimate of a probability, those in the event."""
    estimate: Figure
    """The estimate of the side."""
    low: Figure
    """The lower end of its confidence interval."""
    high: Figure
    """The upper end."""
    approximate: bool
    """Whether the interval rests on a likelihood ratio or a variance in floats, and not on counts alone."""
    agrees: bool
    """False if the interval misses the computed value, which would be a fault in this toolkit."""
    collapsed: bool | None = None
    """Whether a few importance weights outweigh the rest, so that the estimate is not to be trusted.

    Only a rare-event estimate of Q-SAR's error has it.
    """


@dataclass(frozen=True, repr=False)
class Case:
    """The result of checking one inequality at one point: its two sides, how they compare, and on what evidence.

    A side is a float, or a decimal string if a float would lose its digits or its size. It has only digits that are
    right, unless a flag below says otherwise.

    >>> import verify
    >>> claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)")
    >>> (case,) = verify.check(claim, dist="exponential(1)", n=2, k=1, trials=0).cases
    >>> case.outcome, case.evidence, case.value, case.bound
    ('holds', 'certified', 1.25, 2)
    >>> case.params
    {'n': 2, 'k': 1}
    """

    part: str
    """The name of the part of the claim that was checked."""
    dist: str
    """The name of the population: the law, the set of arms or the finite space."""
    params: dict[str, Figure]
    """The value of each parameter, such as n and k. A rational that no float spells exactly is text, such as `1/3`."""
    outcome: str
    """One of:

    - `holds` or `violated`;
    - `vacuous`, if the bound says nothing: it is infinite, or it is 1 or more and bounds a probability;
    - `inapplicable`, if the claim is not made at this point;
    - `undecided`, if the comparison could not be settled.
    """
    evidence: str
    """What the outcome rests on:

    - `symbolic`: the sides are the same expression, or the same rational;
    - `certified`: the sides lie in disjoint rigorous enclosures, and the law's assumptions are proved;
    - `numeric`: floating point, or a law whose assumptions were only sampled;
    - `simulated`: a confidence interval alone;
    - `none`: nothing was settled.
    """
    value: Figure = None
    """The left side, as the claim is written. It is None if it is infinite, undefined or not known."""
    bound: Figure = None
    """The right side, as the claim is written. It is None if it is infinite, undefined or not known."""
    looseness: float | None = None
    """log10 of the side that is claimed to be larger over the other, so below 0 for a violation.

    It is 0 for an exact tie. Otherwise it is None unless the case is decided, and both sides are finite and positive.
    For P(A) >= 1 - delta, which is checked as P(not A) <= delta, it is the ratio of that second form.
    """
    value_is_ceiling: bool = False
    """Whether `value` is only an upper bound on the left side, as it is for Q-SAR's probability of error."""
    reason: str | None = None
    """A sentence for people, such as why the case is inapplicable. Programs should read `cause`."""
    details: dict[str, Figure] | None = None
    """Other values that were computed on the way, by name, such as the bias constant `b`."""
    simulated: Simulated | None = None
    """A simulation of the left side, if one was run."""
    replay: str | None = None
    """A shell command that checks this one case again, if the claim and the population can be named in one."""
    b_is_lower_estimate: bool = False
    """Whether the case uses a lower estimate of b (the supremum over n of n·|bias|), not known to be within 1%."""
    cause: str | None = None
    """Why the case is inapplicable, as one of `CAUSES`.

    An undecided case has a cause too, if its work ran out or its condition was not settled.
    """
    simulated_bound: Simulated | None = None
    """A simulation of the right side, if one was run."""
    radius: float | None = None
    """For a tail bound, the size of the deviation whose probability is bounded."""
    radius_factor: float | None = None
    """For a tail bound, `radius` over the least radius that has the same confidence. It is an estimate, to about 1%."""
    sample_factor: float | None = None
    """How many times larger the sample is than it need be. It is an estimate.

    For a tail bound it is n, over the size at which the same radius comes to have the same confidence. For Q-SAR it is
    the budget, over the one at which the simulated error meets the bound.
    """
    sample_factor_is_capped: bool = False
    """Whether even the least sample that was tried would do. `sample_factor` then stops there, and is shown with ≥.

    For a claim about the k-th largest of n draws, a smaller sample keeps the ratio of the rank (counted from the nearer
    end) to n, and the least sample is the one in which that rank is 1. For a claim about a quantile it keeps the level
    tau, and the least sample is the least for which the estimate is defined.
    """
    time_limits: list[str] | None = None
    """A sentence for each symbolic computation behind the case that a time limit stopped."""
    value_interval: list[Figure] | None = None
    """The two ends of an enclosure of the left side, rounded outward, where `value` does not say enough.

    That is where the side is infinite, has few correct digits, or differs from the other only past the digits shown.
    """
    bound_interval: list[Figure] | None = None
    """The two ends of an enclosure of the right side, where `bound` does not say enough."""
    value_is_estimate: bool = False
    """Whether `value` comes from floats, because the enclosure is wide. The outcome still rests on `value_interval`."""
    bound_is_estimate: bool = False
    """Whether `bound` comes from floats, because the enclosure is wide. The outcome still rests on `bound_interval`."""
    difference: list[Figure] | None = None
    """The two ends of the left side minus the right, if the case is violated or a strict inequality holds.

    It is recorded only if it is finite and excludes 0, which `reports.wording.sides` relies on.
    """

    @property
    def refutes(self) -> bool:
        """Whether it is a violation that is certified or exact, and so refutes the claim."""
        return self.outcome == "violated" and self.evidence in ("certified", "symbolic")

    @property
    def shows_violation(self) -> bool:
        """Whether the inequality fails here, on any evidence, and even if the point may lie outside `where`."""
        return self.outcome == "violated" or self.cause == UNSETTLED_VIOLATION

    @property
    def disagrees(self) -> bool:
        """Whether a simulation contradicts a computed side. That is a fault in this toolkit, and not in the claim."""
        simulations = (self.simulated, self.simulated_bound)
        return any(not simulation["agrees"] for simulation in simulations if simulation)

    def replayed_by(self, command: str | None) -> "Case":
        """Return a copy of the case with this command as its `replay`."""
        return replace(self, replay=command)

    def with_time_limits(self, notes: list[str]) -> "Case":
        """Return the case with these sentences as its `time_limits`, or unchanged if there are none."""
        return replace(self, time_limits=list(notes)) if notes else self

    def to_json(self) -> Json:
        """Return the fields as a dict, less those that are None or False. `value`, `bound` and `looseness` stay."""
        return {
            key: value
            for key, value in vars(self).items()
            if (value is not None and value is not False) or key in _KEYS_KEPT_WHEN_NULL
        }

    @classmethod
    def from_json(cls, fields: Json) -> "Case":
        """Return the case whose `to_json` gave these fields."""
        fields = dict(fields)
        for key in ("simulated", "simulated_bound"):
            if fields.get(key):
                fields[key] = Simulated(**fields[key])
        return cls(**fields)

    def __repr__(self) -> str:
        record = self.to_json()
        value, bound = side_text(record, "value"), side_text(record, "bound")
        lines = []
        if value != _NO_SIDE or bound != _NO_SIDE:
            lines += [f"value (left side): {value}", f"bound (right side): {bound}"]
        if self.reason:
            lines.append(self.reason)
        if self.b_is_lower_estimate:
            lines.append("b is a lower estimate.")
        if self.disagrees:
            lines.append("Simulation contradicts this: do not trust it.")
        more = "See .replay for its command, and .to_json()." if self.replay else ".to_json() has every field."
        return summary(f"Case {outcome_of(record)}: {place_of(record)}", lines, more)
